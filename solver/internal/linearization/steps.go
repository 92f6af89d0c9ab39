package linearization

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/memory"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/matro-go/matro/trs"
)

// Empirical constants of the steps.
const (
	// Rows that are dependent to the first sine count as one in a step, and to the second
	// in a fit of the multipliers, which would otherwise grow without bound.
	stepSine, fitSine = 1e-7, 1e-5
	// A step may pass such a row by this share of its length.
	strayShare = 1e-6
	// A metric whose axes differ by this factor can make rows look dependent.
	leastSkew = 1e4
	// Constraints within this many radii are approached by the shortest way.
	nearby = 10
	// ridge makes the least violation's step the shortest one.
	ridge = 1e-10
	// leastViolationPasses bounds the changes to the set of violated rows.
	leastViolationPasses = 6
	// mostExact is the most variables for which a step in a ball is exact.
	mostExact = 40
)

// steps is the workspace of the subproblems.
type steps struct {
	projector *trs.Projector
	// These are made when first needed.
	ball     *trs.Ball
	polytope *trs.Polytope
	squares  *la.Matrix
	products products

	lower, upper, forces []float64
	pull, trial, from    []float64
	values               []float64
}

// products hides a matrix, so that its steps are truncated.
type products struct{ trs.Operator }

func newSteps(r, rows int, mem *memory.Arena) steps {
	s := steps{projector: trs.NewProjector(r, rows)}
	mem.Carve(rows, &s.lower, &s.upper, &s.forces, &s.values)
	mem.Carve(r, &s.pull, &s.trial, &s.from)
	return s
}

// Reserve takes the memory that only some steps need.
func (c *Linearization) Reserve() {
	if r := len(c.u); c.ball == nil {
		c.ball, c.squares = trs.NewBall(r), la.NewMatrix(r, r)
		c.polytope = trs.NewPolytope(r, len(c.lower), c.ball)
	}
}

func (c *Linearization) poll() la.Poll {
	if c.Patient {
		return c.Problem.Poll
	}
	return nil
}

// Hard returns the rows with the soft ones open, until the next subproblem.
func (c *Linearization) Hard() trs.Rows {
	copy(c.lower, c.Rows.Lower)
	copy(c.upper, c.Rows.Upper)
	for i := range c.C {
		c.lower[i], c.upper[i] = math.Inf(-1), math.Inf(1)
	}
	return trs.Rows{Normals: c.Rows.Normals, Lower: c.lower, Upper: c.upper}
}

// Project moves y to the nearest point of the rows, and reports whether there is one.
func (c *Linearization) Project(y []float64, r trs.Rows) bool {
	c.poll().Check()
	copy(c.from, y)
	c.projector.Tolerance = stepSine
	if err := c.projector.Project(y, c.forces, r); err == nil && !c.strays(y, r) || err != nil && !c.skewed() {
		return err == nil
	}
	// The rows only look dependent, in so skewed a metric.
	copy(y, c.from)
	c.projector.Tolerance = 0
	return c.projector.Project(y, c.forces, r) == nil
}

// strays reports whether the step y passes a row by more than a trifle of its length in u.
func (c *Linearization) strays(y []float64, r trs.Rows) bool {
	r.Normals.MulVec(c.rates, y)
	for i, v := range c.rates {
		if excess := max(r.Lower[i]-v, v-r.Upper[i]); excess > 0 && c.forces[i] == 0 {
			c.Metric.GradientFromInduced(c.u, r.Normals.Row(i))
			if distance := excess / la.Norm(c.u); distance > strayShare*c.Reach(y) {
				return true
			}
		}
	}
	return false
}

// skewed reports whether the metric is far enough from a ball to make rows look dependent.
func (c *Linearization) skewed() bool {
	return Size(c.Metric.Factor(), c.u)*Size(c.Metric.InverseFactor(), c.u) > leastSkew
}

// Size returns the root mean square of the lengths of a square matrix's rows, and overwrites work.
func Size(m *la.Matrix, work []float64) float64 {
	for i := range work {
		work[i] = la.Norm(m.Row(i))
	}
	return la.Norm(work) / math.Sqrt(float64(len(work)))
}

