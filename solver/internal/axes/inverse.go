package axes

import (
	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/memory"
)

// leastLowRank is the fewest variables for which an inversion costs more than
// following the first updates does. Measured.
const leastLowRank = 48

// inverse follows R = rows⁻ᵀ, which only reports need, where that is cheaper than
// an inversion in O(n³).
//
// A run in many variables often ends after far fewer than n updates. While they are
// few, R = diag + AᵀB with a row of A and of B for each. A callback needs R after
// every update, and then it is kept as a dense matrix.
type inverse struct {
	lowRank  bool
	diagonal []float64
	a, b     *la.Matrix
	room     int        // rows of a and b
	work     *la.Matrix // as large, or nil

	// dense is current for life more updates, after which its errors have added up.
	dense *la.Matrix
	life  int

	left, right, weights []float64
	poll                 la.Poll
}

func newInverse(n int) (r inverse) {
	if n >= leastLowRank {
		r.room = n / 4
		r.a, r.b = la.NewMatrix(r.room, n), la.NewMatrix(r.room, n)
		memory.Carve(n, &r.diagonal, &r.left, &r.right, &r.weights)
	}
	return r
}

// reset starts from diagonal rows.
func (r *inverse) reset(rows *la.Matrix) {
	r.life, r.lowRank = 0, r.room > 0
	if r.lowRank {
		for i := range r.diagonal {
			r.diagonal[i] = 1 / rows.At(i, i)
		}
		r.resize(0)
	}
}

func (r *inverse) forget() { r.lowRank, r.life = false, 0 }

func (r *inverse) resize(rank int) {
	r.a.Resize(rank, len(r.diagonal))
	r.b.Resize(rank, len(r.diagonal))
}

// update follows rows += α u vᵀ, by Sherman and Morrison's formula.
func (r *inverse) update(alpha float64, u, v []float64) {
	if r.lowRank || r.life > 0 {
		r.follow(alpha, u, v)
	}
}

func (r *inverse) follow(alpha float64, u, v []float64) {
	if r.life > 0 {
		r.life--
		r.dense.MulVec(r.left, v)
		r.dense.MulTransVec(r.right, u)
		r.dense.AddOuter(-alpha/(1+alpha*la.Dot(u, r.left)), r.left, r.right)
	} else if rank := r.a.Rows(); rank == r.room {
		r.lowRank = false
	} else {
		r.apply(r.left, r.a, r.b, v)
		r.apply(r.right, r.b, r.a, u)
		r.resize(rank + 1)
		copy(r.a.Row(rank), r.left)
		la.Scale(r.b.Row(rank), -alpha/(1+alpha*la.Dot(u, r.left)), r.right)
	}
}

// apply sets dst = (diag + aᵀb) x.
func (r *inverse) apply(dst []float64, a, b *la.Matrix, x []float64) {
	weights := r.weights[:a.Rows()]
	b.MulVec(weights, x)
	a.MulTransVec(dst, weights)
	for i, d := range r.diagonal {
		dst[i] += d * x[i]
	}
}

// stretch follows the multiplication of row j by factor.
func (r *inverse) stretch(j int, factor float64) {
	if r.life > 0 {
		la.Scale(r.dense.Row(j), 1/factor, r.dense.Row(j))
	} else if r.lowRank {
		r.diagonal[j] /= factor
		for k := range r.a.Rows() {
			r.a.Row(k)[j] /= factor
		}
	}
}

// reserve takes the memory that only some reports need.
func (r *inverse) reserve(n int) {
	if r.dense == nil {
		r.dense = la.NewMatrix(n, n)
	}
	if r.work == nil && r.room > 0 {
		r.work = la.NewMatrix(r.room, n)
	}
	if r.left == nil {
		memory.Carve(n, &r.left, &r.right)
	}
}

// form sets dst = R, and reports whether there is one. If again, it is likely to be
// asked for after the next update too. If not, R depends on the state alone.
func (r *inverse) form(dst, rows *la.Matrix, again bool) (ok bool) {
	switch n := rows.Rows(); {
	case r.lowRank:
		r.poll.MulTrans(dst, r.a, r.b)
		for i, d := range r.diagonal {
			dst.Row(i)[i] += d
		}
	case again && r.life > 0:
		dst.Copy(r.dense)
	default:
		dst.Transpose(rows)
		if r.poll.Invert(dst) != nil {
			return false
		}
		if again {
			r.poll.Check()
			r.reserve(n)
			r.dense.Copy(dst)
			r.life = n
		}
	}
	return true
}

// square sets dst = RᵀR, symmetric, given R.
func (r *inverse) square(dst, formed *la.Matrix) {
	if !r.lowRank {
		r.poll.MulTrans(dst, formed, formed)
		return
	}
	work := r.work
	if work == nil {
		work = la.NewMatrix(r.a.Rows(), len(r.diagonal))
	}
	work.Resize(r.a.Rows(), len(r.diagonal))
	r.poll.Mul(work, r.a, formed)
	r.poll.MulTrans(dst, r.b, work)
	for i, d := range r.diagonal {
		la.AddScaled(dst.Row(i)[:i+1], d, formed.Row(i)[:i+1])
	}
	for i := range r.diagonal {
		dst.Col(r.left, i)
		copy(dst.Row(i)[i:], r.left[i:])
	}
}

func (r *inverse) code(c *codec.Codec) {
	r.life = 0
	c.Flags(&r.lowRank)
	if !r.lowRank {
		return
	}
	c.Require(r.room > 0, "a low-rank inverse", "absent in few variables")
	if c.Err() != nil {
		return
	}
	rank := r.a.Rows()
	c.Count("the inverse's rank", &rank, r.room)
	r.resize(rank)
	c.Vectors(r.diagonal)
	c.Matrix(r.a)
	c.Matrix(r.b)
}
