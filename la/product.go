package la

// MulVec sets dst = m x.
func (m *Matrix) MulVec(dst, x []float64) {
	for i := range m.rows {
		dst[i] = Dot(m.Row(i), x)
	}
}

// MulTransVec sets dst = mᵀx.
func (m *Matrix) MulTransVec(dst, x []float64) {
	clear(dst)
	for i := range m.rows {
		AddScaled(dst, x[i], m.Row(i))
	}
}

// AddOuter sets m += α u vᵀ.
func (m *Matrix) AddOuter(alpha float64, u, v []float64) {
	for i := range m.rows {
		AddScaled(m.Row(i), alpha*u[i], v)
	}
}

// AddOuterMulTransVec sets m += α u vᵀ and then dst = mᵀx, in one pass over m.
func (m *Matrix) AddOuterMulTransVec(dst []float64, alpha float64, u, v, x []float64) {
	m.AddOuter(alpha, u, v)
	m.MulTransVec(dst, x)
}

// ColDistances sets dst[j] to the squared distance from column j to x.
func (m *Matrix) ColDistances(dst, x []float64) {
	clear(dst)
	for i := range m.rows {
		for j, v := range m.Row(i) {
			dst[j] += (v - x[i]) * (v - x[i])
		}
	}
}

// Mul sets m = a b. It must share no memory with a or b.
func (m *Matrix) Mul(a, b *Matrix) {
	for i := range m.rows {
		b.MulTransVec(m.Row(i), a.Row(i))
	}
}

// MulTrans sets m = aᵀb. It must share no memory with a or b.
func (m *Matrix) MulTrans(a, b *Matrix) {
	m.Zero()
	for k := range a.rows {
		m.AddOuter(1, a.Row(k), b.Row(k))
	}
}