// Newton sets y to the step within the rows for a Hessian of I, and reports whether there
// is one. If so, it sets the multipliers.
func (c *Linearization) Newton(y []float64) bool {
	la.Scale(y, -1, c.Gradient)
	if !c.Project(y, c.Rows) {
		return false
	}
	copy(c.Multipliers, c.forces)
	return true
}

// Minimize lowers a quadratic from y within the rows and the radius, to the given
// accuracy, and returns minus its value.
func (c *Linearization) Minimize(y, gradient []float64, hessian trs.Operator, r trs.Rows, radius, accuracy float64) (decrease float64, ok bool) {
	c.Reserve()
	q := trs.Quadratic{Gradient: gradient, Hessian: hessian}
	if len(y) > mostExact {
		c.products.Operator, q.Hessian = hessian, &c.products
	}
	c.ball.Tolerance, c.ball.Multiplier, c.ball.Poll = accuracy, 0, c.poll()
	decrease, err := c.polytope.Solve(y, q, r, radius)
	return decrease, err == nil
}

// Fit sets the multipliers that best cancel a gradient, on the rows that the step y of the
// given length has at their ends.
func (c *Linearization) Fit(gradient, y []float64, length float64) {
	c.Rows.Normals.MulVec(c.values, y)
	for i, v := range c.values {
		c.lower[i], c.upper[i] = math.Inf(-1), math.Inf(1)
		near := 1e-6 * length * la.Norm(c.Rows.Normals.Row(i))
		if v-c.Rows.Lower[i] <= near {
			c.lower[i] = 0
		}
		if c.Rows.Upper[i]-v <= near {
			c.upper[i] = 0
		}
	}
	la.Scale(c.trial, -1, gradient)
	c.projector.Tolerance = fitSine
	if c.projector.Project(c.trial, c.Multipliers, trs.Rows{Normals: c.Rows.Normals, Lower: c.lower, Upper: c.upper}) != nil {
		clear(c.Multipliers)
	}
}

// Restore sets y to the shortest step that meets all the rows, and reports whether there is
// one within the radius. If not, y lowers the weighted violations as far as it can.
func (c *Linearization) Restore(y []float64, radius float64) (met bool) {
	clear(y)
	if c.Ranges.Violation(c.C) == 0 {
		return true
	}
	if !c.Project(y, c.Rows) {
		clear(y)
	} else if length := la.Norm(y); length > radius {
		la.Scale(y, radius/length, y)
		if length <= nearby*radius {
			return false
		}
	} else {
		return true
	}
	c.Reserve()
	c.Rows.Normals.MulVec(c.values, y)
	for range leastViolationPasses {
		if !c.formSquares() {
			break
		}
		copy(c.trial, y)
		c.Minimize(c.trial, c.pull, c.squares, c.Hard(), radius, 1e-6)
		la.AddScaled(c.trial, -1, y)
		c.Rows.Normals.MulVec(c.rates, c.trial)
		t, settled := c.searchViolation()
		la.AddScaled(y, t, c.trial)
		la.AddScaled(c.values, t, c.rates)
		if settled {
			break
		}
	}
	return false
}

// miss returns by how much a value of soft row i lies above or, if negative, below its ends.
func (c *Linearization) miss(i int, value float64) float64 {
	return value - min(max(value, c.Rows.Lower[i]), c.Rows.Upper[i])
}

// formSquares sets the quadratic that sums the squares of the weighted violations, for the rows
// that are violated at their present values. It reports whether any of them has a slope.
func (c *Linearization) formSquares() bool {
	most := 0.0
	for i, w := range c.Weights {
		if c.miss(i, c.values[i]) != 0 {
			most = max(most, w*la.Norm(c.Rows.Normals.Row(i)))
		}
	}
	if !(most > 0 && space.Finite(most)) {
		return false
	}
	c.squares.SetIdentity()
	c.squares.Scale(ridge)
	clear(c.pull)
	for i, w := range c.Weights {
		if miss := c.miss(i, c.values[i]); miss != 0 {
			la.Scale(c.v, w/most, c.Rows.Normals.Row(i))
			c.squares.AddOuter(1, c.v, c.v)
			la.AddScaled(c.pull, (miss-c.values[i])*(w/most), c.v)
		}
	}
	return true
}

