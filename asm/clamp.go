package asm

import "math"

// From length 5 to shortStep, the assembly of ClampedStep reads everything before
// it writes. The generators know these values.
const shortStep = 12

// ClampedStep sets dst = min(max(x + t·step, lower), upper). The lengths must be
// equal, and no bound may be NaN. Where step is zero the sum is x, even for a t
// that is not finite, and a sum that is NaN counts as −∞. Dst may share memory
// with any operand.
func (k Kernels) ClampedStep(dst, x []float64, t float64, step, lower, upper []float64) {
	n := len(dst)
	if len(x) != n || len(step) != n || len(lower) != n || len(upper) != n {
		panic(unequalAmong("ClampedStep", n, len(x), len(step), len(lower), len(upper)))
	}
	// The smallest lengths too read everything before they write.
	switch {
	case math.IsNaN(t - t):
	case n > 4:
		if k.isa != pure && (n <= shortStep || n <= vectorPiece &&
			!staggered(dst, x) && !staggered(dst, step) && !staggered(dst, lower) && !staggered(dst, upper)) {
			clampedStepSIMD(k.isa, first(dst), first(x), first(step), first(lower), first(upper), n, t)
			return
		}
	case n == 2:
		dst[0], dst[1] = clamp(x[0]+t*step[0], lower[0], upper[0]), clamp(x[1]+t*step[1], lower[1], upper[1])
		return
	case n == 3:
		y0 := clamp(x[0]+t*step[0], lower[0], upper[0])
		y1 := clamp(x[1]+t*step[1], lower[1], upper[1])
		y2 := clamp(x[2]+t*step[2], lower[2], upper[2])
		dst[0], dst[1], dst[2] = y0, y1, y2
		return
	case n == 4:
		y0 := clamp(x[0]+t*step[0], lower[0], upper[0])
		y1 := clamp(x[1]+t*step[1], lower[1], upper[1])
		y2 := clamp(x[2]+t*step[2], lower[2], upper[2])
		y3 := clamp(x[3]+t*step[3], lower[3], upper[3])
		dst[0], dst[1], dst[2], dst[3] = y0, y1, y2, y3
		return
	case n == 1:
		dst[0] = clamp(x[0]+t*step[0], lower[0], upper[0])
		return
	}
	k.clampedStepAny(dst[:n:n], x[:n:n], t, step[:n:n], lower[:n:n], upper[:n:n])
}

// FiniteStep is [Kernels.ClampedStep] for the bounds ±MaxFloat64, and reads half as much memory.
// Dst is x or step, or shares no memory with them.
func (k Kernels) FiniteStep(dst, x []float64, t float64, step []float64) {
	n := len(dst)
	switch {
	case len(x) != n || len(step) != n:
		panic(unequalAmong("FiniteStep", n, len(x), len(step)))
	case n > 0 && (staggered(dst, x) || staggered(dst, step)):
		panic(shared("FiniteStep", "the destination overlaps an operand, and must then be the same slice"))
	case k.isa == pure || n <= 4 || math.IsNaN(t-t):
		finiteStepGo(dst, x, t, step)
	case n <= vectorPiece:
		finiteStepSIMD(k.isa, first(dst), first(x), first(step), n, t, -math.MaxFloat64, math.MaxFloat64)
	default:
		k.finiteStepInPieces(dst, x, t, step)
	}
}

func (k Kernels) finiteStepInPieces(dst, x []float64, t float64, step []float64) {
	for p := vectorTiling(len(dst)); p.next(); {
		finiteStepSIMD(k.isa, &dst[p.left], &x[p.left], &step[p.left], p.cols, t, -math.MaxFloat64, math.MaxFloat64)
	}
}

// clamp returns min(max(v, lower), upper), in which a NaN counts as −∞.
func clamp(v, lower, upper float64) float64 {
	if !(v > lower) {
		v = lower
	}
	if v > upper {
		v = upper
	}
	return v
}

// clampedStepAny is ClampedStep for any t, and for vectors of any length in any memory.
func (k Kernels) clampedStepAny(dst, x []float64, t float64, step, lower, upper []float64) {
	if staggered(dst, x) || staggered(dst, step) || staggered(dst, lower) || staggered(dst, upper) {
		k.clampedStepStrips(dst, x, t, step, lower, upper)
	} else {
		k.clampedStepInPieces(dst, x, t, step, lower, upper)
	}
}

// clampedStepInPieces needs each operand to be dst or apart from it.
func (k Kernels) clampedStepInPieces(dst, x []float64, t float64, step, lower, upper []float64) {
	switch {
	case math.IsNaN(t - t):
		for i := range dst {
			v := x[i]
			if step[i] != 0 {
				v += t * step[i]
			}
			dst[i] = clamp(v, lower[i], upper[i])
		}
	case k.isa == pure:
		clampedStepGo(dst, x, t, step, lower, upper)
	default:
		for p := vectorTiling(len(dst)); p.next(); {
			i := p.left
			clampedStepSIMD(k.isa, &dst[i], &x[i], &step[i], &lower[i], &upper[i], p.cols, t)
		}
	}
}

// clampedStepStrips serves a dst that overlaps operands in part, perhaps on both
// sides. A strip that would overwrite the rest of an operand waits in this frame
// while a recursive call works out the others.
func (k Kernels) clampedStepStrips(dst, x []float64, t float64, step, lower, upper []float64) {
	var held [strip]float64
	for len(dst) > 0 {
		n := min(len(dst), strip)
		k.clampedStepInPieces(held[:n], x, t, step, lower, upper)
		out := dst[:n]
		dst, x, step, lower, upper = dst[n:], x[n:], step[n:], lower[n:], upper[n:]
		if overlap(out, x) || overlap(out, step) || overlap(out, lower) || overlap(out, upper) {
			k.clampedStepStrips(dst, x, t, step, lower, upper)
			dst = nil
		}
		copy(out, held[:])
	}
}
