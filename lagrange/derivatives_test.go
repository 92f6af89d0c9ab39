package lagrange_test

import (
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/stretchr/testify/require"
)

func TestDerivativesAreThoseOfEachPolynomial(t *testing.T) {
	forShapes(t, allShapes, func(t *testing.T, r *rig) {
		d := lagrange.NewDerivatives(r.Set)
		r.fill(r.n+1, 1)
		for range 4 {
			y, v, values := r.step(0.7), r.vector(), make([]float64, r.Len())
			gradients, hessian := la.NewMatrix(r.Len(), r.n), r.symmetric()
			d.Gradients(gradients, y)
			want, product := make([]float64, r.n), make([]float64, r.n)
			for k := range values {
				values[k] = wavy(r.Point(k))
				p := r.Polynomial(k, 1)
				p.Hessian.MulVec(product, y)
				la.AddScaled(product, 1, p.Gradient)
				require.InDeltaSlice(t, product, gradients.Row(k), 1e-8*(1+la.Norm(product)))
				p.Hessian.MulVec(product, v)
				la.AddScaled(want, values[k], product)
			}
			d.Hessian(hessian, values)
			hessian.MulVec(product, v)
			require.InDeltaSlice(t, want, product, 1e-7*(1+la.Norm(want)))
			r.wander(2*r.n, 1)
			r.reshape()
		}
	})
}
