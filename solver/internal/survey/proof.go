package survey

import (
	"math"
	"slices"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
)

// A point is proved if its squares are negligible, and F constant. Otherwise the Jacobian must be
// smooth and of full rank, each variable on a bound must press on it, and the Gauss–Newton step
// must leave nothing that matters. That makes the point stationary. It is a minimiser if also
// ‖S‖ < 1, where half the Hessian is I + S in the induced variables; samples of uᵀSu show that.

// Empirical constants of the proof.
const (
	// The point is near a minimiser if the step promises less than this share of the squares.
	nearShare = 1e-7
	// The Jacobian is measured at most this often.
	mostRounds = 3
	// A sample's step raises f by this share of the squares, or by this many times what
	// the rounding of x does.
	sampleShare, sampleGrains = 1e-7, 1e10
	// No sample may be above mostBend. Up to pairedVariables, one for each pair of axes then
	// bounds ‖S‖ by 0.8. In more, samples are scattered, and go on until an S with an eigenvalue
	// below −1 would have left them so small with no more than the given chance.
	mostBend, pairedVariables, chance = 0.2, 3, 1e-6
)

// proof is the state of one.
type proof struct {
	rounds, samples int
	// decrease is what the step promises, and negligible one that does not matter.
	decrease, negligible float64
	// length is a sample's in induced variables, and bend the largest |uᵀSu| so far.
	length, bend float64
	// t is the step to the point asked for, in the model's variables.
	t, u []float64
}

func (p *proof) code(c *codec.Codec) {
	c.Counters(&p.rounds, &p.samples)
	c.Numbers(&p.decrease, &p.negligible, &p.length, &p.bend)
	c.Vectors(p.t)
}

// Negligible returns a decrease that does not matter at a proved point.
func (s *Survey) Negligible() float64 { return s.proof.negligible }

// gauge sets what is negligible, as an inspection would, and the samples' length.
func (s *Survey) gauge() {
	p, m := s.space, &s.model
	final, resolution := p.LeastResolution(), math.Inf(1)
	for k, scale := range p.Scale {
		step := p.FinalStep(final*scale, s.center[p.Free[k]])
		if steps, square := step/m.Steps[k], m.Gram.At(k, k); square > 0 {
			resolution = min(resolution, square*steps*steps)
		}
	}
	if math.IsInf(resolution, 1) {
		resolution = 0
	}
	grain := space.Epsilon * m.Size(p, s.center)
	rounding := max(ending.ValueNoise*math.Abs(s.f), 4*grain*grain, min(grain*math.Sqrt(m.Squares), 1e-10*m.Squares))
	s.proof.negligible = max(s.problem.Tolerance, resolution, rounding)
	s.proof.length = math.Sqrt(max(sampleShare*m.Squares, sampleGrains*grain*grain))
}

// exhausted reports whether the objective is a sum of squares, of which nothing that matters
// is left. What matters is known only near the centre: a variable that loses most of its size
// may take others' effects with it.
func (s *Survey) exhausted() bool {
	p, near := s.problem, true
	for i, x := range s.center {
		near = near && math.Abs(p.Best[i]-x) <= 1e-3*math.Abs(x)
	}
	squares := s.model.F == 0 && !s.term
	return squares && (p.BestF == 0 || s.f <= s.proof.negligible || near && p.BestF <= s.proof.negligible)
}

func (s *Survey) beginProof() descent.Request {
	p, m, e := &s.proof, &s.model, &s.normal
	inverted := s.invert(s.center)
	p.rounds++
	if s.gauge(); s.f == 0 && s.exhausted() {
		return s.giveUp()
	}
	if s.column.noisy || slices.Max(s.column.errors) != 0 || !space.Finite(p.negligible) {
		return s.end(false)
	}
	if !inverted {
		return s.giveUp()
	}
	for k, w := range e.weights {
		p.t[k] = -w * m.Slopes[k]
	}
	e.axes.MulTransVec(p.u, p.t)
	// Without full rank, the step can still exhaust the squares.
	if p.decrease = la.Dot(p.u, p.u); !s.determines() && !(p.decrease > m.Squares/2) {
		return s.giveUp()
	}
	for k, i := range s.space.Free {
		side := s.side(s.center, i)
		pressure := -side * math.Copysign(1, m.Steps[k]) * m.Slopes[k]
		if side != 0 && !(pressure > math.Sqrt(m.Gram.At(k, k))*(2*math.Sqrt(p.decrease)+p.length)) {
			return s.giveUp()
		}
	}
	if !(p.decrease > space.Epsilon*math.Abs(s.f)) && s.determines() {
		return s.nextSample()
	}
	if e.combine(p.t, p.u); !s.place(s.point, p.t) {
		return s.giveUp()
	}
	return s.ask(atStep)
}

