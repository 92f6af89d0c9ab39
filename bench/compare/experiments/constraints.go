package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/matro-go/matro/bench/compare/internal/testset"
)

var constrainedEntrants = slices.Concat(recommended, []entrant{
	{name: "SLSQP (SciPy)", key: "scipy-slsqp"},
	{name: "LINCOA (PRIMA)", key: "prima-lincoa"},
	{name: "SLSQP (NLopt)", key: "nlopt-slsqp"},
	cobyqa,
	{name: "COBYLA (PRIMA)", key: "prima-cobyla"},
	{name: "COBYLA (NLopt)", key: "nlopt-cobyla"},
})

// constraintEvaluations counts what each solver needs under constraints, beside the recorded peers.
func constraintEvaluations(r *report, sets []set, rec recordings) error {
	rows := map[string]string{
		"linear":    "Evaluations, linear [constraints](constraints.md#evaluations)",
		"nonlinear": "Evaluations, nonlinear constraints",
	}
	t := byEntrant(constrainedEntrants)
	for _, s := range sets {
		c, err := hold(s, tolerances[s.tau], constrainedEntrants, rec)
		if err != nil {
			return err
		}
		t.addColumn(s.title(), constrainedEntrants, c.weightedCell)
		r.rows[rows[s.name]] = c.standing(c.weightedCost)
	}
	r.blocks["constraints"] = t.markdown()
	return nil
}

// timedRadius is where every timed solver stops: matro's default, after a first radius of 1.
const timedRadius = 1e-8

// constraintTimes compares the own time of each method's whole runs with that of the peer which is most like it.
func constraintTimes(r *report, watch stopwatch) error {
	problems := testset.Named(append(testset.Linear(), testset.Nonlinear()...), "hs7", "hs37", "hs71", "hs77", "hs100", "hs113")
	slices.SortFunc(problems, func(a, b testset.Problem) int { return cmp.Compare(len(a.X0), len(b.X0)) })
	t := table{{"problem", "n", "SLSQP, µs", "`Quick` / SLSQP", "COBYLA, µs", "`Practical` / COBYLA"}}
	var practicalRatios, quickRatios []float64
	for _, p := range problems {
		micros := map[string]float64{}
		for _, e := range []entrant{slsqp, quick, reusedQuick, cobyla, practical, reusedPractical} {
			e.solve = e.solve.ToRadius(timedRadius)
			_, own, err := watch.time(e, p, math.Inf(-1))
			if err != nil {
				return err
			}
			micros[e.name] = own
		}
		ratio := func(e, peer entrant) float64 { return micros[e.name] / micros[peer.name] }
		cell := func(e, reused, peer entrant) string {
			return fmt.Sprintf("%s (%s)", ratioCell(ratio(e, peer)), ratioCell(ratio(reused, peer)))
		}
		t.add(p.Name, fmt.Sprint(len(p.X0)),
			microsCell(micros[slsqp.name]), cell(quick, reusedQuick, slsqp),
			microsCell(micros[cobyla.name]), cell(practical, reusedPractical, cobyla))
		practicalRatios = append(practicalRatios, ratio(practical, cobyla))
		quickRatios = append(quickRatios, ratio(quick, slsqp))
	}
	r.blocks["constraint-time"] = t.markdown()
	r.rows["Own time under [constraints](constraints.md#time), n = 2–10"] = []string{
		"COBYLA; SLSQP (NLopt)", spanCell(practicalRatios), spanCell(quickRatios),
	}
	return nil
}
