package stochastic

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/memory"
)

// largestDraw keeps the squares of draws finite. A higher one is a failure, and one below
// its negative a sign of divergence.
const largestDraw = 1e140

// phase says what the round under way is for. Checkpoints store these numbers.
type phase int

const (
	scaling    phase = iota // steps in each variable that f responds to
	descending              // slopes and rises around the centre
	retrying                // the points of that round that had only failures
	confirming              // the answer, against the target
	comparing               // the answer, against the origin
	closing                 // the answer, for the last time
	ended
)

// Descent is a [descent.Descent] that ends its run itself: no check follows it. Its vectors
// cover all variables, and its points are in the user's units.
type Descent struct {
	problem *descent.Problem
	budget  int
	target  *float64

	phase phase
	// samples has the round's points: the centre, then ±sⱼ for each j, then ±3sⱼ for each j.
	// samples[next] is being drawn, at point.
	samples []sample
	next    int
	point   []float64

	// recommended is the latest point with an estimate, and origin the first. answer is the
	// one that is measured once the average leaves the descent.
	recommended, origin, answer []float64
	latest, atOrigin            Estimate

	// trial holds each variable's step while scaling, in first steps, or 0 once it is settled.
	trial []float64
	rungs int

	// These are unfolded: the centre, the last one where f held, and the average of those.
	center, home, average []float64
	// slope and rise are the odd and even parts of f along each axis. step is the last one, along
	// the axes, whose own Slopes are those from before it.
	slope, rise, step []float64
	// extent is how far the axes reach in each variable, in first steps.
	extent []float64
	margin []float64 // of the fold, in each variable
	history

	reached bool
	verdict ending.Verdict

	work, ray, move []float64
	order           []int
}

// history is what the rounds so far have shown.
type history struct {
	rounds int
	draws  int // at each inner point of this round
	random int // the random numbers that have been used
	// unsettled is the evaluations at the last round that promised a decrease, and nextTest
	// those before which the target is not tested again.
	unsettled, nextTest int
	confined            bool // the axes have just been cut back in some variable

	weight                       float64 // the sum of draws over the rounds that still count
	squares, freedom             float64 // the scatter at the centres, and its degrees of freedom
	pooledSquares, pooledFreedom float64 // the same over more centres
	ceiling                      float64 // the mean above which the next centre is a setback
	decrease                     float64 // the average of the predicted decreases
	convexity                    float64 // the average of the rises, in their standard errors
	uncertainty                  float64 // the standard error of the average, in axes
	predicted, ratio             float64 // the last step's predicted decrease, and the share of it that came true
}

// New returns the descent for p, which may make budget evaluations in all. target may be nil.
func New(p *descent.Problem, budget int, target *float64) *Descent {
	n := p.Space.Dim()
	d := &Descent{problem: p, budget: budget, target: target, samples: make([]sample, 4*n+1), order: make([]int, n)}
	memory.Carve(len(p.Best), &d.point, &d.recommended, &d.origin, &d.answer, &d.trial, &d.center, &d.home, &d.average,
		&d.slope, &d.rise, &d.step, &d.extent, &d.margin, &d.work, &d.ray, &d.move)
	return d
}

// Reset forgets an earlier run.
func (d *Descent) Reset() {
	d.phase, d.history, d.rungs, d.reached, d.verdict = scaling, history{}, 0, false, ending.None
	clear(d.samples)
	clear(d.slope)
	clear(d.step)
	if p := d.problem; p.Axes != nil {
		p.Axes.Reset(nil, p.Space.Radius/outer)
		clear(p.Axes.Slopes)
	}
}

// Begin starts from the best point.
func (d *Descent) Begin(descent.Opening, float64) descent.Request {
	p := d.problem
	for _, x := range [...][]float64{d.recommended, d.origin, d.answer, d.center, d.home, d.average} {
		copy(x, p.Best)
	}
	d.latest = Estimate{Mean: p.BestF, Error: math.Inf(1)}
	d.atOrigin = d.latest
	if p.Space.Dim() == 0 {
		d.verdict = ending.Converged
		d.planClosing(min(d.left(), fixedDraws))
	} else {
		d.beginScaling()
	}
	return d.seek()
}

// left returns the evaluations that remain, between two rounds.
func (d *Descent) left() int { return d.budget - d.problem.Evals }

// Point sets x to the point whose value is wanted.
func (d *Descent) Point(x []float64) { copy(x, d.point) }

// Ahead gives the later draws of the round, all of which will be wanted, in this order.
func (d *Descent) Ahead(x []float64, k int) bool {
	for at := d.next; at < len(d.samples); at++ {
		k -= d.samples[at].wanted
		if k < 0 {
			d.locate(x, at)
			return true
		}
	}
	return false
}

