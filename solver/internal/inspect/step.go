package inspect

import (
	"math"
	"slices"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/trs"
)

// Empirical constants of the step.
const (
	// The step's radius, in probe lengths, goes from the first figure down to the second
	// while it predicts a decrease that f does not give.
	widestStep, shortestStep = 100, 0.05
	stepCut                  = 0.1
	// An axis is held by giving it this curvature, in levels.
	heldBend = 1e8
	// Any probe that is this many levels lower refutes the point, whatever else was found.
	strayLevels = 30
	// A pursuit makes its step this many times longer, this often at the most.
	pursuitGrowth, pursuitSteps = 4, 48
)

func (in *Inspection) beginStep() descent.Request {
	in.shape.radius = widestStep
	in.enter(atStep)
	return in.askStep()
}

// solve finds the minimiser within the radius, and reports whether it is the quadratic's
// own. It nearly always is, and then takes no more than a factorization.
func (s *shape) solve() (decrease float64, inside bool, err error) {
	if s.chol.Factorize(s.hessian) == nil {
		s.chol.Solve(s.step, s.gradient)
		if la.Scale(s.step, -1, s.step); la.Norm(s.step) <= s.radius {
			return -la.Dot(s.gradient, s.step) / 2, true, nil
		}
	}
	s.reserve()
	s.ball.Multiplier = 0
	decrease, err = s.ball.Solve(s.step, trs.Quadratic{Gradient: s.gradient, Hessian: s.hessian}, s.radius)
	return decrease, s.ball.Multiplier == 0, err
}

// solveWithinBounds is solve, with each axis held whose step would leave the box, the worst first.
// A step that is mostly along negative curvature is left as it is, since it can be reversed.
func (in *Inspection) solveWithinBounds() (decrease float64, inside bool, err error) {
	s, l, held := &in.shape, &in.lengths, 0
	for ; held <= len(l.modelled); held++ {
		decrease, inside, err = s.solve()
		worst, most := -1, 0.0
		for k, j := range l.modelled {
			if in.whole() && l.behind[j] < 1 && -s.step[k]-l.behind[j] > most && s.hessian.At(k, k) != heldBend {
				worst, most = k, -s.step[k]-l.behind[j]
			}
		}
		if err != nil || worst < 0 || la.Dot(s.gradient, s.step) > -decrease/4 {
			break
		}
		s.hessian.Set(worst, worst, heldBend)
	}
	for k := 0; held > 0 && k < len(l.modelled); k++ {
		s.hessian.Set(k, k, l.bend[l.modelled[k]])
	}
	return decrease, inside && held == 0, err
}

func (s *shape) reserve() {
	if s.ball == nil {
		s.ball = trs.NewBall(len(s.step))
	}
}

// askStep asks for the minimiser of the measured quadratic within the radius, with the
// variables that press on a bound put on it.
func (in *Inspection) askStep() descent.Request {
	s, l, g := &in.shape, &in.lengths, &in.gauge
	decrease, inside, err := in.solveWithinBounds()
	if err != nil {
		return in.conclude()
	}
	s.exact, s.radius = in.whole() && inside, la.Norm(s.step)

	y := in.point
	if clear(y); in.whole() {
		for k, j := range l.modelled {
			y[j] = s.step[k]
		}
	} else {
		s.basis.MulTransVec(y, s.step[:krylovDirections])
	}
	// Along negative curvature either way leads down, so take the one that the box allows.
	inwards := 0.0
	for _, j := range l.modelled {
		if l.behind[j] < 1 {
			inwards += y[j] * math.Abs(y[j])
		}
	}
	if inwards < 0 && la.Dot(s.gradient, s.step) > -decrease/4 {
		la.Scale(y, -1, y)
	}
	next := 0 // among the modelled axes
	for _, j := range in.space.Free {
		if next < len(l.modelled) && l.modelled[next] == j {
			next++
			s.exact = s.exact && y[j] >= -l.behind[j] || s.exact && l.behind[j] == 1
		} else {
			y[j], decrease = -1, decrease+l.slope[j]*l.behind[j]
		}
		y[j] *= l.length[j]
	}
	s.decrease = decrease * in.level
	in.axes.Combine(in.way, y)
	request := in.ask(in.center, 1, in.way)
	if !(s.decrease > g.Rounding()/16) || slices.Equal(in.point, in.center) {
		return in.conclude()
	}
	return request
}

