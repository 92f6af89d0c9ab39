package lagrange

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange/internal/block"
)

// addBatch works out the reflections and pivots of add on the polynomials' values
// at the points. It then applies all the reflections, as I + WᵀY, and all the pivots.
func (b *full) addBatch(t *batch) {
	p, q := b.frame.poll, len(b.values)
	matrix, values, y, w := block.Of(b.matrix), block.Of(t.wide[0]), block.Of(t.wide[1]), block.Of(t.wide[2])
	t.first = b.count
	for j := range batchSize {
		t.u.Col(b.v, j)
		findMonomials(t.wide[1].Row(j), b.v)
	}
	block.Set(p, values, y, matrix)
	for j := range batchSize {
		p.Check()
		t.taken[j] = b.reflect(t, j)
	}
	added := b.count - t.first
	left, right := t.first/block.Line*block.Line, min((b.count+block.Line-1)/block.Line*block.Line, q)
	columns, spare := block.Of(t.tall[0]).Cols(0, added), matrix.Cols(left, q)
	block.Set(p, columns, spare, w.Rows(0, added).Cols(left, q).T())
	block.Add(p, spare, columns, y.Rows(0, added).Cols(left, q))
	for i := range q {
		pivots := b.matrix.Row(i)[t.first:b.count]
		copy(t.tall[0].Row(i), pivots)
		clear(pivots)
	}
	block.Add(p, matrix.Cols(0, right), columns, values.Rows(0, added).Cols(0, right))
}

// reflect takes in point j of the batch, if it is novel. The i-th that is gets row i
// of Y and of W. Row i of the values, which has been used, becomes the multiple of
// its pivot column that goes to each polynomial.
func (b *full) reflect(t *batch, j int) (taken bool) {
	values, ys, ws := t.wide[0], t.wide[1], t.wide[2]
	v, k, added := values.Row(j), b.count, b.count-t.first
	beta := la.Dot(v[k:], v[k:])
	if !isNovel(4*beta/t.squares[j]/t.squares[j], leastFullNovelty) {
		return false
	}
	y, w, length := ys.Row(added), ws.Row(added), math.Copysign(math.Sqrt(beta), v[k])
	clear(y[:k])
	copy(y[k:], v[k:])
	y[k] += length
	tau := -1 / (length * y[k])
	for i := j + 1; i < batchSize; i++ {
		later := values.Row(i)[k:]
		la.AddScaled(later, tau*la.Dot(later, y[k:]), y[k:])
	}
	la.Scale(w, tau, y)
	shares := b.scratch
	clear(shares[copy(shares, v[:t.first]):])
	shares[k] = -1
	for i := range added {
		la.AddScaled(w[t.first:], tau*la.Dot(ys.Row(i)[k:], y[k:]), ws.Row(i)[t.first:])
		la.AddScaled(shares[:k], v[t.first+i], values.Row(i)[:k])
	}
	la.Scale(values.Row(added), 1/length, shares)
	b.count++
	return true
}
