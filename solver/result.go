package solver

import (
	"fmt"
	"slices"
	"strings"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/memory"
)

// Result is the outcome of a run, or its state so far.
type Result struct {
	// X is the point with the lowest finite value, F. Before there is one, X is
	// the start and F is +Inf.
	X []float64
	F float64
	// FError is 0 but under Options.Stochastic. X is then the recommended point, F the mean of
	// fresh draws there, and FError its standard error, or +Inf if the draws are too few to tell.
	FError float64

	// Violation is the largest distance of a constraint from its range at X, and Infeasible
	// reports one beyond its tolerance. Under Options.Constraints X is the lowest feasible point,
	// or else the one with the least violation.
	Violation  float64
	Infeasible bool
	// Constraints holds the values that f reported at X.
	Constraints []float64
	// Multipliers and LinearMultipliers have the latest estimate for each of Options.Constraints
	// and Options.Linear, if X is feasible. F falls at that rate as the range moves up. A linear
	// equality has 0, since f is never seen off it.
	Multipliers, LinearMultipliers []float64
	// Active and LinearActive have the end that each of them is on, if X is feasible.
	Active, LinearActive []End `json:",omitempty"`

	Evals, Iterations, Restarts int
	// Status is zero, which is [Running], until the run ends.
	Status Status
	// Projected reports that x0 was outside the bounds or Options.Linear, and was moved onto them.
	Projected bool

	// Radius is the trust radius, and Metric the region's shape in the scaled
	// variables x/Scale. Metric and Scale can start another run, through [Options].
	Radius float64
	Metric *metric.Metric
	Scale  []float64

	// Gradient and Hessian are estimates, at X and in the user's variables, with zeros
	// for fixed variables. They are nil until the run has ended, if it ended before it
	// had any, and under constraints.
	Gradient []float64
	Hessian  *la.Matrix
	// Determined reports that the Hessian rests on a full (n+1)(n+2)/2 points.
	// If not, parts of it are guesses.
	Determined bool

	// The rest is nil unless f reports residuals. Residuals are those at X, and Estimates
	// says for each variable whether it has a standard error, or why not.
	Residuals []float64
	Estimates []Estimate `json:",omitempty"`
	// Jacobian has a row for each residual, with zeros for fixed variables. Covariance is
	// s²(JᵀJ)⁻¹, where s² is the sum of squares over its degrees of freedom, and
	// StandardErrors the roots of its diagonal; both are NaN for a variable that is not
	// [Estimated]. All three are nil unless the run has ended, and has measured J at X.
	// Under a [Loss], Residuals stay as f reported them, while J and s² are those of
	// sign(r)·C·√ρ, whose squares are the losses.
	// Under constraints the covariance is that within the active ones, and J has no part
	// across linear equalities.
	Jacobian, Covariance *la.Matrix `json:",omitempty"`
	StandardErrors       []float64
	// UnscaledCovariance is (JᵀJ)⁻¹: the covariance if each residual has been divided by its known
	// standard deviation. It is nil and NaN where Covariance is, except that it needs no degree of freedom.
	UnscaledCovariance *la.Matrix `json:",omitempty"`
	// DegreesOfFreedom is the number of residuals less the rank of J, without the variables that
	// are [OnBound]. It is 0 if the fit has no Jacobian, or is [Restrained].
	DegreesOfFreedom int `json:",omitempty"`
}

// Clone returns a copy that shares no memory with r.
func (r Result) Clone() Result {
	r.X, r.Scale, r.Gradient = slices.Clone(r.X), slices.Clone(r.Scale), slices.Clone(r.Gradient)
	r.Constraints, r.Multipliers, r.LinearMultipliers = slices.Clone(r.Constraints), slices.Clone(r.Multipliers), slices.Clone(r.LinearMultipliers)
	r.Active, r.LinearActive = slices.Clone(r.Active), slices.Clone(r.LinearActive)
	if r.Metric != nil {
		r.Metric = r.Metric.Clone()
	}
	r.Residuals, r.Estimates, r.StandardErrors = slices.Clone(r.Residuals), slices.Clone(r.Estimates), slices.Clone(r.StandardErrors)
	for _, field := range [...]**la.Matrix{&r.Hessian, &r.Jacobian, &r.Covariance, &r.UnscaledCovariance} {
		if m := *field; m != nil {
			*field = la.NewMatrix(m.Rows(), m.Cols())
			(*field).Copy(m)
		}
	}
	return r
}

// String returns a summary of a few lines.
func (r Result) String() string {
	const shown = 12
	var b strings.Builder
	fmt.Fprintf(&b, "%v after %d evaluations", r.Status, r.Evals)
	if r.Restarts > 0 {
		fmt.Fprintf(&b, " (restarts: %d)", r.Restarts)
	}
	fmt.Fprintf(&b, "%s\nx = %.7g", r.listValue(), r.X[:min(len(r.X), shown)])
	if len(r.X) > shown {
		fmt.Fprintf(&b, " and %d more", len(r.X)-shown)
	}
	if r.StandardErrors != nil {
		fmt.Fprintf(&b, "\n± %.2g", r.StandardErrors[:min(len(r.StandardErrors), shown)])
	}
	b.WriteString(r.listActive(shown))
	if r.Infeasible {
		fmt.Fprintf(&b, "\nx violates the constraints by %.3g", r.Violation)
	}
	if r.Projected && (r.LinearMultipliers != nil || r.Infeasible) {
		b.WriteString("\nx0 was outside the bounds or the linear constraints, and was projected onto them")
	} else if r.Projected {
		b.WriteString("\nx0 was outside the bounds, and was projected onto them")
	}
	return b.String()
}

