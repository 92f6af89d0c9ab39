package linearization

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/memory"
	"github.com/matro-go/matro/solver/internal/space"
)

// Empirical constants of the probes.
const (
	// A probe moves some variable by at least the first share of its value, and none by more
	// than the second of its size; or the third, if the objective needs that to show its slope.
	leastMove, mostMove, utmostMove = 1e-10, 1e-6, 1e-3
	// A slope shows if it changes the objective by this many roundings.
	clearRise = 1e6
	// glancing is the sine of the angle within which a probe runs along a row.
	glancing = 1e-10
	// A probe where f fails is turned round, or cut by this.
	failedCut = 0.01
)

// Probes is a round of short steps from the centre, which find the slopes of all values.
// Probe j goes Lengths[j] along axis j. Where the region has no room for that, it starts
// from a point further inside, whose slope follows from the others.
type Probes struct {
	Lengths []float64
	// Axis is being probed, after so many failures, and the round began at the axis first.
	Axis, failures, first int

	// inward is the step to that point, and tilts the multiple of it in each probe.
	inward, tilts []float64
	// axes has the axes in the user's variables, and shift is inward there.
	axes  *la.Matrix
	shift []float64
	// Ahead and Behind are the room along each axis.
	Ahead, Behind []float64
}

func newProbes(n, r int, mem *memory.Arena) Probes {
	p := Probes{axes: mem.Matrix(r, n), shift: mem.Vector(n)}
	mem.Carve(r, &p.Lengths, &p.inward, &p.tilts, &p.Ahead, &p.Behind)
	return p
}

func (p *Probes) code(c *codec.Codec) {
	c.Count("the axis being probed", &p.Axis, len(p.Lengths)-1)
	c.Count("the first axis probed", &p.first, p.Axis)
	c.Counters(&p.failures)
	c.Vectors(p.Lengths, p.inward, p.tilts, p.shift, p.Ahead, p.Behind)
	c.Matrix(p.axes)
}

// Survey finds the axes in the user's variables, and the room along them.
func (c *Linearization) Survey() {
	c.wide.Mul(c.Linear.Basis, c.Metric.InverseFactor())
	for i, s := 0, &c.Problem.Space; i < len(c.X); i++ {
		if c.X[i] != s.Lower[i] && c.X[i] != s.Upper[i] {
			continue
		}
		// An axis that runs along a bound must not leave it by rounding.
		row := c.wide.Row(i)
		least := glancing * la.Norm(row)
		for j, v := range row {
			if math.Abs(v) <= least {
				row[j] = 0
			}
		}
	}
	c.Probes.axes.Transpose(c.wide)
	c.findRoom(c.Probes.Ahead, c.Probes.Behind, nil, math.Inf(1))
}

// findRoom sets the room along each axis from a point where the rows have the given values,
// or from the centre for nil. Beyond the length enough it may give any figure.
func (c *Linearization) findRoom(ahead, behind, values []float64, enough float64) {
	for j := range ahead {
		ahead[j], behind[j] = math.Inf(1), math.Inf(1)
	}
	for i := len(c.C); i < len(c.rates); i++ {
		normal, below, above := c.Rows.Normals.Row(i), -c.Rows.Lower[i], c.Rows.Upper[i]
		if values != nil {
			below, above = max(0, below+values[i]), max(0, above-values[i])
		}
		length := la.Norm(normal)
		if below > enough*length && above > enough*length {
			continue
		}
		for j, rate := range normal {
			up, down := above, below
			if rate < 0 {
				up, down, rate = below, above, -rate
			}
			if rate > glancing*length {
				if up < ahead[j]*rate {
					ahead[j] = up / rate
				}
				if down < behind[j]*rate {
					behind[j] = down / rate
				}
			}
		}
	}
}

// Spans returns the lengths along axis j at which the first variable has moved by its own
// value, and by its size, which is a first step at the least. It follows Survey.
func (c *Linearization) Spans(j int) (value, size float64) {
	var ofValue, ofSize float64
	for i, move := range c.Probes.axes.Row(j) {
		move = math.Abs(move)
		x, step := math.Abs(c.X[i]), c.Linear.Scale[i]*c.Problem.Space.Radius
		if least := x + space.LeastRadius*step; move > ofValue*least {
			ofValue = move / least
		}
		if x < step {
			x = step
		}
		if move > ofSize*x {
			ofSize = move / x
		}
	}
	return 1 / ofValue, 1 / ofSize
}

// Axis returns axis j in the user's variables. It follows Survey.
func (c *Linearization) Axis(j int) []float64 { return c.Probes.axes.Row(j) }

// BeginProbes asks for the first probe of a round, along the axes from first on. Each is as
// near to the given length as is safe.
func (c *Linearization) BeginProbes(first int, length float64) descent.Request {
	p := &c.Probes
	c.Survey()
	shows := 0.0
	if slope := la.Norm(c.Gradient); slope > 0 {
		shows = clearRise * c.Noise / slope
	}
	for j := first; j < len(p.Lengths); j++ {
		value, size := c.Spans(j)
		p.Lengths[j] = min(max(length, leastMove*value), max(mostMove*size, min(shows, utmostMove*size)))
	}
	c.FitProbes(first)
	p.first, p.Axis, p.failures = first, first, 0
	c.ProbePoint(c.Next, first)
	return descent.Request{Want: descent.Value}
}

