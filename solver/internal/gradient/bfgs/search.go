package bfgs

import (
	"math"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
)

// Empirical constants of the line search, which is along the ray x − t·Sᵀg.
const (
	accuracy = 0.05
	// A search that finds nothing ends the descent if it promised at most so many negligible decreases.
	excusedPromise = 1e5
	// f is tested for roughness if the search ends below this share of its first step, unless
	// it has gained between these shares of what the slope promised.
	suspectShare        = 0.05
	leastGain, mostGain = 0.3, 1.2
)

func (d *Descent) askTrial() descent.Request {
	d.phase, d.t, d.along = searching, -d.search.Next*d.axes.Size, d.ray
	return descent.Request{Want: descent.Value}
}

// takeTrial takes in the value f at a point of the ray.
func (d *Descent) takeTrial(f float64) descent.Request {
	s := &d.search
	if !descent.Usable(f) {
		f = math.Inf(1)
	}
	if s.Take(f, d.negligible) {
		return d.askTrial()
	}
	switch {
	case s.Best.T == 0 && s.Descent*s.First <= excusedPromise*d.negligible:
		return descent.Ended(ending.Converged)
	case d.doubtsSlope():
		length := math.Sqrt(s.Descent)
		d.t = -d.probes.length / length * d.axes.Size
		return d.beginTest(false, -d.probes.length*length)
	case s.IsParallel():
		return d.acceptVertex()
	}
	return d.accept()
}

// doubtsSlope reports whether the search has ended far short, without showing that the probes' slope was right.
func (d *Descent) doubtsSlope() bool {
	s := &d.search
	if !(s.Best.T < suspectShare*s.First) {
		return false
	}
	share := s.Decrease() / (s.Best.T * s.Descent)
	return !(share > leastGain && share < mostGain)
}
