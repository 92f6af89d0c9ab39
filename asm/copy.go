package asm

// Copy sets m = a. They are the same matrix or share no memory.
func (k Kernels) Copy(m, a *Matrix) {
	near := overlap(m.Data, a.Data)
	if n := m.Rows; n <= 3 && m.isTiny(n) && a.isTiny(n) && (!near || first(m.Data) == first(a.Data)) {
		switch n {
		case 2:
			c, a := (*tiny2)(m.Data), (*tiny2)(a.Data)
			c[0], c[1], c[8], c[9] = a[0], a[1], a[8], a[9]
			return
		case 3:
			c, a := (*tiny3)(m.Data), (*tiny3)(a.Data)
			c[0], c[1], c[2] = a[0], a[1], a[2]
			c[8], c[9], c[10] = a[8], a[9], a[10]
			c[16], c[17], c[18] = a[16], a[17], a[18]
			return
		}
	}
	if !m.valid() || !a.is(m.Rows, m.Cols) {
		panic(misfitMatrices("Copy", m, a))
	}
	if near {
		if m.same(a) {
			return
		}
		m.checkApart("Copy", a)
	}
	switch {
	case m.empty() || m.large() || a.large():
		k.copyInPieces(m, a)
	case k.isa == pure:
		copyGo(m, a)
	default:
		copySIMD(k.isa, m, a)
	}
}

// Transpose sets m = aᵀ. They are the same square matrix or share no memory.
func (k Kernels) Transpose(m, a *Matrix) {
	near := overlap(m.Data, a.Data)
	if n := m.Rows; n <= 3 && m.isTiny(n) && a.isTiny(n) && (!near || first(m.Data) == first(a.Data)) {
		switch n {
		case 2:
			c, a := (*tiny2)(m.Data), (*tiny2)(a.Data)
			c[0], c[1], c[8], c[9] = a[0], a[8], a[1], a[9]
			return
		case 3:
			c, a := (*tiny3)(m.Data), (*tiny3)(a.Data)
			c[0], c[9], c[18] = a[0], a[9], a[18]
			c[1], c[8] = a[8], a[1]
			c[2], c[16] = a[16], a[2]
			c[10], c[17] = a[17], a[10]
			return
		}
	}
	if !m.valid() || !a.is(m.Cols, m.Rows) {
		panic(misfitMatrices("Transpose", m, a))
	}
	if near {
		if m.same(a) {
			k.flip(m)
			return
		}
		m.checkApart("Transpose", a)
	}
	switch {
	case m.empty() || max(m.Rows, m.Cols) > squareSide:
		k.transposeInPieces(m, a)
	case k.isa == pure:
		transposeGo(m, a)
	default:
		transposeSIMD(m, a)
	}
}
