package solver

import (
	"cmp"
	"slices"

	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/interpolation/gaussnewton"
	"github.com/matro-go/matro/solver/internal/space"
)

// The largest sizes that a solver takes.
const (
	MaxVariables = 2000 // the length of x0
	MaxResiduals = 1 << 24
	MaxWorkers   = 1024
)

// Options adjusts a run. The zero value of every field asks for its default.
// A solver copies all that it keeps, except Rule and Callback.
type Options struct {
	// Lower and Upper bound the variables; f is never evaluated outside them.
	// Either may be nil, and ±Inf leaves a side open. Equal bounds fix a variable.
	Lower, Upper []float64

	// Linear holds linear constraints. As with the bounds, f is never evaluated outside them,
	// but for rounding, and x0 is projected onto them.
	Linear []Linear
	// Constraints holds a range for each constraint value that f reports, for [Solve] and
	// [Solver.TellValues]. f is also evaluated where they are violated.
	Constraints []Range
	// ConstraintTolerance is how far outside its range each of those may be at a feasible point.
	// Default: 1e-8, or 1e-9 of what a first step changes it by if that is less, but no less
	// than its rounding errors.
	ConstraintTolerance float64

	// Scale holds each variable's typical magnitude. Default: 1 if Radius is set;
	// otherwise taken from x0 and the bounds, and corrected by the first probes.
	Scale []float64
	// Radius is the length of the first steps, in scaled variables. Default: 0.1.
	Radius float64
	// FinalRadius is the resolution at which the run ends, in scaled variables.
	// Default: 1e-8 of Radius, and less while large variables remain unresolved.
	FinalRadius float64

	// Tolerance is an accuracy in f, in its own unit: the run converges once no point
	// nearby is lower by more than this. Default: what FinalRadius and rounding allow.
	Tolerance float64
	// RelativeTolerance is the same as a share of |f|, below 1. The larger of the two holds.
	RelativeTolerance float64

	// Stochastic says that each call of f is a new random draw, whose mean is to be minimised.
	// The run improves for as long as MaxEvals lasts, and judges Target and the tolerances on
	// means. It takes bounds, but no other constraints, no warm start and no Restarts.
	Stochastic bool

	// MaxEvals is the most evaluations that a run makes. Default: 500(n+1).
	MaxEvals int
	// Target, if not nil, ends the run at the first feasible value at or below it.
	Target *float64
	// Callback, if not nil, is called after each iteration, and ends the run by
	// returning true. It may call the solver's Result and MarshalBinary.
	Callback func(Iteration) (stop bool)
	// Restarts is how often a run that has converged or stalled starts again from
	// its best point with a wide radius, while the budget lasts. Default: never.
	Restarts int

	// Residuals is how many residuals f reports, for [Solve] and [Solver.TellValues].
	Residuals int
	// Loss is applied to each of them, to limit the pull of outliers. Default: Squares.
	Loss Loss
	// LossScale is the residual at which a loss leaves the square. Default: 1.
	LossScale float64
	// Workers is the most points that are asked for at once. Above 1, Minimize, Solve and
	// LeastSquares call f from that many goroutines. Default: 1.
	Workers int

	// Method is Practical, the default, Quick or Paper.
	Method Method
	// Rule shapes the trust region. Default: [metric.Spectral].
	Rule metric.Rule
	// Points is the most points that the model interpolates, from n+2 to
	// (n+1)(n+2)/2, which gives a full quadratic and is all that Paper takes.
	// Default: a full quadratic for small n, and O(n) points otherwise. Above 16 variables,
	// Practical opens with Quick's descent unless this or Rule is set.
	Points int
	// Paper holds the constants of the Paper method.
	Paper PaperOptions

	// Known holds evaluations made earlier, which seed the first model. The lowest
	// is evaluated again, and the others are shifted by any difference, so they may
	// come from a slightly different f. Only values of this run reach the result.
	// Failed and infeasible entries are ignored, and Reset forgets them all.
	Known []Evaluation
	// Metric is the shape of the first trust region, usually [Result.Metric] of an
	// earlier run. It needs the Scale that goes with it. Default: the identity.
	Metric *metric.Metric
}

