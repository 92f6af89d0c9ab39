package solver

import (
	"cmp"
	"fmt"
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/solver/internal/space"
)

func invalid(field string, value float64, rule string) error {
	return fmt.Errorf("solver: %s is %v, must be %s", field, value, rule)
}

func invalidCount(field string, value int, rule string) error {
	return fmt.Errorf("solver: %s is %d, must be %s", field, value, rule)
}

func entry(field string, i int) string { return fmt.Sprintf("%s[%d]", field, i) }

func checkLength(field string, length, n int) error {
	if length != n {
		return invalidCount("the length of "+field, length, fmt.Sprintf("%d, the number of variables", n))
	}
	return nil
}

func checkPoint(field string, x []float64, n int) error {
	for i, v := range x {
		if !space.Finite(v) {
			return invalid(entry(field, i), v, "finite")
		}
	}
	return checkLength(field, len(x), n)
}

// validate reports the first fault in the options for n variables. It takes no
// memory to speak of.
func (o *Options) validate(n int) error {
	if n < 1 || n > MaxVariables {
		return invalidCount("the length of x0", n, fmt.Sprintf("between 1 and %d (MaxVariables); no option raises that", MaxVariables))
	}
	if !o.Method.exists() {
		return invalidCount("Method", int(o.Method), methodNames())
	}
	if err := o.validateBounds(n); err != nil {
		return err
	}
	return cmp.Or(o.validateStochastic(), o.validateConstraints(n), o.validateNumbers(), o.validateFit(n), o.validateLoss(),
		o.validateScale(n), o.validatePoints(n), o.validateWarmStart(n), o.validatePaper())
}

func (o *Options) validateNumbers() error {
	switch first := cmp.Or(o.Radius, space.DefaultRadius); {
	case o.Radius != 0 && !(o.Radius >= space.LeastRadius && o.Radius <= space.LargestRadius):
		return invalid("Radius", o.Radius, "0 or between 1e-30 and 1e30; use Scale for other magnitudes")
	case !(o.FinalRadius >= 0 && o.FinalRadius <= first):
		return invalid("FinalRadius", o.FinalRadius, fmt.Sprintf("between 0 and the first radius, %v", first))
	case !(o.Tolerance >= 0 && space.Finite(o.Tolerance)):
		return invalid("Tolerance", o.Tolerance, "finite and at least 0")
	case !(o.RelativeTolerance >= 0 && o.RelativeTolerance < 1):
		return invalid("RelativeTolerance", o.RelativeTolerance, "at least 0 and below 1")
	case o.Residuals < 0 || o.Residuals > MaxResiduals:
		return invalidCount("Residuals", o.Residuals, fmt.Sprintf("between 0 and %d (MaxResiduals)", MaxResiduals))
	case o.Workers < 0 || o.Workers > MaxWorkers:
		return invalidCount("Workers", o.Workers, fmt.Sprintf("between 0 and %d (MaxWorkers)", MaxWorkers))
	case o.Workers > 1 && o.Residuals > maxBatchValues/o.Workers:
		return invalidCount("Workers", o.Workers, fmt.Sprintf("at most %d for %d residuals (1 GiB)", maxBatchValues/o.Residuals, o.Residuals))
	case o.MaxEvals < 0:
		return invalidCount("MaxEvals", o.MaxEvals, "at least 0")
	case o.Restarts < 0:
		return invalidCount("Restarts", o.Restarts, "at least 0")
	case o.Target != nil && math.IsNaN(*o.Target):
		return invalid("Target", *o.Target, "a number")
	}
	return nil
}

func (o *Options) validateBounds(n int) error {
	if o.Lower != nil && len(o.Lower) != n {
		return checkLength("Lower", len(o.Lower), n)
	}
	if o.Upper != nil && len(o.Upper) != n {
		return checkLength("Upper", len(o.Upper), n)
	}
	if o.Lower == nil && o.Upper == nil {
		return nil
	}
	method, config := &methods[o.Method], o.space()
	open := func() string {
		return "infinite under the " + method.name + " method, which takes no bounds; use Practical"
	}
	for i := range n {
		switch lower, upper := config.Bounds(i); {
		case !space.Finite(lower):
			return invalid(entry("Lower", i), lower, "a number below +Inf")
		case !space.Finite(upper):
			return invalid(entry("Upper", i), upper, "a number above -Inf")
		case lower > upper:
			return invalid(entry("Lower", i), lower, fmt.Sprintf("at most Upper[%d], %v", i, upper))
		case method.unbounded && lower > -math.MaxFloat64:
			return invalid(entry("Lower", i), lower, open())
		case method.unbounded && upper < math.MaxFloat64:
			return invalid(entry("Upper", i), upper, open())
		}
	}
	return nil
}

