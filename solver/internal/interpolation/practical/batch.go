package practical

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
	"github.com/matro-go/matro/solver/internal/memory"
)

// A repair in a batch replaces a point that is this many steps away. Each costs an evaluation of the
// budget, so a step has at most n of them, or this few. Empirical.
const batchFarPoint, fewRepairs = 2, 7

// batchRepairs are geometry points that share a step's batch, so that none needs a round of its own.
type batchRepairs struct {
	points *la.Matrix
	// count is the number planned with the last step, and taken that of those asked for since.
	count, taken int
	// helped reports that the set has taken one of them.
	helped  bool
	y, step []float64
}

func newBatchRepairs(n, workers int) *batchRepairs {
	c := &batchRepairs{points: la.NewMatrix(min(workers-1, max(n, fewRepairs)), n)}
	memory.Carve(n, &c.y, &c.step)
	return c
}

func (c *batchRepairs) code(state *codec.Codec) {
	state.Count("the number of a batch's repairs", &c.count, c.points.Rows())
	state.Count("the repairs taken", &c.taken, c.count)
	state.Flags(&c.helped)
	state.Matrix(c.points)
}

// planBatchRepairs plans a repair of each of the farthest points.
func (d *Descent) planBatchRepairs() {
	c, distances := d.batch, d.Set.SquaredDistances()
	useless := c.count > 0 && !c.helped
	c.reset()
	if useless {
		return // they would be asked for again and again
	}
	radius := max(d.Step.Length, d.Resolution)
	for limit := math.Inf(1); c.count < c.points.Rows(); c.count++ {
		k, most := -1, batchFarPoint*batchFarPoint*radius*radius
		for j, square := range distances {
			if square > most && square < limit && j != d.Set.Center() {
				k, most = j, square
			}
		}
		limit = most
		if k < 0 || !(d.Set.Improve(c.y, k, radius) > 0) {
			return
		}
		d.Metric.FromInduced(c.step, c.y)
		if z := c.points.Row(c.count); d.Space.Move(z, d.CenterPoint(), 1, c.step) {
			d.Space.Move(z, d.CenterPoint(), -1, c.step)
		}
	}
}

// Ahead is that of a [descent.Asker].
func (d *Descent) Ahead(x []float64, k int) bool {
	c := d.batch
	if c == nil || d.Phase != model.Stepping {
		return d.Model.Ahead(x, k)
	}
	k += c.taken
	if k > c.count {
		return false
	}
	d.Point(x)
	d.Space.ToUser(x, c.points.Row(k-1))
	return true
}

// askBatchRepair asks for the next one.
func (d *Descent) askBatchRepair() descent.Request {
	if d.Set.Refresh(d.Radius) != nil {
		return d.Recover()
	}
	c := d.batch
	copy(d.Z, c.points.Row(c.taken))
	c.taken++
	return d.Ask(model.Stepping)
}

// takeBatchRepair offers it to the set, with its value v.
func (d *Descent) takeBatchRepair(v float64) (next descent.Request) {
	if d.Fails(v) {
		return next
	}
	entered, ok := d.keep(v)
	d.batch.helped = d.batch.helped || entered
	if !ok {
		return d.Recover()
	}
	return next
}

// out reports whether the point asked for is one of them, and not their step.
func (c *batchRepairs) out() bool { return c != nil && c.taken > 0 }

func (c *batchRepairs) waiting() bool { return c != nil && c.taken < c.count }

func (c *batchRepairs) reset() {
	if c != nil {
		c.count, c.taken, c.helped = 0, 0, false
	}
}
