package solver

import (
	"fmt"
	"strings"

	"github.com/matro-go/matro/solver/internal/descent"
)

// End says which end of its range a constraint is on.
type End int

const (
	// NoEnd means that the constraint is not active.
	NoEnd End = iota
	// LowerEnd means that it is on its Lower.
	LowerEnd
	// UpperEnd means that it is on its Upper.
	UpperEnd
	// BothEnds means that it is an equality.
	BothEnds
)

// String describes the end in a few words.
func (e End) String() string {
	names := [...]string{NoEnd: "inactive", LowerEnd: "lower end", UpperEnd: "upper end", BothEnds: "equality"}
	if e < 0 || int(e) >= len(names) {
		return fmt.Sprintf("End(%d)", int(e))
	}
	return names[e]
}

func endOf(lower, upper bool) End {
	switch {
	case lower && upper:
		return BothEnds
	case lower:
		return LowerEnd
	case upper:
		return UpperEnd
	}
	return NoEnd
}

// describeActive gives a result that has multipliers its active constraints.
func (out *report) describeActive(r *Result, p *descent.Problem) {
	// A run may converge a little short of an end. Any other run's multipliers may be those of another point.
	trust := 0.0
	if r.Status == Converged {
		trust = 1
	}
	if r.Multipliers != nil {
		r.Active = out.active
	}
	for i, multiplier := range r.Multipliers {
		r.Active[i] = endOf(p.Ranges.Active(i, r.Constraints[i], trust*multiplier))
	}
	if r.LinearMultipliers != nil {
		r.LinearActive = out.linearActive
	}
	for i, multiplier := range r.LinearMultipliers {
		r.LinearActive[i] = endOf(p.Linear.Active(i, r.X, trust*multiplier))
	}
}

// listActive returns the line of a summary that names up to so many active constraints. It is
// empty for a result that says nothing of them.
func (r *Result) listActive(shown int) string {
	names := append(nameActive("Linear", r.LinearActive), nameActive("Constraints", r.Active)...)
	switch {
	case len(r.LinearActive)+len(r.Active) == 0:
		return ""
	case len(names) == 0:
		return "\nactive: none"
	case len(names) > shown:
		return fmt.Sprintf("\nactive: %s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return "\nactive: " + strings.Join(names, ", ")
}

func nameActive(field string, ends []End) (names []string) {
	for i, end := range ends {
		if end != NoEnd {
			names = append(names, fmt.Sprintf("%s (%v)", entry(field, i), end))
		}
	}
	return names
}
