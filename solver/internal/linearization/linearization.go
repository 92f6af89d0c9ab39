// Package linearization is what the parts of a constrained run share: the problem linearised at one
// point, in the induced variables y of a metric, with its steps, its probes and its merit.
package linearization

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/constraint"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/matro-go/matro/trs"
)

// Resumption says what a check has left for the descent that resumes. Checkpoints store these numbers.
type Resumption int

const (
	WithAxes Resumption = 1 + iota // axes of unit curvature, and a next point to start from
	Afresh                         // only that point
)

// Linearization is the linearised problem.
type Linearization struct {
	Problem *descent.Problem
	Linear  *constraint.Linear
	Ranges  *constraint.Ranges

	// X is the centre, F its objective and C its constraint values.
	X, C []float64
	F    float64
	// Next is the point asked for.
	Next       []float64
	Resumption Resumption

	// Patient reports that the part at work can go on after a poll, and lets the subproblems poll.
	Patient bool

	// Metric measures u. Its axes are the unit steps in y.
	Metric *metric.Metric
	// Gradient is the objective's. Rows has the soft rows, one for each value of C, and then
	// the hard ones, which are the limits of the region. Their ends are those of a step.
	Gradient []float64
	Rows     trs.Rows
	// Multipliers has one for each row.
	Multipliers []float64
	// Noise is the rounding error of the Lagrangian.
	Noise float64
	// Weights are those of the violations in the merit.
	Weights []float64
	lap     lap
	Probes  Probes

	steps
	hard, wide *la.Matrix
	u, v, x    []float64
	rates      []float64
}

// New returns a linearization for p, which must have variables that its equalities leave.
func New(p *descent.Problem) *Linearization {
	l, mem := p.Linear, &p.Memory
	n, r, m, hard := len(p.Best), l.Dim(), len(p.Ranges.Of), l.Normals.Rows()
	c := &Linearization{
		Problem: p, Linear: l, Ranges: &p.Ranges, Metric: metric.New(r), Rows: trs.Rows{Normals: mem.Matrix(m+hard, r)},
		Probes: newProbes(n, r, mem), steps: newSteps(r, m+hard, mem), hard: mem.Matrix(hard, r), wide: mem.Matrix(n, r),
	}
	mem.Carve(n, &c.X, &c.Next, &c.x)
	mem.Carve(r, &c.Gradient, &c.u, &c.v)
	mem.Carve(m, &c.C, &c.Weights, &c.lap.values)
	mem.Carve(m+hard, &c.Rows.Lower, &c.Rows.Upper, &c.Multipliers, &c.rates)
	return c
}

// Open starts from the best point, and forgets the slopes and the merit.
func (c *Linearization) Open() {
	p := c.Problem
	clear(c.Gradient)
	clear(c.Weights)
	c.lap.moves = 0
	clear(c.Multipliers)
	c.Rows.Normals.Zero()
	c.Noise = space.Epsilon * math.Abs(p.BestF)
	c.Center(p.Best, p.BestF, p.AtBest.Constraints)
}

// Suits reports whether the axes are likely to serve at x: it is within a first step of the
// centre, and they are far from dependent.
func (c *Linearization) Suits(x []float64) bool {
	for i, v := range x {
		if !(math.Abs(v-c.X[i]) <= max(c.Problem.Space.Radius*c.Linear.Scale[i], math.Abs(v)/10)) {
			return false
		}
	}
	return !c.isSkewed()
}

// isSkewed reports whether the axes are so nearly dependent that slopes along them say little of the variables.
func (c *Linearization) isSkewed() bool {
	const mostSkew = 1e8
	// Scaling the variables does not change these products.
	for j := range c.u {
		c.Metric.Factor().Col(c.u, j)
		if !(la.Norm(c.u)*la.Norm(c.Metric.InverseFactor().Row(j)) <= mostSkew) {
			return true
		}
	}
	return false
}

