package model

import (
	"math"

	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/space"
)

// Trust is the trust region, wherever its centre is. Lengths are the metric's.
type Trust struct {
	Space  *space.Space
	Metric *metric.Metric
	// Radius is Δ, and Resolution is ρ, which only rounding makes grow.
	Radius, Resolution float64
}

// between sets step and y to the way between two points, in scaled and in induced
// variables. step may be to.
func (t *Trust) between(step, y, from, to []float64) {
	for j, c := range from {
		step[j] = to[j] - c
	}
	t.Metric.ToInduced(y, step)
}

// columnLength returns the length of a unit step in variable j.
func (t *Trust) columnLength(j int) float64 {
	sum, factor := 0.0, t.Metric.Factor()
	for i := range factor.Rows() {
		v := factor.At(i, j)
		sum += v * v
	}
	return math.Sqrt(sum)
}

// Floor returns the least radius at which steps from z keep their shape after rounding.
func (t *Trust) Floor(z []float64) float64 {
	const ulps = 32
	floor := space.LeastRadius * t.Space.Radius
	for j, v := range z {
		if least := ulps * space.Epsilon * math.Abs(v) * t.columnLength(j); least > floor {
			floor = min(least, space.FarBound)
		}
	}
	return floor
}

// reach returns the length at which the error of a step of the given length is measured.
func (t *Trust) reach(length float64) float64 { return max(length, min(t.Radius, t.Resolution)) }

// scatterMetric sets whole to the metric over all variables.
func (t *Trust) scatterMetric(whole *metric.Metric) {
	whole.SetIdentity()
	for j, i := range t.Space.Free {
		t.Space.Scatter(whole.Factor().Row(i), t.Metric.Factor().Row(j))
		t.Space.Scatter(whole.InverseFactor().Row(i), t.Metric.InverseFactor().Row(j))
	}
}
