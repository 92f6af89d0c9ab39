package fuzz

import (
	"context"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/matro-go/matro/solver"
)

// constrained returns a problem of [source.problem] with constraints, whose rows may conflict.
func (s *source) constrained() (x0 []float64, opt solver.Options, f func([]float64) solver.Values) {
	x0, opt, objective := s.problem(12)
	opt.Known, opt.Metric, opt.Method = nil, nil, pick(s, solver.Practical, solver.Quick)
	opt.Workers, opt.ConstraintTolerance = pick(s, 1, 1, 3), pick(s, 0, 0, s.magnitude(300))
	n, size := len(x0), max(-math.MaxFloat64, min(norm(x0), math.MaxFloat64))
	ends := func(v, width float64) (lower, upper float64) {
		if lower, upper, _ = s.endsAround(v, width); !(lower < math.Inf(1) && upper > math.Inf(-1)) {
			return 0, math.Inf(1)
		}
		return lower, upper
	}
	through := plus(x0, pick(s, 0, size), s.normal(n))
	for _, a := range s.normals(s.size(8)-1, n) {
		if a = times(s.magnitude(100), a); s.oneIn(20) {
			a[0] = s.hostileFinite()
		}
		lower, upper := ends(dot(a, through), norm(a)*pick(s, size, s.magnitude(20)))
		opt.Linear = append(opt.Linear, solver.Linear{Coefficients: a, Lower: lower, Upper: upper})
	}
	var constraints []func([]float64) float64
	for i := s.size(4); i > 1 || len(opt.Linear)+len(constraints) == 0; i-- {
		c := s.objective(x0)
		lower, upper := ends(c(x0)*pick(s, 1, 0, 0.5, 2), s.magnitude(300))
		constraints, opt.Constraints = append(constraints, c), append(opt.Constraints, solver.Range{Lower: lower, Upper: upper})
	}
	s.Logf("options = %+v", opt)
	return x0, opt, func(x []float64) solver.Values {
		return solver.Values{F: objective(x), Constraints: tabulate(len(constraints), func(i int) float64 { return constraints[i](x) })}
	}
}

// inRows checks that x meets the rows to the rounding of x and of a step of the run's size.
func (s *source) inRows(x, sizes []float64, rows []solver.Linear) {
	for k, r := range rows {
		size := 1e-300
		for i, a := range r.Coefficients {
			size += math.Abs(a) * (math.Abs(x[i]) + sizes[i])
		}
		if v := dot(r.Coefficients, x); finite(size) {
			s.must(max(r.Lower-v, v-r.Upper) <= 1e-11*size, "row %d is %v at %v, must be within [%v, %v]", k, v, x, r.Lower, r.Upper)
		}
	}
}

// FuzzConstraints runs any options against any objective and constraints. The run keeps to
// its budget and region, survives checkpoints, and returns the best point with a status that fits.
func FuzzConstraints(f *testing.F) {
	run(f, 200, func(s *source) {
		x0, opt, values := s.constrained()
		sol, err := solver.New(x0, opt)
		if err != nil {
			s.must(strings.Contains(err.Error(), "leaves no point"), "the error is %v", err)
			return
		}
		twin, _ := solver.New(x0, opt)
		l, lowest, sizes := s.newLedger(x0, opt), math.Inf(1), times(max(opt.Radius, 1), sol.Result().Scale)
		moved := norm(plus(sol.Result().X, -1, x0))
		for i, v := range x0 {
			sizes[i] += 1e-15 * (math.Abs(v) + moved) // what a projection leaves of the rounding errors of x0, and of its move
		}
		for points := sol.AskBatch(); len(points) > 0; points = sol.AskBatch() {
			if s.oneIn(30) {
				s.succeeds(twin.UnmarshalBinary(s.checkpoint(twin)))
			}
			s.must(slices.EqualFunc(points, twin.AskBatch(), sameBits), "a resumed run differs after %d evaluations", l.evals)
			var batch []solver.Values
			for _, x := range points {
				l.asked(x)
				for i, v := range x {
					sizes[i] = max(sizes[i], math.Abs(v))
				}
				s.inRows(x, sizes, opt.Linear)
				v := values(x)
				if l.evals++; math.Abs(v.F) < 1e250 && violation(v.Constraints, opt.Constraints) == 0 {
					lowest = min(lowest, v.F)
				}
				batch = append(batch, v)
			}
			err = sol.TellBatch(batch)
			s.must(err == twin.TellBatch(batch) && (err == nil || errors.Is(err, solver.ErrNoFiniteValue)), "the error is %v", err)
		}
		res := sol.Result()
		s.must(res.Evals == l.evals && res.Status != solver.Running, "after %d evaluations the result is %v", l.evals, res)
		s.must(res.F <= lowest && !(res.Infeasible && finite(lowest)), "a point without a violation had %v, and the result is %v", lowest, res)
		s.must(!(res.Infeasible && res.Status.Converged()) && (res.Infeasible || res.Status != solver.Infeasible), "the status does not fit %v", res)
		s.must(!slices.ContainsFunc(slices.Concat(res.Multipliers, res.LinearMultipliers), math.IsNaN), "a multiplier is NaN")
	})
}

