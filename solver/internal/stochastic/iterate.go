package stochastic

import (
	"math"

	"github.com/matro-go/matro/la"
)

const (
	outer    = 3     // the outer points' distance, in axes
	rounding = 1e-15 // the share of its size by which any f is noisy
)

// Empirical constants of an iteration. misfitNoise must stay well above the 0.05 or so that noise
// alone gives, or the axes collapse.
const (
	misfitNoise    = 0.3  // the squared misfit allowed, as a share of a slope's variance
	misfitSlope    = 0.04 // the misfit allowed, as a share of the slope
	sagWeight      = 3    // the weight in the misfit of a rise that flattens
	sizeRate       = 0.08 // the power of allowed/misfit by which the axes grow
	gain           = 0.8  // the share of the Newton step that is taken
	longestStep    = 2    // in axes
	setback        = 10   // the rises by which a centre may be above the last
	clearSlope     = 6    // the squared slope, in variances, beyond which earlier rounds lose weight
	recency        = 2.5  // how much more than its draws a round counts in the averages
	mostRecent     = 0.8  // the largest share of one round in the noise and the decrease
	convexityShare = 0.1  // the share of one round in the convexity
	leastFreedom   = 10   // of the variance behind a centre's standard error
	ampleRise      = 1e3  // in standard errors, beyond which confined axes grow no further
	caution        = 4    // how many times the predicted decrease must fit into the tolerance
)

// iterate learns from a round, and moves the centre.
func (d *Descent) iterate() {
	d.rounds++
	center := &d.samples[0]
	if center.count == 0 || center.mean > d.ceiling {
		d.retreat()
		return
	}
	n, draws := float64(d.problem.Space.Dim()), float64(d.draws)
	variance := d.measureNoise()
	d.acceptCenter(center.estimate(d.poolVariance(center)))
	slopeVariance := variance / (2 * draws)
	riseError := math.Sqrt(slopeVariance + variance/center.count)

	misfit, measured := d.measureLines()
	d.weighConvexity(math.Sqrt(slopeVariance/n + variance/center.count))
	slopeSquare := la.Dot(d.slope, d.slope) / n
	allowed := misfitNoise*slopeVariance + square(misfitSlope)*slopeSquare
	if !measured {
		misfit = allowed
	}
	slopeVariance += min(misfit, 0.01*slopeSquare)

	rise := d.levelRises(riseError) + riseError
	d.updateBFGS(rise, slopeVariance)
	d.takeStep(rise)
	d.ceiling = center.mean + setback*(rise+2*riseError)

	d.weight = draws + d.weight*min(1, clearSlope*slopeVariance/slopeSquare)
	share := min(1, recency*draws/d.weight)
	for i, z := range d.center {
		d.average[i] += share * (z - d.average[i])
	}
	d.uncertainty = math.Sqrt(share*slopeVariance) / (2 * rise)
	d.judge(rise, riseError, slopeVariance, min(share, mostRecent))

	growth := math.Exp(sizeRate * clamp(math.Log(allowed/misfit), -10, 3))
	if d.confined && rise > ampleRise*riseError {
		growth = min(growth, 1) // the other variables would outgrow the confined one, and hide it
	}
	d.resize(growth)
}

// poolVariance returns the variance of a draw for the standard error at a centre. Few draws would often
// understate it, so those at earlier centres make up the degrees of freedom.
func (d *Descent) poolVariance(center *sample) float64 {
	lacking := max(leastFreedom-(center.count-1), 0)
	keep := min(1, lacking/max(d.pooledFreedom, 1))
	d.pooledSquares = keep*d.pooledSquares + center.squares
	d.pooledFreedom = keep*d.pooledFreedom + center.count - 1
	if d.pooledFreedom < 1 {
		return math.Inf(1)
	}
	return d.pooledSquares / d.pooledFreedom
}

// acceptCenter makes the centre the recommended point.
func (d *Descent) acceptCenter(e Estimate) {
	d.ratio = 0
	if d.predicted > 0 {
		d.ratio = (d.latest.Mean - e.Mean) / d.predicted
	}
	d.latest = e
	copy(d.home, d.center)
	copy(d.recommended, d.center)
	d.fold(d.recommended)
}

// retreat goes back from a centre where f failed or soared.
func (d *Descent) retreat() {
	clear(d.step)
	copy(d.center, d.home)
	d.ceiling, d.predicted, d.ratio, d.unsettled = largestDraw, 0, math.Inf(-1), d.problem.Evals
	d.resize(0.5)
}