func (o *Options) validateScale(n int) error {
	if o.Scale == nil {
		return nil
	}
	for i, v := range o.Scale {
		if !(v > 0 && space.Finite(v)) {
			return invalid(entry("Scale", i), v, "positive and finite")
		}
	}
	return checkLength("Scale", len(o.Scale), n)
}

// freeCount returns the number of variables that the bounds do not fix.
func (o *Options) freeCount(n int) (free int) {
	config := o.space()
	for i := range n {
		if lower, upper := config.Bounds(i); lower < upper {
			free++
		}
	}
	return free
}

func (o *Options) validatePoints(n int) error {
	if o.Points == 0 && o.Method != Paper {
		return nil // the default is within the limits
	}
	q, free, method := lagrange.FullSize(n), o.freeCount(n), &methods[o.Method]
	switch points := o.points(free); {
	case o.Points != 0 && (o.Points < n+2 || o.Points > q):
		return invalidCount("Points", o.Points, fmt.Sprintf("0 or between %d and %d for %d variables", n+2, q, n))
	case method.fullModel && o.Points != 0 && o.Points != q:
		return invalidCount("Points", o.Points, fmt.Sprintf("0 or %d under the %s method", q, method.name))
	case method.fullModel && points > lagrange.MaxPoints:
		return fmt.Errorf("solver: Method is %s, which needs %d points for %d variables, and the limit is %d (1 GiB); set Method to Practical",
			method.name, points, n, lagrange.MaxPoints)
	case points > lagrange.MaxPoints:
		return invalidCount("Points", o.Points, fmt.Sprintf("at most %d (1 GiB); leave Points 0 for a compact model", lagrange.MaxPoints))
	}
	return nil
}

func (o *Options) validateWarmStart(n int) error {
	for k, e := range o.Known {
		if checkPoint("", e.X, n) != nil {
			return checkPoint(entry("Known", k)+".X", e.X, n)
		}
	}
	switch {
	case o.Metric == nil:
		return nil
	case o.Metric.Dim() != n:
		return invalidCount("the dimension of Metric", o.Metric.Dim(), fmt.Sprintf("%d, the number of variables", n))
	case o.Scale == nil:
		return fmt.Errorf("solver: Scale is nil, must be set with Metric, which measures scaled variables; pass the Scale of the same Result")
	}
	for i := range n {
		if length := la.Norm(o.Metric.Factor().Row(i)); !(length > 1e-100 && length < 1e100) {
			return invalid(fmt.Sprintf("the length of row %d of Metric's factor", i), length, "between 1e-100 and 1e100")
		}
	}
	return nil
}

func (o *Options) validatePaper() error {
	if o.Paper == (PaperOptions{}) {
		return nil
	}
	p := o.Paper.withDefaults()
	switch {
	case !(p.AcceptRatio > 0 && p.AcceptRatio < 1):
		return invalid("Paper.AcceptRatio", p.AcceptRatio, "above 0 and below 1")
	case !(p.GrowRatio >= p.AcceptRatio && p.GrowRatio < 1):
		return invalid("Paper.GrowRatio", p.GrowRatio, fmt.Sprintf("at least AcceptRatio, %v, and below 1", p.AcceptRatio))
	case !(p.Shrink > 0 && p.Shrink < 1):
		return invalid("Paper.Shrink", p.Shrink, "above 0 and below 1")
	case !(p.Grow > 1 && space.Finite(p.Grow)):
		return invalid("Paper.Grow", p.Grow, "finite and above 1")
	case !(p.MaxGrowth >= 1):
		return invalid("Paper.MaxGrowth", p.MaxGrowth, "at least 1")
	case !(p.Criticality > 0 && space.Finite(p.Criticality)):
		return invalid("Paper.Criticality", p.Criticality, "finite and above 0")
	case !(p.Poisedness > 1 && space.Finite(p.Poisedness)):
		return invalid("Paper.Poisedness", p.Poisedness, "finite and above 1")
	case !(p.Floor > 0 && space.Finite(p.Floor)):
		return invalid("Paper.Floor", p.Floor, "finite and above 0")
	case !(p.Condition >= 1 && p.Condition <= 1e12):
		return invalid("Paper.Condition", p.Condition, "between 1 and 1e12")
	case !(p.Change > 0):
		return invalid("Paper.Change", p.Change, "above 0")
	}
	return nil
}