// Tell takes a draw.
func (d *Descent) Tell(f float64) descent.Request {
	if f < -largestDraw {
		d.end(ending.Unbounded)
	}
	if d.phase == ended {
		return d.Decide()
	}
	s := &d.samples[d.next]
	if f <= largestDraw {
		s.add(f)
	}
	s.wanted--
	if s.wanted > 0 {
		return descent.Request{Want: descent.Value}
	}
	return d.seek()
}

// Decide returns the request in force. The descent never asks for time.
func (d *Descent) Decide() descent.Request {
	if d.phase == ended {
		return descent.Ended(d.verdict)
	}
	return descent.Request{Want: descent.Value}
}

// seek moves to the next point that wants draws, and finishes the round if there is none.
func (d *Descent) seek() descent.Request {
	rounds := d.rounds
	for range 2 * ended { // a round without draws gives way to a later phase
		for d.next < len(d.samples) && d.samples[d.next].wanted == 0 {
			d.next++
		}
		if d.next < len(d.samples) || d.phase == ended {
			break
		}
		d.finishRound()
	}
	if d.next == len(d.samples) {
		d.phase = ended
	}
	if d.phase != ended {
		d.locate(d.point, d.next)
	}
	request := d.Decide()
	request.Stepped = d.rounds > rounds
	return request
}

// finishRound judges a round, and plans the next.
func (d *Descent) finishRound() {
	switch d.phase {
	case scaling:
		d.finishRung()
	case descending:
		d.planRetries()
	case retrying:
		d.iterate()
		d.planNext()
	case confirming:
		d.finishConfirming()
	case comparing:
		d.finishComparing()
	case closing:
		d.finishClosing()
	}
}

// open starts a round that wants no draws yet.
func (d *Descent) open(why phase) {
	clear(d.samples)
	d.phase, d.next = why, 0
}

func (d *Descent) end(verdict ending.Verdict) { d.phase, d.verdict = ended, verdict }

// line returns the samples at the two ends of a line. Lines from n on are the outer ones.
func (d *Descent) line(l int) (up, down *sample) { return &d.samples[1+2*l], &d.samples[2+2*l] }

// locate sets x to the point of sample k.
func (d *Descent) locate(x []float64, k int) {
	p := &d.problem.Space
	line, sign := (k-1)/2, float64(2*(k%2)-1)
	switch {
	case d.phase == scaling && k > 0:
		i := p.Free[line%p.Dim()]
		copy(x, d.origin)
		x[i] = d.within(i, x[i]+sign*d.trial[i]*p.Radius*p.Scale[line%p.Dim()])
	case d.phase == scaling, d.phase == comparing && k > 0:
		copy(x, d.origin)
	case d.phase >= confirming:
		copy(x, d.answer)
	default:
		copy(x, d.center)
		if line >= p.Dim() {
			line, sign = line-p.Dim(), sign*outer
		}
		if axes := d.problem.Axes; k > 0 {
			la.AddScaled(x, sign*axes.Size, axes.Row(p.Free[line]))
		}
		d.fold(x)
	}
}

// Recommend sets x to the recommended point, and returns the mean of fresh draws there. A
// measurement that is under way counts once it has as many draws as the last.
func (d *Descent) Recommend(x []float64) Estimate {
	underWay := &d.samples[0]
	measuring := d.phase == scaling || d.phase == confirming || d.phase == closing
	if measuring && underWay.count >= max(2, min(d.latest.draws, leastClosing)) {
		d.locate(x, 0)
		return underWay.measured()
	}
	copy(x, d.recommended)
	return d.latest
}

// Reached reports whether the run has ended with a mean that is clearly within the target.
func (d *Descent) Reached() bool { return d.reached }

// Close does nothing.
func (d *Descent) Close() {}

// Progress describes the descent.
func (d *Descent) Progress() descent.Progress { return descent.Progress{Ratio: d.ratio} }

// Center gives the recommended point and its mean.
func (d *Descent) Center(x []float64, _ float64) float64 { return d.Recommend(x).Mean }

// Report gives the shape and length of the axes, and no derivatives.
func (d *Descent) Report(m *metric.Metric, _ []float64, _ *la.Matrix) descent.Report {
	p := d.problem
	if p.Axes == nil {
		m.SetIdentity()
		return descent.Report{Radius: p.Space.Radius}
	}
	radius, _ := p.Axes.Report(m, d.recommended, nil, nil)
	return descent.Report{Radius: radius}
}
