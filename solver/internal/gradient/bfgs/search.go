package bfgs

import (
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
)

// Empirical constants of the search.
const (
	// A step without a decrease is cut to between these shares, and one with a decrease
	// grows by at most the third.
	deepestCut, lightestCut, longestLeap = 0.1, 0.5, 6
	// In 8 variables, a search stops when the next step would differ by less than this
	// share. The more that slopes cost, the more an accurate search pays.
	accuracy                    = 0.05
	mostTrials, mostRefinements = 24, 3
	// f decays if its logarithm falls at a rate that is constant to this share, and the
	// step then grows by this factor.
	decayShare, decayLeap = 0.3, 3
	// The slope at the best trial is known if the cubic term adds at most this share of the first.
	cubicShare = 0.05
	// f is tested for roughness if the search ends below this share of its first step, unless
	// it has gained between these shares of what the slope promised.
	suspectShare        = 0.05
	leastGain, mostGain = 0.3, 1.2
)

// trial is a point x − t·Sᵀg of the ray, and its value.
type trial struct{ t, f float64 }

// search looks for the lowest point on the ray.
type search struct {
	// square is ‖g‖², which is minus the slope at t = 0, and origin the value there.
	square, origin float64
	// next is being tried, first was tried first, and steps within share of each other are alike.
	next, first, share float64
	// best is the lowest trial, or the origin. below and above are its neighbours;
	// above.t is 0 if there is none.
	best, below, above trial
	// older is the neighbour that below has replaced.
	older               trial
	trials, refinements int
	ladder
}

func (s *search) code(c *codec.Codec) {
	c.Numbers(&s.square, &s.origin, &s.next, &s.first)
	s.ladder.code(c)
	for _, p := range [...]*trial{&s.best, &s.below, &s.above, &s.older} {
		c.Numbers(&p.t, &p.f)
	}
	c.Counters(&s.trials, &s.refinements)
}

func newSearch(n, workers int) (s search) {
	s.share = accuracy * math.Sqrt(8/float64(n))
	if workers >= leastRungs {
		s.rungs = min(workers, mostRungs)
		s.rise = math.Pow(ladderSpan, 1/float64(s.rungs-1))
	}
	return s
}

// begin starts from the value origin, with the step t.
func (s *search) begin(origin, square, t float64) {
	s.origin, s.square, s.next, s.first, s.best.f = origin, square, t, t, origin
	if s.rungs > 0 {
		s.beginLadder(ladderMiddle * t)
	}
	s.trials, s.refinements = 0, 0
	s.best.t, s.below.t, s.above.t, s.older.t = 0, 0, 0, 0
}

func (d *Descent) askTrial() descent.Request {
	d.phase, d.t, d.along = searching, -d.search.next*d.axes.Size, d.ray
	return descent.Request{Want: descent.Value}
}

// takeTrial takes in the value f at a point of the ray.
func (d *Descent) takeTrial(f float64) descent.Request {
	s := &d.search
	if !descent.Usable(f) {
		f = math.Inf(1)
	}
	if s.rungs > 0 && s.climb(f, d.negligible()) {
		return d.askTrial()
	}
	if s.rungs == 0 && s.choose(f, d) {
		return d.askTrial()
	}
	switch {
	case s.best.t == 0 && s.square*s.first <= 1e5*d.negligible():
		return descent.Ended(ending.Converged)
	case s.best.t < suspectShare*s.first && !s.bearsOutSlope():
		length := math.Sqrt(s.square)
		d.t = -d.probes.length / length * d.axes.Size
		return d.beginTest(false, -d.probes.length*length)
	case s.rungs > 0:
		return d.acceptVertex()
	}
	return d.accept()
}

func (s *search) enter(p trial) {
	s.trials++
	switch {
	case p.f < s.best.f && p.t > s.best.t:
		s.older, s.below, s.best = s.below, s.best, p
	case p.f < s.best.f:
		s.above, s.best = s.best, p
	case p.t > s.best.t:
		s.above = p
	default:
		s.older, s.below = s.below, p
	}
}

