package check

import "math"

// Empirical constants of the search for the length at which L has risen to the level.
const (
	// A length serves if the bend is within this factor of the wanted one.
	bendWindow = 100
	// After a doubt it may fall short by this one.
	narrowWindow = 3
	// Beside a wall, L counts as level if it falls short by this one.
	wallWindow = 1e3
	// A try is at most this many times longer or shorter than the last.
	longestChange = 1e3
	mostTries     = 16
	// Where f fails, probes are cut by the first factor in case that was chance, and then by the second.
	chanceCut, wallCut     = 0.3, 0.03
	chanceTries, wallTries = 2, 4
)

// The second probe of a try is at one of these multiples of the first.
const opposite, halfway = -1, 0.5

// slopeWeights returns the weights of two rises, at 1 and at other, in the slope of their parabola.
func slopeWeights(other float64) (ofFirst, ofSecond float64) {
	return other / (other - 1), 1 / (other * (1 - other))
}

// parabola returns the first and the second derivative from those rises.
func parabola(first, second, other float64) (slope, bend float64) {
	ofFirst, ofSecond := slopeWeights(other)
	slope = ofFirst*first + ofSecond*second
	return slope, 2 * (first - second/other) / (1 - other)
}

// try is a length, as a move in units, and the size of the bend that it has shown.
type try struct{ move, bend float64 }

// bracket is the longest try that was too short, and the shortest that was too long. A move of 0 stands for none.
type bracket struct{ short, long try }

// next takes in a try whose bend is not near the wanted one, and returns the move to try next. That
// is 0 if none can serve: L jumps, between two lengths or at the point itself.
func (b *bracket) next(t try, wanted float64) (move float64) {
	if t.bend < wanted {
		b.short = t
	} else {
		b.long = t
	}
	if b.short.move == 0 || b.long.move == 0 {
		return t.move * min(max(math.Sqrt(wanted/t.bend), 1/longestChange), longestChange)
	}
	span := b.long.move / b.short.move
	if !(span > 3) {
		return 0
	}
	// The bend is taken to grow as a power of the length.
	share := 0.5
	if b.short.bend > 0 {
		share = min(max(math.Log(wanted/b.short.bend)/math.Log(b.long.bend/b.short.bend), 0.2), 0.8)
	}
	return b.short.move * math.Pow(span, share)
}
