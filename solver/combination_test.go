package solver_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// features is a set of the things that a run may have.
type features uint

const (
	boxFeature features = 1 << iota
	residualFeature
	linearFeature
	nonlinearFeature
	workersFeature
	restartFeature
	warmFeature
	lossFeature
	stochasticFeature
	everyCombination
)

func (s features) has(f features) bool { return s&f != 0 }

// combined is a convex problem with the given features, whose minimiser is known by construction.
type combined struct {
	x0, answer vec
	opt        options
	f          func(x vec, v *solver.Values)
}

func combine(d draw, method solver.Method, with features) (p combined) {
	n := 4 + d.IntN(3)
	p = combined{x0: d.normal(n), answer: d.normal(n), opt: options{Method: method}}
	gradient, opt := make(vec, n), &p.opt
	// press adds an active constraint with the given normal to the gradient, and returns its value at the answer.
	press := func(normal vec) (value float64) {
		force := d.between(0.5, 2)
		for i, a := range normal {
			gradient[i] -= force * a
			value += a * p.answer[i]
		}
		return value
	}
	if with.has(boxFeature) {
		opt.Lower, opt.Upper = repeat(n, -10), repeat(n, inf)
		opt.Upper[0] = press(append(vec{1}, make(vec, n-1)...))
	}
	if with.has(linearFeature) {
		row := d.normal(n)
		level := press(row)
		opt.Linear = []solver.Linear{{Coefficients: row, Lower: [...]float64{-inf, level}[d.IntN(2)], Upper: level}}
	}
	normal := d.normal(n)
	if with.has(nonlinearFeature) {
		press(normal)
		opt.Constraints = []solver.Range{{Lower: -inf, Upper: 0}}
	}
	if with.has(residualFeature) {
		opt.Residuals = n + 1
	}
	if with.has(workersFeature) {
		opt.Workers = 2 + d.IntN(7)
	}
	if with.has(restartFeature) {
		opt.Restarts = 1
	}
	if with.has(lossFeature) {
		opt.Loss, opt.LossScale = solver.Huber, 0.5
	}
	if d.IntN(2) == 0 {
		opt.RelativeTolerance = 1e-13
	}
	opt.Stochastic = with.has(stochasticFeature)
	answer := p.answer
	p.f = func(x vec, v *solver.Values) {
		put := func(k int, r float64) {
			if len(v.Residuals) > 0 {
				v.Residuals[k] = costing(r, opt.LossScale)
			} else {
				v.F += r * r
			}
		}
		coupling, ball := 0.0, 0.0
		for i := range x {
			u, weight := x[i]-answer[i], float64(1+i)
			put(i, weight*u+gradient[i]/weight/2)
			coupling, ball = coupling+u, ball+normal[i]*u+u*u/4
		}
		if put(n, coupling); len(v.Constraints) > 0 {
			v.Constraints[0] = ball
		}
	}
	if with.has(warmFeature) {
		opt.Scale, opt.Metric, opt.Known = repeat(n, 1), skewed(n), knownAround(p.objective, p.x0, n)
	}
	return p
}

// costing returns the residual that costs r² under Huber's loss of the given scale, or r if there is none.
func costing(r, scale float64) float64 {
	if scale == 0 || math.Abs(r) <= scale {
		return r
	}
	return math.Copysign((r*r/scale+scale)/2, r)
}

func (p combined) at(x vec) solver.Values {
	v := solver.Values{Residuals: make(vec, p.opt.Residuals), Constraints: make(vec, len(p.opt.Constraints))}
	p.f(x, &v)
	return v
}

func (p combined) objective(x vec) float64 {
	var v solver.Values
	p.f(x, &v)
	return v.F
}

// refusal returns the option that an error has to name, or "" if the combination works.
func refusal(method solver.Method, with features) string {
	switch constrained := with.has(linearFeature | nonlinearFeature); {
	case method == solver.Paper && with.has(boxFeature):
		return "Paper"
	case with.has(stochasticFeature) && (method == solver.Paper || constrained || with.has(restartFeature|warmFeature)):
		return "Stochastic"
	case method == solver.Paper && constrained:
		return "Paper"
	case constrained && with.has(warmFeature):
		return "Known"
	case with.has(lossFeature) && !with.has(residualFeature):
		return "Loss"
	}
	return ""
}

// asJSON lets results be compared although they hold NaN.
func asJSON(t *testing.T, res solver.Result) string {
	data, err := json.Marshal(res)
	require.NoError(t, err)
	return string(data)
}

// Each combination is solved in one call, and again by batches that pass through checkpoints.
func TestEveryCombinationWorksOrIsRefusedByName(t *testing.T) {
	for _, method := range []solver.Method{solver.Practical, solver.Quick, solver.Paper} {
		for with := range everyCombination {
			d := draw{rand.New(rand.NewPCG(uint64(with), uint64(method)))}
			if testing.Short() && d.IntN(8) > 0 {
				continue
			}
			p, name := combine(d, method, with), fmt.Sprintf("%v with %08b", method, with)
			want, err := solver.Solve(context.Background(), p.f, p.x0, p.opt)
			if field := refusal(method, with); field != "" {
				require.ErrorContains(t, err, field, name)
				continue
			}
			require.NoError(t, err, name)
			require.Equal(t, solver.Converged, want.Status, name)
			require.InDeltaSlice(t, p.answer, want.X, 1e-5, name)
			if with.has(residualFeature) && !with.has(stochasticFeature) { // a mean has no residuals
				require.Equal(t, p.at(want.X).Residuals, want.Residuals, name)
			}

			s := newSolver(t, p.x0, p.opt)
			for batch := s.AskBatch(); len(batch) > 0; batch = s.AskBatch() {
				var values []solver.Values
				for _, x := range batch {
					values = append(values, p.at(x))
				}
				if d.IntN(8) == 0 {
					s = restore(t, marshal(t, s))
				}
				require.NoError(t, s.TellBatch(values), name)
			}
			require.Equal(t, asJSON(t, want), asJSON(t, restore(t, marshal(t, s)).Result()), name)
		}
	}
}
