package global

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/matro-go/matro/solver"
)

var (
	errNilFunc = errors.New("global: f is nil, must be a function")
	errNilCtx  = errors.New("global: ctx is nil, must be a context such as context.Background()")
)

func invalidCount(field string, value int, rule string) error {
	return fmt.Errorf("global: %s is %d, must be %s", field, value, rule)
}

func unreportedConstraints(o *solver.Options) error {
	return invalidCount("the length of Local.Constraints", len(o.Constraints), "0 for an f that cannot report them; call Solve")
}

// validate reports the first fault in the input. Otherwise it returns the result of a search that
// has evaluated nothing: x0 or the middle of the box, within the bounds and the linear constraints.
func validate(x0 []float64, opt *Options) (solver.Result, error) {
	if err := validateSearch(opt); err != nil {
		return solver.Result{}, err
	}
	o, start := &opt.Local, x0
	if err := validateBox(o.Lower, o.Upper); err != nil {
		return solver.Result{}, err
	}
	if x0 == nil {
		for i, lower := range o.Lower {
			start = append(start, lower+(o.Upper[i]-lower)/2)
		}
	}
	if len(start) != len(o.Lower) {
		return solver.Result{}, invalidCount("the length of x0", len(x0), fmt.Sprintf("%d, that of Local.Lower, unless x0 is nil", len(o.Lower)))
	}
	run, err := solver.New(start, *o)
	if err != nil {
		return solver.Result{}, err
	}
	at := run.Result()
	return solver.Result{
		X: slices.Clone(at.X), F: at.F, Violation: at.Violation, Infeasible: at.Infeasible, Projected: at.Projected && x0 != nil,
	}, nil
}

// validateSearch refuses what has no meaning in a search.
func validateSearch(opt *Options) error {
	switch o := &opt.Local; {
	case opt.MaxEvals < 0:
		return invalidCount("MaxEvals", opt.MaxEvals, "at least 0")
	case o.Method == solver.Paper:
		return errors.New("global: Local.Method is Paper, which takes no bounds, must be Practical or Quick")
	case o.Paper != solver.PaperOptions{}:
		return fmt.Errorf("global: Local.Paper is %+v, must be zero, since a search cannot use that method", o.Paper)
	case o.Stochastic:
		return errors.New("global: Local.Stochastic is true, must be false, since a search ranks minima by single values")
	case len(o.Known) > 0:
		return invalidCount("the length of Local.Known", len(o.Known), "0; pass the best of those points as x0")
	case o.Metric != nil:
		return errors.New("global: Local.Metric is set, must be nil, since each minimum has its own shape")
	}
	return nil
}

func validateBox(lower, upper []float64) error {
	switch {
	case len(lower) < 1 || len(lower) > solver.MaxVariables:
		return invalidCount("the length of Local.Lower", len(lower),
			fmt.Sprintf("between 1 and %d (solver.MaxVariables): every variable needs finite bounds", solver.MaxVariables))
	case len(upper) != len(lower):
		return invalidCount("the length of Local.Upper", len(upper), fmt.Sprintf("%d, that of Local.Lower", len(lower)))
	}
	for i := range lower {
		switch {
		case !finite(lower[i]):
			return fmt.Errorf("global: Local.Lower[%d] is %v, must be finite: variable %[1]d needs a range to search", i, lower[i])
		case !finite(upper[i]):
			return fmt.Errorf("global: Local.Upper[%d] is %v, must be finite: variable %[1]d needs a range to search", i, upper[i])
		case !finite(upper[i] - lower[i]):
			return fmt.Errorf("global: Local.Upper[%d] is %v, must be a finite distance from Local.Lower[%[1]d], %[3]v", i, upper[i], lower[i])
		}
	}
	return nil
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
