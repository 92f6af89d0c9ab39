package la

import "math"

// Invert for the orders at which scalar code beats calls to the kernels.

// invertByDeterminant inverts a matrix of order 2, unless the determinant or
// the inverse is at an extreme scale. Then it leaves m alone.
func (m *Matrix) invertByDeterminant() bool {
	x, y := (*[2]float64)(m.data), (*[2]float64)(m.data[m.stride:])
	// The conversions forbid fusing, so that equal products cancel.
	det := float64(x[0]*y[1]) - float64(x[1]*y[0])
	r := 1 / det
	a, b, c, d := y[1]*r, -x[1]*r, -y[0]*r, x[0]*r
	if size := math.Abs(det); !(size > 1e-280 && size < 1e300 && (math.Abs(a)+math.Abs(b))+(math.Abs(c)+math.Abs(d)) < 1e300) {
		return false
	}
	x[0], x[1], y[0], y[1] = a, b, c, d
	return true
}

// invertThree inverts a matrix of order 3 in registers, or else leaves it alone.
// Each step turns the rows and columns by one, so its pivot is the first entry.
// The method is otherwise that of an inversion.
func (m *Matrix) invertThree() bool {
	type row struct {
		a, b, c float64
		from    int
	}
	x, y, z := (*[3]float64)(m.data), (*[3]float64)(m.data[m.stride:]), (*[3]float64)(m.data[2*m.stride:])
	p, q, r := row{x[0], x[1], x[2], 0}, row{y[0], y[1], y[2], 1}, row{z[0], z[1], z[2], 2}
	minus := func(x, p row) row {
		l := x.a / p.a
		return row{x.b - l*p.b, x.c - l*p.c, -l, x.from}
	}
	var scales [3]float64
	for k := range scales {
		if k < 2 && math.Abs(q.a) > math.Abs(p.a) {
			p, q = q, p
		}
		if k < 1 && math.Abs(r.a) > math.Abs(p.a) {
			p, r = r, p
		}
		if !isPivot(p.a) {
			return false
		}
		scales[k] = 1 / p.a
		p, q, r = minus(q, p), minus(r, p), row{p.b, p.c, 1, p.from}
	}
	s, t, u := scales[0], scales[1], scales[2]
	p.a, p.b, p.c, q.a, q.b, q.c, r.a, r.b, r.c = s*p.a, s*p.b, s*p.c, t*q.a, t*q.b, t*q.c, u*r.a, u*r.b, u*r.c
	if !isFinite((p.a + p.b + p.c) + (q.a + q.b + q.c) + (r.a + r.b + r.c)) {
		return false
	}
	i, j, k := p.from, q.from, r.from
	x[i], x[j], x[k], y[i], y[j], y[k], z[i], z[j], z[k] = p.a, p.b, p.c, q.a, q.b, q.c, r.a, r.b, r.c
	return true
}

// invertFour is invertThree for order 4.
func (m *Matrix) invertFour() bool {
	type row struct{ a, b, c, d float64 }
	at := func(i int) *[4]float64 { return (*[4]float64)(m.data[i*m.stride:]) }
	load := func(x *[4]float64) row { return row{x[0], x[1], x[2], x[3]} }
	minus := func(x, p row) row {
		l := x.a / p.a
		return row{x.b - l*p.b, x.c - l*p.c, x.d - l*p.d, -l}
	}
	w, x, y, z := at(0), at(1), at(2), at(3)
	p, q, r, s := load(w), load(x), load(y), load(z)
	i, j, k, l := 0, 1, 2, 3 // where the rows came from
	var scales [4]float64
	for step := range scales {
		if step < 3 && math.Abs(q.a) > math.Abs(p.a) {
			p, q, i, j = q, p, j, i
		}
		if step < 2 && math.Abs(r.a) > math.Abs(p.a) {
			p, r, i, k = r, p, k, i
		}
		if step < 1 && math.Abs(s.a) > math.Abs(p.a) {
			p, s, i, l = s, p, l, i
		}
		if !isPivot(p.a) {
			return false
		}
		scales[step] = 1 / p.a
		p, q, r, s = minus(q, p), minus(r, p), minus(s, p), row{p.b, p.c, p.d, 1}
		i, j, k, l = j, k, l, i
	}
	times := func(t float64, x row) row { return row{t * x.a, t * x.b, t * x.c, t * x.d} }
	sum := func(x row) float64 { return (x.a + x.b) + (x.c + x.d) }
	p, q, r, s = times(scales[0], p), times(scales[1], q), times(scales[2], r), times(scales[3], s)
	if !isFinite((sum(p) + sum(q)) + (sum(r) + sum(s))) {
		return false
	}
	store := func(to *[4]float64, x row) { to[i&3], to[j&3], to[k&3], to[l&3] = x.a, x.b, x.c, x.d }
	store(w, p)
	store(x, q)
	store(y, r)
	store(z, s)
	return true
}

// invertLines is an inversion for rows of one line, in scalar code. It works on a
// copy, which keeps NaN out of m's padding.
func (m *Matrix) invertLines() error {
	var (
		all    [line][line]float64
		scales [line]float64
	)
	n := m.rows
	rows, order := all[:n], [line]uint8{0, 1, 2, 3, 4, 5, 6, 7} // order[k] is the row of pivot k
	for i := range rows {
		rows[i] = [line]float64(m.data[i*m.stride:])
	}
	for k := range rows {
		best, size := k, uint64(0)
		for i := k; i < len(rows); i++ {
			if v := math.Float64bits(all[order[i]%line][k]) << 1; v > size {
				best, size = i, v
			}
		}
		order[k], order[best] = order[best], order[k]
		v := &all[order[k]%line]
		p := v[k]
		if !isPivot(p) {
			for i := range rows {
				copy(m.Row(i), rows[i][:])
			}
			return m.failure()
		}
		scales[k], v[k] = 1/p, 1
		v0, v1, v2, v3, v4, v5, v6, v7 := v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]
		for i := range rows {
			x := &rows[i]
			if x == v {
				continue
			}
			l := x[k] / p
			x[0], x[1], x[2], x[3], x[4] = x[0]-l*v0, x[1]-l*v1, x[2]-l*v2, x[3]-l*v3, x[4]-l*v4
			if x[5] -= l * v5; n > 6 {
				x[6], x[7] = x[6]-l*v6, x[7]-l*v7
			}
			x[k] = -l
		}
	}
	var spoiled float64
	for k := range rows {
		from, to, scale, sum := &all[order[k]%line], (*[line]float64)(m.data[k*m.stride:]), scales[k], 0.0
		for j, at := range order[:n] {
			v := scale * from[j]
			to[at%line] = v
			sum += v - v
		}
		spoiled += sum
	}
	return finiteError(spoiled)
}