// Center moves to the point x with the given values.
func (c *Linearization) Center(x []float64, f float64, values []float64) {
	m := len(c.C)
	c.F = f
	copy(c.X, x)
	copy(c.C, values)
	c.Linear.Limits(c.Rows.Lower[m:], c.Rows.Upper[m:], c.X)
	c.SetEnds(c.C)
}

// SetEnds sets those of the soft rows, for the given values at the centre.
func (c *Linearization) SetEnds(values []float64) {
	for i, r := range c.Ranges.Of {
		c.Rows.Lower[i], c.Rows.Upper[i] = r.Lower-values[i], r.Upper-values[i]
	}
}

// Induce finds the hard rows' normals for the metric.
func (c *Linearization) Induce() {
	if c.hard.Rows() == 0 {
		return
	}
	c.hard.Mul(c.Linear.Normals, c.Metric.InverseFactor())
	for k := range c.hard.Rows() {
		copy(c.Rows.Normals.Row(len(c.C)+k), c.hard.Row(k))
	}
}

// Locate sets x to the end of the step y.
func (c *Linearization) Locate(x, y []float64) {
	c.Metric.FromInduced(c.u, y)
	c.Linear.Move(x, c.X, c.u)
}

// Ask asks for the values there.
func (c *Linearization) Ask(y []float64) descent.Request {
	c.Locate(c.Next, y)
	return descent.Request{Want: descent.Value}
}

// Reach returns the most that the step y moves a scaled variable of u.
func (c *Linearization) Reach(y []float64) (most float64) {
	c.Metric.FromInduced(c.u, y)
	for _, v := range c.u {
		if !(math.Abs(v) <= most) {
			most = math.Abs(v)
		}
	}
	return most
}

// Shear changes to the variables z in which y = (I + α p qᵀ) z.
func (c *Linearization) Shear(alpha float64, p, q []float64) {
	axes, factor := c.Metric.InverseFactor(), c.Metric.Factor()
	axes.MulVec(c.u, p)
	axes.AddOuter(alpha, c.u, q)
	factor.MulTransVec(c.u, q)
	factor.AddOuter(-alpha/(1+alpha*la.Dot(p, q)), p, c.u)
	la.AddScaled(c.Gradient, alpha*la.Dot(c.Gradient, p), q)
	c.Rows.Normals.MulVec(c.rates, p)
	c.Rows.Normals.AddOuter(alpha, c.rates, q)
}

// Lengthen multiplies all the axes by factor.
func (c *Linearization) Lengthen(factor float64) {
	c.Metric.InverseFactor().Scale(factor)
	c.Metric.Factor().Scale(1 / factor)
	la.Scale(c.Gradient, factor, c.Gradient)
	c.Rows.Normals.Scale(factor)
}

// Align reflects the axes so that those after the first k keep constant the rows in
// [from, to) that have multipliers. It returns how many others there then are, and
// reflects the given vectors too.
func (c *Linearization) Align(k, from, to int, vectors ...[]float64) int {
	for i := from; i < to && k < len(c.v); i++ {
		if c.Multipliers[i] != 0 && c.AlignRow(k, i, false, vectors...) {
			k++
		}
	}
	return k
}

// AlignRow reflects the axes from k on so that only axis k changes a row, and reports whether any
// did. If the rows have been measured, so small a change may be their error, and does not count.
func (c *Linearization) AlignRow(k, row int, measured bool, vectors ...[]float64) bool {
	const leastRest, leastMeasuredRest = 1e-8, 1e-5
	w, normal, least := c.v, c.Rows.Normals.Row(row), leastRest
	if measured {
		least = leastMeasuredRest
	}
	length := math.Copysign(la.Norm(normal[k:]), normal[k])
	if !(math.Abs(length) > least*la.Norm(normal)) {
		return false
	}
	if math.Abs(length) != math.Abs(normal[k]) || la.Norm(normal[k+1:]) > space.Epsilon*math.Abs(length) {
		la.Scale(w, 1/length, normal)
		clear(w[:k])
		w[k]++
		c.Shear(-1/w[k], w, w)
		for _, v := range vectors {
			la.AddScaled(v, -la.Dot(v, w)/w[k], w)
		}
	}
	return true
}

