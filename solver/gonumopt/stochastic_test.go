package gonumopt

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/optimize"

	"github.com/matro-go/matro/solver"
)

func TestStochasticResultIsTheMeanWhereverGonumStops(t *testing.T) {
	for _, settings := range []optimize.Settings{{}, {FuncEvaluations: 500}, {MajorIterations: 200}} {
		rng := rand.New(rand.NewPCG(1, 2))
		f := func(x []float64) float64 { return x[0]*x[0] + x[1]*x[1] + rng.NormFloat64() }
		method := &Method{Options: solver.Options{Stochastic: true}}
		got, err := optimize.Minimize(optimize.Problem{Func: f}, []float64{3, 3}, &settings, method)
		require.NoError(t, err)
		want := method.Result()
		require.Equal(t, want.X, got.X)
		require.Equal(t, want.F, got.F)
		require.InDelta(t, 0, got.F, 3*want.FError)
	}
}