// violation returns the largest, or +Inf for values that mark a failure.
func violation(values []float64, ranges []solver.Range) (most float64) {
	for i, v := range values {
		if !(math.Abs(v) < 1e250) {
			return math.Inf(1)
		}
		most = max(most, ranges[i].Lower-v, v-ranges[i].Upper)
	}
	return most
}

// convex is a problem whose minimiser is known by construction, in variables and values of any units.
type convex struct {
	x0     []float64
	opt    solver.Options
	report func(x []float64, v *solver.Values)
	// excess returns how far f is above its minimum at x, or x outside the constraints, in plain units.
	excess func(x []float64) float64
}

func (s *source) convex() (p convex) {
	n, spread := pick(s, s.between(1, 8), s.between(1, 8), s.between(1, 8), s.size(24)), pick(s, 10, 30)
	h, least, g := s.definite(n, pick(s, 1, 2, 4)), s.normal(n), make([]float64, n)
	units := tabulate(n, func(int) float64 { return 1 })
	if p.opt.Method = pick(s, solver.Practical, solver.Quick); s.oneIn(3) {
		units = tabulate(n, func(int) float64 { return math.Ldexp(1, s.between(-spread, spread)) })
	}
	if s.oneIn(2) {
		g, p.opt.Lower, p.opt.Upper = s.boxAround(least, 1)
	}
	per := func(x []float64) []float64 { return tabulate(len(x), func(i int) float64 { return x[i] / units[i] }) }
	in := func(x []float64) []float64 { return tabulate(len(x), func(i int) float64 { return x[i] * units[i] }) }
	if p.x0 = in(plus(least, s.decades(-1, 1), s.normal(n))); p.opt.Lower != nil {
		p.opt.Lower, p.opt.Upper = in(p.opt.Lower), in(p.opt.Upper)
	}
	for _, a := range s.normals(pick(s, 0, s.size(2*n), s.between(n, 2*n)), n) {
		lower, upper, multiplier := s.endsAround(dot(a, least), 1)
		g, p.opt.Linear = plus(g, -multiplier, a), append(p.opt.Linear, solver.Linear{Coefficients: per(a), Lower: lower, Upper: upper})
	}
	// Each constraint is a bowl, or a plane, at most zero.
	var bowls []func(d []float64) float64
	var sizes []float64
	for i := pick(s, 0, s.size(n+1)); i > 0 || len(bowls)+len(p.opt.Linear) == 0; i-- {
		a, curve, slack := s.normal(n), scaled(pick(s, 0, 1.0, 1), s.definite(n, 1)), pick(s, 0, 0, s.decades(-2, 1))
		if a[0] = math.Abs(a[0]) + 0.1; len(p.opt.Linear) > 0 || p.opt.Lower != nil {
			slack = pick(s, slack, s.decades(-2, 1))
		}
		if slack == 0 {
			g = plus(g, -pick(s, 0, s.decades(-2, 1), s.decades(-2, 1)), a)
		}
		bowls = append(bowls, func(d []float64) float64 { return quadratic(a, curve, d) - slack })
		sizes, p.opt.Constraints = append(sizes, s.magnitude(9)), append(p.opt.Constraints, solver.Range{Lower: math.Inf(-1)})
	}
	height, level := s.magnitude(9), pick(s, 0, 1.0)
	p.report = func(x []float64, v *solver.Values) {
		d := plus(per(x), -1, least)
		v.F = height * (level + quadratic(g, h, d))
		for i, bowl := range bowls {
			v.Constraints[i] = sizes[i] * bowl(d)
		}
	}
	p.excess = func(x []float64) float64 {
		d := plus(per(x), -1, least)
		most := quadratic(g, h, d) / (frobenius(h) + norm(g))
		for _, bowl := range bowls {
			most = max(most, bowl(d))
		}
		return most
	}
	return p
}

