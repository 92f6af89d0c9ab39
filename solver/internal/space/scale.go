package space

import (
	"math"

	"github.com/matro-go/matro/la"
)

// LeastStep, relative to |x|, leaves a first step room to shrink.
const LeastStep = 1e-12

// Empirical constants for a scale that the run has left behind.
const (
	// A variable has left its scale if it is this many times smaller or larger.
	strayScale = 1e4
	// The metric's cap is in the way if curvatures differ by this much.
	saturated = 1e7
	// A guessed scale is too coarse for a small variable if its final step is longer.
	coarsestStep = 1e-4
)

// Magnitude returns the scale of a variable about which the start says nothing.
func (p *Space) Magnitude() float64 {
	size := 1.0
	for _, i := range p.Free {
		size = max(size, math.Abs(p.Start[i]))
	}
	return size
}

// chooseScale sets the scale for a run from the start.
func (p *Space) chooseScale() {
	magnitude := p.Magnitude()
	for j, i := range p.Free {
		scale, size := 1.0, math.Abs(p.Start[i])
		switch {
		case p.givenScale != nil:
			scale = p.givenScale[i]
		case p.Guessed && size > 1e-290:
			scale = min(size, p.Width(j))
		case p.Guessed:
			scale = min(magnitude, p.Width(j))
		}
		scale = max(scale, LeastStep*math.Abs(p.Start[i]-p.offset[j])/p.Radius)
		p.Scale[j] = min(scale, p.Width(j)/p.Radius/2)
	}
	p.Rescale()
}

// Rescale brings everything into line with a new Scale.
func (p *Space) Rescale() {
	p.Bounded = false
	for j, i := range p.Free {
		p.Scale[j] = min(p.Scale[j], math.MaxFloat64)
		if !(p.Scale[j] > 0) {
			p.Scale[j] = math.SmallestNonzeroFloat64 // also for a ratio of steps that have underflowed
		}
		p.Low[j] = (p.Lower[i] - p.offset[j]) / p.Scale[j]
		p.High[j] = (p.Upper[i] - p.offset[j]) / p.Scale[j]
		p.Bounded = p.Bounded || p.Low[j] > -FarBound || p.High[j] < FarBound
	}
}

// Stretch multiplies the scale of free variable j by factor, and converts the
// scaled points that are the rows of points.
func (p *Space) Stretch(j int, factor float64, points *la.Matrix) {
	scale, low, high := p.Scale[j], p.Low[j], p.High[j]
	p.Scale[j] *= factor
	p.Rescale()
	for k := range points.Rows() {
		switch z := &points.Row(k)[j]; {
		case *z <= low:
			*z = p.Low[j]
		case *z >= high:
			*z = p.High[j]
		default:
			*z = min(max(*z*(scale/p.Scale[j]), p.Low[j]), p.High[j])
		}
	}
}

// CatchUp reports whether the radius has grown so much that a guessed scale was too
// small, and if so raises it towards what a zero in x₀ would have been given. Probes
// cannot tell where f is as tiny as x₀.
func (p *Space) CatchUp(best []float64, radius float64) (changed bool) {
	return radius > 10*strayScale*p.Radius && p.Raise(best, strayScale)
}

// Raise does so for the variables that are the given number of times their guessed scale.
func (p *Space) Raise(best []float64, times float64) (changed bool) {
	if !p.Guessed {
		return false
	}
	magnitude := p.Magnitude()
	for j, i := range p.Free {
		if size := min(math.Abs(best[i]), magnitude, p.Width(j)); size > times*p.Scale[j] {
			p.Scale[j], changed = size, true
		}
	}
	if changed {
		p.Rescale()
	}
	return changed
}

// Refit reports whether some variable has ended so far from its scale that a descent
// could not resolve it, and if so gives it its own size as its scale. hessian is in
// scaled variables, and a variable that tends to zero changes f by less than matters
// on its way there. A given final radius is in the scaled variables, and so keeps
// them as they are.
func (p *Space) Refit(best []float64, hessian *la.Matrix, matters float64) (changed bool) {
	if p.givenFinal != 0 {
		return false
	}
	flattest, steepest := math.Inf(1), 0.0
	for j := range p.Free {
		h := math.Abs(hessian.At(j, j))
		flattest, steepest = min(flattest, h), max(steepest, h)
	}
	for j, i := range p.Free {
		z := (best[i] - p.offset[j]) / p.Scale[j]
		h, size := math.Abs(hessian.At(j, j)), math.Abs(z)*DefaultRadius/p.Radius
		switch {
		case size*strayScale < 1 && h > saturated*flattest && h*z*z > matters,
			size > strayScale && h*saturated < steepest && p.Guessed && p.Scale[j]*strayScale < math.Abs(best[i]-p.Start[i]):
			p.Scale[j], changed = p.Scale[j]*size, true
		case size*strayScale < 1 && p.Guessed && p.Scale[j]*p.FinalRadius() > coarsestStep:
			p.Scale[j], changed = max(p.Scale[j]*size, 1), true
		}
	}
	if changed {
		p.Rescale()
	}
	return changed
}
