package solver

import (
	"math"

	"github.com/matro-go/matro/la"
)

const (
	epsilon = 0x1p-52
	// leastStep, relative to |x|, leaves a first step room to shrink.
	leastStep = 1e-12
	// A box narrower than this, relative to its position, is measured from its
	// lower bound, so that its few numbers do not limit the other variables' steps.
	narrowBox = 1e-3
	// A bound beyond this in scaled variables is never met.
	farBound = 1e100
)

// space maps the user's variables x to the free, scaled ones that the iteration
// sees: z = (x − offset)/scale.
type space struct {
	// lower and upper cover all variables, with ±MaxFloat64 for an open side.
	lower, upper []float64
	// free lists the variables that the bounds do not fix; the slices below
	// have an entry for each.
	free          []int
	scale, offset []float64
	low, high     []float64 // the bounds on z
	bounded       bool
}

// setBounds fills lower, upper, free and offset.
func (p *space) setBounds(o *Options) {
	for i := range p.lower {
		lower, upper := o.bounds(i)
		p.lower[i], p.upper[i] = lower, upper
		if lower < upper {
			if upper-lower < narrowBox*math.Abs(lower) {
				p.offset[len(p.free)] = lower
			}
			p.free = append(p.free, i)
		}
	}
}

// project sets dst to the feasible point nearest x, and reports whether they differ.
func (p *space) project(dst, x []float64) (moved bool) {
	for i, v := range x {
		dst[i] = v
		if v < p.lower[i] || v > p.upper[i] {
			dst[i], moved = min(max(v, p.lower[i]), p.upper[i]), true
		}
	}
	return moved
}

func (p *space) contains(x []float64) bool {
	for i, v := range x {
		if !(v >= p.lower[i] && v <= p.upper[i]) {
			return false
		}
	}
	return true
}

// width returns the distance between the bounds of free variable j, or +Inf.
func (p *space) width(j int) float64 { return p.upper[p.free[j]] - p.lower[p.free[j]] }

// magnitude returns the scale of a variable about which x says nothing.
func (p *space) magnitude(x []float64) float64 {
	size := 1.0
	for _, i := range p.free {
		size = max(size, math.Abs(x[i]))
	}
	return size
}

// chooseScale sets the scale for a run from x0.
func (p *space) chooseScale(o *Options, x0 []float64) {
	radius, magnitude := o.firstRadius(), p.magnitude(x0)
	for j, i := range p.free {
		scale, size := 1.0, math.Abs(x0[i])
		switch {
		case o.Scale != nil:
			scale = o.Scale[i]
		case o.guessesScale() && size > 1e-290:
			scale = min(size, p.width(j))
		case o.guessesScale():
			scale = min(magnitude, p.width(j))
		}
		scale = max(scale, leastStep*math.Abs(x0[i]-p.offset[j])/radius)
		p.scale[j] = min(scale, p.width(j)/radius/2)
	}
	p.rescale()
}

// rescale brings everything into line with a new scale.
func (p *space) rescale() {
	p.bounded = false
	for j, i := range p.free {
		p.scale[j] = min(max(p.scale[j], math.SmallestNonzeroFloat64), math.MaxFloat64)
		p.low[j] = (p.lower[i] - p.offset[j]) / p.scale[j]
		p.high[j] = (p.upper[i] - p.offset[j]) / p.scale[j]
		p.bounded = p.bounded || p.low[j] > -farBound || p.high[j] < farBound
	}
}

func (p *space) toScaled(z, x []float64) {
	for j, i := range p.free {
		z[j] = (x[i] - p.offset[j]) / p.scale[j]
	}
}

// toUser sets the free variables of x. Whatever z is, x is finite and feasible,
// and it is exactly on a bound where z is on or past it.
func (p *space) toUser(x, z []float64) {
	for j, i := range p.free {
		v := p.offset[j] + p.scale[j]*z[j]
		switch {
		case z[j] >= p.high[j] || v > p.upper[i]:
			v = p.upper[i]
		case z[j] <= p.low[j] || !(v >= p.lower[i]):
			v = p.lower[i]
		}
		x[i] = v
	}
}

// move sets z = from + t·step, snapped onto the bounds that it reaches, and
// reports whether it had to be pulled back to one.
func (p *space) move(z, from []float64, t float64, step []float64) (clipped bool) {
	for j, v := range from {
		d := t * step[j]
		z[j] = v + d
		if !p.bounded {
			continue
		}
		if room := p.low[j] - v; d <= room || z[j] < p.low[j] {
			z[j], clipped = p.low[j], clipped || d < room
		} else if room := p.high[j] - v; d >= room || z[j] > p.high[j] {
			z[j], clipped = p.high[j], clipped || d > room
		}
	}
	return clipped
}

// scatter copies a vector over the free variables into one over all of them.
func (p *space) scatter(dst, src []float64) {
	for j, i := range p.free {
		dst[i] = src[j]
	}
}

// derivativesToUser converts the gradient and Hessian of unit·f in z to those of f in x.
func (p *space) derivativesToUser(gradient []float64, hessian *la.Matrix, g []float64, h *la.Matrix, unit float64) {
	clear(gradient)
	hessian.Zero()
	for j, i := range p.free {
		gradient[i] = g[j] / unit / p.scale[j]
		for k, l := range p.free[:j+1] {
			v := h.At(j, k) / unit / p.scale[j] / p.scale[k]
			hessian.Set(i, l, v)
			hessian.Set(l, i, v)
		}
	}
}
