package fuzz

import (
	"math"
	"slices"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
)

// start returns a point whose entries are ordinary, of any size, or at an edge of float64.
func (s *source) start(n int) []float64 {
	x, kind := times(s.magnitude(300), s.vector(n)), s.between(0, 5)
	for i := range x {
		switch {
		case kind == 4:
			x[i] = s.sign() * s.magnitude(30)
		case kind == 5 && s.oneIn(2):
			x[i] = s.hostileFinite()
		}
	}
	return x
}

// options returns valid options for the start x0, with a budget that is quick to spend.
func (s *source) options(x0 []float64) solver.Options {
	n := len(x0)
	opt := solver.Options{MaxEvals: s.size(600), Restarts: pick(s, 0, 0, 1, math.MaxInt)}
	if n <= 6 && s.oneIn(3) {
		opt.Method, opt.Paper = solver.Paper, s.paperOptions()
	} else {
		opt.Method = [...]solver.Method{solver.Practical, solver.Quick}[s.aside.IntN(2)]
		if s.oneIn(2) {
			opt.Lower, opt.Upper = s.bounds(x0)
		}
		if s.oneIn(3) {
			opt.Points = s.between(n+2, min(lagrange.FullSize(n), 70))
		}
	}
	radius := 0.1
	if s.oneIn(2) {
		radius = pick(s, s.magnitude(29), s.magnitude(29), 1e-30, 1e30)
		opt.Radius = radius
	}
	opt.FinalRadius = radius * pick(s, 0, 0, 1, s.decades(-4, 0), s.decades(-300, 0))
	if s.oneIn(3) {
		opt.Scale = tabulate(n, func(int) float64 {
			return pick(s, s.magnitude(8), s.magnitude(300), max(math.Abs(s.hostileFinite()), math.SmallestNonzeroFloat64))
		})
		if s.oneIn(2) {
			opt.Metric = s.metric(n, 12, s.magnitude(100))
		}
	}
	if target := pick(s, s.rng.NormFloat64(), s.hostile()); s.oneIn(6) && !math.IsNaN(target) {
		opt.Target = &target
	}
	if s.aside.IntN(6) == 0 {
		opt.RelativeTolerance = math.Pow10(-1 - s.aside.IntN(20))
	}
	if s.aside.IntN(4) == 0 {
		opt.Tolerance = math.Pow10(s.aside.IntN(601) - 300)
	}
	opt.Rule = pick[metric.Rule](s, nil, nil, metric.Diagonal{}, metric.Identity{}, erratic{s.hostile()})
	return opt
}

func (s *source) paperOptions() (p solver.PaperOptions) {
	if s.oneIn(2) {
		return p
	}
	fraction := func() float64 { return pick(s, 0.5, s.decades(-300, 0)/2, 1-s.decades(-15, 0)/2) }
	aboveOne := func() float64 { return pick(s, 0, 1+s.decades(-15, 300)) }
	positive := func() float64 { return pick(s, 0, s.magnitude(300)) }
	a, b := fraction(), fraction()
	return solver.PaperOptions{
		AcceptRatio: min(a, b), GrowRatio: max(a, b), Shrink: fraction(), Grow: aboveOne(), MaxGrowth: aboveOne(),
		Criticality: positive(), Poisedness: aboveOne(), Floor: positive(), Condition: pick(s, 0, 1, 1e12), Change: positive(),
	}
}

// bounds returns a box whose sides are open, wide, a few roundings apart or equal,
// and which holds x0 inside, on its edge or not at all.
func (s *source) bounds(x0 []float64) (lower, upper []float64) {
	for _, x := range x0 {
		side := func() float64 {
			width := pick(s, s.magnitude(300), math.Abs(x)*s.decades(-17, 1))
			v := pick(s, x, x+width, x-width, x+width, x-width, s.hostileFinite())
			return max(-math.MaxFloat64, min(v, math.MaxFloat64))
		}
		a, b := side(), side()
		lower = append(lower, pick(s, min(a, b), min(a, b), math.Inf(-1)))
		upper = append(upper, pick(s, max(a, b), max(a, b), math.Inf(1)))
	}
	return pick(s, lower, lower, lower, nil), pick(s, upper, upper, upper, nil)
}

