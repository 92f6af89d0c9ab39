package check

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/memory"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of Lanczos's iteration.
const (
	// It takes between so many steps, and goes on while its least eigenvalue may be below zero.
	leastLanczos, mostLanczos = 5, 12
	// The Hessian is then taken to be off by this share.
	lanczosOff = 0.3
	// The first direction has this much of the slopes, beside a scattered one.
	slopeWeight = 0.7
)

// krylov is the state of Lanczos's iteration, which measures the Hessian's product with one direction
// in each round. The Hessian is tridiagonal in those directions, which hold its extreme eigenvectors first.
type krylov struct {
	// The rows of basis are the directions, as weights of the axes. count of them have their products.
	basis *la.Matrix
	count int
	// diagonal and beside hold that tridiagonal matrix.
	diagonal, beside []float64
	// length is that of the present direction's probe, and −1 in a round that finds the rises from the offset.
	length float64
}

func newKrylov(axes int) (k krylov) {
	if axes > mostPaired {
		k.basis = la.NewMatrix(mostLanczos+1, axes)
		memory.Carve(mostLanczos, &k.diagonal, &k.beside)
	}
	return k
}

// beginLanczos starts from the slopes and a scattered direction. Edges have no room behind, so the
// probes then go from an offset along them all, on line 1.
func (c *Check) beginLanczos() descent.Request {
	k, f := &c.model.krylov, c.frame
	v, offset := k.basis.Row(0), c.lines.Row(1)
	clear(v)
	clear(offset)
	listed, slope := c.list((*axis).isCurved), math.Sqrt(2*c.freePromise())+1e-300
	for _, j := range listed {
		v[j] = scattered(j)/math.Sqrt(float64(len(listed))) - slopeWeight*f.Slope(j)/slope
		if !c.axes[j].isTwoSided() {
			f.AddAxis(offset, c.axes[j].length/2, j)
		}
	}
	la.Scale(v, 1/la.Norm(v), v)
	k.count, k.length = 0, -1
	if f.Move(offset) == 0 {
		return c.planProduct()
	}
	copy(c.lines.Row(0), offset)
	return c.planRow()
}

// planProduct plans the round of the next direction.
func (c *Check) planProduct() descent.Request {
	k, f, line := &c.model.krylov, c.frame, c.lines.Row(0)
	v := k.basis.Row(k.count)
	k.length = c.precision.length()
	for j, weight := range v {
		c.y[j] = weight
		if a := &c.axes[j]; !a.isTwoSided() && weight != 0 {
			c.y[j] = 0
			k.length = min(k.length, a.length/2/math.Abs(weight))
		}
	}
	f.Combine(line, c.y)
	room, _ := f.Room(line)
	k.length = min(k.length, room/2)
	f.Combine(line, v)
	la.Scale(line, k.length, line)
	la.AddScaled(line, 1, c.lines.Row(1))
	return c.planRow()
}

// planRow probes at the end of line 0, and from there along each axis.
func (c *Check) planRow() descent.Request {
	c.plan(lanczos)
	c.add(lineMove(0, 1))
	for _, j := range c.list((*axis).isCurved) {
		c.addPair(lineMove(0, 1), axisMove(j, c.axes[j].length))
	}
	return c.ask()
}

func (c *Check) judgeLanczos(probes []probe) descent.Request {
	k := &c.model.krylov
	if k.length < 0 {
		for _, p := range probes[1:] {
			c.axes[p.second.index].first = p.rise - probes[0].rise
		}
		return c.planProduct()
	}
	product := k.basis.Row(k.count + 1)
	copy(product, k.basis.Row(k.count)) // stands where f has failed
	for _, p := range probes[1:] {
		a := &c.axes[p.second.index]
		if v := (p.rise - probes[0].rise - a.first) / k.length / a.length; space.Finite(v) {
			product[p.second.index] = v
		}
	}
	k.extend()
	if k.count < leastLanczos && k.beside[k.count-1] > c.leastCurvature() {
		return c.planProduct()
	}
	return c.judgeRitz()
}

// extend takes in the product that is in the row after the last direction, and makes it the next.
func (k *krylov) extend() {
	product := k.basis.Row(k.count + 1)
	k.diagonal[k.count] = la.Dot(product, k.basis.Row(k.count))
	for earlier := k.count; earlier >= 0; earlier-- {
		la.AddScaled(product, -la.Dot(product, k.basis.Row(earlier)), k.basis.Row(earlier))
	}
	k.beside[k.count] = la.Norm(product)
	la.Scale(product, 1/k.beside[k.count], product)
	k.count++
}

// judgeRitz goes on by the eigenvalues of the tridiagonal matrix.
func (c *Check) judgeRitz() descent.Request {
	q, k, least := &c.model, &c.model.krylov, c.leastCurvature()
	q.reserveMatrices()
	q.hessian.Resize(k.count, k.count)
	q.hessian.Zero()
	for a := range k.count {
		q.hessian.Set(a, a, k.diagonal[a])
		if a > 0 {
			q.set(a, a-1, k.beside[a-1])
		}
	}
	q.axes, q.off = q.axes[:0], lanczosOff
	if !q.decompose() {
		return c.beginSteps()
	}
	// Some eigenvalue of the Hessian lies within this of the least one here.
	value, rest := q.eigen.Values()[0], k.beside[k.count-1]
	residual := rest * math.Abs(q.eigen.Vectors().At(0, k.count-1))
	switch {
	case value < -2*least && (k.count == mostLanczos || residual < -value):
		return c.followRitz(value)
	case k.count < mostLanczos && rest > least && value < residual:
		return c.planProduct()
	}
	return c.adoptRitz()
}

// ritzVector sets y to eigenvector e, as weights of the axes.
func (c *Check) ritzVector(e int) {
	k := &c.model.krylov
	clear(c.y)
	for a, t := range c.model.eigen.Vectors().Row(e)[:k.count] {
		la.AddScaled(c.y, t, k.basis.Row(a))
	}
}

// followRitz searches along the least eigenvector, whose curvature is negative.
func (c *Check) followRitz(value float64) descent.Request {
	c.ritzVector(0)
	length, inwards, slope := c.precision.length(), 0.0, 0.0
	for j, t := range c.y {
		slope += t * c.frame.Slope(j)
		if !c.axes[j].isTwoSided() {
			inwards += t * math.Abs(t)
		}
	}
	if inwards < -0.1 || inwards < 0.1 && slope > 0 {
		length = -length
	}
	la.Scale(c.y, length, c.y)
	c.frame.Project(c.y, c.lines.Row(0), c.isProbed)
	return c.beginSearch(ritzSaddle, -value*c.precision.level)
}

// adoptRitz gives the axes unit curvature along each eigenvector, unless that would mix edges.
func (c *Check) adoptRitz() descent.Request {
	q, least := &c.model, c.leastCurvature()
	if c.frame.Move(c.lines.Row(1)) == 0 && q.decompose() {
		for e, value := range q.eigen.Values()[:q.krylov.count] {
			c.poll.Check()
			c.ritzVector(e)
			c.frame.StretchAlong(c.y, 1/math.Sqrt(max(math.Abs(value), least)))
		}
	}
	return c.beginSteps()
}
