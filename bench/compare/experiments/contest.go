package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/race"
	"github.com/matro-go/matro/bench/compare/internal/testset"
)

// tolerances are the values of τ, as in the columns of recorded.csv.
var tolerances = [...]float64{1e-1, 1e-3, 1e-5, 1e-7}

// weights are their shares in a weighted cost.
var weights = [len(tolerances)]float64{0.1, 0.2, 0.3, 0.4}

const tightest = len(tolerances) - 1

// missCost is what a miss counts as, in evaluations/(n+1): twice the budget.
const missCost = 1000

// scores holds, by tolerance and problem, the evaluations that a solver needed; 0 is never.
type scores [len(tolerances)][]int

// entry is one entrant's results on a set.
type entry struct {
	entrant
	scores scores
	runs   []race.Run // by problem, if it ran live
}

// contest is the results on a set, of those entrants that take part in it.
type contest struct {
	set
	entries []entry
}

// hold runs the live entrants as far as the tolerance tau, and looks up the others.
func hold(s set, tau float64, entrants []entrant, rec recordings) (c contest, err error) {
	c.set = s
	for _, e := range entrants {
		next := entry{entrant: e}
		switch {
		case e.solve != nil && e.takes(s.problems):
			err = next.runAll(s.problems, tau)
		case e.solve == nil && rec.find(e.key, s.problems[0].Name) >= 0:
			next.scores, err = rec.scores(e.key, s.problems)
		default:
			continue
		}
		if err != nil {
			return c, err
		}
		c.entries = append(c.entries, next)
	}
	return c, nil
}

func (e *entry) runAll(problems []testset.Problem, tau float64) error {
	for _, p := range problems {
		r, err := e.run(p, p.Target(tau))
		if err != nil {
			return err
		}
		e.runs = append(e.runs, r)
		for t, tau := range tolerances {
			e.scores[t] = append(e.scores[t], r.Needed(tau))
		}
	}
	return nil
}

// of returns an entrant's entry, or nil.
func (c contest) of(e entrant) *entry {
	if i := slices.IndexFunc(c.entries, func(other entry) bool { return other.name == e.name }); i >= 0 {
		return &c.entries[i]
	}
	return nil
}

// cost returns the geometric mean of evaluations/(n+1) at the set's tolerance.
func (c contest) cost(e *entry) float64 { return cost(c.dataProfile(e.scores[c.tau])) }

// weightedCost returns the weighted geometric mean of the costs at all tolerances.
func (c contest) weightedCost(e *entry) float64 {
	return weighted(func(t int) float64 { return cost(c.dataProfile(e.scores[t])) })
}

// weighted returns the weighted geometric mean of a measure over the indices of the tolerances.
func weighted(measure func(t int) float64) float64 {
	product := 1.0
	for t, weight := range weights {
		product *= math.Pow(measure(t), weight)
	}
	return product
}

func cost(p bench.Profile) float64 {
	return geometricMean(slices.Concat(p.Costs, slices.Repeat([]float64{missCost}, p.Problems-len(p.Costs))))
}

func geometricMean(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += math.Log(v)
	}
	return math.Exp(sum / float64(len(values)))
}

// solved returns how many problems were, at the set's tolerance.
func (c contest) solved(e *entry) int {
	return len(c.dataProfile(e.scores[c.tau]).Costs)
}

func (c contest) costCell(e entrant) string { return c.cellOf(e, c.cost) }

func (c contest) weightedCell(e entrant) string { return c.cellOf(e, c.weightedCost) }

// cellOf has an entrant's cost, and in brackets how many problems it solved.
func (c contest) cellOf(e entrant, cost func(*entry) float64) string {
	if at := c.of(e); at != nil {
		return fmt.Sprintf("%.1f (%d)", cost(at), c.solved(at))
	}
	return "–"
}

// standing returns a row of the summary: Practical's and Quick's measures
// over the lowest of any peer, in bold where that is a loss.
func (c contest) standing(measure func(*entry) float64) []string {
	rival, lowest := "", math.Inf(1)
	for i := range c.entries {
		if e := &c.entries[i]; !e.ours && measure(e) < lowest {
			rival, lowest = e.name, measure(e)
		}
	}
	row := []string{rival}
	for _, e := range recommended {
		row = append(row, ratioCell(measure(c.of(e))/lowest))
	}
	return row
}
