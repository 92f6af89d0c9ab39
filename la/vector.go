package la

import (
	"math"

	"github.com/matro-go/matro/asm"
)

// Dot returns xᵀy. It panics if the lengths differ.
func Dot(x, y []float64) float64 { return asm.Path().Dot(x, y) }

// AddScaled sets dst += αx. The two may overlap. It panics if the lengths differ.
func AddScaled(dst []float64, alpha float64, x []float64) { asm.Path().AddScaled(dst, alpha, x) }

// Scale sets dst = αx. The two may overlap. It panics if the lengths differ.
func Scale(dst []float64, alpha float64, x []float64) { asm.Path().Scale(dst, alpha, x) }

// ClampedStep sets dst = min(max(x + t·step, lower), upper), for bounds that are
// not NaN. No entry of dst is NaN: such a sum gives the lower bound, even an
// infinite one. Where step is zero the sum is x, whatever t is. Dst may overlap
// any operand. It panics if the lengths differ.
func ClampedStep(dst, x []float64, t float64, step, lower, upper []float64) {
	asm.Path().ClampedStep(dst, x, t, step, lower, upper)
}

// FiniteStep is [ClampedStep] for the bounds ±MaxFloat64, and reads half as much memory. It
// panics if dst overlaps x or step without being the same slice.
func FiniteStep(dst, x []float64, t float64, step []float64) { asm.Path().FiniteStep(dst, x, t, step) }

// Norm returns ‖x‖₂, without overflow or underflow in the squares. It is NaN
// if an entry is NaN.
func Norm(x []float64) float64 {
	if s := Dot(x, x); s > 1e-280 && s < 1e280 {
		return math.Sqrt(s)
	}
	return scaledNorm(x)
}

// scaledNorm returns ‖x‖₂ from the entries divided by the largest.
func scaledNorm(x []float64) float64 {
	var largest, sum float64
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	if largest == 0 || math.IsInf(largest, 1) {
		return largest
	}
	for _, v := range x {
		sum += (v / largest) * (v / largest)
	}
	return largest * math.Sqrt(sum)
}
