package main

import (
	"fmt"
	"slices"
)

var everyone = slices.Concat(recommended, []entrant{spherical, paper}, livePeers, recordedPeers)

// evaluations counts what every entrant needs on each set. On Moré and Wild's, that is
// the paper's first experiment.
func evaluations(r *report, rec recordings) error {
	noisy, err := noisySet(rec)
	if err != nil {
		return err
	}
	costs, tails := byEntrant(everyone), byEntrant(recommended)
	for k, s := range append(smoothSets(), noisy) {
		tau := tolerances[s.tau]
		if k == 0 {
			tau = curveFloor
		}
		c, err := hold(s, tau, everyone, rec)
		if err != nil {
			return err
		}
		costs.addColumn(s.title(), everyone, c.costCell)
		if err := c.addTails(tails); err != nil {
			return err
		}
		if r.rows["Evaluations, "+s.name] = c.standing(c.cost); k == 0 {
			c.draw(r)
			r.blocks["misses"] = c.misses()
		}
	}
	r.blocks["evaluations"], r.blocks["tails"] = costs.markdown(), tails.markdown()
	return nil
}

// addTails adds a column of what a run spends if it has no target, over what it needs to
// reach one, in geometric mean over the solved problems.
func (c contest) addTails(t table) error {
	tails := map[string][]float64{}
	for _, e := range recommended {
		for i, needed := range c.of(e).scores[c.tau] {
			if needed == 0 {
				continue
			}
			whole, err := e.whole(c.problems[i])
			if err != nil {
				return err
			}
			tails[e.name] = append(tails[e.name], float64(whole.Evals())/float64(needed))
		}
	}
	t.addColumn(c.name, recommended, func(e entrant) string { return fmt.Sprintf("%.1f", geometricMean(tails[e.name])) })
	return nil
}

// misses names the problems that Practical or Quick does not solve.
func (c contest) misses() string {
	misses := table{{"Instance", "f\\*", practical.name, quick.name, "Peers that solve it"}}
	for i, p := range c.problems {
		row, missed, peers := []string{"`" + p.Name + "`", fmt.Sprintf("%.5g", p.Best)}, false, 0
		for _, e := range []*entry{c.of(practical), c.of(quick)} {
			cell := "solved"
			if e.scores[c.tau][i] == 0 {
				cell, missed = fmt.Sprintf("%s, f = %.5g", e.runs[i].Ending, e.runs[i].F()), true
			}
			row = append(row, cell)
		}
		for _, e := range c.entries {
			if !e.ours && e.scores[c.tau][i] > 0 {
				peers++
			}
		}
		if missed {
			misses.add(append(row, fmt.Sprint(peers))...)
		}
	}
	return misses.markdown()
}
