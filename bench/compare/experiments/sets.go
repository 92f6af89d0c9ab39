package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/testset"
	"github.com/matro-go/matro/la"
)

// set is a group of problems that are summed up together.
type set struct {
	name     string
	problems []testset.Problem
	tau      int // the index of the tolerance at which it is judged
}

// dataProfile returns that of a solver which needed so many evaluations on each problem.
func (s set) dataProfile(evals []int) bench.Profile {
	var plain []bench.Problem
	for _, p := range s.problems {
		plain = append(plain, p.Problem)
	}
	return bench.DataProfile(plain, evals)
}

// title has the set's name and size.
func (s set) title() string { return fmt.Sprintf("%s (%d)", s.name, len(s.problems)) }

// smoothSets returns those of rising size, Moré and Wild's first.
func smoothSets() []set {
	large := testset.Sums(bench.Large())
	huge := slices.IndexFunc(large, func(p testset.Problem) bool { return len(p.X0) >= 100 })
	return []set{
		{"n = 2–12", testset.Sums(bench.MoreWild()), tightest},
		{"n = 20–40", large[:huge], tightest},
		{"n = 100–300", large[huge:], tightest},
	}
}

// nistProblems returns both starts of each dataset.
func nistProblems(datasets []bench.Fit) (problems []bench.Problem) {
	for _, dataset := range datasets {
		both := dataset.Problems()
		problems = append(problems, both[:]...)
	}
	return problems
}

// fitSets returns Moré and Wild's, and NIST's if there are any datasets.
func fitSets(datasets []bench.Fit) []set {
	sets := []set{{"Moré–Wild", testset.MoreWildFits(), tightest}}
	if len(datasets) > 0 {
		sets = append(sets, set{"NIST", testset.Fits(nistProblems(datasets)), tightest})
	}
	return sets
}

func constrainedSets() []set {
	return []set{{"linear", testset.Linear(), tightest}, {"nonlinear", testset.Nonlinear(), tightest}}
}

// noisySet is Moré and Wild's, with their deterministic noise of relative size 1e-3.
// Below that tolerance, solving means finding the luckiest dip.
func noisySet(rec recordings) (set, error) {
	problems := testset.Sums(bench.MoreWild())
	for i := range problems {
		p, f := &problems[i], problems[i].F
		p.Name += "-noisy"
		p.F = func(x []float64) float64 { return (1 + 1e-3*ripple(x)) * f(x) }
		var err error
		if p.Best, err = rec.best(p.Name); err != nil {
			return set{}, err
		}
	}
	return set{"noisy", problems, slices.Index(tolerances[:], 1e-3)}, nil
}

// ripple is the cubic Chebyshev polynomial of a mixture of fast and slow waves.
func ripple(x []float64) float64 {
	var sum, largest float64
	for _, v := range x {
		sum, largest = sum+math.Abs(v), max(largest, math.Abs(v))
	}
	waves := 0.9*math.Sin(100*sum)*math.Cos(100*largest) + 0.1*math.Cos(la.Norm(x))
	return waves * (4*waves*waves - 3)
}
