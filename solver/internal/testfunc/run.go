package testfunc

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/axes"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/constraint"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/space"
)

// A run fails its test after so many evaluations, or so many decisions in a row.
const mostEvals, mostDecisions = 5000, 2000

// Setup describes a problem for one descent on its own: no search for a start, and no check.
type Setup struct {
	// Start is within the bounds and the rows.
	Start vec
	// The objective is F plus the squares of the Residuals. Any of the three may be nil.
	F                      func(vec) float64
	Residuals, Constraints func(vec) vec
	Ranges                 []constraint.Range
	Rows                   []constraint.Row

	Lower, Upper, Scale vec
	// Radius is 1 by default, so the scale is never guessed.
	Radius float64
	// Points is a full set's by default.
	Points, Workers int
}

// Values returns those at x.
func (s Setup) Values(x vec) (v descent.Values) {
	if s.F != nil {
		v.F = s.F(x)
	}
	if s.Residuals != nil {
		v.Residuals = s.Residuals(x)
	}
	if s.Constraints != nil {
		v.Constraints = s.Constraints(x)
	}
	return v
}

// Problem returns the problem with its start evaluated. Its descents may not stop early.
func (s Setup) Problem() *descent.Problem {
	n := len(s.Start)
	config := space.Config{Lower: s.Lower, Upper: s.Upper, Scale: s.Scale, Radius: cmp.Or(s.Radius, 1)}
	p := &descent.Problem{Space: space.New(n, config, nil), Rule: metric.Spectral{}, Workers: max(1, s.Workers)}
	p.Space.Begin(s.Start)
	p.Axes = axes.New(&p.Space, la.NewMatrix(n, n), nil, nil)
	if len(s.Rows)+len(s.Ranges) > 0 {
		p.Linear, _ = constraint.NewLinear(n, config, s.Rows, nil)
		p.Linear.Begin(&p.Space)
		p.Ranges = constraint.NewRanges(s.Ranges, 0, nil)
		p.Ranges.Reset(false)
	}
	p.Points, p.Refuted = cmp.Or(s.Points, lagrange.FullSize(p.Dim())), math.MaxInt
	p.Evals, p.Best, p.AtBest = 1, slices.Clone(s.Start), s.Values(s.Start)
	p.BestF = p.AtBest.Objective()
	p.FirstF = p.BestF
	return p
}

// Maker makes a descent for a problem.
type Maker = func(*descent.Problem) descent.Descent

// Run stands in for the solver. It fails its test if a point is outside the bounds or the rows.
type Run struct {
	*descent.Problem
	Descent descent.Descent
	// Request is in force, and is never for time.
	Request descent.Request
	// Last is the point last evaluated.
	Last vec

	t     testing.TB
	setup Setup
	maker Maker
}

// Begin starts a first descent.
func (s Setup) Begin(t testing.TB, maker Maker) *Run {
	r := s.newRun(t, maker)
	r.Follow(r.Descent.Begin(descent.First, r.Space.Radius))
	return r
}

func (s Setup) newRun(t testing.TB, maker Maker) *Run {
	r := &Run{Problem: s.Problem(), t: t, setup: s, maker: maker}
	r.Descent = maker(r.Problem)
	r.Descent.Reset()
	return r
}

// Follow gives the descent the time that it asks for, and puts its next request in force.
func (r *Run) Follow(next descent.Request) {
	for decisions := 0; next.Want == descent.Time; decisions++ {
		if decisions == mostDecisions {
			r.t.Fatal("the descent decides without end")
		}
		next = r.Descent.Decide()
	}
	r.Request = next
}

// Next returns the point asked for.
func (r *Run) Next() vec {
	if !r.Request.Asks() {
		r.t.Helper()
		r.t.Fatalf("after %d values the request is %+v, must be for a value", r.Evals, r.Request)
	}
	x := make(vec, len(r.Best))
	r.Descent.Point(x)
	return x
}

