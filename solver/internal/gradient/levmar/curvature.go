package levmar

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/jacobian"
	"github.com/matro-go/matro/solver/internal/space"
)

// curvature is S, the part of half the Hessian that Gauss and Newton leave out: the residuals'
// own curvature, and that of F. It is in the user's variables, and learnt by secants.
type curvature struct {
	matrix *la.Matrix
	// known reports that S is not zero, and trusted that it improved the last prediction.
	known, trusted bool
	// pending reports that a single step, move, lies between the last probes and the next.
	// slopes is half the gradient at its end, by the Jacobian of its start.
	pending      bool
	move, slopes []float64
}

func (c *curvature) code(k *codec.Codec) {
	k.Flags(&c.known, &c.trusted, &c.pending)
	k.Vectors(c.move, c.slopes)
	k.Matrix(c.matrix)
}

func (c *curvature) forget() {
	c.known, c.trusted, c.pending = false, false, false
}

// addTo adds per·S, in scaled variables, to h.
func (c *curvature) addTo(h *la.Matrix, scale []float64, per float64) {
	for k, own := range scale {
		row, from := h.Row(k), c.matrix.Row(k)
		for l, other := range scale {
			row[l] += from[l] * other * (own * per)
		}
	}
}

// along returns sᵀSs for the step s = y∘scale, and overwrites v and w.
func (c *curvature) along(y, scale, v, w []float64) float64 {
	if !c.known {
		return 0
	}
	for k := range v {
		v[k] = y[k] * scale[k]
	}
	c.matrix.MulVec(w, v)
	return la.Dot(v, w)
}

// note remembers the step y∘scale, to whose end m has been moved.
func (c *curvature) note(m *jacobian.Model, y, scale []float64) {
	c.pending = true
	for k := range y {
		c.move[k], c.slopes[k] = y[k]*scale[k], m.Slopes[k]/m.Steps[k]
	}
}

// learn makes S agree with the change of the Jacobian over that step, by the update of Dennis,
// Gay and Welsch. It overwrites v and w.
func (c *curvature) learn(m *jacobian.Model, v, w []float64) {
	if !c.known {
		c.matrix.Zero()
	}
	s, change := c.move, c.slopes
	for k, step := range m.Steps {
		change[k], v[k] = m.Slopes[k]/step-change[k], s[k]/step
	}
	// y is the whole change of slope.
	y := w
	m.Gram.MulVec(y, v)
	gauss, wanted := la.Dot(y, v), la.Dot(change, s)
	for k, step := range m.Steps {
		y[k] /= step
		if wanted > -0.8*gauss {
			y[k] += change[k]
		}
	}
	c.matrix.MulVec(v, s)
	sy, size := la.Dot(s, y), 1.0
	if held := math.Abs(la.Dot(s, v)); held > math.Abs(wanted) && !m.HasTerm() {
		size = math.Abs(wanted) / held // S shrinks with the residuals
		c.matrix.Scale(size)
	}
	la.AddScaled(change, -size, v)
	la.AddScaled(change, -la.Dot(change, s)/sy/2, y)
	la.Scale(y, 1/sy, y)
	c.matrix.AddOuter(1, change, y)
	c.matrix.AddOuter(1, y, change)
	c.pending, c.known = false, sy > 0 && space.Finite(la.Norm(change)*la.Norm(y))
	c.trusted = c.trusted && c.known
}
