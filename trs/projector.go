package trs

import (
	"errors"
	"math"

	"github.com/matro-go/matro/la"
)

// ErrEmpty reports rows that no point satisfies.
var ErrEmpty = errors.New("trs: the rows conflict")

var errCycling = errors.New("trs: rounding keeps the projection from ending")

const (
	// rowRounding is the share of ‖normal‖·‖y‖ by which a row's value is uncertain.
	rowRounding = 0x1p-50
	// leastSine is the default of [Projector.Tolerance].
	leastSine = 1e-12
	// leastNormal is the least float64 that has all its digits.
	leastNormal = 0x1p-1022
)

// Projector finds the point of a polytope that is nearest to a given one, by the dual
// active-set method of Goldfarb and Idnani. It holds the most violated row, and lets go
// of those whose multipliers reach zero on the way.
type Projector struct {
	// Tolerance is the sine of the angle within which a row counts as dependent on the held
	// ones. Such a row may be left violated by about that share of ‖normal‖·‖y‖. Zero means 1e-12.
	Tolerance float64

	held workingSet
	// forces are the multipliers of the held rows.
	forces, shares  []float64
	values, lengths []float64
	// waived marks the dependent rows that are as good as met.
	waived []bool
}

// NewProjector returns a solver for n variables and the given number of rows.
func NewProjector(n, rows int) *Projector {
	const line = 8 // values in a cache line
	lines := func(length int) int { return (length + line - 1) / line }
	memory := la.NewArena((2*n+3)*lines(n)+lines(3*(n+rows)), line)
	return newProjector(newNormals(n, &memory), rows, &memory)
}

func newProjector(f face, rows int, memory *la.Arena) *Projector {
	n := len(f.v)
	p := &Projector{waived: make([]bool, rows)}
	w, v := &p.held, memory.Vector(3*(n+rows))
	w.face, w.triangle, w.rows = f, memory.Matrix(n, n), make([]int, 0, n)
	w.parts, p.forces, p.shares = v[:n], v[n:2*n], v[2*n:3*n]
	v = v[3*n:]
	w.sides, p.values, p.lengths = v[:rows], v[rows:2*rows], v[2*rows:]
	return p
}

// Project moves y to the nearest point that satisfies the rows. It sets a multiplier for
// each, so that y moves by −Σ λᵢ normalᵢ; λᵢ is positive only at an upper end and negative
// only at a lower one. After [ErrEmpty] the nonzero multipliers mark rows that conflict.
// After any error y is unspecified.
func (p *Projector) Project(y, multipliers []float64, r Rows) error {
	w := &p.held
	w.empty()
	clear(p.waived)
	clear(p.lengths)
	clear(multipliers)
	// far is the longest that y has been since it was last put on the held ends, and left
	// what that has left of its rounding errors.
	far, left := 0.0, 0.0
	for range 20 + 10*len(y) + 2*len(multipliers) {
		size := la.Norm(y)
		r.Normals.MulVec(p.values, y)
		if far > 16*size {
			w.land(y, p.values, r)
			r.Normals.MulVec(p.values, y)
			size, far, left = la.Norm(y), 0, max(left, 4*rowRounding*far)
		}
		if !(size <= math.MaxFloat64) {
			return la.ErrNotFinite
		}
		far, size = max(far, size), max(size, left)
		i, side, excess := p.mostViolated(r, size)
		switch {
		case math.IsNaN(excess):
			return la.ErrNotFinite
		case i < 0:
			p.spread(multipliers, p.forces, 1)
			return nil
		case !p.enforce(y, r, i, side, excess, size):
			p.spread(multipliers, p.shares, -1)
			multipliers[i] = side
			return ErrEmpty
		}
	}
	return errCycling
}

// spread sets the held rows' multipliers from their weights.
func (p *Projector) spread(multipliers, weights []float64, sign float64) {
	for j, i := range p.held.rows {
		multipliers[i] = sign * p.held.sides[i] * weights[j]
	}
}

// length returns that of normal i.
func (p *Projector) length(r Rows, i int) float64 {
	if p.lengths[i] == 0 {
		p.lengths[i] = la.Norm(r.Normals.Row(i))
	}
	return p.lengths[i]
}

// mostViolated returns the row whose end is farthest from a y of the given size, or −1.
// Equalities go first, as they will be held in any case.
func (p *Projector) mostViolated(r Rows, size float64) (row int, side, excess float64) {
	row = -1
	farthest, equality := 0.0, false
	for i, v := range p.values {
		lower, upper := r.Lower[i], r.Upper[i]
		if v >= lower && v <= upper || p.held.sides[i] != 0 || p.waived[i] {
			continue
		}
		s, e := 1.0, v-upper
		if v < lower {
			s, e = -1, lower-v
		}
		if math.IsNaN(e) || math.IsNaN(lower) {
			return i, s, math.NaN()
		}
		distance := e / p.length(r, i)
		if distance > rowRounding*size && (distance > farthest && equality == (lower == upper) || !equality && lower == upper) {
			row, side, excess, farthest, equality = i, s, e, distance, lower == upper
		}
	}
	return row, side, excess
}

// enforce moves y onto an end of row i, which it passes by excess, and reports whether the
// held rows allow that. If not, shares holds the normal's weights on theirs.
func (p *Projector) enforce(y []float64, r Rows, i int, side, excess, size float64) bool {
	w, length, force := &p.held, p.lengths[i], 0.0
	tolerance := max(p.Tolerance, leastSine)
	for range len(y) + 1 {
		rest := w.split(r.Normals.Row(i), side, length)
		shares := p.shares[:len(w.rows)]
		copy(shares, w.parts)
		w.combination(shares)
		doubt := tolerance * length
		for j, share := range shares {
			doubt += rowRounding * math.Abs(share) * p.lengths[w.rows[j]]
		}
		// The force on row i grows by t, until it is met or another's has fallen to zero.
		t, leaving, dependent := excess/rest/rest, -1, !(rest > doubt)
		if dependent {
			t = math.Inf(1)
		}
		for j, share := range shares {
			if held := w.rows[j]; dependent && math.Abs(share)*p.lengths[held] <= doubt {
				shares[j] = 0
			} else if share > 0 && p.forces[j] < t*share && r.Lower[held] != r.Upper[held] {
				t, leaving = p.forces[j]/share, j
			}
		}
		switch {
		case dependent && force == 0 && excess <= 4*doubt*size:
			p.waived[i] = true
			return true
		case !(t <= math.MaxFloat64):
			return false
		case leaving < 0 && t < leastNormal:
			// The force on a very long normal underflows, and the distance does not.
			for j, v := range w.v {
				y[j] -= excess / rest * (v / rest)
			}
		case !dependent:
			la.AddScaled(y, -t, w.v)
			excess = max(0, excess-t*rest*rest)
		}
		for j, share := range shares {
			if p.forces[j] -= t * share; p.forces[j] < 0 && r.Lower[w.rows[j]] != r.Upper[w.rows[j]] {
				p.forces[j] = 0
			}
		}
		if force += t; leaving < 0 {
			p.forces[len(shares)] = force
			w.add(i, side, rest)
			break
		}
		copy(p.forces[leaving:], p.forces[leaving+1:len(shares)])
		w.drop(leaving)
		clear(p.waived)
	}
	return true
}
