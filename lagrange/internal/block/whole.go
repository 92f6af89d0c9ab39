package block

import "github.com/matro-go/matro/la"

// Small is the most variables at which methods that work by blocks do not pay. Empirical.
const Small = 40

// wholeRows is the most rows of a product that is left to la.
const wholeRows = 64

// Mul sets m = ab, which shares no memory with them.
func Mul(p la.Poll, m, a, b *la.Matrix) {
	if m.Rows() > wholeRows {
		Set(p, Of(m), Of(a), Of(b))
	} else {
		p.Mul(m, a, b)
	}
}

// MulTrans is [Mul] for m = aᵀb.
func MulTrans(p la.Poll, m, a, b *la.Matrix) {
	if m.Rows() > wholeRows {
		Set(p, Of(m), Of(a).T(), Of(b))
	} else {
		p.MulTrans(m, a, b)
	}
}

// MulRows is [Mul] for m = abᵀ: each row of m is b times that row of a.
func MulRows(p la.Poll, m, a, b *la.Matrix) {
	if m.Rows() > Small {
		Set(p, Of(m), Of(a), Of(b).T())
		return
	}
	for i := range m.Rows() {
		b.MulVec(m.Row(i), a.Row(i))
	}
}
