package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/matro-go/matro/bench/compare/internal/chart"
	"github.com/matro-go/matro/bench/compare/internal/race"
	"github.com/matro-go/matro/bench/compare/internal/testset"
)

// Times and prices are in µs.
const (
	cheap     = 0.1 // the price of an evaluation in the page's tables
	lowPrice  = 0.01
	highPrice = 1000
)

var timed = slices.Concat([]entrant{quick, practical}, livePeers)

// stopwatch returns the seconds that a run took outside f.
type stopwatch func(race.Run) (float64, error)

// time runs an entrant as far as the target, and also returns its own time in µs.
func (watch stopwatch) time(e entrant, p testset.Problem, target float64) (r race.Run, micros float64, err error) {
	if r, err = e.run(p, target); err != nil {
		return r, 0, err
	}
	seconds, err := watch(r)
	if err != nil {
		return r, 0, fmt.Errorf("%s on %w", e.name, err)
	}
	return r, 1e6 * seconds, nil
}

// timing is a contest, with the own time for each evaluation, by entrant's name and problem.
type timing struct {
	contest
	own map[string][]float64
}

// timeToSolution times the live entrants on the smooth sets.
func timeToSolution(r *report, watch stopwatch) error {
	figure := chart.Figure{Columns: 3, RowHeight: 240, Legend: legend(timed)}
	t := byEntrant(timed)
	for k, s := range smoothSets() {
		c, err := timeSet(s, watch)
		if err != nil {
			return err
		}
		t.addColumn(s.name, timed, c.cell)
		r.rows[fmt.Sprintf("Time at %v µs an evaluation, %s", cheap, s.name)] = c.standing(func(e *entry) float64 { return c.time(e, cheap) })
		if k == 0 {
			r.rows["Own time for each evaluation, "+s.name] = c.standing(c.ownTime)
		}
		figure.Panels = append(figure.Panels, c.panel())
	}
	r.blocks["time"], r.figures["time"] = t.markdown(), figure
	return nil
}

// timeSet takes the entrants in turn on each problem, so that a slow spell of the machine
// falls on them all. It keeps no run, since a growing heap would slow those in Go.
func timeSet(s set, watch stopwatch) (timing, error) {
	t := timing{contest{set: s}, map[string][]float64{}}
	for _, e := range timed {
		if e.takes(s.problems) {
			t.entries = append(t.entries, entry{entrant: e})
		}
	}
	for _, p := range s.problems {
		target := p.Target(tolerances[s.tau])
		for k := range t.entries {
			e := &t.entries[k]
			r, micros, err := watch.time(e.entrant, p, target)
			if err != nil {
				return t, err
			}
			e.scores[s.tau] = append(e.scores[s.tau], r.Needed(tolerances[s.tau]))
			t.own[e.name] = append(t.own[e.name], micros/float64(r.Evals()))
		}
	}
	return t, nil
}

func (t timing) ownTime(e *entry) float64 { return geometricMean(t.own[e.name]) }

// timeOn returns the time to a solution of problem i. A miss goes on at its pace to missCost.
func (t timing) timeOn(e *entry, i int, price float64) float64 {
	evals := e.scores[t.tau][i]
	if evals == 0 {
		evals = missCost * (len(t.problems[i].X0) + 1)
	}
	return float64(evals) * (t.own[e.name][i] + price)
}

// time returns the geometric mean of that over the set.
func (t timing) time(e *entry, price float64) float64 {
	var times []float64
	for i := range t.problems {
		times = append(times, t.timeOn(e, i, price))
	}
	return geometricMean(times)
}

// cell has an entrant's own time for each evaluation, and in brackets its time to a solution
// over Quick's on the problems that both solve, where no miss has to be given a price.
func (t timing) cell(of entrant) string {
	e := t.of(of)
	if e == nil {
		return "–"
	}
	var ratios []float64
	base := t.of(quick)
	for i := range t.problems {
		if e.scores[t.tau][i] > 0 && base.scores[t.tau][i] > 0 {
			ratios = append(ratios, t.timeOn(e, i, cheap)/t.timeOn(base, i, cheap))
		}
	}
	return fmt.Sprintf("%.3f (%.1f)", t.ownTime(e), geometricMean(ratios))
}

func (t timing) panel() chart.Panel {
	panel := chart.Panel{
		Title: fmt.Sprintf("%d problems, %s", len(t.problems), t.name),
		X:     chart.Axis{Label: "price of an evaluation, µs", Min: lowPrice, Max: highPrice, Log: true},
		Y:     chart.Axis{Label: "time to a solution / Quick's", Min: 0.3, Max: 100, Log: true, Ticks: []float64{0.5, 1, 2, 5, 10, 20, 50, 100}},
	}
	const steps = 50
	for _, e := range slices.Backward(t.entries) {
		curve := chart.Curve{Pen: e.pen}
		for k := range steps + 1 {
			price := lowPrice * math.Pow(highPrice/lowPrice, float64(k)/steps)
			curve.Points = append(curve.Points, chart.Point{X: price, Y: t.time(&e, price) / t.time(t.of(quick), price)})
		}
		panel.Curves = append(panel.Curves, curve)
	}
	return panel
}