// takeStep refutes the point if the quadratic and f both give a decrease that matters.
func (in *Inspection) takeStep(rise float64) descent.Request {
	s, negligible := &in.shape, in.gauge.Negligible()
	miss := math.Abs(s.decrease + rise)
	switch {
	case s.decrease <= negligible:
	case s.exact && (s.radius <= 1 || s.decrease <= 1e3*negligible) && miss*(miss/s.decrease) <= negligible && miss < s.decrease/8:
		// The step was short and went as predicted, so it has left next to nothing.
	case in.gain() > negligible:
		in.leaveHessian()
		return in.beginPursuit(false)
	case s.radius*stepCut >= shortestStep && in.count <= len(in.rises):
		s.radius *= stepCut
		return in.askStep()
	}
	return in.conclude()
}

// beginPursuit goes on past a lower point, for as long as f keeps falling.
func (in *Inspection) beginPursuit(far bool) descent.Request {
	for i, x := range in.problem.Best {
		in.way[i] = x - in.center[i]
	}
	in.shape.far = far
	in.enter(atPursuit)
	return in.takePursuit(math.Inf(-1))
}

func (in *Inspection) takePursuit(f float64) descent.Request {
	if best := in.problem.BestF; in.count == 0 || f == best && f < in.shape.base && in.count < pursuitSteps {
		in.shape.base = best
		la.Scale(in.way, pursuitGrowth, in.way)
		if next := in.ask(in.center, 1, in.way); !slices.Equal(in.point, in.problem.Best) {
			return next
		}
	}
	if p := in.problem; ending.Vanishes(p.BestF, p.FirstF, p.Space.Travel(p.Best)) && (in.shape.far || in.gain() > in.gauge.Variation/1e3) {
		return descent.Ended(ending.Flat)
	}
	if in.shape.far && in.findings.Stop != ending.Blocked {
		in.adoptReach()
		return descent.Request{Want: descent.Rescale}
	}
	in.problem.Negligible = in.gauge.Lasting()
	return descent.Request{Want: descent.Resume, Verdict: in.findings.Stop}
}

// conclude ends the inspection. Noise stalls a descent by chance, so under noise it asks
// for another if the last has gained more than the noise, or needs wider first steps. A
// variable that all but touches a bound is first tried on it, as no model can place a
// minimiser there if the slope vanishes too.
func (in *Inspection) conclude() descent.Request {
	p, l := in.space, &in.lengths
	if (in.wide.widened || in.wide.gained > in.gauge.Quiet()) && in.gauge.IsNoisy() && in.verdict() == ending.Noisy {
		in.problem.Noise = in.gauge.Grain
		in.adoptReach()
		return descent.Request{Want: descent.Rescale}
	}
	switch stray := max(in.gauge.Quiet(), strayLevels*in.level) + 2*in.shape.decrease; {
	case in.findings.Walled:
	case in.wide.lower || in.gain() > stray:
		return in.beginPursuit(in.wide.lower)
	case in.stage == atStep && in.axesMayMislead():
		return in.beginAlongVariables()
	}
	copy(in.point, in.problem.Best)
	for j := 0; j < p.Dim() && p.Bounded; j++ {
		near, i := p.LeastResolution(), p.Free[j]
		if in.stage == atStep && l.behind[i] < 1 {
			// f is level, to what matters, within this many probe lengths.
			level := math.Sqrt(2 * in.gauge.Negligible() / in.level / max(l.bend[i], lowestShare))
			near = max(near, min(1, 2*level)*math.Abs(l.length[i]*in.axes.Size*in.axes.Row(i)[i])/p.Scale[j])
		}
		p.Snap(in.point, j, near)
	}
	if in.leaveHessian(); slices.Equal(in.point, in.problem.Best) {
		return descent.Ended(in.verdict())
	}
	in.enter(atSnap)
	return descent.Request{Want: descent.Rival, Verdict: in.verdict()}
}
