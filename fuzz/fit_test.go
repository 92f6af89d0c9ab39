package fuzz

import (
	"context"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver"
)

// residuals returns m residuals near x0: linear or curved ones of any scale and rank. One may
// be any objective, and so may F.
func (s *source) residuals(x0 []float64, m int) func([]float64) solver.Values {
	n := len(x0)
	rows, offsets := make([][]float64, m), times(pick(s, 0, 1, s.magnitude(20)), s.normal(m))
	for i := range rows {
		if rows[i] = s.vector(n); i > 0 && s.oneIn(3) {
			rows[i] = rows[i-1]
		}
	}
	bend := pick(s, math.Sinh, math.Atan, math.Abs, math.Floor, math.Exp, math.Sqrt, func(v float64) float64 { return v })
	height, common, center := s.magnitude(160), s.magnitude(300), s.normal(n)
	wild, term := pick(s, nil, nil, s.objective(x0)), pick(s, nil, nil, nil, s.objective(x0))
	return func(x []float64) (v solver.Values) {
		u := tabulate(n, func(i int) float64 {
			if x0[i] == 0 {
				return x[i]/common - center[i]
			}
			return x[i]/x0[i] - 1 - center[i]
		})
		v.Residuals = tabulate(m, func(i int) float64 { return height * (bend(dot(rows[i], u)) + offsets[i]) })
		if wild != nil {
			v.Residuals[m/2] = wild(x)
		}
		if term != nil {
			v.F = term(x)
		}
		return v
	}
}

// fit returns a start, valid options and residuals.
func (s *source) fit(most int) (x0 []float64, opt solver.Options, f func([]float64) solver.Values) {
	x0, opt, _ = s.problem(most)
	opt.Residuals = s.size(40)
	if s.aside.IntN(3) == 0 {
		opt.Loss = solver.Huber + solver.Loss(s.aside.IntN(3))
		opt.LossScale = math.Pow10(s.aside.IntN(101) - 50)
	}
	return x0, opt, s.residuals(x0, opt.Residuals)
}

func objectiveOf(v solver.Values) float64 { return v.F + la.Dot(v.Residuals, v.Residuals) }

// objectiveUnder returns it under the loss of opt, as a run of one evaluation finds it.
func (s *source) objectiveUnder(opt solver.Options, v solver.Values) float64 {
	if opt.Loss == solver.Squares {
		return objectiveOf(v)
	}
	once := solver.Options{MaxEvals: 1, Residuals: opt.Residuals, Loss: opt.Loss, LossScale: opt.LossScale}
	res, _ := solver.Solve(context.Background(), func(_ []float64, out *solver.Values) { *out = v }, []float64{0}, once)
	return res.F
}

// describesFit checks what a result says of a fit's parameters.
func (s *source) describesFit(res solver.Result) {
	s.must(len(res.Estimates) == len(res.X) && (res.Residuals != nil) == finite(res.F), "the residuals are %v in:\n%v", res.Residuals, res)
	for i, e := range res.Estimates {
		has := res.StandardErrors != nil && !math.IsNaN(res.StandardErrors[i])
		s.must(has == (e == solver.Estimated) && (!has || res.StandardErrors[i] >= 0 && finite(res.StandardErrors[i])), "variable %d is %v in:\n%v", i, e, res)
	}
}

// FuzzFit runs any options against any residuals. The run agrees with the ledger, and to the
// last bit with one that goes through checkpoints.
func FuzzFit(f *testing.F) {
	run(f, 200, func(s *source) {
		x0, opt, residuals := s.fit(12)
		l, period := s.newLedger(x0, opt), pick(s, 1000, 50, 7)
		sol, err := solver.New(x0, opt)
		s.succeeds(err)
		twin, _ := solver.New(x0, opt)
		res, err := sol.Solve(context.Background(), func(x []float64, v *solver.Values) {
			l.asked(x)
			*v = residuals(x)
			l.told(x, s.objectiveUnder(opt, *v))
			if l.evals%period == 0 {
				s.succeeds(twin.UnmarshalBinary(s.checkpoint(twin)))
			}
			again, _ := twin.Ask()
			s.must(slices.Equal(x, again), "point %d is %v after a checkpoint, must be %v", l.evals, again, x)
			told := twin.TellValues(*v)
			s.must(told == nil || errors.Is(told, solver.ErrNoFiniteValue), "TellValues gives %v", told)
		})
		l.ended(res, err)
		s.describesFit(res)
		s.must(slices.Equal(res.Estimates, twin.Result().Estimates), "the estimates are %v after a checkpoint, must be %v", twin.Result().Estimates, res.Estimates)
	})
}

