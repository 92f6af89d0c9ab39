package global

import (
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/solver"
)

// rastrigin has its lowest minimum, 0, where every variable is 1, and another near each whole point.
func rastrigin(x []float64) (f float64) {
	for _, v := range x {
		f += (v-1)*(v-1) + 10 - 10*math.Cos(2*math.Pi*v)
	}
	return f
}

// camel has six minima in [−3, 3]², in pairs at the values of camelMinima.
func camel(x []float64) float64 {
	a, b := x[0]*x[0], x[1]*x[1]
	return (4-2.1*a+a*a/3)*a + x[0]*x[1] + 4*(b-1)*b
}

var camelMinima = []float64{-1.0316284535, -0.2154638244, 2.1042503103}

func bowl(x []float64) (f float64) {
	for _, v := range x {
		f += (v - 1) * (v - 1)
	}
	return 1 + f
}

// valley is Rosenbrock's, where descents are long.
func valley(x []float64) (f float64) {
	for i, v := range x[1:] {
		f += 100*(v-x[i]*x[i])*(v-x[i]*x[i]) + (1-x[i])*(1-x[i])
	}
	return f
}

// cube returns the options for [−half, half]ⁿ.
func cube(n int, half float64, budget int) Options {
	return Options{MaxEvals: budget, Local: solver.Options{Lower: slices.Repeat([]float64{-half}, n), Upper: slices.Repeat([]float64{half}, n)}}
}

// inEachMode runs test under both methods, with one worker and with several.
func inEachMode(t *testing.T, opt Options, test func(t *testing.T, opt Options)) {
	for _, opt.Local.Method = range []solver.Method{solver.Practical, solver.Quick} {
		opt.Local.Workers = 0
		t.Run(opt.Local.Method.String(), func(t *testing.T) { test(t, opt) })
		opt.Local.Workers = 4
		t.Run(opt.Local.Method.String()+"-workers", func(t *testing.T) { test(t, opt) })
	}
}

// trace records the calls of f.
type trace struct {
	sync.Mutex
	points [][]float64
	values []float64
}

// watch returns f, recorded. It overwrites its argument, as an f may.
func (tr *trace) watch(f func([]float64) float64) func([]float64) float64 {
	return func(x []float64) float64 {
		tr.Lock()
		defer tr.Unlock()
		value := f(x)
		tr.points, tr.values = append(tr.points, slices.Clone(x)), append(tr.values, value)
		clear(x)
		return value
	}
}

func minimize(t *testing.T, f func([]float64) float64, x0 []float64, opt Options) (Result, *trace) {
	t.Helper()
	tr := new(trace)
	res, err := Minimize(t.Context(), tr.watch(f), x0, opt)
	require.NoError(t, err)
	require.Equal(t, len(tr.values), res.Evals)
	return res, tr
}
