package audit

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

const (
	// mostCoupled is the most axes whose couplings are measured.
	mostCoupled = 16
	// A row is firmly held if its force is this many times the curvature, over the probes. Empirical.
	firmness = 10
	// A curvature is resolved down to this many roundings of L, and this share of its axes'. Empirical.
	bendRoundings, leastBend = 1e3, 1e-8
)

// shape is the Hessian of L on the first axes that follow the constraints.
type shape struct {
	// hessian is in units that give each axis a curvature of about ±1, and is I beyond those axes.
	hessian *la.Matrix
	// The coupling being measured is that of i and j < i. lead counts the leads that follow them.
	i, j, lead int
	line       [4]float64

	eigen *la.Eigen
	mix   *la.Matrix
}

func newShape(r int) shape {
	k := min(r, mostCoupled)
	return shape{hessian: la.NewMatrix(k, k)}
}

// Reserve takes the memory that only some audits need.
func (a *Audit) Reserve() {
	a.chart.Reserve()
	a.reserveShape()
}

func (a *Audit) reserveShape() {
	if s, k := &a.shape, a.shape.hessian.Rows(); s.eigen == nil {
		s.eigen, s.mix = la.NewEigen(k), la.NewMatrix(k, k)
	}
}

func (s *shape) code(c *codec.Codec) {
	c.Count("the coupling's first axis", &s.i, mostCoupled)
	c.Count("the coupling's second axis", &s.j, s.i)
	c.Counters(&s.lead)
	c.Vectors(s.line[:])
	c.Matrix(s.hessian)
}

// coupled returns the number of axes whose couplings are measured.
func (a *Audit) coupled() int { return min(len(a.y)-a.crossing, mostCoupled) }

// unit returns the curvature of L that axis j is taken to have, in squared lengths.
func (a *Audit) unit(j int) float64 {
	x := &a.axes
	if j < a.crossing || !a.shows(j) {
		return max(math.Abs(x.bends[j]), a.level)
	}
	return max(math.Abs(x.bends[j]), showsShare*showsShare*a.level)
}

// firmlyHeld counts the rows within the probes whose force there dwarfs the curvature. A way
// down may leave any other.
func (a *Audit) firmlyHeld() (count int) {
	c := a.chart
	for i, l := range c.Multipliers {
		if l == 0 {
			continue
		}
		var change, force float64
		for j, rate := range c.Rows.Normals.Row(i)[:a.crossing] {
			rise := math.Abs(rate * a.axes.lengths[j])
			change, force = max(change, rise), max(force, math.Abs(l)*rise/a.unit(j))
		}
		if min(math.Abs(c.Rows.Lower[i]), math.Abs(c.Rows.Upper[i])) <= change && (force > firmness || c.Rows.Lower[i] == c.Rows.Upper[i]) {
			count++
		}
	}
	return count
}

func (a *Audit) beginCouplings() descent.Request {
	s := &a.shape
	if len(a.y) <= mostCoupled && a.firmlyHeld() < a.crossing {
		a.crossing = 0
	}
	s.hessian.SetIdentity()
	for i := range a.coupled() {
		s.hessian.Set(i, i, a.axes.bends[a.crossing+i]/a.unit(a.crossing+i))
	}
	s.i, s.j = 1, 0
	a.enter(atCoupling)
	return a.askCoupling()
}

// midway sets y to the point between the first probes of two coupled axes.
func (a *Audit) midway(y []float64, i, j int) {
	i, j = a.crossing+i, a.crossing+j
	clear(y)
	y[i], y[j] = a.axes.lengths[i]/2, a.axes.lengths[j]/2
}

func (a *Audit) askCoupling() descent.Request {
	s := &a.shape
	if a.count = 0; s.i >= a.coupled() {
		s.i, s.j, s.lead = 0, 0, 0
		a.enter(atLead)
		return a.nextLead()
	}
	a.midway(a.y, s.i, s.j)
	return a.chart.Ask(a.y)
}

// couplingAhead gives the points of the couplings that remain.
func (a *Audit) couplingAhead(x []float64, k int) bool {
	i, j := a.shape.i, a.shape.j+k
	for ; j >= i && i < a.coupled(); i++ {
		j -= i
	}
	if i >= a.coupled() {
		return false
	}
	a.midway(a.work, i, j)
	a.chart.Locate(x, a.work)
	return true
}

// takeCoupling takes in the rise of L between two axes.
func (a *Audit) takeCoupling(rise float64) descent.Request {
	s, x := &a.shape, &a.axes
	if s.i >= a.coupled() {
		return a.askCoupling()
	}
	i, j := a.crossing+s.i, a.crossing+s.j
	// The first probe along each axis has risen by its slope and half its bend.
	expected := (x.firsts[i]+x.firsts[j])/2 - (x.bends[i]+x.bends[j])/8
	if coupling := 4 * (rise - expected) / math.Sqrt(a.unit(i)) / math.Sqrt(a.unit(j)); space.Finite(coupling) {
		s.hessian.Set(s.i, s.j, coupling)
		s.hessian.Set(s.j, s.i, coupling)
	}
	if s.j++; s.j >= s.i {
		s.i, s.j = s.i+1, 0
	}
	return a.askCoupling()
}

// decompose finds the Hessian's eigenvectors, and reports whether it has any couplings.
func (a *Audit) decompose() bool {
	if a.coupled() < 2 || a.findings.Rough {
		return false
	}
	a.reserveShape()
	return a.shape.eigen.Factorize(a.shape.hessian) == nil
}

// adoptShape gives the axes unit curvature and no couplings. It returns the least decrease
// whose step may leave the probes, and reports whether they have resolved every curvature.
func (a *Audit) adoptShape() (trusted float64, resolved bool) {
	c, x := a.chart, &a.axes
	trusted, least, resolved := math.Inf(1), math.Inf(1), true
	for j, length := range x.lengths {
		unit := a.unit(j)
		if factor := length / math.Sqrt(unit); factor != 0 && space.Finite(factor) {
			c.Stretch(j, factor)
		}
		if least = min(least, unit); j >= a.crossing && a.shows(j) {
			trusted = min(trusted, unit/2)
			// So steep a slope along the constraints shows that others hold the point.
			resolved = resolved && (a.crossing == 0 || math.Abs(x.firsts[j]) <= firmness*unit)
		}
	}
	if math.IsInf(trusted, 1) {
		trusted = least / 2
	}
	if !a.decompose() {
		return trusted, resolved
	}
	s, k, flattest := &a.shape, a.coupled(), 1.0
	floor := max(leastBend, min(0.01, bendRoundings*c.Noise/least))
	s.mix.Zero()
	s.hessian.Zero()
	// The eigenvectors beyond the coupled axes are only padding, and do not mix with theirs.
	j := 0
	for e, value := range s.eigen.Values() {
		vector := s.eigen.Vectors().Row(e)
		if j == k || la.Norm(vector[:k]) < 0.5 {
			continue
		}
		shown := 0.0
		for i, v := range vector[:k] {
			if a.shows(a.crossing + i) {
				shown += v * v
			}
		}
		resolved = resolved && (math.Abs(value) > floor || shown < 0.5)
		value = max(math.Abs(value), floor)
		flattest = min(flattest, value)
		la.Scale(s.mix.Row(j), 1/math.Sqrt(value), vector)
		la.Scale(s.hessian.Row(j), math.Sqrt(value), vector)
		j++
	}
	if j == k {
		c.Mix(a.crossing, k, s.mix, s.hessian)
	}
	return trusted * flattest, resolved && j == k
}
