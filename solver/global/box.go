package global

import (
	"math"
	"slices"

	"github.com/matro-go/matro/solver"
)

// logRatio is the ratio of positive bounds from which a variable is searched by its logarithm. Empirical.
const logRatio = 1e3

// box maps the unit cube, which has an axis for each free variable, onto the user's variables.
type box struct {
	axes []axis
	// start is the first point, which also holds the fixed variables.
	start []float64
}

// axis is the map t ↦ origin + t·span, or its exponential.
type axis struct {
	variable     int
	lower, upper float64
	origin, span float64
	logarithmic  bool
	// start is the first point's t.
	start float64
	// power is the exponential of exponent: the latest, since most probes leave most variables alone.
	exponent, power float64
}

func newBox(o *solver.Options, start []float64) box {
	b := box{start: slices.Clone(start)}
	for i, lower := range o.Lower {
		upper := o.Upper[i]
		if lower == upper {
			continue
		}
		a := axis{variable: i, lower: lower, upper: upper, origin: lower, span: upper - lower, power: 1}
		inRow := slices.ContainsFunc(o.Linear, func(row solver.Linear) bool { return row.Coefficients[i] != 0 })
		if lower > 0 && upper >= logRatio*lower && !inRow {
			a.logarithmic, a.origin, a.span = true, math.Log(lower), math.Log(upper)-math.Log(lower)
		}
		a.start = a.toCube(start[i])
		b.axes = append(b.axes, a)
	}
	return b
}

func (a *axis) toCube(x float64) float64 {
	if a.logarithmic {
		x = math.Log(x)
	}
	return min(max((x-a.origin)/a.span, 0), 1)
}

func (a *axis) exp(exponent float64) float64 {
	if exponent != a.exponent {
		a.exponent, a.power = exponent, math.Exp(exponent)
	}
	return a.power
}

// toCube returns the point of the cube that stands for x.
func (b *box) toCube(x []float64) []float64 {
	u := make([]float64, len(b.axes))
	for k := range b.axes {
		u[k] = b.axes[k].toCube(x[b.axes[k].variable])
	}
	return u
}

// fromCube sets x to the point that u stands for. The start and the bounds come back exactly.
func (b *box) fromCube(x, u []float64) {
	copy(x, b.start)
	for k, t := range u {
		a := &b.axes[k]
		if t == a.start {
			continue
		}
		v := a.origin + t*a.span
		if a.logarithmic {
			v = a.exp(v)
		}
		switch {
		case t == 0 || v < a.lower:
			v = a.lower
		case t == 1 || v > a.upper:
			v = a.upper
		}
		x[a.variable] = v
	}
}

// row returns a linear constraint in the cube's variables.
func (b *box) row(row solver.Linear) solver.Linear {
	corner := slices.Clone(b.start)
	coefficients := make([]float64, len(b.axes))
	for k, a := range b.axes {
		corner[a.variable] = a.lower
		coefficients[k] = row.Coefficients[a.variable] * a.span
	}
	offset := 0.0
	for i, c := range row.Coefficients {
		offset += c * corner[i]
	}
	return solver.Linear{Coefficients: coefficients, Lower: row.Lower - offset, Upper: row.Upper - offset}
}

// scale returns how far each variable moves from x over the given length in the cube, to first order.
func (b *box) scale(x []float64, length float64) []float64 {
	scale := slices.Repeat([]float64{1}, len(x))
	for _, a := range b.axes {
		step := length * a.span
		if a.logarithmic {
			step = min(step*x[a.variable], a.upper)
		}
		scale[a.variable] = max(step, math.SmallestNonzeroFloat64)
	}
	return scale
}
