package asm

import "math"

// The Go twins of the vector and matrix products. Their callers have checked
// the shapes. Reslicing to a known length removes bounds checks from the loops.

func dotGo(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	y = y[:len(x)]
	i := 0
	for ; i < len(x)-3; i += 4 {
		a, b := x[i:i+4:i+4], y[i:i+4:i+4]
		s0 += a[0] * b[0]
		s1 += a[1] * b[1]
		s2 += a[2] * b[2]
		s3 += a[3] * b[3]
	}
	for ; i < len(x); i++ {
		s0 += x[i] * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func addScaledGo(dst []float64, alpha float64, x []float64) {
	dst = dst[:len(x)]
	for i, v := range x {
		dst[i] += alpha * v
	}
}

func scaleGo(dst []float64, alpha float64, x []float64) {
	dst = dst[:len(x)]
	for i, v := range x {
		dst[i] = alpha * v
	}
}

// clampedStepGo needs a finite t.
func clampedStepGo(dst, x []float64, t float64, step, lower, upper []float64) {
	n := len(dst)
	x, step, lower, upper = x[:n], step[:n], lower[:n], upper[:n]
	for i := range dst {
		dst[i] = clamp(x[i]+t*step[i], lower[i], upper[i])
	}
}

func finiteStepGo(dst, x []float64, t float64, step []float64) {
	x, step = x[:len(dst)], step[:len(dst)]
	for i, v := range x {
		if step[i] != 0 {
			v += t * step[i]
		}
		dst[i] = clamp(v, -math.MaxFloat64, math.MaxFloat64)
	}
}

// fourRows returns rows i to i+3, each cut to length n.
func (m *Matrix) fourRows(i, n int) (a, b, c, d []float64) {
	data, s := m.Data[i*m.Stride:], m.Stride
	return data[:n], data[s:][:n], data[2*s:][:n], data[3*s:][:n]
}

func mulVecGo(m *Matrix, dst, x []float64) {
	i := 0
	for ; i+4 <= len(dst); i += 4 {
		a, b, c, d := m.fourRows(i, len(x))
		var sa, sb, sc, sd float64
		for j, v := range x {
			sa += a[j] * v
			sb += b[j] * v
			sc += c[j] * v
			sd += d[j] * v
		}
		dst[i], dst[i+1], dst[i+2], dst[i+3] = sa, sb, sc, sd
	}
	for ; i < len(dst); i++ {
		dst[i] = dotGo(m.row(i), x)
	}
}

func mulTransVecGo(m *Matrix, dst, x []float64) { combineRows(m, dst, x, 1) }

// combineRows sets dst = Σᵢ x[i·step] mᵢ, where mᵢ is row i.
func combineRows(m *Matrix, dst, x []float64, step int) {
	clear(dst)
	addRows(m, dst, x, step)
}

// addRows adds that sum to dst.
func addRows(m *Matrix, dst, x []float64, step int) {
	i := 0
	for ; i+4 <= m.Rows; i += 4 {
		a, b, c, d := m.fourRows(i, len(dst))
		xa, xb, xc, xd := x[i*step], x[(i+1)*step], x[(i+2)*step], x[(i+3)*step]
		for j := range dst {
			dst[j] += (xa*a[j] + xb*b[j]) + (xc*c[j] + xd*d[j])
		}
	}
	for ; i < m.Rows; i++ {
		addScaledGo(dst, x[i*step], m.row(i))
	}
}

func addOuterGo(m *Matrix, alpha float64, u, v []float64) {
	i := 0
	for ; i+4 <= len(u); i += 4 {
		a, b, c, d := m.fourRows(i, len(v))
		ua, ub, uc, ud := alpha*u[i], alpha*u[i+1], alpha*u[i+2], alpha*u[i+3]
		for j, vj := range v {
			a[j] += ua * vj
			b[j] += ub * vj
			c[j] += uc * vj
			d[j] += ud * vj
		}
	}
	for ; i < len(u); i++ {
		addScaledGo(m.row(i), alpha*u[i], v)
	}
}

func addOuterMulTransVecGo(m *Matrix, dst []float64, alpha float64, u, v, x []float64) {
	dst = dst[:len(v)]
	clear(dst)
	i := 0
	for ; i+2 <= len(u); i += 2 {
		a, b := m.row(i)[:len(v)], m.row(i + 1)[:len(v)]
		ua, ub, xa, xb := alpha*u[i], alpha*u[i+1], x[i], x[i+1]
		for j, vj := range v {
			aj, bj := a[j]+ua*vj, b[j]+ub*vj
			a[j], b[j] = aj, bj
			dst[j] += xa*aj + xb*bj
		}
	}
	if i < len(u) {
		addScaledGo(m.row(i), alpha*u[i], v)
		addScaledGo(dst, x[i], m.row(i))
	}
}

func colDistancesGo(m *Matrix, dst, x []float64) {
	clear(dst)
	for i, xi := range x {
		for j, v := range m.row(i)[:len(dst)] {
			dst[j] += (v - xi) * (v - xi)
		}
	}
}

func mulGo(m *Matrix, a []float64, rowStep, sumStep int, b *Matrix) {
	for i := range m.Rows {
		combineRows(b, m.row(i), a[i*rowStep:], sumStep)
	}
}

func copyGo(m, a *Matrix) {
	for i := range m.Rows {
		copy(m.row(i), a.row(i))
	}
}

func transposeGo(m, a *Matrix) {
	for i := range m.Rows {
		row := m.row(i)
		for j := range row {
			row[j] = a.Data[j*a.Stride+i]
		}
	}
}

// flipGo exchanges the entries of a tile that lie below the diagonal with their mirror images.
func flipGo(m *Matrix, t tile) {
	data, stride := m.Data, m.Stride
	for i := t.top; i < t.top+t.rows; i++ {
		row, at := data[i*stride:][t.left:min(t.left+t.cols, i)], t.left*stride+i
		for j, v := range row {
			row[j], data[at] = data[at], v
			at += stride
		}
	}
}
