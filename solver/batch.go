package solver

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// A batch is the point that the driver wants, and those that it expects to want next. The
// ledger enters all their values as they come. The driver is then told them one at a time,
// for as long as it asks for points that have one, so it needs to know nothing of batches.

// maxBatchValues bounds Workers times Residuals.
const maxBatchValues = 1 << 26

var errNoBatch = errors.New("solver: TellBatch was called with no batch outstanding, must follow an AskBatch that returned points")

// AskBatch returns up to Options.Workers points, whose evaluations do not depend on each
// other, or none once the run has ended. They stay the same until they have their values.
// Each call refills the same slices, which the caller may overwrite.
func (s *Solver) AskBatch() [][]float64 {
	b := s.batch
	if b == nil {
		x, ok := s.Ask()
		s.report.single[0] = x
		if !ok {
			return nil
		}
		return s.report.single[:]
	}
	if !s.settle() {
		return nil
	}
	if b.waiting == 0 {
		s.ledger.asked = false
		b.gather(&s.driver, s.opt.MaxEvals-s.ledger.Evals)
	}
	b.lent = b.lent[:0]
	for k := range b.size {
		if slot := &b.newer[k]; slot.state == waiting {
			copy(b.copies[k], slot.x)
			b.lent = append(b.lent, b.copies[k])
		}
	}
	return b.lent
}

// TellBatch gives the values at the points of [Solver.AskBatch], in their order. Its
// errors are those of [Solver.TellValues].
func (s *Solver) TellBatch(v []Values) error {
	if err := s.ready(); err != nil {
		return err
	}
	b, size := s.batch, 0
	if b != nil {
		size = b.waiting
	} else if s.ledger.asked {
		size = 1
	}
	switch {
	case size == 0:
		return errNoBatch
	case len(v) != size:
		return invalidCount("the number of values", len(v), fmt.Sprintf("%d, the size of the batch", size))
	case b == nil:
		return s.TellValues(v[0])
	}
	for k := range v {
		if err := s.opt.checkValues(&v[k]); err != nil {
			return fmt.Errorf("%w, in value %d of the batch", err, k)
		}
	}
	for k := range v {
		s.fill(b.firstWaiting(), &v[k])
	}
	s.settle()
	return s.outcome()
}

// fill gives a waiting slot its values, and enters them in the ledger.
func (s *Solver) fill(at *slot, v *Values) {
	l, b := &s.ledger, s.batch
	s.admit(v)
	at.values.Copy(&l.Latest)
	at.f, at.state = at.values.Objective(), valued
	b.waiting--
	if l.count(at.f) {
		copy(l.consider(at.f, at == &b.newer[0] && s.driver.request.Want == descent.Rival), at.x)
	}
}

// drain tells the driver the values in hand, for as long as it asks for their points.
func (s *Solver) drain() {
	b := s.batch
	for k := range b.size {
		if b.newer[k].f < -descent.HugeValue {
			s.finish(Unbounded)
			return
		}
	}
	defer func() { s.problem.Foreseen = false }() // even if a poll unwinds
	for range 2 * len(b.newer) {
		if s.ledger.status != Running || s.ledger.asked {
			return
		}
		s.driver.current.Point(b.copies[0])
		at := b.find(b.copies[0])
		if at == nil {
			break
		}
		at.state, s.problem.Latest = spare, at.values
		s.problem.Foreseen = s.driver.stage == searching && descent.Usable(at.f) && slices.Equal(at.x, s.problem.Space.Start)
		s.feed(at.f)
		s.problem.Foreseen = false
	}
	b.size = 0
	if s.ledger.status == Running {
		s.advance()
	}
}

// ahead is the [descent.Asker.Ahead] of the run.
func (c *driver) ahead(x []float64, k int) bool {
	first := c.descents[c.opener()].foreseer
	if first != nil && c.problem.Evals == 0 && len(c.problem.Known.Points) == 0 {
		return first.Foresee(x, k)
	}
	return c.current.Ahead(x, k)
}

// slotState says what a slot holds. Checkpoints store these numbers.
type slotState int

const (
	spare   slotState = iota
	waiting           // a point that is out
	valued            // a point and its values, which the driver has not had
)

type slot struct {
	state  slotState
	x      []float64
	key    uint64 // the digest of x
	values descent.Values
	f      float64
}

// batch holds the latest batch, and what is left of the one before: a detour of the
// driver need not waste the values that were found ahead of it.
type batch struct {
	newer, older []slot
	// size is that of the newer batch until its values are used up, and waiting counts
	// those that are still out.
	size, waiting int
	// copies has a point for each slot, and lent those of them that the user has.
	copies, lent [][]float64
}

func newBatch(n int, o *Options) *batch {
	slots := make([]slot, 2*o.Workers)
	b := &batch{newer: slots[:o.Workers], older: slots[o.Workers:], lent: make([][]float64, o.Workers)}
	for k := range slots {
		slots[k].x, slots[k].values = make([]float64, n), o.newValues(nil)
	}
	for range o.Workers {
		b.copies = append(b.copies, make([]float64, n))
	}
	return b
}

func (b *batch) clear() {
	b.size, b.waiting = 0, 0
	for k := range b.newer {
		b.newer[k].state, b.older[k].state = spare, spare
	}
}

// gather makes a new batch of at most budget points.
func (b *batch) gather(from *driver, budget int) {
	b.newer, b.older = b.older, b.newer
	for k := range b.newer {
		b.newer[k].state, b.newer[k].f = spare, 0
	}
	from.current.Point(b.newer[0].x)
	b.newer[0].state, b.newer[0].key, b.size = waiting, digest(b.newer[0].x), 1
	for k := 1; k < 2*len(b.newer) && b.size < min(len(b.newer), budget); k++ {
		next := &b.newer[b.size]
		if !from.ahead(next.x, k) {
			break
		}
		if from.sampler != nil || b.find(next.x) == nil { // each draw at a point is a new one
			next.state, next.key = waiting, digest(next.x)
			b.size++
		}
	}
	b.waiting = b.size
}

// find returns the slot that holds the point x, or nil.
func (b *batch) find(x []float64) *slot {
	key := digest(x)
	for _, slots := range [...][]slot{b.older, b.newer} {
		for k := range slots {
			if slots[k].state != spare && slots[k].key == key && slices.Equal(slots[k].x, x) {
				return &slots[k]
			}
		}
	}
	return nil
}

// digest tells most points apart. A batch's probes agree in all but two places, so
// comparing every pair of them is slow.
func digest(x []float64) (key uint64) {
	for i, v := range x {
		key += (math.Float64bits(v) << 1) * uint64(2*i+1) // without the sign, as −0 equals 0
	}
	return key
}

func (b *batch) firstWaiting() *slot {
	return &b.newer[slices.IndexFunc(b.newer, func(at slot) bool { return at.state == waiting })]
}

func (b *batch) code(c *codec.Codec, p *space.Space) {
	c.Count("the size of the batch", &b.size, len(b.newer))
	b.waiting = 0
	for half, slots := range [...][]slot{b.newer, b.older} {
		for k := range slots {
			at := &slots[k]
			c.Count("the state of a slot", (*int)(&at.state), int(valued))
			if at.state == spare {
				continue
			}
			c.Vectors(at.x)
			at.key = digest(at.x)
			c.Require(p.Contains(at.x), "each point of the batch", "within the bounds")
			if at.state == valued {
				at.values.Code(c)
				at.f = at.values.Objective()
				continue
			}
			c.Require(half == 0 && k < b.size, "each point that is out", "in the latest batch")
			b.waiting++
		}
	}
}
