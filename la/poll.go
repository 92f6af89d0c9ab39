package la

import "github.com/matro-go/matro/asm"

// A Poll is called between the blocks of a long operation, and may abandon it by a
// panic. The operation's results are then unspecified, and its workspace can be used
// again. A nil Poll is never called.
type Poll func()

// pollTerms is about the most multiplications of a product between two polls.
const pollTerms = 1 << 29

// Check calls p, unless it is nil.
func (p Poll) Check() {
	if p != nil {
		p()
	}
}

// Mul is m.Mul(a, b) with polls, for an m that is neither a nor b.
func (p Poll) Mul(m, a, b *Matrix) {
	if p == nil || p.whole(m, b) {
		m.Mul(a, b)
	} else {
		p.mulInBands(m, a, b, false)
	}
}

// MulTrans is [Poll.Mul] for m.MulTrans(a, b).
func (p Poll) MulTrans(m, a, b *Matrix) {
	if p == nil || p.whole(m, b) {
		m.MulTrans(a, b)
	} else {
		p.mulInBands(m, a, b, true)
	}
}

// Invert is m.Invert() with polls.
func (p Poll) Invert(m *Matrix) error {
	if p.Check(); m.rows <= middleOrder || m.rows > maxOrder {
		return m.Invert()
	}
	checkOrder(m, m.rows)
	return m.invertLarge(p)
}

// whole polls, and reports whether the product of something and b into m needs no more polls.
func (p Poll) whole(m, b *Matrix) bool {
	p()
	return float64(m.rows)*float64(b.rows)*float64(b.cols) <= pollTerms
}

// mulInBands adds up the product from a few of its terms at a time.
func (p Poll) mulInBands(m, a, b *Matrix, transposed bool) {
	// The kernels sum this many terms in one pass, so the product rounds as theirs does.
	const depth = 128
	terms := a.cols
	if transposed {
		terms = a.rows
	}
	if terms != b.rows {
		panic("la: the shapes of a product do not agree")
	}
	for i := range m.rows { // the first writes to memory are slow
		p()
		clear(m.Row(i))
	}
	for from := 0; from < terms; from += depth {
		p()
		to := min(from+depth, terms)
		if band := b.part(from, to, 0, b.cols); transposed {
			weights := a.part(from, to, 0, a.cols)
			asm.Path().AddMulTrans(m.operand(), &weights, &band)
		} else {
			weights := a.part(0, a.rows, from, to)
			asm.Path().AddMul(m.operand(), &weights, &band)
		}
	}
}
