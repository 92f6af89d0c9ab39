package asm

// MulVec sets dst = m x. Dst may share memory with m and x.
func (k Kernels) MulVec(m *Matrix, dst, x []float64) {
	if n := len(x); n <= 4 && n == len(dst) && m.isTiny(n) {
		switch n {
		case 2:
			a, x0, x1 := (*tiny2)(m.Data), x[0], x[1]
			dst[0], dst[1] = a[0]*x0+a[1]*x1, a[8]*x0+a[9]*x1
			return
		case 3:
			a, x0, x1, x2 := (*tiny3)(m.Data), x[0], x[1], x[2]
			y0 := a[0]*x0 + a[1]*x1 + a[2]*x2
			y1 := a[8]*x0 + a[9]*x1 + a[10]*x2
			y2 := a[16]*x0 + a[17]*x1 + a[18]*x2
			dst[0], dst[1], dst[2] = y0, y1, y2
			return
		case 4:
			a, x0, x1, x2, x3 := (*tiny4)(m.Data), x[0], x[1], x[2], x[3]
			y0 := (a[0]*x0 + a[1]*x1) + (a[2]*x2 + a[3]*x3)
			y1 := (a[8]*x0 + a[9]*x1) + (a[10]*x2 + a[11]*x3)
			y2 := (a[16]*x0 + a[17]*x1) + (a[18]*x2 + a[19]*x3)
			y3 := (a[24]*x0 + a[25]*x1) + (a[26]*x2 + a[27]*x3)
			dst[0], dst[1], dst[2], dst[3] = y0, y1, y2, y3
			return
		}
	}
	if !m.is(len(dst), len(x)) {
		panic(misfit("MulVec", m, len(dst), len(x)))
	}
	switch {
	case m.empty() || m.large() || overlap(dst, x) || overlap(dst, m.Data):
		k.reduceAny(rowProducts, m, dst, x)
	case k.isa == pure:
		mulVecGo(m, dst, x)
	default:
		mulVecSIMD(k.isa, m, first(dst), first(x))
	}
}

// MulTransVec sets dst = mᵀx. Dst may share memory with m and x.
func (k Kernels) MulTransVec(m *Matrix, dst, x []float64) {
	if n := len(x); n <= 3 && n == len(dst) && m.isTiny(n) {
		switch n {
		case 2:
			dst[0], dst[1] = (*tiny2)(m.Data).combine(x[0], x[1])
			return
		case 3:
			dst[0], dst[1], dst[2] = (*tiny3)(m.Data).combine(x[0], x[1], x[2])
			return
		}
	}
	if !m.is(len(x), len(dst)) {
		panic(misfit("MulTransVec", m, len(dst), len(x)))
	}
	switch {
	case m.empty() || m.large() || overlap(dst, x) || overlap(dst, m.Data):
		k.reduceAny(colProducts, m, dst, x)
	case k.isa == pure:
		mulTransVecGo(m, dst, x)
	default:
		mulTransVecSIMD(k.isa, m, first(dst), first(x))
	}
}

// AddOuter sets m += α u vᵀ. If u or v shares memory with m, it must lie
// within one row.
func (k Kernels) AddOuter(m *Matrix, alpha float64, u, v []float64) {
	near := overlap(u, m.Data) || overlap(v, m.Data)
	if n := len(u); n <= 3 && n == len(v) && m.isTiny(n) && !near {
		switch n {
		case 2:
			a, u0, u1, v0, v1 := (*tiny2)(m.Data), alpha*u[0], alpha*u[1], v[0], v[1]
			a[0], a[1], a[8], a[9] = a[0]+u0*v0, a[1]+u0*v1, a[8]+u1*v0, a[9]+u1*v1
			return
		case 3:
			a, u0, u1, u2, v0, v1, v2 := (*tiny3)(m.Data), alpha*u[0], alpha*u[1], alpha*u[2], v[0], v[1], v[2]
			a[0], a[1], a[2] = a[0]+u0*v0, a[1]+u0*v1, a[2]+u0*v2
			a[8], a[9], a[10] = a[8]+u1*v0, a[9]+u1*v1, a[10]+u1*v2
			a[16], a[17], a[18] = a[16]+u2*v0, a[17]+u2*v1, a[18]+u2*v2
			return
		}
	}
	if !m.is(len(u), len(v)) {
		panic(misfit("AddOuter", m, len(u), len(v)))
	}
	switch {
	case m.empty() || m.large() || near:
		k.addOuterAny("AddOuter", m, alpha, u, v)
	case k.isa == pure:
		addOuterGo(m, alpha, u, v)
	default:
		addOuterSIMD(k.isa, m, first(u), first(v), alpha)
	}
}

