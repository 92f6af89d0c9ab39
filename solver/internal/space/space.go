// Package space relates the user's variables x to the free, scaled ones that a
// descent sees: z = (x − offset)/scale. It also holds the lengths that a run is
// measured by: its start, its first radius and its final one.
package space

import (
	"cmp"
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/memory"
)

const (
	// Epsilon is the gap between 1 and the next float64.
	Epsilon = 0x1p-52
	// DefaultRadius is the first radius, unless one is given.
	DefaultRadius = 0.1
	// Radii are in scaled variables, where this range keeps their fourth powers finite.
	LeastRadius, LargestRadius = 1e-30, 1e30
	// FarBound is a distance in scaled variables beyond which a bound is never met.
	FarBound = 1e100

	// A box narrower than this, relative to its position, is measured from its
	// lower bound, so that its few numbers do not limit the other variables' steps.
	narrowBox = 1e-3
)

// Config is what the user's options say of the variables. Nil and zero ask for defaults.
type Config struct {
	Lower, Upper, Scale []float64
	Radius, FinalRadius float64
}

// Bounds returns variable i's bounds, with ±MaxFloat64 for an open side.
func (c *Config) Bounds(i int) (lower, upper float64) {
	lower, upper = -math.MaxFloat64, math.MaxFloat64
	if c.Lower != nil {
		lower = max(lower, c.Lower[i])
	}
	if c.Upper != nil {
		upper = min(upper, c.Upper[i])
	}
	return lower, upper
}

// Space is the variables of one run.
type Space struct {
	// Start is x₀ within the bounds. It, Lower and Upper cover all variables.
	Start, Lower, Upper []float64
	// Free lists the variables that the bounds do not fix; the slices below
	// have an entry for each.
	Free          []int
	Scale, offset []float64
	Low, High     []float64 // the bounds on z
	// Radius is the first radius.
	Radius float64
	// Boxed reports that bounds were given, and Bounded that one is within reach.
	Boxed, Bounded bool
	// Guessed reports that the scale is the solver's to find.
	Guessed bool

	givenScale []float64
	givenFinal float64
}

// New returns the space of n variables. It keeps c.Scale.
func New(n int, c Config, mem *memory.Arena) Space {
	p := Space{
		Free: mem.Indices(n)[:0], Radius: cmp.Or(c.Radius, DefaultRadius), givenScale: c.Scale, givenFinal: c.FinalRadius,
		Boxed: c.Lower != nil || c.Upper != nil, Guessed: c.Radius == 0 && c.Scale == nil,
	}
	mem.Carve(n, &p.Start, &p.Lower, &p.Upper, &p.Scale, &p.offset, &p.Low, &p.High)
	for i := range n {
		lower, upper := c.Bounds(i)
		p.Lower[i], p.Upper[i] = lower, upper
		if lower < upper {
			if upper-lower < narrowBox*math.Abs(lower) {
				p.offset[len(p.Free)] = lower
			}
			p.Free = append(p.Free, i)
		}
	}
	free := len(p.Free)
	p.Scale, p.offset, p.Low, p.High = p.Scale[:free], p.offset[:free], p.Low[:free], p.High[:free]
	return p
}

// Finite reports whether v is neither infinite nor NaN.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// Dim returns the number of free variables.
func (p *Space) Dim() int { return len(p.Free) }

// Begin makes the feasible point nearest x0 the start, chooses the scale for it,
// and reports whether the two points differ.
func (p *Space) Begin(x0 []float64) (projected bool) {
	for i, v := range x0 {
		p.Start[i] = v
		if v < p.Lower[i] || v > p.Upper[i] {
			p.Start[i], projected = min(max(v, p.Lower[i]), p.Upper[i]), true
		}
	}
	p.chooseScale()
	return projected
}

// Contains reports whether x is finite and within the bounds.
func (p *Space) Contains(x []float64) bool {
	for i, v := range x {
		if !(v >= p.Lower[i] && v <= p.Upper[i]) {
			return false
		}
	}
	return true
}

// Width returns the distance between the bounds of free variable j, or +Inf.
func (p *Space) Width(j int) float64 { return p.Upper[p.Free[j]] - p.Lower[p.Free[j]] }

// ToScaled sets z to the scaled form of x.
func (p *Space) ToScaled(z, x []float64) {
	for j, i := range p.Free {
		z[j] = (x[i] - p.offset[j]) / p.Scale[j]
	}
}

// ToUser sets the free variables of x. Whatever z is, x is finite and feasible,
// and it is exactly on a bound where z is on or past it.
func (p *Space) ToUser(x, z []float64) {
	for j, i := range p.Free {
		v := p.offset[j] + p.Scale[j]*z[j]
		switch {
		case z[j] >= p.High[j] || v > p.Upper[i]:
			v = p.Upper[i]
		case z[j] <= p.Low[j] || !(v >= p.Lower[i]):
			v = p.Lower[i]
		}
		x[i] = v
	}
}

// Move sets z = from + t·step, snapped onto the bounds that it reaches, and
// reports whether it had to be pulled back to one.
func (p *Space) Move(z, from []float64, t float64, step []float64) (clipped bool) {
	for j, v := range from {
		d := t * step[j]
		z[j] = v + d
		if !p.Bounded {
			continue
		}
		if room := p.Low[j] - v; d <= room || z[j] < p.Low[j] {
			z[j], clipped = p.Low[j], clipped || d < room
		} else if room := p.High[j] - v; d >= room || z[j] > p.High[j] {
			z[j], clipped = p.High[j], clipped || d > room
		}
	}
	return clipped
}

// Snap puts free variable j of x on the nearer of its bounds, if that is within
// the scaled distance near.
func (p *Space) Snap(x []float64, j int, near float64) {
	i := p.Free[j]
	z := (x[i] - p.offset[j]) / p.Scale[j]
	if below, above := z-p.Low[j], p.High[j]-z; below <= min(near, above) {
		x[i] = p.Lower[i]
	} else if above <= near {
		x[i] = p.Upper[i]
	}
}

// Scatter copies a vector over the free variables into one over all of them.
func (p *Space) Scatter(dst, src []float64) {
	for j, i := range p.Free {
		dst[i] = src[j]
	}
}

// Code moves the start and the scale.
func (p *Space) Code(c *codec.Codec) {
	c.Vectors(p.Start, p.Scale)
	c.Require(p.Contains(p.Start), "the start", "within the bounds")
	c.Positive("the scale", p.Scale...)
	if c.Reading() {
		p.Rescale()
	}
}
