package sqp

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/descent"
)

// A search that has promised this share of the merit in vain had wrong slopes. Empirical.
const roughShare = 1e-6

var handOver = descent.Request{Want: descent.HandOver}

// isRough reports whether a search that has failed shows the probes to be lost in rounding or noise, and a model has yet to try.
func (d *Descent) isRough() bool {
	c, s := d.linearization, &d.search
	merit := math.Abs(c.F) + c.Penalty(c.C)
	return !d.problem.Rough && s.First*s.Descent > max(misled*c.Negligible(), roughShare*merit)
}

// isOpeningFit reports whether a fit stands at the probes that it began with, and a model has yet to try.
func (d *Descent) isOpeningFit() bool {
	return d.fit.known && d.steps == 0 && d.probe == firstProbe && !d.problem.Rough
}

// isNumb reports whether no probe has changed any residual.
func (f *fit) isNumb() bool {
	for j := range f.lengths {
		if la.Norm(f.differences.Row(j)) != 0 {
			return false
		}
	}
	return true
}

// isRounded reports whether most of the residuals that a trial has changed were the same at every probe.
func (f *fit) isRounded(trial []float64) bool {
	felt, missed := 0, 0
	for i, r := range trial {
		f.differences.Col(f.lengths, i)
		if la.Norm(f.lengths) != 0 {
			felt++
		} else if r != f.center.Residuals[i] {
			missed++
		}
	}
	return missed > felt
}
