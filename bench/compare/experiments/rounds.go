package main

import (
	"fmt"
	"math"

	"github.com/matro-go/matro/bench/compare/internal/testset"
	"github.com/matro-go/matro/solver"
)

const workers = 8

// rounds counts the batches that Quick needs with eight workers, over those of SciPy's
// L-BFGS-B if the points of each of its gradients were shared among as many.
func rounds(r *report, rec recordings) error {
	var ratios []float64
	for _, s := range smoothSets()[:2] {
		ratio, err := s.roundsOverPeer(rec)
		if err != nil {
			return err
		}
		ratios = append(ratios, ratio)
	}
	r.blocks["rounds"] = fmt.Sprintf("With eight workers `Quick` needs %.2f of L-BFGS-B's rounds on the Moré–Wild instances, and %.2f at n = 20–40.\n",
		ratios[0], ratios[1])
	r.rows["Rounds of eight [workers](performance.md#workers), n = 2–12 and 20–40"] = []string{
		scipyLBFGSB.name, "–", ratioCell(ratios[0]) + ", " + ratioCell(ratios[1]),
	}
	return nil
}

// roundsOverPeer returns the weighted geometric mean of the ratio. A miss counts as missCost gradients.
func (s set) roundsOverPeer(rec recordings) (float64, error) {
	peer, err := rec.scores(scipyLBFGSB.key, s.problems)
	if err != nil {
		return 0, err
	}
	var ratios [len(tolerances)][]float64
	for i, p := range s.problems {
		needed, err := roundsNeeded(p)
		if err != nil {
			return 0, fmt.Errorf("%s: %w", p.Name, err)
		}
		points := float64(len(p.X0) + 1)
		perGradient := math.Ceil(points / workers)
		for t := range tolerances {
			ours, theirs := missCost*perGradient, missCost*perGradient
			if needed[t] > 0 {
				ours = float64(needed[t])
			}
			if evals := peer[t][i]; evals > 0 {
				theirs = math.Ceil(float64(evals)/points) * perGradient
			}
			ratios[t] = append(ratios[t], ours/theirs)
		}
	}
	return weighted(func(t int) float64 { return geometricMean(ratios[t]) }), nil
}

// roundsNeeded returns the batch in which Quick reaches each tolerance, or 0.
func roundsNeeded(p testset.Problem) (needed [len(tolerances)]int, err error) {
	s, err := solver.New(p.X0, p.Options(solver.Options{Method: solver.Quick, Workers: workers}))
	if err != nil {
		return needed, err
	}
	for round := 1; needed[tightest] == 0; round++ {
		batch := s.AskBatch()
		if len(batch) == 0 {
			break
		}
		values, lowest := make([]solver.Values, len(batch)), math.Inf(1)
		for i, x := range batch {
			values[i].F = p.F(x)
			if values[i].F < lowest {
				lowest = values[i].F
			}
		}
		for t, tau := range tolerances {
			if needed[t] == 0 && lowest <= p.Target(tau) {
				needed[t] = round
			}
		}
		if err := s.TellBatch(values); err != nil {
			return needed, err
		}
	}
	return needed, nil
}