// Change returns the most that a step of the first radius changes a row by.
func (c *Linearization) Change(row int) float64 {
	c.Metric.GradientFromInduced(c.u, c.Rows.Normals.Row(row))
	return c.Problem.Space.Radius * la.Norm(c.u)
}

// Normal sets y to the step of length 1 that is perpendicular to a row in the scaled variables.
func (c *Linearization) Normal(y []float64, row int) {
	c.Metric.GradientFromInduced(c.u, c.Rows.Normals.Row(row))
	la.Scale(c.u, 1/la.Norm(c.u), c.u)
	c.Metric.ToInduced(y, c.u)
	la.Scale(y, 1/la.Norm(y), y)
}

// SetAxis makes axis j the given step in x. AdoptAxes must follow.
func (c *Linearization) SetAxis(j int, step []float64) {
	c.Linear.Dual.MulVec(c.u, step)
	c.Metric.InverseFactor().SetCol(j, c.u)
}

// AdoptAxes completes the metric. If the axes are dependent, it forgets them and their slopes.
func (c *Linearization) AdoptAxes() {
	c.Metric.Factor().Copy(c.Metric.InverseFactor())
	if c.Metric.Factor().Invert() != nil {
		c.Reset()
	}
	c.Induce()
}

// Reset starts from the best point with a ball of the first radius, and without slopes.
func (c *Linearization) Reset() {
	c.Metric.SetIdentity()
	c.Open()
	c.Lengthen(c.Problem.Space.Radius)
}

// Round makes the axes those of a ball of the first radius, and keeps the slopes.
func (c *Linearization) Round() {
	c.Metric.GradientFromInduced(c.u, c.Gradient)
	copy(c.Gradient, c.u)
	for i := range c.C {
		c.Metric.GradientFromInduced(c.u, c.Rows.Normals.Row(i))
		copy(c.Rows.Normals.Row(i), c.u)
	}
	c.Metric.SetIdentity()
	c.Lengthen(c.Problem.Space.Radius)
	c.Induce()
}

// Reconsider finds the multipliers of the rows that are active at the best point, from the slopes.
func (c *Linearization) Reconsider() {
	const move = 1e-4 // in first steps: so short a step meets no other row
	p, y := c.Problem, c.trial
	c.Center(p.Best, p.BestF, p.AtBest.Constraints)
	clear(y)
	c.Widen(y)
	shrink := move * p.Space.Radius / c.Reach(c.Gradient)
	la.Scale(y, -shrink, c.Gradient)
	if space.Finite(shrink) && c.Project(y, c.Rows) {
		la.Scale(c.Multipliers, 1/shrink, c.forces)
	}
	c.SetEnds(c.C)
	c.Calibrate()
}

// Lagrangian sets dst to the gradient of the objective plus the multiples of the soft rows.
func (c *Linearization) Lagrangian(dst []float64) {
	copy(dst, c.Gradient)
	for i, l := range c.Multipliers[:len(c.C)] {
		if l != 0 {
			la.AddScaled(dst, l, c.Rows.Normals.Row(i))
		}
	}
}

// Publish makes the multipliers the run's.
func (c *Linearization) Publish() {
	if space.Finite(la.Norm(c.Multipliers)) {
		c.Ranges.Revision++
		copy(c.Linear.Multipliers, c.Multipliers[copy(c.Ranges.Multipliers, c.Multipliers):])
	}
}

