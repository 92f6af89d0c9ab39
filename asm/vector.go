package asm

import "fmt"

// Below these lengths a Go loop beats a call into assembly, whose vector loads
// must wait for any scalar stores to the same memory (BenchmarkChain in la).
const (
	shortDot    = 17
	shortUpdate = 8
)

// longDot is the length beyond which Dot is a preemption point.
const longDot = 1024

// Dot returns xᵀy. The lengths must be equal.
//
//go:nosplit
func (k Kernels) Dot(x, y []float64) (sum float64) {
	if len(x) != len(y) {
		panic(unequal("Dot", len(x), len(y)))
	}
	if len(x) < shortDot {
		switch len(x) {
		case 2:
			return x[1]*y[1] + x[0]*y[0]
		case 3:
			return (x[2]*y[2] + x[1]*y[1]) + x[0]*y[0]
		case 4:
			return (x[3]*y[3] + x[2]*y[2]) + (x[1]*y[1] + x[0]*y[0])
		}
		i := len(x) - 1
		for ; i > 0; i -= 2 {
			sum += x[i]*y[i] + x[i-1]*y[i-1]
		}
		if i == 0 {
			sum += x[0] * y[0]
		}
		return sum
	}
	if len(x) > longDot {
		return k.dotInPieces(x, y)
	}
	if k.isa == pure {
		return dotGo(x, y)
	}
	return dotSIMD(k.isa, first(x), first(y), len(x))
}

// AddScaled sets dst += αx. The lengths must be equal. The two may overlap.
func (k Kernels) AddScaled(dst []float64, alpha float64, x []float64) {
	if len(dst) != len(x) {
		panic(unequal("AddScaled", len(dst), len(x)))
	}
	switch {
	case staggered(dst, x):
		k.updateStaggered(dst, alpha, x, true)
	case len(x) < shortUpdate || k.isa == pure:
		addScaledGo(dst, alpha, x)
	case len(x) > vectorPiece:
		k.updateInPieces(dst, alpha, x, true)
	default:
		addScaledSIMD(k.isa, first(dst), first(x), len(x), alpha)
	}
}

// Scale sets dst = αx. The lengths must be equal. The two may overlap.
func (k Kernels) Scale(dst []float64, alpha float64, x []float64) {
	if len(dst) != len(x) {
		panic(unequal("Scale", len(dst), len(x)))
	}
	switch {
	case staggered(dst, x):
		k.updateStaggered(dst, alpha, x, false)
	case len(x) < shortUpdate || k.isa == pure:
		scaleGo(dst, alpha, x)
	case len(x) > vectorPiece:
		k.updateInPieces(dst, alpha, x, false)
	default:
		scaleSIMD(k.isa, first(dst), first(x), len(x), alpha)
	}
}

// update is AddScaled or, without add, Scale, in one call that checks nothing.
func (k Kernels) update(dst []float64, alpha float64, x []float64, add bool) {
	switch {
	case k.isa == pure && add:
		addScaledGo(dst, alpha, x)
	case k.isa == pure:
		scaleGo(dst, alpha, x)
	case add:
		addScaledSIMD(k.isa, first(dst), first(x), len(x), alpha)
	default:
		scaleSIMD(k.isa, first(dst), first(x), len(x), alpha)
	}
}

//go:noinline
func unequal(kernel string, a, b int) string {
	return fmt.Sprintf("asm: %s: lengths %d and %d differ", kernel, a, b)
}

//go:noinline
func unequalAmong(kernel string, lengths ...int) string {
	return "asm: " + kernel + ": lengths " + list(lengths) + " differ"
}
