package asm

// MulVec sets dst = m x. Dst must share no memory with m or x.
func (k Kernels) MulVec(m *Matrix, dst, x []float64) {
	if !m.is(len(dst), len(x)) {
		panic(misfit("MulVec", m, len(dst), len(x)))
	}
	if k.isa == pure || m.empty() {
		mulVecGo(m, dst, x)
		return
	}
	mulVecSIMD(k.isa, m, first(dst), first(x))
}

// MulTransVec sets dst = mᵀx. Dst must share no memory with m or x.
func (k Kernels) MulTransVec(m *Matrix, dst, x []float64) {
	if !m.is(len(x), len(dst)) {
		panic(misfit("MulTransVec", m, len(dst), len(x)))
	}
	if k.isa == pure || m.empty() {
		mulTransVecGo(m, dst, x)
		return
	}
	mulTransVecSIMD(k.isa, m, m.band(), first(dst), first(x))
}

// AddOuter sets m += α u vᵀ. U and v must share no memory with m.
func (k Kernels) AddOuter(m *Matrix, alpha float64, u, v []float64) {
	if !m.is(len(u), len(v)) {
		panic(misfit("AddOuter", m, len(u), len(v)))
	}
	if k.isa == pure || m.empty() {
		addOuterGo(m, alpha, u, v)
		return
	}
	addOuterSIMD(k.isa, m, m.band(), first(u), first(v), alpha)
}

// AddOuterMulTransVec sets m += α u vᵀ and then dst = mᵀx, in one pass over m.
// Neither m nor dst may share memory with another operand.
func (k Kernels) AddOuterMulTransVec(m *Matrix, dst []float64, alpha float64, u, v, x []float64) {
	if !m.is(len(u), len(v)) || len(x) != len(u) || len(dst) != len(v) {
		panic(misfit("AddOuterMulTransVec", m, len(dst), len(u), len(v), len(x)))
	}
	if k.isa == pure || m.empty() {
		addOuterMulTransVecGo(m, dst, alpha, u, v, x)
		return
	}
	addOuterMulTransVecSIMD(k.isa, m, m.band(), first(dst), first(x), first(u), first(v), alpha)
}

// ColDistances sets dst[j] = Σᵢ (mᵢⱼ − xᵢ)². Dst must share no memory with m or x.
func (k Kernels) ColDistances(m *Matrix, dst, x []float64) {
	if !m.is(len(x), len(dst)) {
		panic(misfit("ColDistances", m, len(dst), len(x)))
	}
	if k.isa == pure || m.empty() {
		colDistancesGo(m, dst, x)
		return
	}
	colDistancesSIMD(k.isa, m, m.band(), first(dst), first(x))
}

const bandRows = 8

// band returns the number of rows that a kernel finishes together.
func (m *Matrix) band() int {
	if m.Cols <= 64 {
		return m.Rows
	}
	return bandRows
}
