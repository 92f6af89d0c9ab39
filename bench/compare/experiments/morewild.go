package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/chart"
)

// curveInstances are drawn one by one: the six that the paper's text names, and
// three more curved valleys.
var curveInstances = []string{
	"rosenbrock", "helical", "powell", "meyer", "osborne1", "cube-5", "watson-9", "chebyquad-9", "osborne2",
}

// curveFloor is the lowest relative error that a convergence curve shows.
const curveFloor = 1e-10

// contest is every solver's results on the Moré–Wild instances.
type contest struct {
	problems []bench.Problem
	entrants []entrant   // the live ones first, and Practical first of all
	scores   []scores    // by entrant
	outcomes [][]outcome // by live entrant and problem
}

// moreWild is the paper's first experiment.
func moreWild(r *report) error {
	c := contest{problems: bench.MoreWild()}
	for _, e := range append([]entrant{practical, spherical, paper, newuoa, nelderMead}, recordedPeers...) {
		if err := c.enter(e); err != nil {
			return err
		}
	}
	r.blocks["morewild-rates"] = c.rates().markdown()
	r.blocks["morewild-misses"] = c.misses().markdown()
	r.figures["data-profile"] = c.profileFigure(c.dataProfiles, chart.Axis{
		Label: "budget, in evaluations / (n + 1)", Min: 1, Max: 500, Log: true, Ticks: []float64{1, 2, 5, 10, 20, 50, 100, 200, 500},
	})
	r.figures["performance-profile"] = c.profileFigure(c.performanceProfiles, chart.Axis{
		Label: "evaluations / the best solver's", Min: 1, Max: 64, Log: true, Ticks: []float64{1, 2, 4, 8, 16, 32, 64},
	})
	r.figures["convergence"] = c.convergenceFigure()
	return nil
}

func (c *contest) enter(e entrant) error {
	c.entrants = append(c.entrants, e)
	if e.solve == nil {
		s, err := recordedScores(e.key, c.problems)
		c.scores = append(c.scores, s)
		return err
	}
	var s scores
	var outcomes []outcome
	for _, p := range c.problems {
		h, err := e.run(p, p.Target(curveFloor))
		if err != nil {
			return err
		}
		outcomes = append(outcomes, h)
		for t, tau := range tolerances {
			s[t] = append(s[t], h.EvalsTo(p.Target(tau)))
		}
	}
	c.scores, c.outcomes = append(c.scores, s), append(c.outcomes, outcomes)
	return nil
}

func (c *contest) dataProfiles(t int) (profiles []bench.Profile) {
	for _, s := range c.scores {
		profiles = append(profiles, bench.DataProfile(c.problems, s[t]))
	}
	return profiles
}

func (c *contest) performanceProfiles(t int) []bench.Profile {
	var evals [][]int
	for _, s := range c.scores {
		evals = append(evals, s[t])
	}
	return bench.PerformanceProfiles(evals)
}

func (c *contest) rates() table {
	rates := table{{"Solver"}}
	for _, tau := range tolerances {
		rates[0] = append(rates[0], tauLabel(tau))
	}
	rates[0] = append(rates[0], "Cost", "Fastest")
	fastest := c.performanceProfiles(tightest)
	for i, e := range c.entrants {
		row := []string{e.name}
		for t := range tolerances {
			row = append(row, fmt.Sprintf("%.1f", 100*c.dataProfiles(t)[i].At(math.Inf(1))))
		}
		rates.add(append(row, fmt.Sprintf("%.1f", cost(c.dataProfiles(tightest)[i])), fmt.Sprintf("%.1f", 100*fastest[i].At(1)))...)
	}
	return rates
}

// cost returns the geometric mean of a data profile's costs, with a miss at twice the budget.
func cost(p bench.Profile) float64 {
	sum := float64(p.Problems-len(p.Costs)) * math.Log(1000)
	for _, c := range p.Costs {
		sum += math.Log(c)
	}
	return math.Exp(sum / float64(p.Problems))
}

