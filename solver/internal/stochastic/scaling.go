package stochastic

import (
	"math"
	"slices"
)

// Before the descent, each variable climbs a ladder of steps from the origin until f responds,
// or goes down one while f soars. That mends a scale that is wrong by decades; the rounds do the rest.

// Empirical constants of the ladder.
const (
	rung          = 10  // the factor between two steps
	mostRungs     = 16  // bounds the ladder
	widestTrial   = 1e6 // in first steps, or in those of a variable that starts at zero if the scale is guessed
	stepBack      = 30  // the step that f responds to, over the one that is adopted
	furthestBelow = 1e4 // a guessed step skips the rungs that are so far below that of a zero
	originDraws   = 8   // before the first rung, to measure the noise
	response      = 5   // the standard deviations by which f responds
	soaring       = 100 // the rise, over the median response, at which a step is too long
	ladderShare   = 4   // the ladder takes at most one in so many of the budget
)

func (d *Descent) beginScaling() {
	d.open(scaling)
	for _, i := range d.problem.Space.Free {
		d.trial[i] = 1
	}
	d.planRung(originDraws)
}

// planRung draws at the origin, and on both sides of it in each variable that is not settled.
func (d *Descent) planRung(atOrigin int) {
	clear(d.samples[1:])
	d.next, d.samples[0].wanted = 0, atOrigin
	cost := 0
	for j, i := range d.problem.Space.Free {
		if d.trial[i] != 0 {
			up, down := d.line(j)
			up.wanted, down.wanted = 1, 1
			cost += 2
		}
	}
	affordable := d.problem.Evals+atOrigin+cost <= d.budget/ladderShare
	if cost == 0 || !affordable || d.rungs >= mostRungs {
		d.beginDescent()
	}
}

func (d *Descent) finishRung() {
	p, origin := &d.problem.Space, &d.samples[0]
	d.rungs++
	if origin.count < 2 {
		d.beginDescent()
		return
	}
	d.latest = origin.measured()
	d.atOrigin = d.latest
	noise := response * (math.Sqrt(origin.variance()) + rounding*math.Abs(origin.mean))
	for j, i := range p.Free {
		if d.trial[i] != 0 {
			d.rise[i] = d.change(j)
		}
		d.work[j] = d.rise[i]
	}
	changes := d.work[:p.Dim()]
	slices.Sort(changes)
	usual := max(changes[(len(changes)-1)/2], noise)
	for j, i := range p.Free {
		if d.trial[i] != 0 {
			d.trial[i] = d.nextTrial(j, noise, usual)
		}
	}
	p.Rescale()
	d.planRung(2)
}

// change returns the most that f differs from the origin's mean on line j, or +Inf where it failed.
func (d *Descent) change(j int) float64 {
	up, down := d.line(j)
	if up.count == 0 && down.count == 0 {
		return math.Inf(1)
	}
	mean := d.samples[0].mean
	return max(up.count*math.Abs(up.mean-mean), down.count*math.Abs(down.mean-mean))
}

// nextTrial judges the step of free variable j, corrects its scale, and returns its next step or 0.
func (d *Descent) nextTrial(j int, noise, usual float64) float64 {
	p := &d.problem.Space
	i := p.Free[j]
	trial, change := d.trial[i], d.rise[i]
	up, down := d.line(j)
	held := up.count > 0 && down.count > 0
	soars := held && min(up.mean, down.mean)-d.samples[0].mean > soaring*usual
	switch {
	case trial == 1 && soars && usual > noise/2:
		p.Scale[j] /= rung
		return 1
	case !held, trial == 1 && change > noise:
		return 0
	case change > 2*noise: // twice, or one of the many rungs would respond by chance
		p.Scale[j] *= max(1, trial/stepBack)
		return 0
	}
	step, widest := trial*p.Radius*p.Scale[j], float64(widestTrial)
	if p.Guessed && p.Scale[j] < p.Magnitude() {
		zeroLike := min(p.Magnitude()/p.Scale[j], largestDraw)
		widest *= zeroLike
		trial = max(trial, zeroLike/furthestBelow)
	}
	if trial >= widest || 2*step >= p.Width(j) {
		return 0
	}
	return max(trial, rung) * rung
}

// beginDescent makes the first axes, in the scale that has been found.
func (d *Descent) beginDescent() {
	p := d.problem
	p.Axes.Reset(nil, p.Space.Radius/outer)
	d.setMargins()
	d.unfold(d.center)
	copy(d.home, d.center)
	copy(d.average, d.center)
	d.ceiling = largestDraw
	d.weight = patience * clamp(float64(d.budget/(firstRoundShare*(p.Space.Dim()+1))-1), 0, mostFirstDraws)
	d.confine()
	d.planRound()
}
