package practical

import (
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
)

// A lap ends when a positive f has fallen by lapFall. f falls as an exponential does
// if crawlLaps in a row are each at least lapShare as long as the one before. Empirical.
const lapFall, lapShare, crawlLaps = 100, 0.7, 2

// pace watches how far the iterates have to go for each such fall.
type pace struct {
	// The present lap began at the point at, with the given value; 0 before the first.
	at    []float64
	value float64
	// length is that of the last lap, and even counts the laps in a row that were as long.
	length float64
	even   int
}

func (p *pace) begin() { p.value, p.length, p.even = 0, math.Inf(1), 0 }

// crawls takes in a new best point, and reports whether f falls as an exponential does.
func (p *pace) crawls(z []float64, v float64) bool {
	if !(v > 0) || p.value > 0 && v*lapFall > p.value {
		return false
	}
	if p.value > 0 {
		length := 0.0
		for j, from := range p.at {
			length = max(length, math.Abs(z[j]-from))
		}
		length /= math.Log(p.value / v)
		p.even++
		if !(length >= lapShare*p.length) {
			p.even = 0
		}
		p.length = length
	}
	copy(p.at, z)
	p.value = v
	return p.even >= crawlLaps
}

func (p *pace) code(c *codec.Codec) {
	c.Numbers(&p.value, &p.length)
	c.Counters(&p.even)
	c.Vectors(p.at)
}
