package audit

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
)

// lineShare returns the multiple of axis j's length that the line has.
func (a *Audit) lineShare(j int, twoSided bool) float64 {
	x := &a.axes
	if !a.shows(j) || twoSided && x.others[j] > 0 {
		return 0
	}
	return 0.75 + space.Scattered(j)/4
}

// onLine sets y to point k of the line through the centre, which mixes the axes that have room
// both ways, or else all. It reports which.
func (a *Audit) onLine(y []float64, k int) (twoSided bool) {
	const inner = ending.InnerShare
	for side, multiples := range [...][4]float64{{1, -1, inner, -inner}, {1, 0.5, inner, inner / 2}} {
		sum := 0.0
		for j := range y {
			y[j] = a.lineShare(j, side == 0)
			sum += y[j]
		}
		if sum > 0 {
			for j := range y {
				y[j] *= multiples[k] * a.axes.lengths[j] / sum
			}
			return side == 0
		}
	}
	return false
}

func (a *Audit) beginLine() descent.Request {
	a.shape.line = [4]float64{}
	a.enter(atLine)
	if a.onLine(a.y, 0); la.Norm(a.y) == 0 {
		return a.beginCouplings()
	}
	return a.chart.Ask(a.y)
}

// lineAhead gives the points of the line that remain.
func (a *Audit) lineAhead(x []float64, k int) bool {
	if k += a.count; k >= len(a.shape.line) {
		return false
	}
	a.onLine(a.work, k)
	a.chart.Locate(x, a.work)
	return true
}

// takeLine takes in the rise of L at a point of the line.
func (a *Audit) takeLine(rise float64) descent.Request {
	r := &a.shape.line
	if r[min(a.count, len(r))-1] = rise; a.count < len(r) {
		a.onLine(a.y, a.count)
		return a.chart.Ask(a.y)
	}
	if !a.onLine(a.work, 0) {
		*r = [...]float64{r[0] - r[1], -r[1], r[2] - r[3], -r[3]}
	}
	if a.findings.Rough = ending.IsRough(*r, a.allowance()); a.findings.Rough {
		return a.conclude()
	}
	return a.beginCouplings()
}

// cubic reports whether L changes along the line mostly as a cube does, which the probes take for a slope.
func (a *Audit) cubic() bool {
	const margin = 10
	r := &a.shape.line
	return math.Abs(r[0]-r[1]-(r[2]-r[3])/ending.InnerShare) > margin*(math.Abs(r[0]+r[1])+a.level)+a.allowance()/ending.InnerShare
}

// allowance returns how far a smooth L may stray from a parabola.
func (a *Audit) allowance() float64 {
	const levelShare = 1e-3
	return levelShare*a.level + termsShare*a.curvedTerms() + a.problem.Tolerance
}

// curvedTerms returns what the curvature of L comes to over the values of the variables. L may
// have terms of that size, which cancel.
func (a *Audit) curvedTerms() (terms float64) {
	for j, length := range a.axes.lengths {
		if value, _ := a.chart.Spans(j); length != 0 {
			terms = max(terms, math.Abs(a.axes.bends[j])*(value/length)*(value/length))
		}
	}
	return terms
}