// FitProbes turns, tilts or shortens the probes from first on so that they stay in the region.
func (c *Linearization) FitProbes(first int) {
	p, depth := &c.Probes, 0.0
	clear(p.tilts)
	for j := first; j < len(p.Lengths); j++ {
		switch length := p.Lengths[j]; {
		case p.Ahead[j] >= length:
		case p.Behind[j] >= length:
			p.Lengths[j] = -length
		default:
			p.tilts[j], depth = 1, max(depth, length)
		}
	}
	if depth == 0 {
		return
	}
	c.findInward(depth)
	ahead, behind := c.pull, c.trial
	c.Rows.Normals.MulVec(c.values, p.inward)
	c.findRoom(ahead, behind, c.values, depth)
	for j, tilt := range p.tilts {
		if tilt == 0 {
			continue
		}
		// With the sign of inward, the probes stay independent.
		length, room := p.Lengths[j], ahead[j]
		if p.inward[j] < 0 {
			room = behind[j]
		}
		p.tilts[j] = length / depth
		p.Lengths[j] = math.Copysign(p.tilts[j]*min(depth, room), p.inward[j])
	}
	p.axes.MulTransVec(p.shift, p.inward)
}

// findInward finds a step of about the given length that ends as deep in the region as it can.
func (c *Linearization) findInward(length float64) {
	const tries, cut = 12, 0.05
	w, depth := c.Probes.inward, length
	for range tries {
		r := c.Hard()
		for i := len(c.C); i < len(r.Lower); i++ {
			margin := min(depth*la.Norm(r.Normals.Row(i)), (r.Upper[i]-r.Lower[i])/2)
			r.Lower[i] += margin
			r.Upper[i] = max(r.Lower[i], r.Upper[i]-margin)
		}
		clear(w)
		c.projector.Tolerance = 0
		if c.projector.Project(w, c.forces, r) == nil {
			la.Scale(w, min(1, 2*length/la.Norm(w)), w)
			return
		}
		depth *= cut
	}
	clear(w)
}

// ProbePoint sets x to the point of probe j.
func (c *Linearization) ProbePoint(x []float64, j int) {
	p, s, from := &c.Probes, &c.Problem.Space, c.X
	if p.tilts[j] != 0 {
		copy(x, c.X)
		la.AddScaled(x, p.tilts[j], p.shift)
		from = x
	}
	la.ClampedStep(x, from, p.Lengths[j], p.axes.Row(j), s.Lower, s.Upper)
	c.Linear.Admit(x, c.X)
}

// ProbeAhead is that of a [descent.Asker] during a round.
func (c *Linearization) ProbeAhead(x []float64, k int) bool {
	j := c.Probes.Axis + k
	if j < len(c.u) {
		c.ProbePoint(x, j)
	}
	return j < len(c.u)
}

// TakeProbe takes in the objective f at a probe. It sets the next point, or reports that the
// slopes are complete, or that f fails all round.
func (c *Linearization) TakeProbe(f float64) (complete, blocked bool) {
	p := &c.Probes
	j := p.Axis
	if !descent.Usable(f) {
		room := p.Behind[j]
		if p.Lengths[j] < 0 {
			room = p.Ahead[j]
		}
		p.failures++
		switch {
		case p.failures > 2:
			return false, true
		case p.failures == 1 && p.tilts[j] == 0 && room >= math.Abs(p.Lengths[j]):
			p.Lengths[j] *= -1
		default:
			p.Lengths[j] *= failedCut
			p.tilts[j] *= failedCut
		}
		c.ProbePoint(c.Next, j)
		return false, false
	}
	per := 0.0 // an axis without room has no slope
	if p.Lengths[j] != 0 {
		per = 1 / p.Lengths[j]
	}
	c.Gradient[j] = (f - c.F) * per
	for i, v := range c.Problem.Latest.Constraints[:len(c.C)] {
		c.Rows.Normals.Set(i, j, (v-c.C[i])*per)
	}
	p.tilts[j] *= per
	if j+1 < len(c.u) {
		p.Axis, p.failures = j+1, 0
		c.ProbePoint(c.Next, p.Axis)
		return false, false
	}
	c.straighten()
	return true, false
}

// straighten takes the inward step's part out of the slopes of the tilted probes.
func (c *Linearization) straighten() {
	p := &c.Probes
	if la.Norm(p.tilts) == 0 {
		return
	}
	p.untilt(c.Gradient)
	for i := range c.C {
		p.untilt(c.Rows.Normals.Row(i))
	}
}

// untilt does that for the slopes of one value.
func (p *Probes) untilt(slopes []float64) {
	per := -1 / (1 + la.Dot(p.inward, p.tilts))
	la.AddScaled(slopes, per*la.Dot(slopes, p.inward), p.tilts)
}

// ToSlopes turns a value's changes at the probes of a complete round, along every axis, into its slopes.
func (c *Linearization) ToSlopes(changes []float64) {
	p := &c.Probes
	for j, length := range p.Lengths {
		if length == 0 {
			changes[j] = 0
		} else {
			changes[j] /= length
		}
	}
	if la.Norm(p.tilts) != 0 {
		p.untilt(changes)
	}
}
