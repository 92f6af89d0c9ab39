package lagrange

import "github.com/matro-go/matro/la"

// Archive remembers the most recently evaluated points.
type Archive struct {
	points       *la.Matrix
	values       []float64
	oldest, size int
}

// NewArchive returns an empty archive for up to capacity points in n variables.
func NewArchive(n, capacity int) *Archive {
	return &Archive{points: la.NewMatrix(capacity, n), values: la.NewVector(capacity)}
}

// Clear removes all points.
func (a *Archive) Clear() { a.oldest, a.size = 0, 0 }

// Len returns the number of points.
func (a *Archive) Len() int { return a.size }

// Cap returns the number of points that the archive has room for.
func (a *Archive) Cap() int { return len(a.values) }

// Put adds the point x with the value f, in place of the oldest if there is no room.
func (a *Archive) Put(x []float64, f float64) {
	if a.Cap() == 0 {
		return
	}
	at := (a.oldest + a.size) % a.Cap()
	copy(a.points.Row(at), x)
	a.values[at] = f
	if a.size < a.Cap() {
		a.size++
	} else {
		a.oldest = (a.oldest + 1) % a.Cap()
	}
}

// At returns point i, counted from the oldest, and its value.
func (a *Archive) At(i int) (x []float64, f float64) {
	at := (a.oldest + i) % a.Cap()
	return a.points.Row(at), a.values[at]
}
