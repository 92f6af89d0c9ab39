package global

import (
	"context"
	"math"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
)

func TestBadOptionsAreNamed(t *testing.T) {
	for want, spoil := range map[string]func(o *Options){
		"MaxEvals is -1":                 func(o *Options) { o.MaxEvals = -1 },
		"Local.Lower[1] is -Inf":         func(o *Options) { o.Local.Lower[1] = math.Inf(-1) },
		"Local.Upper[0] is +Inf":         func(o *Options) { o.Local.Upper[0] = math.Inf(1) },
		"Local.Upper[1] is NaN":          func(o *Options) { o.Local.Upper[1] = math.NaN() },
		"Local.Upper[1] is 1e+308":       func(o *Options) { o.Local.Lower[1], o.Local.Upper[1] = -1e308, 1e308 },
		"Lower[0] is 6":                  func(o *Options) { o.Local.Lower[0] = 6 },
		"the length of Local.Lower is 0": func(o *Options) { o.Local.Lower = nil },
		"the length of Local.Upper is 0": func(o *Options) { o.Local.Upper = nil },
		"Local.Residuals is 3":           func(o *Options) { o.Local.Residuals = 3 },
		"Local.Constraints is 1":         func(o *Options) { o.Local.Constraints = make([]solver.Range, 1) },
		"Workers is -1":                  func(o *Options) { o.Local.Workers = -1 },
		"Local.Method is Paper":          func(o *Options) { o.Local.Method = solver.Paper },
		"Local.Paper is":                 func(o *Options) { o.Local.Paper.Grow = 2 },
		"Local.Stochastic is true":       func(o *Options) { o.Local.Stochastic = true },
		"Local.Known is 1":               func(o *Options) { o.Local.Known = make([]solver.Evaluation, 1) },
		"Local.Metric is set":            func(o *Options) { o.Local.Metric = metric.New(2) },
	} {
		opt := cube(2, 5, 0)
		spoil(&opt)
		_, err := Minimize(t.Context(), bowl, nil, opt)
		assert.ErrorContains(t, err, want)
	}
}

func TestBadArgumentsAreNamed(t *testing.T) {
	ctx, opt, fit := t.Context(), cube(2, 5, 0), func(r, x []float64) { copy(r, x) }
	refused := func(want string) func(Result, error) {
		return func(_ Result, err error) { assert.ErrorContains(t, err, want) }
	}
	var noContext context.Context
	refused("ctx is nil")(Minimize(noContext, bowl, nil, opt))
	refused("f is nil")(Minimize(ctx, nil, nil, opt))
	refused("f is nil")(LeastSquares(ctx, nil, 2, nil, opt))
	refused("f is nil")(Solve(ctx, nil, nil, opt))
	refused("the length of x0 is 1")(Minimize(ctx, bowl, []float64{1}, opt))
	refused("x0[1] is NaN")(Minimize(ctx, bowl, []float64{1, math.NaN()}, opt))
	refused("m is 0")(LeastSquares(ctx, fit, 0, nil, opt))
	opt.Local.Residuals = 3
	refused("Local.Residuals is 3")(LeastSquares(ctx, fit, 2, nil, opt))
	opt.Local.Constraints = make([]solver.Range, 1)
	refused("Local.Constraints is 1")(LeastSquares(ctx, fit, 3, nil, opt))
}

// A new field of solver.Options fails this until it works in a search, or is refused.
func TestEveryLocalOptionHasAnEffect(t *testing.T) {
	changes := map[string]func(o *solver.Options){
		"Scale":             func(o *solver.Options) { o.Scale = []float64{3, 0.1} },
		"Radius":            func(o *solver.Options) { o.Radius = 0.3 },
		"FinalRadius":       func(o *solver.Options) { o.FinalRadius = 0.05 },
		"Tolerance":         func(o *solver.Options) { o.Tolerance = 0.1 },
		"RelativeTolerance": func(o *solver.Options) { o.RelativeTolerance = 0.1 },
		"MaxEvals":          func(o *solver.Options) { o.MaxEvals = 9 },
		"Restarts":          func(o *solver.Options) { o.Restarts = 1 },
		"Method":            func(o *solver.Options) { o.Method = solver.Quick },
		"Rule":              func(o *solver.Options) { o.Rule = metric.Identity{} },
		"Points":            func(o *solver.Options) { o.Points = 5 },
	}
	testedElsewhere := []string{
		"Lower", "Upper", "Linear", "Constraints", "ConstraintTolerance", "Target", "Callback", "Residuals", "Workers", "Paper", "Known", "Metric",
		"Loss", "LossScale",
		"Stochastic",
	}
	_, plain := minimize(t, camel, nil, cube(2, 3, 1000))
	for _, field := range reflect.VisibleFields(reflect.TypeFor[solver.Options]()) {
		change := changes[field.Name]
		if change == nil {
			assert.Contains(t, testedElsewhere, field.Name)
			continue
		}
		opt := cube(2, 3, 1000)
		change(&opt.Local)
		_, changed := minimize(t, camel, nil, opt)
		assert.False(t, reflect.DeepEqual(plain.points, changed.points), field.Name)
	}
}

func TestConstraintToleranceWidensTheFeasibleSet(t *testing.T) {
	opt, target := cube(1, 5, 0), 10.0
	opt.Local.Target, opt.Local.Constraints, opt.Local.ConstraintTolerance = &target, []solver.Range{{Lower: 1, Upper: 2}}, 0.5
	res, err := Solve(t.Context(), func(x []float64, v *solver.Values) { v.F, v.Constraints[0] = x[0], x[0] }, []float64{0.75}, opt)
	assert.NoError(t, err)
	assert.Equal(t, 1, res.Evals)
	assert.Equal(t, 0.25, res.Best.Violation)
}
