package composite

import (
	"slices"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/solver/internal/codec"
)

// table holds the constraint values at the set's points, which with its polynomials are their models.
type table struct {
	// Each has a row for each point. rises is values less the centre's.
	points, values, rises *la.Matrix

	derivatives *lagrange.Derivatives
	gradients   *la.Matrix
	sums        []float64
}

func newTable(set *lagrange.Set, r, m int) table {
	most := set.Cap()
	t := table{points: la.NewMatrix(most, r), values: la.NewMatrix(most, m)}
	if m > 0 {
		t.rises, t.gradients, t.sums = la.NewMatrix(most, m), la.NewMatrix(most, r), make([]float64, most)
		t.derivatives = lagrange.NewDerivatives(set)
	}
	return t
}

func (t *table) resize(count int) {
	t.points.Resize(count, t.points.Cols())
	t.values.Resize(count, t.values.Cols())
}

// put sets row k, which may be the next.
func (t *table) put(k int, z, values []float64) {
	t.resize(max(k+1, t.points.Rows()))
	copy(t.points.Row(k), z)
	copy(t.values.Row(k), values)
}

// match puts the rows in the order of a set that may have been built anew, which leaves its
// centre first. It reports whether it has all of the set's points.
func (t *table) match(set *lagrange.Set) (ok bool) {
	if set.Center() != 0 {
		return set.Len() == t.points.Rows()
	}
	for k := range set.Len() {
		j := k
		for j < t.points.Rows() && !slices.Equal(t.points.Row(j), set.Point(k)) {
			j++
		}
		if j >= t.points.Rows() {
			return false
		}
		if j != k {
			t.swap(j, k)
		}
	}
	t.resize(set.Len())
	return true
}

func (t *table) swap(j, k int) {
	for _, m := range [...]*la.Matrix{t.points, t.values} {
		a, b := m.Row(j), m.Row(k)
		for i := range a {
			a[i], b[i] = b[i], a[i]
		}
	}
}

func (t *table) findRises(center int) {
	t.rises.Resize(t.values.Rows(), t.values.Cols())
	t.rises.Copy(t.values)
	ones := t.sums[:t.values.Rows()]
	for k := range ones {
		ones[k] = 1
	}
	t.rises.AddOuter(-1, ones, t.values.Row(center))
}

// jacobian sets the rows of dst to the models' gradients at the step y.
func (t *table) jacobian(dst *la.Matrix, y []float64) {
	t.gradients.Resize(t.rises.Rows(), len(y))
	t.derivatives.Gradients(t.gradients, y)
	dst.MulTrans(t.rises, t.gradients)
}

// hessian sets dst to that of the models' sum with the given weights.
func (t *table) hessian(dst *la.Matrix, weights []float64) {
	sums := t.sums[:t.rises.Rows()]
	t.rises.MulVec(sums, weights)
	t.derivatives.Hessian(dst, sums)
}

func (t *table) code(c *codec.Codec, most int) {
	count := t.points.Rows()
	c.Count("the table's length", &count, most)
	t.codeRows(c, count)
}

func (t *table) codeRows(c *codec.Codec, count int) {
	t.resize(count)
	c.Matrix(t.points)
	c.Matrix(t.values)
}
