package global

import (
	"cmp"
	"math"
	"slices"

	"github.com/matro-go/matro/lagrange"
	"github.com/matro-go/matro/solver"
)

// Empirical. A descent's spread is the mean of its recent values less the lowest of them.
const (
	firstRadius    = 0.1  // in the cube
	hopelessSpread = 5e-3 // over the height above the best point, ends a descent
	settledSpread  = 1e-8 // over |f|, ends even the lowest
)

// lane makes one descent after another. Lanes take turns, so they share the search without locks.
type lane struct {
	*search
	solver *solver.Solver
	move   move          // that chose the start, and pays for the descent
	recent []float64     // the descent's latest values, as a ring
	lowest []float64     // its lowest point
	at     solver.Result // see standing

	// An evaluation is at u, which stands for x. f fills in values, whose slices are those of room.
	u, x         []float64
	values, room solver.Values
	objective    float64
	// await, unless nil, pauses the lane until its evaluation has been made, or never will be.
	await func() (made bool)
}

func newLane(s *search) (*lane, error) {
	o, n := &s.opt.Local, s.n
	cube := solver.Options{
		Lower: make([]float64, n), Upper: slices.Repeat([]float64{1}, n), Radius: firstRadius,
		Constraints: o.Constraints, ConstraintTolerance: o.ConstraintTolerance, Residuals: o.Residuals,
		Loss: o.Loss, LossScale: o.LossScale,
		Tolerance: o.Tolerance, RelativeTolerance: o.RelativeTolerance, Target: o.Target,
		Method: o.Method, Rule: o.Rule, Points: min(o.Points, lagrange.FullSize(n)),
		MaxEvals: cmp.Or(o.MaxEvals, longestDescent*(n+1)),
	}
	for _, row := range o.Linear {
		cube.Linear = append(cube.Linear, s.box.row(row))
	}
	local, err := solver.New(cube.Lower, cube)
	if err != nil {
		return nil, err
	}
	return &lane{
		search: s, solver: local, recent: make([]float64, 3*(n+3)/2), lowest: make([]float64, n), x: make([]float64, len(o.Lower)),
		room: solver.Values{Residuals: make([]float64, o.Residuals), Constraints: make([]float64, len(o.Constraints))},
	}, nil
}

// evaluate returns the objective at u, which is +Inf where f fails, and whether the search could afford it.
func (l *lane) evaluate(u []float64) (f float64, made bool) {
	if !l.mayEvaluate() {
		return math.Inf(1), false
	}
	l.spent[l.move]++
	l.box.fromCube(l.x, u)
	l.values.F, l.values.Residuals, l.values.Constraints = 0, l.room.Residuals, l.room.Constraints
	clear(l.values.Residuals)
	clear(l.values.Constraints)
	if l.await == nil {
		l.f(l.x, &l.values)
		return l.enter(u, &l.values), true
	}
	l.u, l.objective = u, math.Inf(1)
	made = l.await()
	return l.objective, made
}

// descend goes down from u and enters the outcome. Only the user's start is pursued if f fails there.
func (l *lane) descend(u []float64, usersStart bool) {
	if !l.mayEvaluate() {
		return
	}
	if l.err = l.solver.Reset(u); l.err != nil {
		return
	}
	l.starts++
	l.at.F = math.Inf(1)
	known, levelled := l.follow(usersStart)
	end := l.standing()
	if usable(end.F) && l.improves(end.F, end.Violation, end.Infeasible) {
		l.keep(end.X, end) // the solver forgives violations on a scale that only it has measured
	}
	if known != nil {
		known.visits++
	} else if usable(end.F) {
		l.record(end, levelled)
	}
	l.report()
}

// follow feeds the solver until the descent nears a known minimum, levels off or is cut short.
func (l *lane) follow(usersStart bool) (known *candidate, levelled bool) {
	count := 0 // of usable values
	for u, ok := l.solver.Ask(); ok; u, ok = l.solver.Ask() {
		f, made := l.evaluate(u)
		if !made {
			return nil, false
		}
		if f < l.at.F {
			l.at.F, l.at.X = f, l.lowest
			copy(l.lowest, u)
		}
		err := l.solver.TellValues(l.values)
		badStart := !usable(f) && count == 0 && !usersStart
		if err != nil || badStart {
			return nil, false
		}
		if !usable(f) {
			continue
		}
		l.recent[count%len(l.recent)] = f
		count++
		if count%(l.n+1) == 0 {
			at := l.standing()
			known = l.pool.attractor(at.X, at.F)
		}
		if known != nil || count >= len(l.recent) && l.levelled(f) {
			return known, true
		}
	}
	return nil, isMinimum(l.solver.Result().Status)
}

// standing returns the descent's best point. Unless that depends on constraint values, it is the
// lowest, which saves the cost of the solver's full result.
func (l *lane) standing() *solver.Result {
	if len(l.room.Constraints) > 0 {
		l.at = l.solver.Result()
	}
	return &l.at
}

// levelled reports whether the recent values, of which f is one, have settled or cannot reach the best.
func (l *lane) levelled(f float64) bool {
	if l.best.Infeasible {
		return false // the objective says nothing of progress towards feasibility
	}
	level, excess := f, 0.0
	for _, v := range l.recent {
		excess += v - f
		if v < level {
			level = v
		}
	}
	spread := excess/float64(len(l.recent)) + (f - level)
	return spread <= settledSpread*math.Abs(level) || spread <= hopelessSpread*(level-l.best.F)
}

// record enters a descent's end into the pool, and notes when, if that is a new best.
func (l *lane) record(end *solver.Result, levelled bool) {
	p := &candidate{x: make([]float64, len(l.x)), u: slices.Clone(end.X), f: end.F, visits: 1, levelled: levelled}
	l.box.fromCube(p.x, p.u)
	if end.Infeasible {
		p.violation = end.Violation
	} else if len(l.pool) > 0 && (l.pool[0].violation > 0 || l.clearlyBelow(p.f, l.pool[0].f)) {
		l.lastWin = l.evals
	}
	l.pool.add(p)
}
