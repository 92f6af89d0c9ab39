package asm

import "math"

// Reflect takes step i of the reduction of a symmetric n×n matrix A to
// tridiagonal form: A ← HAH and V ← HV, where the Householder reflection H clears
// row i of A beyond entry i+1. It returns that entry, and updates only what later
// steps read: the block of A below and right of (i, i). If the squares of row i
// beyond the diagonal sum to at most floor, H is I and it returns 0.
//
// The first n rows of w are [A V], each half padded with zeros to a multiple of 8.
// Two more rows are scratch, and are zero before their first use.
func (k Kernels) Reflect(w *Matrix, i int, floor float64) float64 {
	n := w.Rows - 2
	if !w.valid() || i < 0 || i >= n-1 || w.Cols != 2*paddedOrder(n) || w.Stride != w.Cols {
		panic(misfit("Reflect", w, i))
	}
	if k.wide() && (n-i)*w.Stride <= piece {
		return reflectSIMD(k.isa, &w.Data[i*w.Stride], &w.Data[n*w.Stride], &w.Data[(n+1)*w.Stride], w.Stride, i+1, n, floor)
	}
	v := w.row(n)[i+1 : n]
	copy(v, w.row(i)[i+1:])
	sigma := k.Dot(v, v)
	if !(sigma > floor) {
		return 0
	}
	norm := math.Copysign(math.Sqrt(sigma), v[0])
	tau := 1 / (sigma + norm*v[0])
	v[0] += norm
	if k.wide() {
		k.reflectInPieces(w, i+1, tau)
		return -norm
	}

	p := w.row(n + 1)[i+1 : w.Cols/2+n]
	clear(p)
	for j, vj := range v {
		k.AddScaled(p, tau*vj, w.row(i + 1 + j)[i+1:][:len(p)])
	}
	k.AddScaled(p[:len(v)], -tau/2*k.Dot(p[:len(v)], v), v)
	for j, vj := range v {
		row, pj := w.row(i + 1 + j)[i+1:][:len(p)], p[j]
		for m, vm := range v {
			row[m] -= vj*p[m] + pj*vm
		}
		k.AddScaled(row[len(p)-n:], -vj, p[len(p)-n:])
	}
	return -norm
}

// Rotate applies plane rotations, in order, to neighbouring rows of m. Rotation j
// is a pair c, s: it replaces rows top+j and top+j+1, x and y, by cx + sy and
// cy − sx. The padding must be zero, and the rotations share no memory with m.
func (k Kernels) Rotate(m *Matrix, top int, rotations [][2]float64) {
	if !m.valid() || top < 0 || top >= m.Rows-len(rotations) {
		panic(misfit("Rotate", m, top, len(rotations)))
	}
	if !k.wide() || uint(m.Cols-1)|uint(len(rotations)-1) >= squareSide || overlap(flattenPairs(rotations), m.Data) {
		k.rotateAny(m, top, rotations)
		return
	}
	rotateSIMD(k.isa, &m.Data[top*m.Stride], m.Stride, m.Cols, &rotations[0][0], len(rotations))
}

// rotateAny is Rotate at any size, on any path.
func (k Kernels) rotateAny(m *Matrix, top int, rotations [][2]float64) {
	if m.overwrites(flattenPairs(rotations)) {
		panic(shared("Rotate", "the rotations share memory with the matrix, and must not"))
	}
	if k.wide() {
		k.rotateInPieces(m, top, rotations)
		return
	}
	for j, r := range rotations {
		x, y, c, s := m.row(top+j), m.row(top+j+1), r[0], r[1]
		for i, u := range x {
			x[i], y[i] = c*u+s*y[i], c*y[i]-s*u
		}
	}
}
