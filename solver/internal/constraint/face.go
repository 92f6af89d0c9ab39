package constraint

import (
	"slices"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/space"
)

// Face is the part of the region that keeps to the rows which a point is on. Bounds count only
// for the variables of such a row, as a box needs no help.
type Face struct {
	// Center is the point.
	Center []float64
	// Proper reports that the face is less than the region within its box, and Vertex that it is a point.
	Proper, Vertex bool
	// Cramped reports a row that is near the centre, but not part of the face.
	Cramped bool

	region *Linear
	// These are the region's, with the ends of the face's rows closed, and no scale for a variable that it holds.
	lower, upper, scale []float64
}

// NewFace returns room for a face of l.
func NewFace(l *Linear) *Face {
	f := &Face{region: l}
	space.Carve(len(l.Scale), &f.Center, &f.scale)
	space.Carve(len(l.lower), &f.lower, &f.upper)
	return f
}

// Find finds the face of the centre. A row is near within the given scaled distance.
func (f *Face) Find(near float64) {
	l, n, held := f.region, len(f.Center), 0
	copy(f.lower, l.lower)
	copy(f.upper, l.upper)
	copy(f.scale, l.Scale)
	l.measure(f.Center, endRoundings)
	f.Proper, f.Cramped = slices.ContainsFunc(l.pivots, func(i int) bool { return i >= n }), false
	for k, i := range slices.Backward(l.limiting) {
		switch below, above := l.ends(i); {
		case i < n && !f.involves(i):
		case below:
			f.upper[i], f.Proper = f.lower[i], true
			held++
		case above:
			f.lower[i], f.Proper = f.upper[i], true
			held++
		case min(l.values[i]-l.lower[i], l.upper[i]-l.values[i]) < near*la.Norm(l.Normals.Row(k)):
			f.Cramped = true
		}
	}
	for j := range n {
		if f.lower[j] == f.upper[j] {
			f.scale[j] = 0
		}
	}
	f.Vertex = held >= l.Dim()
}

// involves reports whether variable j is in one of the user's rows that the face keeps to.
func (f *Face) involves(j int) bool {
	l, n := f.region, len(f.Center)
	for i := range l.a.Rows() {
		if l.a.At(i, j) != 0 && (l.constant[n+i] || f.lower[n+i] == f.upper[n+i]) {
			return true
		}
	}
	return false
}

// Retract moves x to the nearest point of the face. It reports whether x differed from the
// centre in any variable that the face leaves free.
func (f *Face) Retract(x []float64) (moved bool) {
	l := f.region
	for j, scale := range f.scale {
		if scale == 0 {
			x[j] = f.Center[j]
		}
	}
	if slices.Equal(x, f.Center) {
		return false
	}
	lower, upper := l.lower, l.upper
	l.lower, l.upper = f.lower, f.upper
	err := l.settle(x, f.scale)
	if l.lower, l.upper = lower, upper; err != nil || !l.measure(x, 16) {
		copy(x, f.Center) // x was too far away for its projection to keep any digits
	}
	return true
}
