package main

import (
	"math"
	"slices"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/la"
)

// set is a group of problems that are summed up together.
type set struct {
	name     string
	problems []bench.Problem
	tau      int // the index of the tolerance at which it is judged
}

// smoothSets returns those of rising size, Moré and Wild's first.
func smoothSets() []set {
	large := bench.Large()
	huge := slices.IndexFunc(large, func(p bench.Problem) bool { return len(p.X0) >= 100 })
	return []set{
		{"n = 2–12", bench.MoreWild(), tightest},
		{"n = 20–40", large[:huge], tightest},
		{"n = 100–300", large[huge:], tightest},
	}
}

// noisySet is Moré and Wild's, with their deterministic noise of relative size 1e-3.
// Below that tolerance, solving means finding the luckiest dip.
func noisySet(rec recordings) (set, error) {
	problems := bench.MoreWild()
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
