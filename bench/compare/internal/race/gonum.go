package race

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"
)

// GonumBFGS is gonum's BFGS with its default line search, and no test of convergence.
var GonumBFGS Solver = func(j *job) (ending string, err error) {
	for range j.runs {
		d := differences{job: j, f: j.source().objective}
		p := optimize.Problem{Func: d.value, Grad: d.gradient, Status: d.status}
		// An error is a line search that broke down, which is a result.
		_, _ = optimize.Minimize(p, j.X0, &optimize.Settings{Converger: optimize.NeverTerminate{}}, &optimize.BFGS{GradStopThreshold: math.NaN()})
		ending = j.ending(d.evals)
	}
	return ending, nil
}

// differences is the twin in Go of the objective in native.c.
type differences struct {
	*job
	f     func([]float64) float64
	evals int
	over  bool
	// at is the latest point that the solver asked for, and atValue its value.
	at      []float64
	atValue float64
}

func (d *differences) evaluate() float64 {
	if d.over {
		return math.Inf(1)
	}
	f := d.f(d.at)
	d.evals++
	if d.over = f <= d.target || d.evals == d.limit; math.IsNaN(f) {
		return math.Inf(1)
	}
	return f
}

func (d *differences) value(x []float64) float64 {
	d.at = append(d.at[:0], x...)
	d.atValue = d.evaluate()
	return d.atValue
}

func (d *differences) gradient(g, x []float64) {
	if !slices.Equal(x, d.at) {
		d.value(x)
	}
	for i, v := range x {
		d.at[i] = v + 0x1p-26*max(1, math.Abs(v))
		g[i] = (d.evaluate() - d.atValue) / (d.at[i] - v)
		d.at[i] = v
	}
}

func (d *differences) status() (optimize.Status, error) {
	if d.over {
		return optimize.FunctionEvaluationLimit, nil
	}
	return optimize.NotTerminated, nil
}