// Calibrate sets the tolerances of the constraints, and the noise, from the slopes.
func (c *Linearization) Calibrate() {
	// terms estimates the sum of the magnitudes that make up a value.
	terms := func(value float64, slopes []float64) float64 {
		c.Metric.GradientFromInduced(c.u, slopes)
		c.Linear.Dual.MulTransVec(c.x, c.u)
		sum := math.Abs(value)
		for j, v := range c.X {
			sum += math.Abs(v * c.x[j])
		}
		return sum
	}
	noise := terms(c.F, c.Gradient)
	for i, value := range c.C {
		size := terms(value, c.Rows.Normals.Row(i))
		change := c.Problem.Space.Radius * la.Norm(c.u)
		if c.Ranges.Loosens(i, size) && c.isSkewed() {
			continue
		}
		c.Ranges.Calibrate(i, change, size)
		noise += math.Abs(c.Multipliers[i]) * size
	}
	c.Noise = space.Epsilon * noise
	if !space.Finite(noise) {
		c.Noise = space.Epsilon * math.Abs(c.F)
	}
}

// Negligible returns a decrease that does not matter.
func (c *Linearization) Negligible() float64 { return max(c.Problem.Tolerated(c.F)/4, 16*c.Noise) }

// Excusable returns a decrease that rounding may promise in vain, or that the user does not want.
func (c *Linearization) Excusable() float64 { return max(c.Problem.Tolerance.At(c.F)/4, 16e3*c.Noise) }

// Diverged reports whether steps of the given scaled length are running off to infinity, and
// if so ends the descent. The objective is unbounded only if feasible points have followed.
func (c *Linearization) Diverged(length float64) (end descent.Request, diverged bool) {
	const followed = 1e10 // first steps
	p := c.Problem
	s := &p.Space
	switch {
	case !ending.MayDiverge(length, s.Radius) || !ending.Diverged(length, s.Radius, s.Travel(c.X)):
		return end, false
	case c.Ranges.Met(p.AtBest.Constraints) && s.Travel(p.Best) > followed:
		return descent.Ended(ending.Unbounded), true
	}
	c.Metric.SetIdentity()
	return descent.Ended(ending.RoundingLimit), true
}

// Report sets whole to a metric of u over all variables, in which a step across the
// equalities is as long as an average one. It returns the length of an axis there.
func (c *Linearization) Report(whole, of *metric.Metric) (length float64) {
	l, axes := c.Linear, of.InverseFactor()
	length = Size(axes, c.u)
	if !(length > 1e-200 && length < 1e200) {
		whole.SetIdentity()
		return c.Problem.Space.Radius
	}
	// Each factor is I + Z(R − I)Zᵀ, for the orthonormal basis Z.
	expand := func(dst, factor *la.Matrix, size float64) {
		c.wide.Mul(l.Basis, factor)
		for i := range c.X {
			la.Scale(c.wide.Row(i), size, c.wide.Row(i))
			la.AddScaled(c.wide.Row(i), -1, l.Basis.Row(i))
		}
		dst.Mul(c.wide, l.Dual)
		for i, scale := range l.Scale {
			row := dst.Row(i)
			for j := range row {
				row[j] = row[j] / scale * l.Scale[j]
			}
			row[i]++
		}
	}
	expand(whole.Factor(), of.Factor(), length)
	expand(whole.InverseFactor(), axes, 1/length)
	return length
}

// Code moves the linearization.
func (c *Linearization) Code(s *codec.Codec) {
	s.Flags(&c.Patient)
	s.Retired(1)
	s.Count("the resumption", (*int)(&c.Resumption), int(Afresh))
	s.Retired(6)
	s.Counters(&c.lap.moves)
	s.Numbers(&c.F, &c.Noise)
	s.Retired(4)
	s.Numbers(&c.lap.f)
	s.Vectors(c.X, c.C, c.Next, c.Gradient, c.Rows.Lower, c.Rows.Upper, c.Multipliers, c.Weights, c.lap.values)
	s.Matrix(c.Metric.Factor())
	s.Matrix(c.Metric.InverseFactor())
	s.Matrix(c.Rows.Normals)
	c.Probes.code(s)
	s.Require(c.Problem.Space.Contains(c.X) && c.Problem.Space.Contains(c.Next), "the current and the next point", "within the bounds")
}
