package practical

import (
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
)

// Empirical constants of the rate of convergence.
const (
	// A fall of a positive f by the first factor is slow if it takes over so many times n+1 evaluations.
	fallFactor, slowEvals = 100, 2
	// f converges only linearly after so many slow falls in a row, below this share of its first value.
	slowFalls, nearZero = 2, 1e-10
)

// rate watches how many evaluations each such fall takes.
type rate struct {
	// The present fall began at the given value, or 0 before the first, and after so many evaluations.
	value float64
	evals int
	// slow counts the slow falls in a row.
	slow int
}

// isLinear takes in the value v of a new centre in n variables, and reports whether f converges
// only linearly, towards a singular minimum of zero. A quadratic model does not follow that well.
func (r *rate) isLinear(v float64, n int, record *descent.Record) bool {
	begun := r.value > 0
	if !(v > 0) || begun && v*fallFactor > r.value {
		return false
	}
	r.slow++
	if !begun || record.BestF > nearZero*record.FirstF || record.Evals-r.evals <= slowEvals*(n+1) {
		r.slow = 0
	}
	r.value, r.evals = v, record.Evals
	return r.slow >= slowFalls
}

func (r *rate) code(c *codec.Codec, n int) {
	c.Numbers(&r.value)
	c.Retired(2 + n)
	if !c.Before3 {
		c.Counters(&r.evals, &r.slow)
	}
}
