package solver

import "math"

// Empirical constants for variables whose first step is too short to matter.
const (
	// An axis is faint if its probe moves f by less than this share of the most
	// that any probe does. It is then widened until it reaches clearShare.
	faintShare, clearShare = 1e-4, 1e-2
	// A probe should move f by at least this share of |f|.
	ordinaryShare = 1e-3
	widenings     = 12
)

// response returns how far the probe on axis j moved f; NaN if it failed.
func (s *Solver) response(j int) float64 { return math.Abs(s.probes.values[1+j] - s.probes.values[0]) }

// ordinaryResponse returns what a probe of the right length might do to f.
func (s *Solver) ordinaryResponse() float64 {
	size, most := math.Abs(s.probes.values[0]), 0.0
	for j := range s.z {
		if r := s.response(j); r > most {
			most = r
		}
	}
	return max(most, ordinaryShare*size)
}

func (s *Solver) isFaint(j int, share float64) bool {
	return s.response(j) <= share*s.ordinaryResponse()
}

// askWider asks for a longer probe on the present axis, and reports whether there
// is one to try. The longest is what a zero in x0 would have been given.
func (s *Solver) askWider() bool {
	p := &s.probes
	j, _ := s.axis()
	span := s.space.width(j)
	if span > farBound {
		span = s.space.magnitude(s.start)
	}
	now := max(math.Abs(p.lengths[j]), p.tooNarrow)
	next := min(s.run.radius*span/s.space.scale[j], 1e290)
	if r := s.response(j); r > 0 {
		next = min(next, now*(2*clearShare*s.ordinaryResponse()/r))
	}
	if next >= p.tooWide {
		// The answer is more likely near the wide end: first try just below that.
		if next = math.Sqrt(now) * math.Sqrt(p.tooWide); p.cuts <= probeCuts {
			next = max(next, p.tooWide/30)
		}
	}
	if p.cuts++; p.cuts > widenings || !(next > 5*now) {
		return false
	}
	s.askProbe(s.fit(j, math.Copysign(next, p.lengths[j])))
	return true
}

// takeWider takes in the value f at a widened probe. A probe that f ignores
// altogether is no evidence for a wider scale.
func (s *Solver) takeWider(f float64) {
	p := &s.probes
	j, _ := s.axis()
	again := true
	switch change, ordinary := math.Abs(f-p.values[0]), s.ordinaryResponse(); {
	case !usable(f) && !p.turned && math.IsInf(p.tooWide, 1):
		p.turned = true // a zero is often the edge of f's domain
		s.askProbe(s.fit(j, -p.length))
		return
	case !usable(f) || f > p.values[0] && change > 10*ordinary && ordinary > 0:
		p.tooWide = math.Abs(p.length)
	case change > s.response(j):
		s.acceptProbe(f)
		again = s.isFaint(j, clearShare/10)
	default:
		p.tooNarrow = math.Abs(p.length)
	}
	if !again || !s.askWider() {
		p.turn++
		s.nextProbe()
	}
}

// correctScale gives each variable the scale at which its probe is one radius long.
func (s *Solver) correctScale() {
	p, points := &s.space, s.probes.points
	for j, length := range s.probes.lengths {
		factor := math.Abs(length) / s.run.radius
		if factor == 1 || !(factor > 0 && finite(factor)) || math.IsNaN(s.response(j)) {
			continue
		}
		scale, low, high := p.scale[j], p.low[j], p.high[j]
		p.scale[j] *= factor
		p.rescale()
		for k := range points.Rows() {
			switch z := &points.Row(k)[j]; {
			case *z <= low:
				*z = p.low[j]
			case *z >= high:
				*z = p.high[j]
			default:
				*z = min(max(*z*(scale/p.scale[j]), p.low[j]), p.high[j])
			}
		}
	}
}

// chooseUnit picks the power of two that brings the probes' differences near 1.
// Paper's thresholds are absolute, so it keeps the user's unit unless that is extreme.
func (s *Solver) chooseUnit() {
	const least, most = -4, 40 // the exponents that Paper takes as they are
	r := &s.run
	sum, count := 0, 0
	for j := range s.z {
		if response := s.response(j); response > 0 {
			_, exponent := math.Frexp(response)
			sum, count = sum+exponent, count+1
		}
	}
	_, size := math.Frexp(r.bestF)
	exponent := size
	if count > 0 {
		exponent = int(math.Floor(float64(sum) / float64(count)))
	}
	if r.bestF != 0 {
		exponent = max(exponent, size-60)
	}
	switch {
	case s.opt.Method != Paper:
	case exponent < least:
		exponent -= most / 2
	default:
		exponent = max(0, exponent-most)
	}
	r.unit = math.Ldexp(1, -min(max(exponent, -1000), 1000))
	r.evidence = newEvidence()
	s.curvature.forget()
	if s.archive != nil {
		s.archive.Clear()
	}
}