// misses lists where Practical, at the tightest tolerance, fails or needs more
// than one and a half times the evaluations of a peer.
func (c *contest) misses() table {
	misses := table{{"Instance", "n", "f\\*", "Practical", "Best peer", "Its evaluations"}}
	firstPeer := slices.IndexFunc(c.entrants, func(e entrant) bool { return e.name == newuoa.name })
	for i, p := range c.problems {
		rival, fewest := "none", 0
		for k := firstPeer; k < len(c.entrants); k++ {
			if evals := c.scores[k][tightest][i]; evals > 0 && (fewest == 0 || evals < fewest) {
				rival, fewest = c.entrants[k].name, evals
			}
		}
		ours, h := c.scores[0][tightest][i], c.outcomes[0][i]
		result := fmt.Sprintf("solved in %d", ours)
		if ours == 0 {
			result = fmt.Sprintf("%s, f = %.5g", h.ending, h.F())
		} else if fewest == 0 || 2*ours <= 3*fewest {
			continue
		}
		misses.add("`"+p.Name+"`", fmt.Sprint(len(p.X0)), fmt.Sprintf("%.5g", p.Best), result, rival, count(fewest))
	}
	return misses
}

// profileFigure draws profiles at the two tightest tolerances.
func (c *contest) profileFigure(profiles func(t int) []bench.Profile, x chart.Axis) chart.Figure {
	figure := chart.Figure{Columns: 2, RowHeight: 250, Legend: legend(c.entrants)}
	for t := tightest - 1; t <= tightest; t++ {
		panel := chart.Panel{
			Title: fmt.Sprintf("%d Moré–Wild instances, %s", len(c.problems), tauLabel(tolerances[t])),
			X:     x,
			Y:     chart.Axis{Label: "solved (%)", Max: 100},
		}
		for i, profile := range slices.Backward(profiles(t)) { // the first is drawn on top
			panel.Curves = append(panel.Curves, chart.Curve{Points: staircase(profile, x), Pen: c.entrants[i].pen})
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

// staircase returns the corners of a profile, in per cent, over the range of x.
func staircase(p bench.Profile, x chart.Axis) []chart.Point {
	corners := []chart.Point{{X: x.Min, Y: 100 * p.At(x.Min)}}
	for _, alpha := range p.Costs {
		if last := corners[len(corners)-1]; last.X < alpha && alpha <= x.Max {
			corners = append(corners, chart.Point{X: alpha, Y: last.Y}, chart.Point{X: alpha, Y: 100 * p.At(alpha)})
		}
	}
	return append(corners, chart.Point{X: x.Max, Y: 100 * p.At(x.Max)})
}

func (c *contest) convergenceFigure() chart.Figure {
	live := c.entrants[:len(c.outcomes)]
	figure := chart.Figure{Columns: 3, RowHeight: 170, Legend: legend(live)}
	for _, name := range curveInstances {
		i := slices.IndexFunc(c.problems, func(p bench.Problem) bool { return p.Name == name })
		var outcomes []outcome
		for _, all := range c.outcomes {
			outcomes = append(outcomes, all[i])
		}
		panel := convergencePanel(c.problems[i], live, outcomes)
		panel.Title = fmt.Sprintf("%s (n = %d)", name, len(c.problems[i].X0))
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

// convergencePanel draws (f − f*)/(f(x₀) − f*) against evaluations.
func convergencePanel(p bench.Problem, entrants []entrant, outcomes []outcome) chart.Panel {
	panel := chart.Panel{
		X: chart.Axis{Label: "evaluations"},
		Y: chart.Axis{Label: "relative error", Min: curveFloor, Max: 2, Log: true},
	}
	gap := p.F(p.X0) - p.Best
	for i, h := range slices.Backward(outcomes) {
		curve := chart.Curve{Pen: entrants[i].pen}
		for k, f := range h.Lowest {
			curve.Points = append(curve.Points, chart.Point{X: float64(k + 1), Y: max((f-p.Best)/gap, curveFloor)})
		}
		panel.X.Max = max(panel.X.Max, 1.04*float64(h.Evals()))
		panel.Curves = append(panel.Curves, curve)
	}
	return panel
}
