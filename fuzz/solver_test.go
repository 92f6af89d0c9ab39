package fuzz

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/solver"
)

// FuzzSolver runs any options against any objective. Valid options are accepted, a
// spoiled one is refused by name, and the run agrees with the ledger.
func FuzzSolver(f *testing.F) {
	run(f, 300, func(s *source) {
		x0, opt, objective := s.problem(24)
		if s.oneIn(16) {
			field := s.spoil(x0, &opt)
			_, err := solver.New(x0, opt)
			s.must(err != nil && strings.Contains(err.Error(), field), "the error is %v, must name %s", err, field)
			return
		}
		l := s.newLedger(x0, opt)
		watched := func(x []float64) float64 {
			l.asked(x)
			v := objective(x)
			l.told(x, v)
			clear(x) // the objective may overwrite its argument
			return v
		}
		if s.aside.IntN(2) == 0 {
			l.ended(solver.Minimize(context.Background(), watched, x0, opt))
			return
		}
		sol, err := solver.New(x0, opt)
		s.succeeds(err)
		l.ended(sol.Minimize(context.Background(), watched))
	})
}

// spoil makes one input invalid, and returns its name.
func (s *source) spoil(x0 []float64, opt *solver.Options) (field string) {
	n, negative := len(x0), pick(s, math.NaN(), math.Inf(-1), -s.magnitude(300))
	field = pick(s, "x0", "Lower", "Scale", "Radius", "FinalRadius", "MaxEvals", "Points", "Known", "Shrink")
	switch field {
	case "x0":
		x0[s.between(0, n-1)] = pick(s, math.NaN(), math.Inf(1), math.Inf(-1))
	case "Lower":
		opt.Lower = pick(s, make([]float64, n+1), slices.Repeat([]float64{pick(s, math.NaN(), math.Inf(1))}, n))
	case "Scale":
		opt.Scale = slices.Repeat([]float64{pick(s, 0, negative, math.Inf(1))}, n)
	case "Radius":
		opt.Radius = pick(s, negative, math.Inf(1))
	case "FinalRadius":
		opt.FinalRadius = pick(s, negative, 2*max(opt.Radius, 1))
	case "MaxEvals":
		opt.MaxEvals = pick(s, -1, math.MinInt)
	case "Points":
		opt.Points = pick(s, -1, n+1, lagrange.FullSize(n)+1, math.MaxInt)
	case "Known":
		opt.Known = append(opt.Known, solver.Evaluation{X: make([]float64, n-1)})
	case "Shrink":
		opt.Method, opt.Lower, opt.Upper, opt.Points = solver.Paper, nil, nil, 0
		opt.Paper.Shrink = pick(s, negative, 1)
	}
	return field
}

// FuzzConvergence minimises a convex quadratic whose minimiser in the box is known
// by construction. A run that says it has converged must have reached it.
func FuzzConvergence(f *testing.F) {
	run(f, 60, func(s *source) {
		n := s.between(1, 6)
		h, x0, least := s.definite(n, 4), s.normal(n), s.normal(n)
		opt, g := solver.Options{Method: pick(s, solver.Practical, solver.Quick, solver.Paper)}, make([]float64, n)
		if opt.Method != solver.Paper {
			g, opt.Lower, opt.Upper = s.boxAround(least, 1)
			opt.Points = pick(s, 0, s.between(n+2, lagrange.FullSize(n)))
		}
		height := s.magnitude(100)
		res, err := solver.Minimize(context.Background(), func(x []float64) float64 {
			return height * quadratic(g, h, plus(x, -1, least))
		}, x0, opt)
		s.succeeds(err)
		s.Logf("x0 = %v\nminimiser = %v\noptions = %+v\n%v", x0, least, opt, res)
		if res.Status.Converged() {
			s.atMost("the value above the minimum", res.F/height, 1e-6*(frobenius(h)+norm(g)))
		}
	})
}

// boxAround returns a box of about the given width that holds x, and a gradient
// that presses on just the bounds that x lies on.
func (s *source) boxAround(x []float64, width float64) (g, lower, upper []float64) {
	g = make([]float64, len(x))
	for i, v := range x {
		room := func() float64 { return pick(s, math.Inf(1), width*s.decades(-3, 1)) }
		low, high := v-room(), v+room()
		switch force := pick(s, 0, s.decades(-3, 1)); s.between(0, 7) {
		case 4, 5:
			g[i], low = force, v
		case 6, 7:
			g[i], high = -force, v
		}
		lower, upper = append(lower, low), append(upper, high)
	}
	return g, lower, upper
}
