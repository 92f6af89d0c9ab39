package global

import (
	"math"
	"slices"
)

// stations is the number of evenly spaced points in a scan along one axis. Empirical.
const stations = 16

// scanAxes looks along half of the axes for other dips than that of from. It moves into each
// dip that is lower, and if there is none, into the lowest.
func (l *lane) scanAxes(from *candidate) []float64 {
	u, f, moved := slices.Clone(from.u), from.f, false
	spare, spareF := slices.Clone(u), math.Inf(1)
	for range max(1, l.n/2) {
		i := l.nextAxis
		l.nextAxis = (i + 1) % l.n
		dip, dipF := l.lowestDip(u, i, f)
		switch {
		case dipF < f:
			u[i], f, moved = dip, dipF, true
		case dipF < spareF:
			copy(spare, u)
			spare[i], spareF = dip, dipF
		}
	}
	if moved {
		return u
	}
	return spare
}

// lowestDip returns the place and value of the lowest dip along axis i through u, whose value
// is f. It leaves out u's own dip, and its value is +Inf if there is no other.
func (l *lane) lowestDip(u []float64, i int, f float64) (dip, dipF float64) {
	home, offset := u[i], l.rng.Float64()
	place := func(station float64) float64 { return (station - 1 + offset) / stations }
	valueAt := func(t float64) float64 {
		u[i] = t
		value, _ := l.evaluate(u)
		u[i] = home
		return value
	}
	values := [stations + 2]float64{0: math.Inf(1), stations + 1: math.Inf(1)}
	for k := 1; k <= stations; k++ {
		values[k] = valueAt(place(float64(k)))
	}
	dipF = math.Inf(1)
	for k := 1; k <= stations; k++ {
		t, left, value, right := place(float64(k)), values[k-1], values[k], values[k+1]
		ownDip := value >= f && math.Abs(t-home) < 1.0/stations
		if value > left || value > right || ownDip {
			continue
		}
		bend := left + right - 2*value
		if bend > 0 && finite(bend) {
			vertex := place(float64(k) + (left-right)/(2*bend)) // of the parabola through the three
			vertexF := valueAt(vertex)
			if vertexF < value {
				t, value = vertex, vertexF
			}
		}
		if value < dipF {
			dip, dipF = t, value
		}
	}
	return dip, dipF
}
