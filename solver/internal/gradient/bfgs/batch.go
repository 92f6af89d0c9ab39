package bfgs

import (
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
)

// Empirical constants of a search with several workers.
const (
	// A ladder has this many steps, as far as there are workers.
	leastRungs, mostRungs = 3, 24
	// Its longest step is ladderSpan times its shortest, and its middle one ladderMiddle times
	// the step that a single worker would try.
	ladderSpan, ladderMiddle = 30, 1.4
	mostLadders              = 12
)

// ladder is a search whose trials do not wait for each other: each is rise times the last.
type ladder struct {
	rungs int // 0 for one trial at a time
	rise  float64
	// rung is the trial being made, and last the one before it.
	rung int
	last trial
}

func (l *ladder) code(c *codec.Codec) {
	c.Count("the rung", &l.rung, l.rungs)
	c.Numbers(&l.last.t, &l.last.f)
}

// beginLadder starts one that has t in the middle.
func (s *search) beginLadder(t float64) {
	for range (s.rungs - 1) / 2 {
		t /= s.rise
	}
	s.next, s.rung, s.last = t, 0, trial{}
}

// climb takes in the value f at a rung, sets the next, and reports whether one is worth trying.
func (s *search) climb(f, negligible float64) bool {
	p := trial{s.next, f}
	s.trials++
	if f < s.best.f {
		s.below, s.best, s.above = s.last, p, trial{}
	} else if s.above.t == 0 {
		s.above = p
	}
	s.last, s.next = p, s.next*s.rise
	s.rung++
	if s.rung < s.rungs {
		return true
	}
	s.rung = 0
	if s.trials >= mostLadders*s.rungs {
		return false
	}
	if s.best.t > 0 {
		return s.above.t == 0
	}
	s.beginLadder(min(max(s.fromSlope(s.above), 1e-3*s.above.t), s.above.t/math.Sqrt(ladderSpan)/s.rise))
	s.above.t = 0
	return s.next*s.square > negligible && s.next > 1e-10*s.first
}

// interpolate moves the best trial to the vertex of the parabola through its neighbours,
// and reports whether that is far enough to matter.
func (s *search) interpolate() bool {
	a, b, c := s.below, s.best, s.above
	if a.t == 0 {
		a.f = s.origin
	}
	t := vertex(a, b, c)
	if !(c.t > 0 && t > a.t && t < c.t && math.Abs(t-b.t) > s.share*b.t) {
		return false
	}
	left, right := (b.f-a.f)/(b.t-a.t), (c.f-b.f)/(c.t-b.t)
	s.best = trial{t, b.f - (right-left)/(c.t-a.t)*(t-b.t)*(t-b.t)}
	if t > b.t {
		s.below = b
	} else {
		s.above = b
	}
	return true
}

// acceptVertex is accept for the vertex, which has no value yet. That comes in the same batch
// as the probes around it, unless it would cost a round of its own.
func (d *Descent) acceptVertex() descent.Request {
	if _, known := d.search.slopeAtBest(); d.wantsFreeSlope && !known || !d.search.interpolate() {
		return d.accept()
	}
	next := d.accept()
	if d.phase == probing {
		d.phase, d.t = confirming, 0
	}
	return next
}

// confirm takes in that value. If the parabola has misled, the descent goes on from the best point.
func (d *Descent) confirm(f float64) descent.Request {
	if !(f-d.f < (d.search.origin-d.f)/2) {
		copy(d.x, d.problem.Best)
		d.f = d.problem.BestF
		d.holdOnBounds()
		return d.probeAll(d.probes.length)
	}
	d.f, d.phase, d.t = f, probing, d.probes.length*d.axes.Size
	return descent.Request{Want: descent.Value}
}

// Ahead is that of a [descent.Asker]: the rest of a round of probes, or of a ladder.
func (d *Descent) Ahead(x []float64, k int) bool {
	t, along := d.probes.length*d.axes.Size, d.along
	switch s := &d.search; {
	case d.phase == searching && s.rung+k < s.rungs:
		for t = s.next; k > 0; k-- {
			t *= s.rise
		}
		t *= -d.axes.Size
	case d.phase == sounding && d.test.count+k < len(d.test.rises):
		t = float64(d.test.count+k+1) * d.test.unit
	case d.phase != probing && d.phase != confirming:
		return false
	case d.untested && k == 1:
		t *= testLength
	default:
		if d.untested || d.phase == confirming {
			k--
		}
		j := d.probes.axis
		for ; k > 0 && j < len(d.x); k-- {
			j = d.axisAfter(j)
		}
		if j == len(d.x) {
			return false
		}
		along = d.axes.Row(j)
	}
	t, d.t, along, d.along = d.t, t, d.along, along
	d.Point(x)
	d.t, d.along = t, along
	return true
}

// Foresee is that of a [descent.Foreseer].
func (d *Descent) Foresee(x []float64, k int) bool {
	if k > 1 {
		return d.Ahead(x, k-1)
	}
	d.Begin(descent.First, d.space.Radius)
	d.Point(x)
	return true
}
