package practical

import (
	"math"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
)

// A lap ends when a positive f has fallen by lapFall. f falls as an exponential does
// if crawlLaps in a row are each at least lapShare as long as the one before. Empirical.
const lapFall, lapShare, crawlLaps = 100, 0.7, 2

// f converges only linearly if, below this share of its first value, as many laps in a row each take
// over so many evaluations for each variable. Empirical.
const nearZero, slowLap = 1e-10, 2

// pace watches how far the iterates have to go for each such fall.
type pace struct {
	// The present lap began at the point at, with the given value; 0 before the first.
	at    []float64
	value float64
	// length is that of the last lap, and even counts the laps in a row that were as long.
	length float64
	even   int
	// The present lap began after so many evaluations, and slow counts the slow laps in a row.
	evals, slow int
}

func (p *pace) begin() { p.value, p.length, p.even, p.slow = 0, math.Inf(1), 0, 0 }

// crawls takes in a new best point, and reports whether f falls as an exponential does, or only
// linearly towards a singular minimum of zero. A quadratic model follows neither well.
func (p *pace) crawls(z []float64, v float64, r *descent.Record) bool {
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
		p.slow++
		if r.BestF > nearZero*r.FirstF || r.Evals-p.evals <= slowLap*(len(z)+1) {
			p.slow = 0
		}
	}
	copy(p.at, z)
	p.value, p.evals = v, r.Evals
	return max(p.even, p.slow) >= crawlLaps
}

func (p *pace) code(c *codec.Codec) {
	c.Numbers(&p.value, &p.length)
	c.Counters(&p.even)
	c.Vectors(p.at)
	if !c.Before3 {
		c.Counters(&p.evals, &p.slow)
	}
}
