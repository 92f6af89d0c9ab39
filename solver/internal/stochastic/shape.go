package stochastic

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants for the shape of the axes.
const (
	shapeRate    = 0.4  // the power by which an axis follows its rise; ½ would level the rises at once
	shapeDamping = 4    // the standard errors that are added to each rise for that
	secantErrors = 3    // the standard errors by which a slope must change for an update
	mostSurprise = 30   // the most that it may change by, over what was expected
	leastSecant  = 0.1  // the least share of the expected curvature that an update adopts
	widestReach  = 100  // of the axes in a variable, in first steps, unless the run has gone further
	widestShare  = 0.35 // the same, as a share of its range
)

// levelRises stretches the axes towards equal rises, and returns that rise. It halves an axis where f failed.
func (d *Descent) levelRises(riseError float64) float64 {
	free, sum, count := d.problem.Space.Free, 0.0, 0.0
	for _, i := range free {
		d.rise[i] = math.Log(math.Abs(d.rise[i]) + shapeDamping*riseError)
		if !math.IsNaN(d.rise[i]) {
			sum += d.rise[i]
			count++
		}
	}
	level := sum / max(count, 1)
	for _, i := range free {
		factor := 0.5
		if !math.IsNaN(d.rise[i]) {
			factor = clamp(math.Exp(shapeRate*(level-d.rise[i])), 0.25, 1.5)
		}
		d.stretch(i, factor)
	}
	return max(math.Exp(level)-shapeDamping*riseError, 0)
}

// stretch multiplies an axis by factor, and keeps what is measured along it in step.
func (d *Descent) stretch(i int, factor float64) {
	d.problem.Axes.Stretch(i, factor)
	d.slope[i] *= factor
	d.step[i] /= factor
}

// updateBFGS makes the update in product form, S ← (I + q sᵀ) S, if the slope changed clearly over the last step s.
func (d *Descent) updateBFGS(rise, slopeVariance float64) {
	axes, s, q := d.problem.Axes, d.step, d.work
	for i := range q {
		q[i] = (d.slope[i] - axes.Slopes[i]) / (2 * rise)
	}
	ss, sq := la.Dot(s, s), la.Dot(s, q)
	significant := 2*rise*sq > secantErrors*math.Sqrt(2*float64(d.problem.Space.Dim())*slopeVariance*ss)
	plausible := sq >= leastSecant*ss && la.Dot(q, q) <= square(mostSurprise)*ss
	if !significant || !plausible {
		return
	}
	la.Scale(q, -1/sq, q)
	la.AddScaled(q, 1/(math.Sqrt(sq)*math.Sqrt(ss)), s)
	axes.Combine(d.move, s)
	axes.Shear(q, d.move, math.Sqrt(ss/sq), d.ray, s)
	la.AddScaled(d.slope, la.Dot(s, d.slope), q)
}

// resize multiplies all axes by factor, and prepares them for the next round.
func (d *Descent) resize(factor float64) {
	if !math.IsNaN(factor) {
		for _, i := range d.problem.Space.Free {
			d.stretch(i, factor)
		}
	}
	d.turn()
	d.confine()
}

// turn picks other conjugate axes of the same ellipsoid: random ones, but for the first, which lies along
// the last step. In two variables that would leave no choice, so there it does in every other round.
func (d *Descent) turn() {
	axes, free, order := d.problem.Axes, d.problem.Space.Free, d.order
	for k, i := range free {
		other := d.pick(k + 1)
		order[k] = order[other]
		order[other] = i
	}
	for k := 1; k < len(order); k += 2 {
		i, j, t := order[k-1], order[k], d.uniform()
		c, s := (1-t*t)/(1+t*t), 2*t/(1+t*t)
		axes.Rotate(i, j, c, s)
		d.step[i], d.step[j] = c*d.step[i]+s*d.step[j], c*d.step[j]-s*d.step[i]
	}
	length := la.Norm(d.step)
	if length > 1e-150 && (len(free) > 2 || d.rounds%2 == 0) {
		axes.Aim(d.ray, d.step)
		length = axes.Align(free[0], d.step, d.ray, length)
		clear(d.step)
		d.step[free[0]] = length
	}
}

// confine measures how far the axes reach in each variable, and limits that.
func (d *Descent) confine() {
	p, axes := &d.problem.Space, d.problem.Axes
	per, squares := d.work, d.extent[:len(d.work)]
	d.confined = false
	clear(per)
	clear(squares)
	for j, i := range p.Free {
		per[i] = axes.Size / p.Radius / p.Scale[j]
	}
	for _, i := range p.Free {
		for k, v := range axes.Row(i)[:len(per)] {
			squares[k] += square(v * per[k])
		}
	}
	for j, i := range p.Free {
		first, extent := p.Radius*p.Scale[j], math.Sqrt(squares[i])
		limit := min(max(widestReach, math.Abs(d.center[i]-d.origin[i])/first), widestShare*p.Width(j)/first)
		if extent > limit {
			axes.StretchVariable(i, limit/extent)
			d.confined = true
		}
		d.extent[i] = min(extent, limit)
	}
}

// uniform returns the next of a fixed sequence of numbers that are scattered over [−1, 1).
func (d *Descent) uniform() float64 {
	d.random = (d.random + 1) % (1 << 30)
	return space.Scattered(d.random)
}

// pick returns one of 0 to n−1.
func (d *Descent) pick(n int) int { return min(int((d.uniform()+1)/2*float64(n)), n-1) }
