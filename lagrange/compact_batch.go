package lagrange

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange/internal/block"
)

// addBatch borders the inverse with a block: it gains VS⁻¹Vᵀ, where the columns of V
// are the vectors v of add, and S is the Schur complement, whose diagonal holds each β.
func (b *compact) addBatch(t *batch) {
	p := b.frame.poll
	b.tryBatch(t)
	b.chooseBatch(t)
	// With S⁻¹ = CᵀC, the new columns of Z are those of VCᵀ.
	count := len(b.values)
	added := count - t.first
	c := block.Of(t.square[1]).Rows(0, added)
	values, tail := block.Of(t.tall[0]).Rows(0, count).Cols(0, added), block.Of(t.offsets).Cols(0, added)
	block.Set(p, values, block.Of(t.tall[2]).Rows(0, count), c.T())
	block.Set(p, tail, block.Of(t.short), c.T())
	block.Add(p, block.Of(b.xi), tail, values.T())
	block.Add(p, block.Of(b.upsilon), tail, tail.T())
	for k := range count {
		row := t.tall[0].Row(k)[:added]
		copy(b.z.Row(k)[t.first-b.n-1:], row)
		b.alpha[k] += la.Dot(row, row)
	}
}

// tryBatch is try for each point. It leaves the Lagrange values in t.tall[2], the
// tails in t.short, and S in t.square[0].
func (b *compact) tryBatch(t *batch) {
	p, count := b.frame.poll, len(b.values)
	d, tail, s := block.Of(t.u), block.Of(t.short), block.Of(t.square[0])
	columns, zs, values := block.Of(t.tall[0]).Rows(0, count), block.Of(t.tall[1]).Rows(0, len(b.t)), block.Of(t.tall[2]).Rows(0, count)
	block.Set(p, columns, block.Of(b.u).T(), d)
	for k := range count {
		row := t.tall[0].Row(k)
		for j, ud := range row {
			row[j] = ud * ud / 2
		}
	}
	block.Set(p, zs, block.Of(b.z).T(), columns)
	block.Set(p, values, block.Of(b.xi).T(), d)
	block.Add(p, values, block.Of(b.z), zs)
	block.Set(p, tail, block.Of(b.xi), columns)
	block.Set(p, s, zs.T(), zs)
	block.Add(p, s, tail.T(), d)
	block.Add(p, tail, block.Of(b.upsilon), d)
	block.Add(p, s, d.T(), tail)
	block.Set(p, block.Of(t.square[1]), d.T(), d)
	for i := range batchSize {
		t.tall[2].Row(b.center)[i]++
		row := t.square[0].Row(i)
		for j, dd := range t.square[1].Row(i) {
			row[j] = dd*dd/2 - row[j]
		}
	}
}

// chooseBatch eliminates in S, passing over the points that are not novel. It makes
// room for the others, and leaves their rows of C in t.square[1].
func (b *compact) chooseBatch(t *batch) {
	s, c := t.square[0], t.square[1]
	c.SetIdentity()
	t.first = len(b.values)
	for j, dd := range t.squares {
		beta, k := s.At(j, j), len(b.values)
		if t.taken[j] = isNovel(2*beta/dd/dd, leastCompactNovelty); !t.taken[j] {
			continue
		}
		for i := j + 1; i < batchSize; i++ {
			l := s.At(j, i) / beta
			la.AddScaled(s.Row(i), -l, s.Row(j))
			la.AddScaled(c.Row(i), -l, c.Row(j))
		}
		la.Scale(c.Row(k-t.first), 1/math.Sqrt(beta), c.Row(j))
		b.resize(k + 1)
		t.u.Col(b.point, j)
		b.u.SetCol(k, b.point)
		b.alpha[k], b.uc[k] = 0, 0
		clear(t.tall[2].Row(k))
		t.tall[2].Set(k, j, -1)
	}
}
