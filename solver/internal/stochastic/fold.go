package stochastic

import "math"

// The descent runs over all of space, which is folded into the bounds so that its probes stay
// symmetric. Within a margin w of a bound b the map is the parabola b + (z − b + w)²/4w, which makes
// a minimum on the bound a smooth one at the vertex b − w. Further in it is the identity.

// snapErrors is the standard errors within which an answer belongs on a bound. Empirical.
const snapErrors = 4

// setMargins sets w for each variable from its scale. A fixed one has 0.
func (d *Descent) setMargins() {
	p := &d.problem.Space
	for j, i := range p.Free {
		d.margin[i] = min(2*p.Radius*p.Scale[j], p.Width(j)/4)
	}
}

// within returns v, or the bound of variable i that it is beyond. NaN becomes the origin's value.
func (d *Descent) within(i int, v float64) float64 {
	switch p := &d.problem.Space; {
	case v < p.Lower[i]:
		return p.Lower[i]
	case v > p.Upper[i]:
		return p.Upper[i]
	case math.IsNaN(v):
		return d.origin[i]
	}
	return v
}

// fold maps x into the bounds, whatever it is.
func (d *Descent) fold(x []float64) {
	p := &d.problem.Space
	lower, upper, margin := p.Lower[:len(x)], p.Upper[:len(x)], d.margin[:len(x)]
	for i, v := range x {
		if w := margin[i]; !(v >= lower[i]+w && v <= upper[i]-w) {
			x[i] = d.within(i, folded(v, lower[i], upper[i], w))
		}
	}
}

// straddlesFold reports whether the axes reach past a vertex. They then see the mirror image of f,
// and would take the two minima for one between them.
func (d *Descent) straddlesFold() bool {
	p := &d.problem.Space
	for j, i := range p.Free {
		toBound := min(d.center[i]-p.Lower[i], p.Upper[i]-d.center[i])
		if d.extent[i]*p.Radius*p.Scale[j] > math.Abs(toBound+d.margin[i]) {
			return true
		}
	}
	return false
}

func folded(v, lower, upper, w float64) float64 {
	if v < lower-w {
		v = 2*(lower-w) - v
	}
	if v > upper+w {
		v = upper + w - math.Abs(math.Remainder(v-upper-w, 2*(upper-lower+2*w)))
	}
	switch {
	case v < lower+w:
		return lower + w*square((v-lower+w)/(2*w))
	case v > upper-w:
		return upper - w*square((upper+w-v)/(2*w))
	}
	return v
}

// unfold inverts fold, but stays w/16 off a bound, where the slope would vanish.
func (d *Descent) unfold(x []float64) {
	p := &d.problem.Space
	for _, i := range p.Free {
		w := d.margin[i]
		switch below, above := x[i]-p.Lower[i], p.Upper[i]-x[i]; {
		case below < w:
			x[i] = p.Lower[i] - w + 2*w*math.Sqrt(max(below/w, 1.0/16))
		case above < w:
			x[i] = p.Upper[i] + w - 2*w*math.Sqrt(max(above/w, 1.0/16))
		}
	}
}

// snap puts the folded x on each bound whose vertex the draws cannot tell from it.
func (d *Descent) snap(x []float64) {
	p := &d.problem.Space
	for j, i := range p.Free {
		w := d.margin[i] / p.Scale[j]
		doubt := min(snapErrors*d.uncertainty*d.extent[i]*p.Radius, w)
		p.Snap(x, j, max(square(doubt)/(4*w), p.FinalRadius()))
	}
}
