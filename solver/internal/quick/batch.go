package quick

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
)

// Empirical constants of a search with several workers.
const (
	// A ladder has this many steps, as far as there are workers.
	leastRungs, mostRungs = 3, 24
	// Its longest step is this many times its shortest, and it tries at most this many ladders.
	ladderSpan, mostLadders = 30, 12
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
	if s.trials++; f < s.best.f {
		s.below, s.best, s.above = s.last, p, trial{}
	} else if s.above.t == 0 {
		s.above = p
	}
	s.last, s.next = p, s.next*s.rise
	if s.rung++; s.rung < s.rungs {
		return true
	}
	if s.rung = 0; s.trials >= mostLadders*s.rungs {
		return false
	}
	if s.best.t > 0 {
		return s.above.t == 0
	}
	s.beginLadder(min(max(s.fromSlope(s.above), 1e-3*s.above.t), s.above.t/math.Sqrt(ladderSpan)/s.rise))
	s.above.t = 0
	return s.next*s.square > negligible && s.next > 1e-10*s.first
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
	case d.phase == testing && d.test.count+k < len(d.test.rises):
		t = float64(d.test.count+k+1) * d.test.unit
	case d.phase != probing:
		return false
	case d.untested && k == 1:
		t *= testLength
	default:
		if d.untested {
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
	la.ClampedStep(x, d.x, t, along, d.space.Lower, d.space.Upper)
	return true
}
