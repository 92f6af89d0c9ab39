package global

import (
	"math"
	"slices"
)

// move is a way to choose the start of a descent.
type move int

const (
	fresh move = iota // the best of some uniform samples
	hop               // a low minimum, with a few variables changed
	blend             // a mean of the lowest minima, which is the middle of a funnel
	moveCount
)

// Empirical.
const (
	freshSamples = 4   // times n+1
	mostRedrawn  = 3   // neighbouring variables, which often describe one thing
	leastBlended = 3   // minima in the pool
	priorTries   = 0.3 // times n, with which each minimum starts
)

// spending holds what each move has cost in evaluations.
type spending [moveCount]int

// least returns the move that has spent least, of those that so many minima allow.
func (s *spending) least(minima int) move {
	chosen := fresh
	if minima > 0 && s[hop] < s[chosen] {
		chosen = hop
	}
	if minima >= leastBlended && s[blend] < s[chosen] {
		chosen = blend
	}
	return chosen
}

// nextStart returns the start of the next descent. Under constraints it evaluates nothing, since
// most samples would be infeasible.
func (l *lane) nextStart() []float64 {
	l.move = l.spent.least(len(l.pool))
	l.spent[l.move] += l.n + 1 // so that lanes which choose together differ
	constrained := len(l.opt.Local.Linear)+len(l.opt.Local.Constraints) > 0
	switch {
	case l.move == blend:
		return l.blended()
	case l.move == hop && constrained:
		return l.redrawn(l.parent())
	case l.move == hop:
		return l.scanAxes(l.parent())
	case constrained:
		return l.draw(make([]float64, l.n))
	}
	return l.bestSample()
}

// parent picks a low minimum that has been tried little.
func (s *search) parent() (parent *candidate) {
	least := math.Inf(1)
	for i, p := range s.pool {
		cost := float64(1+i) * (float64(p.tries) + priorTries*float64(s.n))
		if cost < least {
			parent, least = p, cost
		}
	}
	parent.tries++
	return parent
}

// draw fills u with a uniform point of the cube, and returns it.
func (s *search) draw(u []float64) []float64 {
	for i := range u {
		u[i] = s.rng.Float64()
	}
	return u
}

func (l *lane) bestSample() []float64 {
	u, best, lowest := make([]float64, l.n), make([]float64, l.n), math.Inf(1)
	for range freshSamples * (l.n + 1) {
		f, _ := l.evaluate(l.draw(u))
		if f <= lowest {
			u, best, lowest = best, u, f
		}
	}
	return best
}

// redrawn returns from with a few variables drawn anew.
func (s *search) redrawn(from *candidate) []float64 {
	u, first := slices.Clone(from.u), s.rng.IntN(s.n)
	for k := range 1 + s.rng.IntN(mostRedrawn) {
		u[(first+k)%s.n] = s.rng.Float64()
	}
	return u
}

// blended returns a mean of the 2 to 2n+1 lowest minima, with weights uniform on the simplex.
func (s *search) blended() []float64 {
	u, total := make([]float64, s.n), 0.0
	count := min(len(s.pool), 2+s.rng.IntN(2*s.n))
	for _, p := range s.pool[:count] {
		weight := s.rng.ExpFloat64()
		total += weight
		for i := range u {
			u[i] += weight / total * (p.u[i] - u[i])
		}
	}
	return u
}
