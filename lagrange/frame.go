package lagrange

import "github.com/matro-go/matro/la"

// frame is the coordinate system u = matrix·(x − origin) of a factorization.
type frame struct {
	origin []float64
	matrix *la.Matrix
	// link is du/dy for the current metric's induced variables y.
	link *la.Matrix
	// The set's centre in u, and in induced variables around the origin.
	center, inducedCenter []float64

	lu            *la.LU
	inverse, work *la.Matrix
	poll          *la.Poll // the set's
}

func newFrame(n int) frame {
	v := la.NewVector(3 * n)
	return frame{
		origin: v[:n], center: v[n : 2*n], inducedCenter: v[2*n:], lu: la.NewLU(n),
		matrix: la.NewMatrix(n, n), link: la.NewMatrix(n, n), inverse: la.NewMatrix(n, n), work: la.NewMatrix(n, n),
	}
}

// subtract sets dst = a − b.
func subtract(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] - b[i]
	}
}