// Tell evaluates that point, and returns the descent's answer without following it.
func (r *Run) Tell() descent.Request {
	const rounding = 1e-12 // of a row, whose terms are of order 1
	x := r.Next()
	switch {
	case !r.Space.Contains(x), r.Linear != nil && r.Linear.Violation(x) > rounding:
		r.t.Fatalf("point %d, %v, is outside the region", r.Evals, x)
	case r.Evals == mostEvals:
		r.t.Fatalf("the descent has not ended, and is at %v", x)
	}
	r.Evals++
	r.Last, r.Latest = x, r.setup.Values(x)
	f := r.Latest.Objective()
	standing, best := r.Ranges.Judge(f, r.Latest.Constraints), r.Ranges.Judge(r.BestF, r.AtBest.Constraints)
	if space.Finite(f) && standing.Beats(best) {
		r.BestF = f
		copy(r.Best, x)
		r.AtBest.Copy(&r.Latest)
	}
	return r.Descent.Tell(f)
}

// Evaluate gives the descent so many values, and reports whether the last ended an iteration.
func (r *Run) Evaluate(count int) (stepped bool) {
	for range count {
		next := r.Tell()
		r.Follow(next)
		stepped = next.Stepped
	}
	return stepped
}

// Iterate goes on to the end of an iteration, and reports whether the descent got there.
func (r *Run) Iterate() (stepped bool) {
	for !stepped && r.Request.Asks() {
		stepped = r.Evaluate(1)
	}
	return stepped
}

// Finish goes on until the descent wants no more values, and returns what it wants then.
func (r *Run) Finish() descent.Request {
	for r.Request.Asks() {
		r.Evaluate(1)
	}
	last := r.Request
	last.Stepped = false
	return last
}

// Derivatives closes the descent, and returns the gradient and the Hessian that it reports.
func (r *Run) Derivatives() (gradient vec, hessian *la.Matrix) {
	n := len(r.Best)
	gradient, hessian = make(vec, n), la.NewMatrix(n, n)
	r.Descent.Close()
	if !r.Descent.Report(metric.New(n), gradient, hessian).Derived {
		r.t.Fatal("the descent reports no derivatives")
	}
	return gradient, hessian
}

func (r *Run) code(state, cache *codec.Codec) descent.Request {
	state.Counters(&r.Evals)
	state.Numbers(&r.BestF)
	state.Vectors(r.Best)
	r.AtBest.Code(state)
	r.Ranges.Code(state)
	r.Axes.Code(state)
	return r.Descent.Code(state, cache)
}

// Restored returns a new run that has read this one's state, and its cache if cached.
func (r *Run) Restored(cached bool) *Run {
	state, cache := codec.Writer(nil), codec.Writer(nil)
	r.code(state, cache)
	if !cached {
		cache = codec.Writer(nil)
	}
	twin, reader := r.setup.newRun(r.t, r.maker), codec.Reader(state.Bytes())
	next := twin.code(reader, codec.Reader(cache.Bytes()))
	if reader.Err() != nil || reader.Left() > 0 {
		r.t.Fatalf("after %d values, reading leaves %d words and the error %v", r.Evals, reader.Left(), reader.Err())
	}
	twin.Follow(next)
	return twin
}

// RequireResumes requires that a descent which is made anew from its Code before each value
// asks for the very points of one that is left alone.
func (s Setup) RequireResumes(t testing.TB, maker Maker) {
	t.Helper()
	whole, resumed := s.Begin(t, maker), s.Begin(t, maker)
	for whole.Request.Asks() {
		resumed = resumed.Restored(true)
		whole.Evaluate(1)
		resumed.Evaluate(1)
		if !slices.Equal(whole.Last, resumed.Last) || whole.Request != resumed.Request {
			t.Fatalf("point %d is %v and leads to %+v, must be %v and lead to %+v", whole.Evals, resumed.Last, resumed.Request, whole.Last, whole.Request)
		}
	}
}

// RequireForesees requires that the next count points, after the one asked for, are those
// that Ahead gives now. It evaluates all but the last of them.
func (r *Run) RequireForesees(count int) {
	r.t.Helper()
	ahead := make([]vec, count)
	for k := range ahead {
		ahead[k] = make(vec, len(r.Best))
		if !r.Descent.Ahead(ahead[k], k+1) {
			r.t.Fatalf("there are %d points ahead, must be %d", k, count)
		}
	}
	if r.Descent.Ahead(make(vec, len(r.Best)), count+1) {
		r.t.Fatalf("there are over %d points ahead", count)
	}
	for k, x := range ahead {
		r.Evaluate(1)
		if !slices.Equal(x, r.Next()) {
			r.t.Fatalf("point %d ahead was %v, but %v is asked for", k+1, x, r.Next())
		}
	}
}
