package solver

import (
	"cmp"
	"fmt"
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
)

// Radii are in scaled variables, where this range keeps their fourth powers finite.
const leastRadius, largestRadius = 1e-30, 1e30

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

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
		if !finite(v) {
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
	if err := o.validateBounds(n); err != nil {
		return err
	}
	return cmp.Or(o.validateNumbers(), o.validateScale(n), o.validatePoints(n), o.validateWarmStart(n), o.Paper.withDefaults().validate())
}

func (o *Options) validateNumbers() error {
	switch {
	case o.Method != Practical && o.Method != Paper:
		return invalidCount("Method", int(o.Method), "Practical or Paper")
	case o.Radius != 0 && !(o.Radius >= leastRadius && o.Radius <= largestRadius):
		return invalid("Radius", o.Radius, "0 or between 1e-30 and 1e30; use Scale for other magnitudes")
	case !(o.FinalRadius >= 0 && o.FinalRadius <= o.firstRadius()):
		return invalid("FinalRadius", o.FinalRadius, fmt.Sprintf("between 0 and the first radius, %v", o.firstRadius()))
	case o.MaxEvals < 0:
		return invalidCount("MaxEvals", o.MaxEvals, "at least 0")
	case o.Restarts < 0:
		return invalidCount("Restarts", o.Restarts, "at least 0")
	case o.Target != nil && math.IsNaN(*o.Target):
		return invalid("Target", *o.Target, "a number")
	}
	return nil
}

// bounds returns variable i's bounds, with ±MaxFloat64 for an open side.
func (o *Options) bounds(i int) (lower, upper float64) {
	lower, upper = -math.MaxFloat64, math.MaxFloat64
	if o.Lower != nil {
		lower = max(lower, o.Lower[i])
	}
	if o.Upper != nil {
		upper = min(upper, o.Upper[i])
	}
	return lower, upper
}

func (o *Options) validateBounds(n int) error {
	if o.Lower != nil && len(o.Lower) != n {
		return checkLength("Lower", len(o.Lower), n)
	}
	if o.Upper != nil && len(o.Upper) != n {
		return checkLength("Upper", len(o.Upper), n)
	}
	const open = "infinite under the Paper method, which takes no bounds; use Practical"
	for i := range n {
		switch lower, upper := o.bounds(i); {
		case !finite(lower):
			return invalid(entry("Lower", i), lower, "a number below +Inf")
		case !finite(upper):
			return invalid(entry("Upper", i), upper, "a number above -Inf")
		case lower > upper:
			return invalid(entry("Lower", i), lower, fmt.Sprintf("at most Upper[%d], %v", i, upper))
		case o.Method == Paper && lower > -math.MaxFloat64:
			return invalid(entry("Lower", i), lower, open)
		case o.Method == Paper && upper < math.MaxFloat64:
			return invalid(entry("Upper", i), upper, open)
		}
	}
	return nil
}

func (o *Options) validateScale(n int) error {
	if o.Scale == nil {
		return nil
	}
	for i, v := range o.Scale {
		if !(v > 0 && finite(v)) {
			return invalid(entry("Scale", i), v, "positive and finite")
		}
	}
	return checkLength("Scale", len(o.Scale), n)
}

// freeCount returns the number of variables that the bounds do not fix.
func (o *Options) freeCount(n int) (free int) {
	for i := range n {
		if lower, upper := o.bounds(i); lower < upper {
			free++
		}
	}
	return free
}

func (o *Options) validatePoints(n int) error {
	q, free := lagrange.FullSize(n), o.freeCount(n)
	switch points := o.points(free); {
	case o.Points != 0 && (o.Points < n+2 || o.Points > q):
		return invalidCount("Points", o.Points, fmt.Sprintf("0 or between %d and %d for %d variables", n+2, q, n))
	case o.Method == Paper && o.Points != 0 && o.Points != q:
		return invalidCount("Points", o.Points, fmt.Sprintf("0 or %d under the Paper method", q))
	case o.Method == Paper && points > lagrange.MaxPoints:
		return fmt.Errorf("solver: Method is Paper, which needs %d points for %d variables, and the limit is %d (1 GiB); set Method to Practical",
			points, n, lagrange.MaxPoints)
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

func (p PaperOptions) validate() error {
	switch {
	case !(p.AcceptRatio > 0 && p.AcceptRatio < 1):
		return invalid("Paper.AcceptRatio", p.AcceptRatio, "above 0 and below 1")
	case !(p.GrowRatio >= p.AcceptRatio && p.GrowRatio < 1):
		return invalid("Paper.GrowRatio", p.GrowRatio, fmt.Sprintf("at least AcceptRatio, %v, and below 1", p.AcceptRatio))
	case !(p.Shrink > 0 && p.Shrink < 1):
		return invalid("Paper.Shrink", p.Shrink, "above 0 and below 1")
	case !(p.Grow > 1 && finite(p.Grow)):
		return invalid("Paper.Grow", p.Grow, "finite and above 1")
	case !(p.MaxGrowth >= 1):
		return invalid("Paper.MaxGrowth", p.MaxGrowth, "at least 1")
	case !(p.Criticality > 0 && finite(p.Criticality)):
		return invalid("Paper.Criticality", p.Criticality, "finite and above 0")
	case !(p.Poisedness > 1 && finite(p.Poisedness)):
		return invalid("Paper.Poisedness", p.Poisedness, "finite and above 1")
	case !(p.Floor > 0 && finite(p.Floor)):
		return invalid("Paper.Floor", p.Floor, "finite and above 0")
	case !(p.Condition >= 1 && p.Condition <= 1e12):
		return invalid("Paper.Condition", p.Condition, "between 1 and 1e12")
	case !(p.Change > 0):
		return invalid("Paper.Change", p.Change, "above 0")
	}
	return nil
}