// Evaluation is a point and the objective's value there.
type Evaluation struct {
	X []float64
	F float64
}

// PaperOptions holds the constants of Algorithm 1. Zero asks for the default.
type PaperOptions struct {
	AcceptRatio float64 // η₁, the least ratio of an accepted step: 0.1
	GrowRatio   float64 // η₂, the least ratio that widens the region: 0.5
	Shrink      float64 // γ_dec, the radius's factor after a rejected step: 0.5
	Grow        float64 // γ_inc, its factor after a very successful one: 2.5
	MaxGrowth   float64 // Δ_max/Δ₀: 1000
	Criticality float64 // μ_crit, the most that Δ/‖g‖ may be once ‖g‖ ≤ 1: 100
	Poisedness  float64 // Λ, the bound on the Lagrange polynomials: 1000
	Floor       float64 // σ, the least curvature that the metric uses: 1e-8
	Condition   float64 // κ_max, the cap on the metric's condition number: 1e6
	Change      float64 // δ_M, the log of the metric's largest change in a step: 1
}

func (p PaperOptions) withDefaults() PaperOptions {
	return PaperOptions{
		AcceptRatio: cmp.Or(p.AcceptRatio, 0.1),
		GrowRatio:   cmp.Or(p.GrowRatio, 0.5),
		Shrink:      cmp.Or(p.Shrink, 0.5),
		Grow:        cmp.Or(p.Grow, 2.5),
		MaxGrowth:   cmp.Or(p.MaxGrowth, 1000),
		Criticality: cmp.Or(p.Criticality, 100),
		Poisedness:  cmp.Or(p.Poisedness, 1000),
		Floor:       cmp.Or(p.Floor, 1e-8),
		Condition:   cmp.Or(p.Condition, 1e6),
		Change:      cmp.Or(p.Change, 1),
	}
}

// Defaults that the documentation of Options states.
const (
	defaultGradients   = 500
	largestFullDefault = 16 // free variables; measured, see docs/performance.md
)

func (o *Options) space() space.Config {
	return space.Config{Lower: o.Lower, Upper: o.Upper, Scale: o.Scale, Radius: o.Radius, FinalRadius: o.FinalRadius}
}

// points returns the model's capacity for n free variables.
func (o *Options) points(n int) int {
	q := lagrange.FullSize(n)
	switch {
	case o.Points > 0:
		return min(o.Points, q)
	case !methods[o.Method].fullModel && o.isFit() && n <= descent.MostModelledFit:
		return min(q, gaussnewton.Points(n))
	case methods[o.Method].fullModel || n <= largestFullDefault:
		return q
	}
	return min(q, 4*n+1)
}

// copyVectors gives the bounds and the scale memory of their own.
func (o *Options) copyVectors() {
	o.Lower, o.Upper, o.Scale = slices.Clone(o.Lower), slices.Clone(o.Upper), slices.Clone(o.Scale)
}

// resolve fills in the defaults whose absence means nothing, copies what may not be shared beyond the
// vectors and the constraints, and leaves out Known. A brief run is never saved.
func (o *Options) resolve(n int, brief bool) {
	o.MaxEvals = cmp.Or(o.MaxEvals, defaultGradients*(n+1))
	if o.Method == Paper || !brief {
		o.Paper = o.Paper.withDefaults()
	}
	if o.Target != nil {
		target := *o.Target
		o.Target = &target
	}
	if o.Rule == nil {
		o.Rule = metric.Spectral{}
	}
	if o.Metric != nil {
		o.Metric = o.Metric.Clone()
	}
	o.Known = nil
}

// known returns Known, whose points stay the user's.
func (o *Options) known() []descent.Evaluation {
	known := make([]descent.Evaluation, len(o.Known))
	for i, e := range o.Known {
		known[i] = descent.Evaluation{X: e.X, F: e.F}
	}
	return known
}