// weighConvexity enters the mean of the round's rises, whose standard error is given.
func (d *Descent) weighConvexity(standardError float64) {
	free, sum := d.problem.Space.Free, 0.0
	for _, i := range free {
		if !math.IsNaN(d.rise[i]) {
			sum += d.rise[i]
		}
	}
	d.convexity += convexityShare * (sum/float64(len(free))/standardError - d.convexity)
}

// judge notes a round in which f has not responded, or still promises a decrease that matters.
func (d *Descent) judge(rise, riseError, slopeVariance, share float64) {
	p := d.problem
	slopeSquares := max(la.Dot(d.slope, d.slope), float64(p.Space.Dim())*slopeVariance)
	d.decrease += share * (slopeSquares/(4*rise) - d.decrease)
	widest := 0.0
	for _, i := range p.Space.Free {
		widest = max(widest, d.extent[i]*p.Space.Radius)
	}
	f := d.latest.Mean
	negligible := max(p.Tolerance.At(f)/caution, rounding*math.Abs(f), rise*square(p.Space.FinalRadius()/widest))
	responds := rise >= 1.01*riseError
	if !(responds && d.decrease <= negligible) {
		d.unsettled = p.Evals
	}
}

// measureNoise returns the variance of a draw, from the latest centres and this round's inner points.
func (d *Descent) measureNoise() float64 {
	center, inner, draws := d.samples[0], d.samples[1:1+2*d.problem.Space.Dim()], float64(d.draws)
	keep, fresh := 1-min(mostRecent, recency*draws/(d.weight+draws)), center
	if center.squares == 0 { // f is free of noise, or discrete: then other points tie with the centre too
		pooled, tied := center, false
		for _, s := range inner {
			if s.count > 0 {
				pooled.add(s.mean)
				tied = tied || s.mean == center.mean
			}
		}
		if tied {
			keep, fresh = 1, pooled
		}
	}
	d.squares, d.freedom = keep*d.squares+fresh.squares, keep*d.freedom+fresh.count-1
	squares, freedom := d.squares, d.freedom
	for _, s := range inner {
		squares += s.squares
		freedom += max(s.count-1, 0)
	}
	return squares/max(freedom, 1) + square(rounding*center.mean) + 1e-300
}

// parts returns the odd and even parts of f on a line, and whether f held at both its ends.
func (d *Descent) parts(line int) (odd, even float64, held bool) {
	up, down := d.line(line)
	return (up.mean - down.mean) / 2, (up.mean+down.mean)/2 - d.samples[0].mean, up.count > 0 && down.count > 0
}

// measureLines sets the slopes and rises, less the cubic term where that is measured. It returns the
// mean squared misfit of a quadratic, if any outer line has held. An axis where f failed has NaN for its rise.
func (d *Descent) measureLines() (misfit float64, measured bool) {
	free, lines := d.problem.Space.Free, 0.0
	steepWeight := 0.0 // a rise that steepens leaves the minimum where it is, unless the fold has made it
	if d.straddlesFold() {
		steepWeight = sagWeight
	}
	for j, i := range free {
		odd, even, held := d.parts(j)
		farOdd, farEven, farHeld := d.parts(len(free) + j)
		switch {
		case !held:
			odd, even = d.slopeBesideFailure(j), math.NaN()
		case farHeld:
			cubic := (farOdd - outer*odd) / (outer*outer*outer - outer)
			quartic := (farEven - outer*outer*even) / (outer*outer*outer*outer - outer*outer)
			misfit += square(cubic) + sagWeight*square(min(quartic, 0)) + steepWeight*square(max(quartic, 0))
			lines++
			odd -= clamp(cubic, -math.Abs(even), math.Abs(even))
		}
		d.slope[i], d.rise[i] = odd, even
	}
	return misfit / lines, lines > 0
}

// slopeBesideFailure returns the one-sided slope on a line if that leads away from its failed end, or else 0.
func (d *Descent) slopeBesideFailure(line int) float64 {
	switch up, down := d.line(line); {
	case up.count > 0:
		return min(up.mean-d.samples[0].mean, 0)
	case down.count > 0:
		return -min(down.mean-d.samples[0].mean, 0)
	}
	return 0
}

// takeStep takes a damped Newton step.
func (d *Descent) takeStep(rise float64) {
	axes := d.problem.Axes
	la.Scale(d.step, -min(gain/(2*rise), longestStep/la.Norm(d.slope)), d.slope)
	d.predicted = -la.Dot(d.slope, d.step) - rise*la.Dot(d.step, d.step)
	copy(axes.Slopes, d.slope)
	axes.Combine(d.move, d.step)
	la.AddScaled(d.center, 1, d.move)
}
