package constraint

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/space"
)

const (
	// mostDisagreement is the number of their roundings by which rows may conflict.
	mostDisagreement = 512
	// The first projections find the size of the terms, at any widening. The rest refine the point.
	sizings, refinings = 2, 3
	// stepNoise is the share of a projection's length by which it may miss a row that depends on others.
	stepNoise = 1e-11
)

// reconcile moves the ends of rows that conflict by no more than the rounding errors that they
// may have been computed with, and reports whether that leaves a point.
//
// Those errors follow from the terms of the rows at a point that nearly meets them, so the point
// and the errors are found in turn. The steps shrink until they are rounding errors themselves.
func (l *Linear) reconcile() bool {
	x := l.Scale
	copy(x, l.inside)
	l.weigh(l.balance)
	for pass := range sizings + refinings {
		factor, most := 8.0, float64(mostDisagreement)
		if pass < sizings {
			factor, most = mostDisagreement, 1/space.Epsilon
		}
		l.measureWithEnds(x)
		if !l.projectOntoWidened(factor, most) {
			return false
		}
		l.advance(x)
	}
	l.measureWithEnds(x)
	if !l.agrees() {
		return false
	}
	l.include(x)
	return true
}

// measureWithEnds is measure, with the rounding of each row's end added to that of its terms.
func (l *Linear) measureWithEnds(x []float64) {
	l.measure(x, 1)
	for i := len(x); i < len(l.values); i++ {
		l.roundings[i] += space.Epsilon * math.Abs(min(max(0, l.lower[i]), l.upper[i]))
	}
}

// projectOntoWidened is project for the least power of factor, up to most, that leaves a point.
func (l *Linear) projectOntoWidened(factor, most float64) (found bool) {
	for roundings := 1.0; roundings <= most; roundings *= factor {
		if l.project(roundings) == nil {
			return true
		}
	}
	return false
}

// advance moves x by the latest projection. A variable that it leaves within its noise is zero,
// since a row whose terms all vanish has no rounding errors to excuse that noise.
func (l *Linear) advance(x []float64) {
	noise := stepNoise * la.Norm(l.v)
	for j, y := range l.v {
		x[j] += y * l.balance[j]
		if math.Abs(x[j]) <= noise*l.balance[j] {
			x[j] = 0
		}
	}
	l.clamp(x)
}

// agrees reports whether the measured point misses no row by more than rows may conflict.
func (l *Linear) agrees() bool {
	for i, v := range l.values {
		allowed := 2 * mostDisagreement * l.roundings[i]
		if !(v >= l.lower[i]-allowed && v <= l.upper[i]+allowed) {
			return false
		}
	}
	return true
}

// include widens the rows to hold x, which has been measured.
func (l *Linear) include(x []float64) {
	copy(l.inside, x)
	for i, v := range l.values {
		l.lower[i], l.upper[i] = min(l.lower[i], v), max(l.upper[i], v)
	}
}