// narrowCols is the most columns for which the assembly of AddOuterMulTransVec holds
// dst in registers to the end, in every instruction set. The generators know this value.
const narrowCols = 20

// AddOuterMulTransVec sets m += α u vᵀ and then dst = mᵀx, in one pass over m.
// X must share no memory with m. The other operands may overlap as they may in
// [Kernels.AddOuter] and [Kernels.MulTransVec], at the cost of a second pass.
func (k Kernels) AddOuterMulTransVec(m *Matrix, dst []float64, alpha float64, u, v, x []float64) {
	rows, cols := len(u), len(v)
	if len(x) != rows || len(dst) != cols || m.Rows != rows || m.Cols != cols {
		panic(misfit("AddOuterMulTransVec", m, len(dst), rows, cols, len(x)))
	}
	// Tiny and narrow matrices write dst last of all, so it may lie anywhere.
	if data := m.Data; !overlap(u, data) && !overlap(v, data) && !overlap(x, data) {
		if rows <= 3 && rows == cols && m.Stride == line {
			switch rows {
			case 1:
				a := (*[line]float64)(data)
				a[0] += alpha * u[0] * v[0]
				dst[0] = x[0] * a[0]
				return
			case 2:
				a, u0, u1, v0, v1 := (*tiny2)(data), alpha*u[0], alpha*u[1], v[0], v[1]
				a00, a01, a10, a11 := a[0]+u0*v0, a[1]+u0*v1, a[8]+u1*v0, a[9]+u1*v1
				a[0], a[1], a[8], a[9] = a00, a01, a10, a11
				dst[0], dst[1] = x[0]*a00+x[1]*a10, x[0]*a01+x[1]*a11
				return
			case 3:
				a, v0, v1, v2 := (*tiny3)(data), v[0], v[1], v[2]
				w, xi := alpha*u[0], x[0]
				a0, a1, a2 := a[0]+w*v0, a[1]+w*v1, a[2]+w*v2
				a[0], a[1], a[2] = a0, a1, a2
				s0, s1, s2 := xi*a0, xi*a1, xi*a2
				w, xi = alpha*u[1], x[1]
				a0, a1, a2 = a[8]+w*v0, a[9]+w*v1, a[10]+w*v2
				a[8], a[9], a[10] = a0, a1, a2
				s0, s1, s2 = s0+xi*a0, s1+xi*a1, s2+xi*a2
				w, xi = alpha*u[2], x[2]
				a0, a1, a2 = a[16]+w*v0, a[17]+w*v1, a[18]+w*v2
				a[16], a[17], a[18] = a0, a1, a2
				dst[0], dst[1], dst[2] = s0+xi*a0, s1+xi*a1, s2+xi*a2
				return
			}
		}
		if k.isa != pure && rows > 0 && cols > 0 && m.valid() && !m.large() &&
			(cols <= narrowCols || !overlap(dst, u) && !overlap(dst, v) && !overlap(dst, x) && !overlap(dst, data)) {
			addOuterMulTransVecSIMD(k.isa, m, first(dst), first(x), first(u), first(v), alpha)
			return
		}
	}
	k.addOuterMulTransVecAny(m, dst[:cols:cols], alpha, u[:rows:rows], v[:cols:cols], x[:rows:rows])
}

// ColDistances sets dst[j] = Σᵢ (mᵢⱼ − xᵢ)². Dst may share memory with m and x.
func (k Kernels) ColDistances(m *Matrix, dst, x []float64) {
	if !m.is(len(x), len(dst)) {
		panic(misfit("ColDistances", m, len(dst), len(x)))
	}
	switch {
	case m.empty() || m.large() || overlap(dst, x) || overlap(dst, m.Data):
		k.reduceAny(colDistances, m, dst, x)
	case k.isa == pure:
		colDistancesGo(m, dst, x)
	default:
		colDistancesSIMD(k.isa, m, first(dst), first(x))
	}
}

// A reduction is a kernel that makes a vector from a matrix and a vector.
type reduction uint8

const (
	rowProducts  reduction = iota // MulVec
	colProducts                   // MulTransVec
	colDistances                  // ColDistances
)

// reduce runs r in one call that checks nothing.
func (k Kernels) reduce(r reduction, m *Matrix, dst, x []float64) {
	switch {
	case k.isa == pure && r == rowProducts:
		mulVecGo(m, dst, x)
	case k.isa == pure && r == colProducts:
		mulTransVecGo(m, dst, x)
	case k.isa == pure:
		colDistancesGo(m, dst, x)
	case r == rowProducts:
		mulVecSIMD(k.isa, m, first(dst), first(x))
	case r == colProducts:
		mulTransVecSIMD(k.isa, m, first(dst), first(x))
	default:
		colDistancesSIMD(k.isa, m, first(dst), first(x))
	}
}
