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
	poll          la.Poll
}

func newFrame(n int, poll la.Poll) frame {
	v := la.NewVector(3 * n)
	f := frame{origin: v[:n], center: v[n : 2*n], inducedCenter: v[2*n:], lu: la.NewLU(n), poll: poll}
	f.matrix, f.link, f.inverse, f.work, f.lu.Poll = f.newMatrix(n, n), f.newMatrix(n, n), f.newMatrix(n, n), f.newMatrix(n, n), poll
	return f
}

// newMatrix polls and then takes a large matrix, since clearing a gigabyte is slow.
func (f *frame) newMatrix(rows, cols int) *la.Matrix {
	f.poll.Check()
	return la.NewMatrix(rows, cols)
}

// subtract sets dst = a − b.
func subtract(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] - b[i]
	}
}
