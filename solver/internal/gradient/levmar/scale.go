package levmar

import (
	"math"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// A variable's size says nothing of how far it may move: a peak at 2.4e9 may be 1e6 wide. So a guessed
// scale follows the residuals' response. These are its constants, all empirical.
const (
	// While the residuals are so much of their terms, the model explains nothing yet. A variable that they
	// respond to only weakly may then move by the second figure times its size.
	unexplainedShare, widestScale = 1 / 1.2, 10
	// A variable has overshot if the step's miss is its own part, to within these shares in length and
	// in the square of the cosine. That part must be at least the third share of the squares.
	overshootLength, overshootCosine, leastPart = 0.1, 0.7, 1e-12
	// Its next move is then the first share of that one, and the limit grows by the second figure with each Jacobian.
	overshootCut, limitGrowth = 0.4, 4
	// A model takes over after so many steps on one Jacobian, or when another is due. That is put off,
	// for up to so many Jacobians, while full steps go as predicted.
	mostScoutingSteps, mostScoutingRounds = 10, 10
	// The model's scale is this share of the descent's, as it does not start from afar.
	modelShare = 0.7
)

// reach returns the move of free variable k that would change the residuals by the root of squares.
// It is +Inf if they do not say.
func (d *Descent) reach(k int, squares float64) float64 {
	m := &d.model
	reach := math.Sqrt(squares) * math.Abs(m.Steps[k]) / math.Sqrt(m.Gram.At(k, k))
	if !(reach > 0) || m.HasTerm() {
		return math.Inf(1)
	}
	return reach
}

// fitScale makes a guessed scale follow a new Jacobian.
func (d *Descent) fitScale() {
	m := &d.model
	if !d.space.Guessed {
		return
	}
	unexplained := math.Sqrt(m.Squares) > unexplainedShare*m.Size(d.space, d.x) && !m.HasTerm()
	for k, i := range d.space.Free {
		scale := max(d.space.Scale[k], math.Abs(d.x[i]))
		if unexplained {
			scale = max(scale, min(widestScale*scale, d.reach(k, m.Squares)))
		}
		d.limits[k] = min(limitGrowth*d.limits[k], math.MaxFloat64)
		d.scale[k] = d.limited(k, min(scale, math.MaxFloat64))
	}
}

// limited returns a scale of free variable k, lowered if that has overshot.
func (d *Descent) limited(k int, scale float64) float64 {
	if d.limits[k] > 0 {
		return min(scale, d.limits[k])
	}
	return scale
}

// limitOvershoot looks for a variable whose part in the step has not come about, as when a peak has
// left the data. Such a step may well be lower by the other variables. It lowers that variable's
// scale, and reports whether there is one. square is that of the model's miss.
func (d *Descent) limitOvershoot(square float64) bool {
	s, m := &d.step, &d.model
	if d.age > 0 || d.phase != stepping || !d.space.Guessed {
		return false
	}
	for k, t := range s.t {
		own, along := m.Gram.At(k, k), s.projected[k]
		cancelled := math.Abs(along/(t*own)+1) < overshootLength && along*along > overshootCosine*own*square
		limit := overshootCut * math.Abs(s.y[k]) * d.scale[k] / d.radius
		if cancelled && t*t*own > leastPart*m.Squares && limit > 0 {
			d.scale[k], d.limits[k] = limit, limit
			return true
		}
	}
	return false
}

// hasScouted reports whether a model is to take over, in place of another Jacobian.
func (d *Descent) hasScouted() bool {
	predicted := d.step.inside && d.step.ratio > poorRatio && d.rounds < mostScoutingRounds
	return d.scouting && d.rounds > 0 && d.phase != leaping && !predicted
}

// leaveScale gives the run its scale, and hands it to the model.
func (d *Descent) leaveScale() descent.Request {
	s := d.space
	for k, i := range s.Free {
		size := math.Abs(d.x[i])
		scale := d.limited(k, min(max(s.Scale[k], size), d.reach(k, d.problem.FirstF)))
		s.Scale[k] = min(max(modelShare*scale, space.LeastStep*size/s.Radius), s.Width(k)/s.Radius/2)
	}
	s.Rescale()
	return descent.Request{Want: descent.Reopen}
}