// metric returns one of the given size and a condition number up to 10^depth.
func (s *source) metric(n, depth int, size float64) *metric.Metric {
	m, err := metric.FromMatrix(scaled(size, s.definite(n, depth)))
	s.succeeds(err)
	return m
}

// erratic is a rule that proposes a badly scaled Hessian with one hostile entry. It
// has no state, so a checkpoint loses nothing of it.
type erratic struct{ entry float64 }

func (e erratic) Shape(dst *la.Matrix, at metric.State) {
	dst.Copy(at.Hessian)
	k := int(math.Float64bits(at.Radius) >> 50 % uint64(dst.Rows()))
	dst.Set(k, k, e.entry)
}

// known returns earlier evaluations near x0, among them repeated, collinear and failed ones.
func (s *source) known(x0 []float64, f func([]float64) float64) (known []solver.Evaluation) {
	reach, line := pick(s, 0.1*norm(x0), s.magnitude(300)), s.vector(len(x0))
	for range s.size(30) {
		x := plus(x0, reach*s.rng.Float64(), pick(s, line, s.vector(len(x0))))
		if finite(norm(x)) {
			known = append(known, solver.Evaluation{X: x, F: pick(s, f(x), f(x), f(x), s.hostile())})
		}
	}
	return known
}

// landscape returns a function of u that is smooth, kinked, stepped, flat or unbounded.
func (s *source) landscape(n int) func(u []float64) float64 {
	g, h, bowl := s.vector(n), s.symmetric(n), s.definite(n, 12)
	return pick(s,
		func(u []float64) float64 { return dot(u, apply(bowl, u)) },
		func(u []float64) float64 { return quadratic(g, h, u) },
		func(u []float64) float64 { return dot(g, u) },
		func(u []float64) float64 { return norm(apply(h, u)) },
		func(u []float64) float64 { return math.Floor(8 * dot(u, u)) },
		func(u []float64) float64 { return math.Exp(100*dot(g, u)) + dot(u, u) },
		func(u []float64) float64 { return math.Log(norm(u)) },
		func(u []float64) float64 { return -1 / norm(u) },
		func(u []float64) float64 { return math.Pow(norm(u), 8) },
		func(u []float64) float64 { return 100*math.Pow(u[n-1]+u[0]*u[0], 2) + dot(u, u) },
		func([]float64) float64 { return 1 },
	)
}

// objective returns a landscape of any scale near x0. It may have noise, drift, a
// wall behind which it fails or jumps, and calls that return anything at all.
func (s *source) objective(x0 []float64) func([]float64) float64 {
	n := len(x0)
	shape, center, wall := s.landscape(n), s.normal(n), s.vector(n)
	units := tabulate(n, func(i int) float64 { return math.Abs(x0[i]) })
	if common := s.magnitude(300); s.oneIn(3) || slices.Contains(units, 0) {
		units = tabulate(n, func(int) float64 { return common })
	}
	height, level := s.magnitude(308), pick(s, 0, 0, s.sign()*s.magnitude(20))
	noise, drift := pick(s, 0, 0, s.decades(-16, 1)), pick(s, 0, 0, 0, s.sign()*s.decades(-16, 1))
	wallAt, behind := pick(s, math.Inf(1), 0, s.rng.NormFloat64()), s.hostile()
	period := pick(s, 0, 0, 0, 100, 10, 2, 1)
	return func(x []float64) float64 {
		u := tabulate(n, func(i int) float64 { return (x[i] - x0[i]) / units[i] })
		switch {
		case period > 0 && s.oneIn(period):
			return s.hostile()
		case dot(wall, u) > wallAt:
			return behind
		}
		level += drift
		return height * (level + shape(plus(u, -1, center)) + noise*s.rng.NormFloat64())
	}
}

// problem returns a start, valid options and an objective, in up to most variables.
func (s *source) problem(most int) (x0 []float64, opt solver.Options, f func([]float64) float64) {
	x0 = s.start(s.size(pick(s, 6, 6, 6, most)))
	opt, f = s.options(x0), s.objective(x0)
	if s.oneIn(5) {
		opt.Known = s.known(x0, f)
	}
	s.Logf("x0 = %v\noptions = %+v", x0, opt)
	return x0, opt, f
}
