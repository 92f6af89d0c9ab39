package testset

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMultimodalStartsLieInTheBoxAboveTheMinimum(t *testing.T) {
	sets := [][]Multimodal{MultimodalClassics(), MultimodalApplications(), MultimodalFits(), MultimodalConstrained()}
	for i, size := range []int{18, 9, 10, 5} {
		assert.Len(t, sets[i], size)
	}
	for _, p := range slices.Concat(sets...) {
		x := p.Start(1)
		assert.Equal(t, x, p.Start(1), p.Name)
		assert.NotEqual(t, x, p.X0, p.Name)
		assert.Less(t, p.Violation(x), inf, p.Name)
		assert.False(t, p.SolvedBy(x, p.F(x)), p.Name)
		if p.Constraints != nil {
			assert.Len(t, p.Constraints(x), len(p.Ranges), p.Name)
		}
	}
}

func TestPublishedMinimisersSolveTheirProblems(t *testing.T) {
	problems := append(MultimodalClassics(), MultimodalConstrained()...)
	for name, x := range map[string]vector{
		"branin-2":          {math.Pi, 2.275},
		"goldstein-price-2": {0, -1},
		"camel-2":           {0.0898, -0.7126},
		"hartmann-6":        {0.20169, 0.150011, 0.476874, 0.275332, 0.311652, 0.6573},
		"schwefel-6":        cycle(6, 420.9687),
		"g8-2":              {1.2279713, 4.2453733},
		"pooling-7":         {50, 150, 0, 200, 0, 0, 1.5},
	} {
		p := problems[slices.IndexFunc(problems, func(p Multimodal) bool { return p.Name == name })]
		assert.True(t, p.SolvedBy(x, p.F(x)), name)
		assert.InDelta(t, p.Best, p.F(x), 1e-6, name)
	}
	assert.False(t, g08().SolvedBy(vector{5, 5}, -inf), "an infeasible point")
}