// Iteration is what a callback sees after a trust-region step has been judged.
// Its slices and metric are the solver's: read them during the call only.
type Iteration struct {
	// Index counts from 1, and Evals is the number of evaluations so far.
	Index, Evals int
	// X is the current point, and F its value. Under Paper, which rejects small
	// improvements, another point may be lower.
	X []float64
	F float64
	// Violation is that of X, which under constraints is the best point so far.
	Violation float64
	// Ratio is the step's actual decrease over the predicted one, and −Inf where
	// f failed.
	Ratio float64
	// The trust region is now ‖(x − X)/Scale‖ ≤ Radius in the norm of Metric.
	Radius float64
	Metric *metric.Metric
	Scale  []float64
}

// Result returns the outcome so far. It borrows the solver's memory until the
// next Tell or Reset; [Result.Clone] keeps it.
func (s *Solver) Result() Result {
	defer s.watch.swap(s.watch.pause()) // a callback's call must not be cut short
	return s.result(true)
}

// result leaves out the metric and the derivatives, which can take long, unless whole.
func (s *Solver) result(whole bool) Result {
	if s.problem == nil {
		return Result{}
	}
	l, out := &s.ledger, &s.report
	copy(out.x, l.Best)
	result := Result{
		X: out.x, F: l.BestF, Evals: l.Evals, Iterations: l.iterations, Restarts: s.driver.restarts,
		Status: l.status, Projected: l.projected,
	}
	if s.problem.Linear != nil {
		out.describeConstraints(&result, s.problem, l.feasible())
	}
	var hessian *la.Matrix
	if l.status != Running {
		hessian = out.hessian
	}
	report := out.describe(&s.driver, hessian, whole)
	result.Radius, result.Metric, result.Scale = report.Radius, out.metric, out.scale
	if report.Derived {
		result.Gradient, result.Hessian, result.Determined = out.gradient, hessian, report.Determined
	}
	if s.opt.Stochastic {
		s.driver.describeMean(&result)
	} else if s.opt.Residuals > 0 {
		out.describeFit(&result, &s.driver, whole)
	}
	return result
}

// report is the memory that is lent to the user. Nothing is read back from it.
type report struct {
	ask, x, center, scale, gradient []float64
	hessian                         *la.Matrix
	metric                          *metric.Metric
	residuals                       []float64
	estimates                       []Estimate
	// These are nil without constraints.
	constraints, multipliers, linearMultipliers []float64
	active, linearActive                        []End
	// values is what f fills in, handed is the copy of it that f may change, and single a batch of one.
	values descent.Values
	handed *Values
	single [1][]float64
}

func newReport(n int, mem *memory.Arena) report {
	out := report{hessian: mem.Matrix(n, n), metric: metric.New(n)}
	mem.Carve(n, &out.ask, &out.x, &out.center, &out.scale, &out.gradient)
	return out
}

// describe fills the report with the trust region over all variables, fixed ones
// included, and with the derivatives unless hessian is nil. Unless whole, it gives the first ball.
func (out *report) describe(c *driver, hessian *la.Matrix, whole bool) descent.Report {
	p := &c.problem.Space
	for i := range out.scale {
		out.scale[i] = 1
	}
	p.Scatter(out.scale, p.Scale)
	if !c.canReport() || !whole {
		out.metric.SetIdentity()
		return descent.Report{Radius: p.Radius}
	}
	return c.report(out.metric, out.gradient, hessian)
}

// iteration describes the step that has just been judged.
func (s *Solver) iteration(ratio float64) Iteration {
	l := &s.ledger
	it := Iteration{Index: l.iterations, Evals: l.Evals, X: s.report.center, Violation: violation(s.problem), Ratio: ratio}
	copy(it.X, l.Best)
	it.F = s.driver.descent().Center(it.X, l.BestF)
	it.Radius, it.Metric, it.Scale = s.report.describe(&s.driver, nil, true).Radius, s.report.metric, s.report.scale
	return it
}

// report is the descent's [descent.Descent.Report]. Where the check has measured the
// whole Hessian, its derivatives are better than those that a model has left.
func (c *driver) report(m *metric.Metric, gradient []float64, hessian *la.Matrix) (r descent.Report) {
	measured := hessian != nil && c.checking() && c.check.Determined
	if measured && c.stage != quickStage {
		_, derived := c.problem.Axes.Report(m, c.problem.Best, gradient, hessian)
		r = c.descent().Report(m, nil, nil)
		r.Derived = derived
	} else {
		r = c.descent().Report(m, gradient, hessian)
	}
	if measured {
		r.Determined = r.Derived && c.method != Quick && c.problem.Points == lagrange.FullSize(c.problem.Space.Dim())
	}
	return r
}
