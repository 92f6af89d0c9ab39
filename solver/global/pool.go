package global

import (
	"cmp"
	"math"
	"slices"
)

// Empirical.
const (
	sameMinimum = 0.01 // the distance along each axis of the cube within which two minima are one
	poolSize    = 100
)

// candidate is a point where descents ended: x in the user's variables, and u in the cube.
type candidate struct {
	x, u []float64
	// violation is 0 at a feasible point.
	f, violation float64
	// visits counts those descents, and tries the moves that began here.
	visits, tries int
	// levelled reports that one of them had levelled off, and was not cut short.
	levelled bool
}

// compare puts feasible points first, and then low ones.
func compare(p, q *candidate) int {
	return cmp.Or(cmp.Compare(p.violation, q.violation), cmp.Compare(p.f, q.f))
}

func near(u, v []float64) bool {
	for i, t := range u {
		if math.Abs(t-v[i]) > sameMinimum {
			return false
		}
	}
	return true
}

// pool holds the best candidates in order. No two are near each other.
type pool []*candidate

// attractor returns a feasible candidate that is near u and no higher than f, or nil.
func (ps pool) attractor(u []float64, f float64) *candidate {
	for _, p := range ps {
		if p.f > f || p.violation > 0 {
			break
		}
		if near(u, p.u) {
			return p
		}
	}
	return nil
}

// add enters p. Of candidates that are near each other the best stays, with the counts of all.
func (ps *pool) add(p *candidate) {
	for _, q := range *ps {
		if !near(p.u, q.u) {
			continue
		}
		if compare(q, p) <= 0 {
			q.absorb(p)
			return
		}
		p.absorb(q)
	}
	*ps = slices.DeleteFunc(*ps, func(q *candidate) bool { return near(p.u, q.u) })
	place, _ := slices.BinarySearchFunc(*ps, p, compare)
	*ps = slices.Insert(*ps, place, p)
	*ps = (*ps)[:min(len(*ps), poolSize)]
}

func (p *candidate) absorb(q *candidate) {
	p.visits += q.visits
	p.tries += q.tries
	p.levelled = p.levelled || q.levelled
}
