package solver

import (
	"fmt"
	"math"

	"github.com/matro-go/matro/solver/internal/jacobian"
)

// Estimate says whether a parameter of a fit has a standard error, or why not.
type Estimate int

const (
	// NotMeasured means that the run has no Jacobian at X: it has not ended, or was cut short,
	// or f fails beside X.
	NotMeasured Estimate = iota
	// Estimated means that the parameter has one.
	Estimated
	// OnBound means that it is on a bound, or fixed. The others' errors hold it there.
	OnBound
	// NotDetermined means that the residuals ignore it, that other parameters can make up for
	// it, or that they are too few to leave a measure of their own scatter.
	NotDetermined
	// Restrained means that the active constraints fix it, or that the problem has a term F
	// that varies. The residuals alone then do not say how far a parameter could move.
	Restrained
)

// String describes the estimate in a few words.
func (e Estimate) String() string {
	names := [...]string{
		NotMeasured: "not measured", Estimated: "estimated", OnBound: "on a bound", NotDetermined: "not determined",
		Restrained: "restrained",
	}
	if e < 0 || int(e) >= len(names) {
		return fmt.Sprintf("Estimate(%d)", int(e))
	}
	return names[e]
}

// describeFit gives the result of a fit its residuals and, if whole, its statistics.
func (out *report) describeFit(r *Result, c *driver, whole bool) {
	p := c.problem
	r.Estimates = out.estimates
	if !math.IsInf(r.F, 1) {
		r.Residuals = out.residuals
		copy(r.Residuals, p.AtBest.Reported())
	}
	lacking := NotMeasured
	if p.Linear != nil && p.Dim() == 0 {
		lacking = Restrained
	}
	if found := c.statistics(whole && r.Status != Running && r.Status != Unbounded); found != nil {
		measured := c.check.Jacobian
		r.Jacobian, r.Covariance, r.StandardErrors = found.Jacobian, found.Covariance, found.Errors
		r.UnscaledCovariance, r.DegreesOfFreedom = found.Unscaled, found.Freedom
		lacking = NotDetermined
		if measured.HasTerm {
			lacking = Restrained
		}
		if measured.Adequate {
			r.Gradient, r.Hessian, r.Determined = nil, nil, false // their memory is overwritten
			if found.Derive(out.gradient, out.hessian, p.AtBest.Residuals, p.Poll) {
				r.Gradient, r.Hessian = out.gradient, out.hessian
			}
		}
	}
	for i, x := range p.Best {
		switch {
		case x == p.Space.Lower[i] || x == p.Space.Upper[i]:
			r.Estimates[i] = OnBound
		case r.StandardErrors != nil && c.check.Jacobian.Pins(i):
			r.Estimates[i] = Restrained
		case r.StandardErrors == nil || math.IsNaN(r.StandardErrors[i]):
			r.Estimates[i] = lacking
		default:
			r.Estimates[i] = Estimated
		}
	}
}

// statistics returns those of a fit's best point, or nil if they are not wanted or it has no Jacobian.
func (c *driver) statistics(wanted bool) *jacobian.Statistics {
	p := c.problem
	if !wanted || c.check == nil || c.check.Jacobian == nil || !c.check.Jacobian.Covers(p.Best) {
		return nil
	}
	return c.check.Jacobian.Statistics(p.Best, p.AtBest.Residuals)
}
