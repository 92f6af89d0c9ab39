package asm

import "math"

// paddedOrder returns the length of a padded row of n values.
func paddedOrder(n int) int { return (n + line - 1) &^ (line - 1) }

// holdsLDL reports whether f has the shape that LDL asks for order n.
func (f *Matrix) holdsLDL(n int) bool { return n >= 0 && f.is(paddedOrder(n)+2, n) }

// LDL factorizes a + shift·I = LDLᵀ from the upper triangle of the n×n matrix a,
// whose padding must be zero. It returns the number of leading pivots that are
// positive, finite and normal, and stops after storing the first that is not.
//
// The matrix f has n columns and p+2 rows, where p is n rounded up to a multiple
// of 8, and is zero before its first use. It receives Lᵀ − I in its first n rows,
// the diagonal of D in row p, and that of D⁻¹ in row p+1. After a failure, the
// columns up to the failed pivot's are complete. It must share no memory with a.
func (k Kernels) LDL(f, a *Matrix, shift float64) int {
	n := a.Rows
	if !a.is(n, n) || !f.holdsLDL(n) {
		panic(misfitMatrices("LDL", f, a))
	}
	if !k.wide() || uint(n-1) >= wholeLDL || overlap(f.Data, a.Data) {
		return k.ldlAny(f, a, shift)
	}
	return ldlSIMD(k.setFor(n), first(f.Data), &f.Data[(f.Rows-2)*f.Stride], f.Stride, first(a.Data), a.Stride, n, shift)
}

// narrowLDL is the largest order at which AVX2 is the faster set. So small a factorization
// waits on its divisions, and some CPUs divide a longer vector in halves. Empirical.
const narrowLDL = 6

// setFor returns the instruction set for a factorization of order n, where k is wide.
func (k Kernels) setFor(n int) isa {
	if n <= narrowLDL {
		return avx2
	}
	return k.isa
}

// ldlAny is LDL at any order, on any path.
func (k Kernels) ldlAny(f, a *Matrix, shift float64) int {
	if f.overwritesMatrix(a) {
		panic(shared("LDL", "the factor shares memory with the matrix, and must not"))
	}
	if !k.wide() || a.empty() {
		return ldlGo(f, a, shift)
	}
	return k.ldlInPieces(f, a, shift)
}

func ldlGo(f, a *Matrix, shift float64) int {
	pivots, reciprocals := f.row(f.Rows-2), f.row(f.Rows-1)
	for k := range pivots {
		row := f.row(k)[k:]
		copy(row, a.row(k)[k:])
		row[0] += shift
		above := func(i int) ([]float64, float64) {
			l := f.Data[i*f.Stride+k:][:len(row)]
			return l, l[0] * pivots[i]
		}
		i := 0
		for ; i+4 <= k; i += 4 {
			l0, w0 := above(i)
			l1, w1 := above(i + 1)
			l2, w2 := above(i + 2)
			l3, w3 := above(i + 3)
			for j := range row {
				row[j] -= (w0*l0[j] + w1*l1[j]) + (w2*l2[j] + w3*l3[j])
			}
		}
		for ; i < k; i++ {
			l, w := above(i)
			for j := range row {
				row[j] -= w * l[j]
			}
		}
		d := row[0]
		if pivots[k] = d; !(d >= 0x1p-1022 && d <= math.MaxFloat64) {
			return k
		}
		r := 1 / d
		reciprocals[k], row[0] = r, 0
		for j := 1; j < len(row); j++ {
			row[j] *= r
		}
	}
	return len(pivots)
}

// UpperFromLDL sets u = D^½Lᵀ, the Cholesky factor, for an f from a successful
// [Kernels.LDL]. It writes the zeros below the diagonal too. The two share no memory.
func (k Kernels) UpperFromLDL(u, f *Matrix) {
	n := f.Cols
	if !u.is(n, n) || !f.holdsLDL(n) {
		panic(misfitMatrices("UpperFromLDL", u, f))
	}
	if !k.wide() || n == 0 || n > wholeLDL || overlap(u.Data, f.Data) {
		k.upperByRows(u, f)
		return
	}
	upperFromLDLSIMD(k.setFor(n), first(u.Data), u.Stride, first(f.Data), &f.Data[(f.Rows-2)*f.Stride], f.Stride, n)
}

// upperByRows is UpperFromLDL at any order, on any path.
func (k Kernels) upperByRows(u, f *Matrix) {
	if u.overwritesMatrix(f) {
		panic(shared("UpperFromLDL", "the destination shares memory with the factor, and must not"))
	}
	for i, pivot := range f.row(f.Rows - 2) {
		row, root := u.row(i), math.Sqrt(pivot)
		k.Scale(row, root, f.row(i)) // f has the zeros too
		row[i] = root
	}
}

// SolveLDL sets x = (LDLᵀ)⁻¹x, for an f from a successful [Kernels.LDL]. The
// vector is padded with zeros to a multiple of 8, and shares no memory with f.
func (k Kernels) SolveLDL(f *Matrix, x []float64) {
	n := f.Cols
	if !f.holdsLDL(n) || len(x) != paddedOrder(n) {
		panic(misfit("SolveLDL", f, len(x)))
	}
	if overlap(x, f.Data) && f.touches(x, len(x)) {
		panic(shared("SolveLDL", "the vector shares memory with the factor, and must not"))
	}
	reciprocals := f.row(f.Rows - 1)
	if k.wide() && n > 0 && n*n <= piece {
		solveLDLSIMD(k.isa, first(x), first(f.Data), first(reciprocals), f.Stride, n)
		return
	}
	for i, r := range reciprocals {
		k.AddScaled(x[i+1:n], -x[i], f.row(i)[i+1:])
		x[i] *= r
	}
	for i := n - 2; i >= 0; i-- {
		x[i] -= k.Dot(f.row(i)[i+1:], x[i+1:n])
	}
}
