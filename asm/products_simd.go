//go:build (amd64 || arm64) && !purego

package asm

// The assembly behind the vector and matrix products. It checks nothing, and
// needs every dimension to be positive.

//go:noescape
func dotSIMD(set isa, x, y *float64, n int) (sum float64)

//go:noescape
func addScaledSIMD(set isa, dst, x *float64, n int, alpha float64)

//go:noescape
func scaleSIMD(set isa, dst, x *float64, n int, alpha float64)

//go:noescape
func clampedStepSIMD(set isa, dst, x, step, lower, upper *float64, n int, t float64)

//go:noescape
func finiteStepSIMD(set isa, dst, x, step *float64, n int, t, lower, upper float64)

//go:noescape
func mulVecSIMD(set isa, m *Matrix, dst, x *float64)

//go:noescape
func mulTransVecSIMD(set isa, m *Matrix, dst, x *float64)

//go:noescape
func colDistancesSIMD(set isa, m *Matrix, dst, x *float64)

//go:noescape
func addOuterSIMD(set isa, m *Matrix, u, v *float64, alpha float64)

//go:noescape
func addOuterMulTransVecSIMD(set isa, m *Matrix, dst, x, u, v *float64, alpha float64)

//go:noescape
func mulSIMD(set isa, m *Matrix, a *float64, rowStep, sumStep int, b *float64, bStride, terms int, add bool)

//go:noescape
func copySIMD(set isa, m, a *Matrix)

//go:noescape
func transposeSIMD(m, a *Matrix)