// choose takes in the value f at a trial, sets the next, and reports whether one is worth making.
func (s *search) choose(f float64, d *Descent) bool {
	s.enter(trial{s.next, f})
	best := s.best
	switch {
	case s.trials >= mostTrials:
		return false
	case best.t == 0:
		t := s.above.t
		s.next = min(max(s.fromSlope(s.above), deepestCut*t), lightestCut*t)
		return s.next*s.square > d.negligible() && s.next > 1e-10*s.first
	case s.above.t > 0:
		s.refinements++
		if s.refinements > mostRefinements || math.IsInf(s.above.f, 1) {
			return false
		}
		if s.below.t == 0 {
			s.next = s.fromCubic(best, s.above)
		} else {
			s.next = vertex(s.below, best, s.above)
		}
		s.next = min(max(s.next, s.below.t+0.1*(best.t-s.below.t)), best.t+0.9*(s.above.t-best.t))
	case s.below.t == 0:
		s.next = min(s.fromSlope(best), longestLeap*best.t)
	case s.decays(s.below, best):
		s.next = best.t * decayLeap
	case s.older.t > 0 && s.decays(s.older, s.below) && best.f > 0 && best.t > 2*s.below.t:
		// The leap has passed the end of the decay, and may be far out on a plateau.
		end := s.below.t * (math.Log(s.origin/best.f) + 2) / math.Log(s.origin/s.below.f)
		s.next = min(end, best.t)
	default:
		s.next = min(vertex(s.older, s.below, best), longestLeap*best.t)
		s.next = max(s.next, s.below.t+0.1*(best.t-s.below.t))
	}
	return math.Abs(s.next-best.t) > s.share*best.t
}

// The next trial waits on the formulas below. They multiply by reciprocals of the steps, which the
// processor can work out while f is still being evaluated.

// fromSlope returns the minimiser of the parabola through the origin, with its slope, and p.
func (s *search) fromSlope(p trial) float64 {
	bend := (p.f-s.origin)*(1/p.t) + s.square
	if !(bend > 0) {
		return math.Inf(1)
	}
	return s.square * p.t / 2 / bend
}

// cubic returns the coefficients of t² and t³ in the cubic through the origin, with its slope,
// p and q. They are in units of the slope.
func (s *search) cubic(p, q trial) (c2, c3 float64) {
	per, perP, perQ := 1/s.square, 1/p.t, 1/q.t
	a, b := ((p.f-s.origin)*(per*perP)+1)*perP, ((q.f-s.origin)*(per*perQ)+1)*perQ
	c3 = (b - a) * (1 / (q.t - p.t))
	return a - c3*p.t, c3
}

// fromCubic returns the minimiser of that cubic.
func (s *search) fromCubic(p, q trial) float64 {
	c2, c3 := s.cubic(p, q)
	return 1 / (c2 + math.Sqrt(c2*c2+3*c3))
}

// vertex returns the minimiser of the parabola through three trials in order, or +Inf.
func vertex(a, b, c trial) float64 {
	left, right := (b.f-a.f)*(1/(b.t-a.t)), (c.f-b.f)*(1/(c.t-b.t))
	if !(right > left) {
		return math.Inf(1)
	}
	return (a.t+b.t)/2 - left/(right-left)*((c.t-a.t)/2)
}

// slopeAtBest returns the derivative in t at the best trial, and whether it can be trusted.
func (s *search) slopeAtBest() (slope float64, known bool) {
	if s.trials < 2 {
		return 0, false
	}
	other := s.above
	if other.t == 0 || s.below.t > 0 && s.best.t-s.below.t < other.t-s.best.t {
		other = s.below
	}
	c2, c3 := s.cubic(s.best, other)
	return s.square * (s.best.t*(2*c2+3*c3*s.best.t) - 1), math.Abs(c3*s.best.t*(s.best.t-other.t)) <= cubicShare
}

// ratio returns the best trial's decrease over the one that the model predicts for
// the first.
func (s *search) ratio() float64 {
	return (s.origin - s.best.f) / (s.square * s.first * (1 - s.first/2))
}

// decays reports whether two trials show f falling as an exponential does,
// which a parabola would follow only by a crawl.
func (s *search) decays(p, q trial) bool {
	if !(q.f > 0 && q.f < s.origin/3) {
		return false
	}
	rate, earlier := math.Log(s.origin/q.f)/q.t, math.Log(s.origin/p.f)/p.t
	first := s.square / s.origin
	return math.Abs(rate-earlier) < decayShare*earlier && math.Abs(rate-first) < decayShare*first
}

// bearsOutSlope reports whether the best trial shows that the probes' slope was right.
func (s *search) bearsOutSlope() bool {
	share := (s.origin - s.best.f) / (s.best.t * s.square)
	return share > leastGain && share < mostGain
}
