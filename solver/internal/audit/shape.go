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
	// A curvature is resolved down to this many roundings of L, and this share of its axes'. Empirical.
	bendRoundings, leastBend = 1e3, 1e-8
)

// shape is the Hessian of L on the first axes that follow the constraints.
type shape struct {
	// hessian is in units that give each axis a curvature of about ±1, and is I beyond those axes.
	hessian *la.Matrix
	// The coupling being measured is that of i and j < i. It is lead i that is being tried after them.
	i, j int
	line [4]float64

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

func (a *Audit) beginCouplings() descent.Request {
	s := &a.shape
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
		s.i, s.j = 0, 0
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

// nextLead asks for the next step that may lead down although no slope does, or concludes.
func (a *Audit) nextLead() descent.Request {
	const leads = 6
	for s := &a.shape; s.i < leads; {
		s.i++
		if a.count = 0; s.i <= 2 && a.aimAtCurvature(float64(3-2*s.i)) || s.i > 2 && a.aimJointly(s.i-3) {
			return a.askWithin()
		}
	}
	return a.conclude()
}

// aimAtCurvature sets y to one way along the most negative curvature, and reports whether there is any.
func (a *Audit) aimAtCurvature(sign float64) bool {
	s := &a.shape
	if !a.decompose() || !(s.eigen.Values()[0] < -leastBend) {
		return false
	}
	clear(a.y)
	most := 0.0
	for i, v := range s.eigen.Vectors().Row(0)[:a.coupled()] {
		j := a.crossing + i
		share := v / math.Sqrt(a.unit(j))
		a.y[j], most = share*a.axes.lengths[j], max(most, math.Abs(share))
	}
	la.Scale(a.y, sign/most, a.y)
	return most > 0
}

// aimJointly sets y to a step along all the axes that are level or uncoupled, and reports
// whether there are enough to need one. In the second pattern one sign differs, as a
// product of any order needs, and the others have scattered signs.
func (a *Audit) aimJointly(pattern int) bool {
	count, uncoupled := 0, len(a.y)-a.crossing > mostCoupled
	clear(a.y)
	for j := a.crossing; j < len(a.y); j++ {
		if a.shows(j) && !uncoupled {
			continue
		}
		if a.y[j] = a.axes.lengths[j]; pattern == 1 && count == 0 || pattern > 1 && space.Scattered(pattern*len(a.y)+j) < 0 {
			a.y[j] *= -1
		}
		count++
	}
	return count > 2
}

// adoptShape gives the axes unit curvature and no couplings. It returns the least decrease
// whose step may leave the probes.
func (a *Audit) adoptShape() (trusted float64) {
	c, x := a.chart, &a.axes
	trusted, least := math.Inf(1), math.Inf(1)
	for j, length := range x.lengths {
		unit := a.unit(j)
		if factor := length / math.Sqrt(unit); factor != 0 && space.Finite(factor) {
			c.Stretch(j, factor)
		}
		if least = min(least, unit); j >= a.crossing && a.shows(j) {
			trusted = min(trusted, unit/2)
		}
	}
	if math.IsInf(trusted, 1) {
		trusted = least / 2
	}
	if !a.decompose() {
		return trusted
	}
	s, flattest := &a.shape, 1.0
	floor := max(leastBend, min(1, bendRoundings*c.Noise/least))
	s.mix.Zero()
	for k, value := range s.eigen.Values() {
		value = max(math.Abs(value), floor)
		flattest = min(flattest, value)
		s.mix.AddOuter(1/math.Sqrt(value), s.eigen.Vectors().Row(k), s.eigen.Vectors().Row(k))
	}
	s.hessian.Zero()
	for k, value := range s.eigen.Values() {
		s.hessian.AddOuter(math.Sqrt(max(math.Abs(value), floor)), s.eigen.Vectors().Row(k), s.eigen.Vectors().Row(k))
	}
	c.Mix(a.crossing, a.coupled(), s.mix, s.hessian)
	return trusted * flattest
}
