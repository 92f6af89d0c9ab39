package bench

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/matro-go/matro/la"
)

func TestResidualsAgreeWithTheirSums(t *testing.T) {
	fits, err := ReadFits("testdata")
	require.NoError(t, err)
	starts := fits[0].Problems()
	for _, p := range append(MoreWild(), starts[:]...) {
		p, err := p.Skew(10, 1)
		require.NoError(t, err)
		r, z := make([]float64, p.Terms), cycle(len(p.X0), 0.01, -0.002)
		h, err := Record(p, func(p Problem) error { p.Residuals(r, z); return nil })
		require.NoError(t, err)
		assert.InEpsilon(t, la.Dot(r, r), h.F(), 1e-12, p.Name)
	}
}
