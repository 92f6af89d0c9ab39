package metric

import "math"

// updatePlane is the spectral rule's update for two variables, in closed form. It
// declines, and changes nothing, where the floor or the cap would act or the
// scale is extreme. b is the induced Hessian.
func (s *Selector) updatePlane(m *Metric, b00, b01, b11 float64) bool {
	r0, r1 := (*[2]float64)(m.factor.Row(0)), (*[2]float64)(m.factor.Row(1))
	// G = RRᵀ has determinant 1, and H = RᵀBR has the eigenvalues of BG.
	g00, g01, g11 := r0[0]*r0[0]+r0[1]*r0[1], r0[0]*r1[0]+r0[1]*r1[1], r1[0]*r1[0]+r1[1]*r1[1]
	det, trace := b00*b11-b01*b01, b00*g00+2*b01*g01+b11*g11
	size := math.Abs(det)
	square := trace*trace + 2*(size-det) // of |λ₁| + |λ₂|
	if !(size > 1e-100 && size < 1e100 && square <= s.limits.Condition*size && s.limits.Floor*s.limits.Floor*square <= size*size) {
		return false
	}

	// The relative matrix is C = [mean+half c01; c01 mean−half], of determinant unit.
	c00, c01, c11, unit := b00, b01, b11, size
	if det < 0 {
		// |H| is a multiple of H² + |det H|·I, which is BGB + |det B|·G⁻¹ here.
		p00, p01, p10, p11 := b00*g00+b01*g01, b00*g01+b01*g11, b01*g00+b11*g01, b01*g01+b11*g11
		c00, c01, c11 = p00*b00+p01*b01+size*g11, p00*b01+p01*b11-size*g01, p10*b01+p11*b11+size*g00
		unit *= square
	} else if b00 < 0 {
		c00, c01, c11 = -c00, -c01, -c11
	}
	mean, half := (c00+c11)/2, (c00-c11)/2
	gap := math.Sqrt(half*half + c01*c01)
	if !(gap > 1e-16*mean) {
		return gap >= 0 // the metric is at its target
	}

	// C's eigenvalues are e^±L after normalising, and the step is W = C^(ω/2).
	stretch := s.fullStretch
	if top := (mean + gap) * (mean + gap); top < s.fullRatio*unit {
		stretch = math.Exp(s.limits.Fraction / 4 * math.Log(top/unit))
	}
	if !(stretch < 100) {
		return false // W would lose its short axis to cancellation
	}
	cosh, sinh := (stretch+1/stretch)/2, (stretch-1/stretch)/2*(1/gap)
	w00, w01, w11 := cosh+sinh*half, sinh*c01, cosh-sinh*half
	*r0, *r1 = [2]float64{w00*r0[0] + w01*r1[0], w00*r0[1] + w01*r1[1]}, [2]float64{w01*r0[0] + w11*r1[0], w01*r0[1] + w11*r1[1]}
	for i := range 2 {
		v := (*[2]float64)(m.inverse.Row(i))
		v[0], v[1] = v[0]*w11-v[1]*w01, v[1]*w00-v[0]*w01
	}
	return true
}
