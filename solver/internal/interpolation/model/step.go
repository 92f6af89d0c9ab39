package model

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/memory"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/matro-go/matro/trs"
)

// The accuracy of an exact and of a truncated step, beyond which evaluations no longer fall.
const stepTolerance, truncatedTolerance = 0.01, 0.03

// Step is the way from the centre to a point being tried.
type Step struct {
	Scaled, Induced []float64
	// Decrease is what the model predicts.
	Length, Decrease float64
	// Ratio is the actual decrease over that, of the last step rated.
	Ratio float64
}

// setWay copies the vectors of another step.
func (s *Step) setWay(from *Step) {
	copy(s.Scaled, from.Scaled)
	copy(s.Induced, from.Induced)
}

// scale multiplies its vectors by factor.
func (s *Step) scale(factor float64) {
	la.Scale(s.Scaled, factor, s.Scaled)
	la.Scale(s.Induced, factor, s.Induced)
}

// stepper minimises quadratics in the trust region and the box.
type stepper struct {
	ball         *trs.Ball
	box          *trs.Box // nil without bounds
	lower, upper []float64
}

func newStepper(p *space.Space, compact bool, poll la.Poll) stepper {
	s := stepper{ball: trs.NewBall(p.Dim())}
	s.ball.Poll = poll
	s.ball.Tolerance = stepTolerance
	if compact {
		s.ball.Tolerance = truncatedTolerance
	}
	if p.Boxed {
		poll.Check()
		s.box = trs.NewBox(p.Dim(), s.ball)
		memory.Carve(p.Dim(), &s.lower, &s.upper)
	}
	return s
}

// minimize sets the step's vectors to the minimiser of q within radius of the centre
// and within the bounds, and returns the decrease.
func (m *Model) minimize(q trs.Quadratic, radius float64) (decrease float64, err error) {
	s, step := &m.stepper, &m.Step
	if s.box == nil || !m.Space.Bounded {
		decrease, err = s.ball.Solve(step.Induced, q, radius)
		m.Metric.FromInduced(step.Scaled, step.Induced)
		return decrease, err
	}
	for j, c := range m.CenterPoint() {
		s.lower[j], s.upper[j] = min(0, m.Space.Low[j]-c), max(0, m.Space.High[j]-c)
	}
	decrease, err = s.box.Solve(step.Scaled, q, trs.Region{Metric: m.Metric, Radius: radius, Lower: s.lower, Upper: s.upper})
	m.Metric.ToInduced(step.Induced, step.Scaled)
	return decrease, err
}

// SolveStep sets the step to the model's minimiser in the trust region, or reports
// that the model is beyond use.
func (m *Model) SolveStep() (ok bool) {
	if m.fit != nil {
		return m.fit.FindStep()
	}
	return m.StepOn(m.Set.Model())
}

// StepOn is [Model.SolveStep] for the quadratic q.
func (m *Model) StepOn(q trs.Quadratic) (ok bool) {
	var err error
	m.Step.Decrease, err = m.minimize(q, m.Radius)
	return m.MeasureStep() && err == nil
}

// MeasureStep sets the step's length, and reports whether that is finite. Rounding must not make
// a step look longer than the radius: it would be tried forever.
func (m *Model) MeasureStep() (finite bool) {
	length := la.Norm(m.Step.Induced)
	m.Step.Length = min(length, m.Radius)
	return space.Finite(length)
}

// IsStepShort reports whether the step is too short to say anything of the model at this resolution.
func (m *Model) IsStepShort() bool { return m.Step.Length < ShortStep*m.Resolution }

// CurvatureExceeds reports whether the model of the last step curves upwards by
// more than bound in every direction.
func (m *Model) CurvatureExceeds(bound float64) bool { return m.stepper.ball.CurvatureExceeds(bound) }

// Rate returns the ratio of the step's actual decrease, to the value v, over its
// predicted one, and notes the evidence.
func (m *Model) Rate(v float64, failed bool) (ratio float64) {
	if failed {
		m.Evidence.RecordFailure()
		m.Step.Ratio = math.Inf(-1)
	} else {
		actual := m.CenterValue() - v
		m.Evidence.Record(m.Step.Decrease-actual, m.reach(m.Step.Length))
		m.Step.Ratio = actual / m.Step.Decrease
	}
	return m.Step.Ratio
}

// stepTo is between from the centre.
func (m *Model) stepTo(step, y, z []float64) { m.between(step, y, m.CenterPoint(), z) }