// searchViolation returns the share of the rates at which the weighted violations are least,
// and reports whether the same rows are violated all the way.
func (c *Linearization) searchViolation() (t float64, settled bool) {
	settled, most := true, 0.0
	for i, w := range c.Weights {
		from, to := c.miss(i, c.values[i]), c.miss(i, c.values[i]+c.rates[i])
		settled = settled && (c.Rows.Lower[i] == c.Rows.Upper[i] && from != 0 || (from > 0) == (to > 0) && (from < 0) == (to < 0))
		most = max(most, w*math.Abs(c.rates[i]))
	}
	if settled && c.squaresAt(1) <= c.squaresAt(0) {
		return 1, true
	}
	low, high := 0.0, 1.0
	t = 1
	for range 12 {
		slope := 0.0
		for i, w := range c.Weights {
			slope += w * c.miss(i, c.values[i]+t*c.rates[i]) * (w * c.rates[i] / most)
		}
		if slope > 0 {
			high = t
		} else if t == 1 {
			break
		} else {
			low = t
		}
		t = (low + high) / 2
	}
	return t, settled
}

// squaresAt returns the length of the weighted violations at the share t of the rates.
func (c *Linearization) squaresAt(t float64) (length float64) {
	for i, w := range c.Weights {
		length = math.Hypot(length, w*c.miss(i, c.values[i]+t*c.rates[i]))
	}
	return length
}

// Correct sets move to the shortest one from the step y that takes the given constraint values
// there to their aims, where they have multipliers, and else no further from their ranges.
// Hard rows that have multipliers keep their values if they can. It reports whether there is one.
func (c *Linearization) Correct(move, y, values, aims []float64) bool {
	c.Rows.Normals.MulVec(c.values, y)
	for _, hold := range [...]bool{true, false} {
		for i, l := range c.Multipliers {
			var lower, upper, aim float64
			if i < len(values) {
				r := c.Ranges.Of[i]
				lower, upper, aim = min(r.Lower, aims[i])-values[i], max(r.Upper, aims[i])-values[i], aims[i]-values[i]
			} else {
				lower, upper = min(0, c.Rows.Lower[i]-c.values[i]), max(0, c.Rows.Upper[i]-c.values[i])
			}
			c.lower[i], c.upper[i] = lower, upper
			if l != 0 && hold {
				c.lower[i], c.upper[i] = aim, aim
			}
		}
		clear(move)
		if c.Project(move, trs.Rows{Normals: c.Rows.Normals, Lower: c.lower, Upper: c.upper}) {
			return true
		}
	}
	return false
}

// Widen moves the ends of the soft rows so that the step y meets them.
func (c *Linearization) Widen(y []float64) {
	c.Rows.Normals.MulVec(c.values, y)
	for i, v := range c.values[:len(c.C)] {
		if c.Rows.Lower[i] == c.Rows.Upper[i] {
			c.Rows.Lower[i], c.Rows.Upper[i] = v, v
		} else {
			c.Rows.Lower[i], c.Rows.Upper[i] = min(c.Rows.Lower[i], v), max(c.Rows.Upper[i], v)
		}
	}
}

// Room returns the multiple of the step y at which it meets the first row from the given one on.
func (c *Linearization) Room(y []float64, first int) float64 {
	c.Rows.Normals.MulVec(c.rates, y)
	room, least := math.Inf(1), glancing*la.Norm(y)
	for i := first; i < len(c.rates); i++ {
		rate, end := c.rates[i], c.Rows.Upper[i]
		if rate < 0 {
			end = c.Rows.Lower[i]
		}
		if end/rate < room && math.Abs(rate) > least*la.Norm(c.Rows.Normals.Row(i)) {
			room = max(0, end/rate)
		}
	}
	return room
}
