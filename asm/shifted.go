package asm

// Moments returns gᵀg, gᵀAg, the trace of A and the sum of its squared entries.
// A is the symmetric matrix given by the upper triangle of a.
func (k Kernels) Moments(a *Matrix, g []float64) (gg, gag, trace, squares float64) {
	if !a.is(len(g), len(g)) {
		panic(misfit("Moments", a, len(g)))
	}
	if k.wide() && len(g) > 0 && len(g)*len(g) <= piece {
		return momentsSIMD(k.isa, first(a.Data), a.Stride, first(g), len(g))
	}
	for i, gi := range g {
		row := a.row(i)[:len(g)]
		var dot, sum float64
		if k.wide() {
			dot, sum = k.Dot(row[i+1:], g[i+1:]), k.Dot(row[i+1:], row[i+1:])
		} else {
			for j := i + 1; j < len(g); j++ {
				dot += row[j] * g[j]
				sum += row[j] * row[j]
			}
		}
		d := row[i]
		gg += gi * gi
		gag += gi * (d*gi + 2*dot)
		trace += d
		squares += d*d + 2*sum
	}
	return gg, gag, trace, squares
}

// ShiftedOrder returns the largest order at which [Kernels.SolveShifted] has
// vector code, and so takes about the time of one factorization.
func (k Kernels) ShiftedOrder() int { return [...]int{avx2: 12, avx512: 24, neon: 0}[k.isa&3] }

// SolveShifted solves (A + λI)x = g for the eight shifts λ = base + span·grid[s]
// at once, by LDLᵀ. A is the symmetric matrix given by the upper triangle of the
// n×n matrix a. Bit s of definite tells that A + λI is positive definite, and bit
// s of inside that also ‖x‖² ≤ limit.
//
// The length of work is 3 + n(n+3)/2. Column s of it begins with λ, ‖x‖², gᵀx and
// the n entries of x; all but λ are meaningless for a shift that is not definite.
// It must share no memory with another operand.
func (k Kernels) SolveShifted(work [][8]float64, a *Matrix, g []float64, grid *[8]float64, base, span, limit float64) (definite, inside uint8) {
	n := len(g)
	// A valid a holds n² values, so the length of work cannot overflow.
	if !a.is(n, n) || len(work) != 3+n*(n+3)/2 || grid == nil {
		panic(misfit("SolveShifted", a, len(work), n))
	}
	if w := flattenLines(work); n > 0 && overlap(w, g) || overlap(w, grid[:]) || overlap(w, a.Data) && a.touches(w, n) {
		panic(shared("SolveShifted", "the workspace shares memory with another operand, and must not"))
	}
	if n > 0 && n <= k.ShiftedOrder() {
		return solveShiftedSIMD(k.isa, &work[0][0], &work[3+n][0], first(a.Data), a.Stride, first(g), n, grid, base, span, limit)
	}
	for s, fraction := range grid {
		work[0][s] = base + span*fraction
		if solveShiftedGo(work, a, g, s) {
			definite |= 1 << s
			if work[1][s] <= limit {
				inside |= 1 << s
			}
		}
	}
	return definite, inside
}

// solveShiftedGo fills column s of work from its shift, and reports whether it could.
func solveShiftedGo(work [][8]float64, a *Matrix, g []float64, s int) bool {
	x := work[3:][:len(g)]
	// The diagonal of lower holds the reciprocal pivots.
	lower := func(i, j int) *float64 { return &work[3+len(g)+i*(i+1)/2+j][s] }
	var squares, energy float64
	for i, z := range g {
		for j := range i {
			w := a.row(j)[i]
			for m := range j {
				w -= *lower(i, m) * *lower(j, m)
			}
			*lower(i, j) = w
		}
		pivot := a.row(i)[i] + work[0][s]
		for j := range i {
			w := *lower(i, j)
			l := w * *lower(j, j)
			*lower(i, j), pivot, z = l, pivot-l*w, z-l*x[j][s]
		}
		if !(pivot > 0) {
			return false
		}
		*lower(i, i), x[i][s] = 1/pivot, z
	}
	for i := len(g) - 1; i >= 0; i-- {
		v := x[i][s] * *lower(i, i)
		energy += v * x[i][s]
		for j := i + 1; j < len(g); j++ {
			v -= *lower(j, i) * x[j][s]
		}
		x[i][s], squares = v, squares+v*v
	}
	work[1][s], work[2][s] = squares, energy
	return true
}