// giveUp ends the survey, unless the squares are exhausted. That is judged by the Jacobian,
// which a difference across much of an odd function may have made huge, so one more value checks it.
// That also shows an F which is zero only along the axes.
func (s *Survey) giveUp() descent.Request {
	p, m := &s.proof, &s.model
	if !s.exhausted() {
		return s.end(false)
	}
	for k, i := range s.space.Free {
		if p.t[k] = scattered(k) / 2; m.Gram.At(k, k) > 0 && s.problem.BestF > 0 {
			p.t[k] = p.length * scattered(k) / math.Sqrt(m.Gram.At(k, k))
		}
		if x := s.center[i] + p.t[k]*m.Steps[k]; x < s.space.Lower[i] || x > s.space.Upper[i] {
			p.t[k] = -p.t[k]
		}
	}
	if !s.place(s.point, p.t) {
		return s.end(false)
	}
	return s.ask(atCheck)
}

// predicts reports whether the residuals being told are near the model's. It leaves their miss there.
func (s *Survey) predicts() bool {
	p, m := &s.proof, &s.model
	m.Compare(p.t, &s.problem.Latest)
	return la.Dot(m.Miss, m.Miss) <= p.length*p.length/16
}

// scattered returns a fixed number of size ½ to 1½ that looks unrelated to its neighbours'.
func scattered(i int) float64 {
	v := space.Scattered(i)
	return math.Copysign(0.5, v) + v
}

// place sets x to the end of the step t, and t to what rounding leaves of that. It reports
// whether x is within the bounds; if not, it is the centre.
func (s *Survey) place(x, t []float64) bool {
	copy(x, s.center)
	for k, i := range s.space.Free {
		step := s.model.Steps[k]
		x[i] += t[k] * step
		t[k] = (x[i] - s.center[i]) / step
	}
	if !s.space.Contains(x) {
		copy(x, s.center)
		return false
	}
	return true
}

// takeStep takes in the value f at the end of the step.
func (s *Survey) takeStep(f float64) descent.Request {
	p := &s.proof
	switch {
	case s.exhausted():
		return s.giveUp()
	case !s.determines():
		return s.end(false)
	case p.decrease <= p.negligible:
	case !(math.Abs(s.f-f-p.decrease) <= p.decrease/2+p.negligible):
		return s.end(false)
	case p.decrease > nearShare*s.model.Squares:
		p.samples, p.bend = 0, 0
		return s.again()
	}
	return s.nextSample()
}

// again surveys the step's end.
func (s *Survey) again() descent.Request {
	if s.proof.rounds >= mostRounds {
		return s.end(false)
	}
	return s.beginColumns()
}

// wanted returns how many samples the proof needs, if none is larger than those so far.
func (s *Survey) wanted() int {
	n := s.space.Dim()
	if n <= pairedVariables {
		return n * (n + 1) / 2
	}
	// At worst S has rank one, and a sample is below b with a chance of about √b.
	count := 0
	for left := 1.0; left > chance*chance && count < 100; count++ {
		left *= max(s.proof.bend, 1e-3)
	}
	return count
}

// sample sets x to the point of sample number, and t to the step there. It overwrites proof.u.
func (s *Survey) sample(x, t []float64, number int) (inBounds bool) {
	u, length := s.proof.u, s.proof.length
	if n := len(u); n > pairedVariables {
		for k := range u {
			u[k] = length * scattered(number*n+k)
		}
	} else {
		pair := [...]int{0b1, 0b10, 0b11, 0b100, 0b101, 0b110}[number]
		for k := range u {
			u[k] = length * float64(pair>>k&1)
		}
	}
	s.normal.combine(t, u)
	return s.place(x, t)
}

func (s *Survey) sampleAhead(x []float64, k int) bool {
	if s.stage == atStep {
		k--
	}
	k += s.proof.samples
	return k < s.wanted() && s.sample(x, s.normal.work, k)
}

// nextSample asks for one, or concludes. The step has left S times its length to go.
func (s *Survey) nextSample() descent.Request {
	p := &s.proof
	switch more := p.samples < s.wanted(); {
	case more && s.sample(s.point, p.t, p.samples):
		return s.ask(atSample)
	case more:
		return s.end(false)
	case p.decrease*(4*p.bend*p.bend+1e-6) > p.negligible:
		return s.again()
	}
	return s.end(true)
}

// takeSample takes in the value f at a sample.
func (s *Survey) takeSample(f float64) descent.Request {
	p, m := &s.proof, &s.model
	if !descent.Usable(f) || !s.predicts() {
		return s.end(false)
	}
	term := s.problem.Latest.F - m.F - la.Dot(m.Terms, p.t)
	bend := math.Abs(2*la.Dot(m.Residuals(), m.Miss)+term) / (p.length * p.length)
	if !(bend <= mostBend) {
		return s.end(false)
	}
	p.bend = max(p.bend, bend)
	p.samples++
	return s.nextSample()
}