// FuzzFitConvergence fits linear residuals whose minimiser in the box is known by construction.
// A run that says it has converged must have reached it, and have their Jacobian.
func FuzzFitConvergence(f *testing.F) {
	run(f, 100, func(s *source) {
		n := s.between(1, 6)
		a, x0, least := s.definite(n, 3), s.normal(n), s.normal(n)
		opt := solver.Options{Method: pick(s, solver.Practical, solver.Quick)}
		var g []float64
		g, opt.Lower, opt.Upper = s.boxAround(least, 1)
		// At the minimiser the residuals are A⁻¹g, and one more that nothing changes.
		chol, there, rest, height := la.NewCholesky(n), make([]float64, n), pick(s, 0, s.decades(-6, 1)), s.magnitude(60)
		s.succeeds(chol.Factorize(a))
		chol.Solve(there, g)
		res, err := solver.LeastSquares(context.Background(), func(r, x []float64) {
			copy(r, times(height, append(plus(there, 1, apply(a, plus(x, -1, least))), rest)))
		}, n+1, x0, opt)
		s.succeeds(err)
		s.Logf("x0 = %v\nminimiser = %v\noptions = %+v\n%v", x0, least, opt, res)
		if s.describesFit(res); !res.Status.Converged() {
			return
		}
		lowest := dot(there, there) + rest*rest
		// Along the flattest direction, the rounding of f can hide ε times the condition number of 1e6.
		s.atMost("the value above the minimum", res.F/height/height-lowest, 2e-10*lowest+1e-12)
		for i := range n {
			for j := range n {
				if opt.Lower[j] < opt.Upper[j] {
					s.atMost("the Jacobian's error", math.Abs(res.Jacobian.At(i, j)/height-a.At(i, j)), 1e-4*(1+norm(there)))
				}
			}
		}
	})
}

// FuzzFitCheckpoint overwrites words of a fit's checkpoint. What is accepted keeps its budget and bounds.
func FuzzFitCheckpoint(f *testing.F) {
	run(f, 200, func(s *source) {
		x0, opt, residuals := s.fit(6)
		sol, err := solver.New(x0, opt)
		s.succeeds(err)
		for range s.size(120) - 1 {
			if x, ok := sol.Ask(); !ok || sol.TellValues(residuals(x)) != nil {
				break
			}
		}
		data := s.checkpoint(sol)
		data = data[:len(data)-4]
		for range s.size(30) - 1 {
			at := s.between(targetFlagWord, min(len(data)/8, 1<<16)-1)
			old := word(data, at)
			binary.LittleEndian.PutUint64(data[8*at:], pick(s, uint64(s.between(0, 4)), old+1, old^1<<s.between(0, 63), math.Float64bits(s.hostile())))
		}
		if data = seal(data); sol.UnmarshalBinary(data) != nil {
			return
		}
		sol.SetRule(nil)
		res := sol.Result().Clone()
		l := &ledger{source: s, opt: promised(data), evals: res.Evals, best: solver.Evaluation{X: res.X, F: res.F}}
		opt.Loss, opt.LossScale = l.opt.Loss, l.opt.LossScale
		for x, ok := sol.Ask(); ok && l.evals < res.Evals+100; x, ok = sol.Ask() {
			l.asked(x)
			v := residuals(x)
			if err := sol.TellValues(v); err != nil && !errors.Is(err, solver.ErrNoFiniteValue) {
				return // the edit has changed the number of residuals
			}
			l.told(x, s.objectiveUnder(opt, v))
		}
		l.agrees(sol.Result())
	})
}
