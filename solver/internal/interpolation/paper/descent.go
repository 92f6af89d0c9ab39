package paper

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/interpolation/model"
)

const (
	// archiveSets is the size of the archive, in full sets.
	archiveSets = 4
	// fleeingStrides in a row show a divergence, as the criticality step bounds the
	// speed of a run down a gentle slope. Empirical.
	fleeingStrides = 50
)

// Descent is the iteration's state.
type Descent struct {
	*model.Model
	descent.PaperConstants
	archive  *lagrange.Archive
	repairer *lagrange.Repairer
	hessian  *la.Matrix // of the model that made the step

	// repairs counts the points asked for since the last model, and strides the very
	// successful steps in a row at a wide radius.
	repairs, strides int
	largest          float64 // Δ_max
}

// New returns the iteration for p, whose Points must be a full set's.
func New(p *descent.Problem) descent.Descent {
	c := *p.Paper
	limits := metric.Limits{Floor: c.Floor, Condition: c.Condition, Change: c.Change, Fraction: 1, Power: 1}
	m := model.New(p, model.Config{Limits: limits, Exponent: keepUnit})
	n := p.Space.Dim()
	return &Descent{
		Model: m, PaperConstants: c, hessian: la.NewMatrix(n, n),
		archive: lagrange.NewArchive(n, archiveSets*p.Points), repairer: lagrange.NewRepairer(m.Set),
	}
}

// keepUnit returns the power of two to divide f by, where its differences are near
// the given one. The algorithm's thresholds are absolute, so it keeps the user's unit
// unless that is extreme.
func keepUnit(exponent int, radius float64) int {
	const least, most = -4, 40
	// The criticality step compares Δ with a gradient, and a wide one with its square.
	exponent -= 2 * max(0, math.Ilogb(radius)-4)
	if exponent < least {
		return exponent - most/2
	}
	return max(0, exponent-most)
}

// Reset is that of a [descent.Descent].
func (d *Descent) Reset() {
	d.strides = 0
	d.Model.Reset()
}

// Begin is that of a [descent.Descent].
func (d *Descent) Begin(why descent.Opening, radius float64) descent.Request {
	d.repairs, d.strides, d.largest = 0, 0, d.MaxGrowth*radius
	d.archive.Clear()
	return d.Model.Begin(why, radius)
}

// Tell is that of a [descent.Descent].
func (d *Descent) Tell(f float64) descent.Request { return d.Route(d, f) }

// TakeProbe is that of a [model.Iteration].
func (d *Descent) TakeProbe(f float64) descent.Request {
	next, unitChosen := d.EnterProbe(f)
	d.repairs = 0
	if unitChosen {
		d.archive.Clear()
	}
	return next
}

// Progress is that of a [descent.Descent].
func (d *Descent) Progress() descent.Progress {
	p := d.Model.Progress()
	p.Fleeing = d.strides >= fleeingStrides
	return p
}

// Center is that of a [descent.Descent]. The algorithm rejects small improvements,
// so its point may be above the best.
func (d *Descent) Center(x []float64, f float64) float64 {
	if d.Built && d.CenterValue()/d.Unit > f {
		d.Space.ToUser(x, d.CenterPoint())
		return d.CenterValue() / d.Unit
	}
	return f
}

// Code is that of a [descent.Descent].
func (d *Descent) Code(c, cache *codec.Codec) descent.Request {
	c.Counters(&d.repairs, &d.strides)
	c.Numbers(&d.largest)
	c.Require(d.largest > 0, "the largest radius", "positive")
	d.CodeArchive(c, d.archive)
	return d.Model.Code(c, cache)
}
