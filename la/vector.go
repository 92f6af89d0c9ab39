package la

import "math"

// Dot returns xᵀy.
func Dot(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// AddScaled sets dst += αx.
func AddScaled(dst []float64, alpha float64, x []float64) {
	for i, v := range x {
		dst[i] += alpha * v
	}
}

// Scale sets dst = αx. The two may be the same slice.
func Scale(dst []float64, alpha float64, x []float64) {
	for i, v := range x {
		dst[i] = alpha * v
	}
}

// Norm returns ‖x‖₂, without overflow or underflow in the squares.
func Norm(x []float64) (norm float64) {
	if s := Dot(x, x); s > 1e-280 && s < 1e280 {
		return math.Sqrt(s)
	}
	for _, v := range x {
		norm = math.Hypot(norm, v)
	}
	return norm
}