// FuzzConstrainedConvergence solves convex problems, often degenerate ones. A run that says
// it has converged must have reached the minimum.
func FuzzConstrainedConvergence(f *testing.F) {
	run(f, 100, func(s *source) {
		p := s.convex()
		res, err := solver.Solve(context.Background(), p.report, p.x0, p.opt)
		s.succeeds(err)
		if s.Logf("x0 = %v\noptions = %+v\n%v", p.x0, p.opt, res); res.Status.Converged() {
			s.atMost("the excess over the minimum or a constraint", p.excess(res.X), 1e-6)
		}
	})
}

// An honest status is not enough: all but a few runs must solve their problem, and say so.
func TestConvexProblemsAreSolvedWithinTheirConstraints(t *testing.T) {
	cases, missed, unclaimed := 1200, 0, 0
	if testing.Short() {
		cases = 100
	}
	for seed := range uint64(cases) {
		p := newSource(t, binary.LittleEndian.AppendUint64(nil, seed)).convex()
		res, err := solver.Solve(context.Background(), p.report, p.x0, p.opt)
		switch {
		case err != nil || !(p.excess(res.X) <= 1e-6) && res.Status.Converged():
			t.Errorf("seed %d: %v, and the error is %v", seed, res, err)
		case !(p.excess(res.X) <= 1e-6):
			missed++
		case !res.Status.Converged():
			unclaimed++
		}
	}
	if missed > 1 || unclaimed > 2+cases/100 {
		t.Errorf("of %d runs, %d missed the minimum and %d more did not claim it", cases, missed, unclaimed)
	}
}

// FuzzConstrainedCheckpoint overwrites words of a real checkpoint. What is accepted runs on without a panic.
func FuzzConstrainedCheckpoint(f *testing.F) {
	run(f, 100, func(s *source) {
		p := s.convex()
		p.opt.MaxEvals = 200
		sol, err := solver.New(p.x0, p.opt)
		s.succeeds(err)
		advance := func(evals int) {
			for range evals {
				x, ok := sol.Ask()
				if !ok || len(x) != len(p.x0) {
					return
				}
				s.must(finite(norm(times(1e-10, x))), "the point is %v", x)
				v := solver.Values{Constraints: make([]float64, len(p.opt.Constraints))}
				if p.report(x, &v); sol.TellValues(v) != nil {
					return
				}
			}
		}
		advance(s.size(120))
		data := s.checkpoint(sol)
		stateEnd := variablesWord + int(word(data, stateLengthWord)/8)
		data = data[:pick(s, len(data)-4, 8*stateEnd)]
		for range s.size(8) - 1 {
			at := s.between(variablesWord, min(len(data)/8, pick(s, stateEnd, 1<<16))-1)
			old := word(data, at)
			binary.LittleEndian.PutUint64(data[8*at:], pick(s, uint64(s.between(0, 12)), old+1, old-1, math.MaxInt64-1, math.Float64bits(s.hostile())))
		}
		if sol.UnmarshalBinary(seal(data)) == nil {
			sol.SetRule(nil)
			advance(200)
			sol.Result()
		}
	})
}
