package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/bench/compare/internal/testset"
	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver"
	"github.com/matro-go/matro/solver/global"
)

// In units of n+1 evaluations: a search's budget, and what it is charged for a miss.
const (
	searchBudget   = 5000
	searchMissCost = 20000
)

// search runs solver/global from the seed's start, and shows each point and its value to observe.
func search(ctx context.Context, p testset.Multimodal, opt global.Options, observe func(x []float64, f float64)) (global.Result, error) {
	opt.Local = p.Constrain(opt.Local)
	x0 := p.Start(opt.Seed)
	objective := func(x []float64) float64 {
		f := p.F(x)
		observe(x, f)
		return f
	}
	switch {
	case p.IsFit():
		return global.LeastSquares(ctx, func(r, x []float64) {
			p.Residuals(r, x)
			observe(x, la.Dot(r, r))
		}, p.Terms, x0, opt)
	case p.Constraints != nil:
		return global.Solve(ctx, func(x []float64, v *solver.Values) {
			v.F = objective(x)
			copy(v.Constraints, p.Constraints(x))
		}, x0, opt)
	default:
		return global.Minimize(ctx, objective, x0, opt)
	}
}

// evalsToSolve returns the first evaluation of a search that solves p, or 0 if none within the budget does.
func evalsToSolve(p testset.Multimodal, method solver.Method, seed uint64) (int, error) {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	opt := global.Options{Local: solver.Options{Method: method}, Seed: seed, MaxEvals: searchBudget * (len(p.X0) + 1)}
	var evals, solvedAt int
	_, err := search(ctx, p, opt, func(x []float64, f float64) {
		evals++
		if solvedAt == 0 && p.SolvedBy(x, f) {
			solvedAt = evals
			stop()
		}
	})
	if solvedAt > 0 {
		return solvedAt, nil
	}
	return 0, err
}

// searchUnbudgeted lets one search of each problem end by itself. It returns the
// geometric mean of evaluations/(n+1), and how many results solve their problem.
func searchUnbudgeted(problems []testset.Multimodal, method solver.Method) (spent float64, solved int, err error) {
	var costs []float64
	for _, p := range problems {
		opt := global.Options{Local: solver.Options{Method: method}, Seed: 1}
		res, err := search(context.Background(), p, opt, func([]float64, float64) {})
		if err != nil {
			return 0, 0, fmt.Errorf("%s: %w", p.Name, err)
		}
		costs = append(costs, float64(res.Evals)/float64(len(p.X0)+1))
		if p.SolvedBy(res.Best.X, res.Best.F) {
			solved++
		}
	}
	return geometricMean(costs), solved, nil
}

type pairing struct{ solver, problem string }

// searchLog has the evaluations that each seed needed, with 0 for never.
type searchLog map[pairing][]int

// addLive runs seeds 1 to seeds on each problem.
func (runs searchLog) addLive(s liveSearcher, problems []testset.Multimodal, seeds int) error {
	for _, p := range problems {
		needed := make([]int, seeds)
		for i := range needed {
			var err error
			if needed[i], err = evalsToSolve(p, s.method, uint64(i+1)); err != nil {
				return fmt.Errorf("%s: %w", p.Name, err)
			}
		}
		runs[pairing{s.key, p.Name}] = needed
	}
	return nil
}

// profile is the data profile of a solver's runs. It is empty unless the solver ran on every problem.
func (runs searchLog) profile(key string, problems ...testset.Multimodal) bench.Profile {
	var instances []bench.Problem
	var evals []int
	for _, p := range problems {
		needed := runs[pairing{key, p.Name}]
		if len(needed) == 0 {
			return bench.Profile{}
		}
		instances = append(instances, slices.Repeat([]bench.Problem{p.Problem.Problem}, len(needed))...)
		evals = append(evals, needed...)
	}
	return bench.DataProfile(instances, evals)
}

// searchCost is the geometric mean of evaluations/(n+1), misses included.
func searchCost(p bench.Profile) float64 {
	misses := slices.Repeat([]float64{searchMissCost}, p.Problems-len(p.Costs))
	return geometricMean(slices.Concat(p.Costs, misses))
}

// searchesFile has a row for each problem and peer: the problem; f and the violation at
// its X0, and f*, as they were then; the peer; and the evaluations that each seed needed.
const searchesFile = "recorded-global.csv"

// parseSearches returns the peers' runs on the problems. A problem that has changed, or has no runs, is an error.
func parseSearches(rows [][]string, problems []testset.Multimodal) (searchLog, error) {
	runs := searchLog{}
	for _, p := range problems {
		before := len(runs)
		for i, row := range rows {
			if row[0] != p.Name {
				continue
			}
			if err := runs.addRecorded(row, p); err != nil {
				return nil, fmt.Errorf("%s:%d: %w", searchesFile, i+1, err)
			}
		}
		if len(runs) == before {
			return nil, fmt.Errorf("%s has no run on %s", searchesFile, p.Name)
		}
	}
	return runs, nil
}

func (runs searchLog) addRecorded(row []string, p testset.Multimodal) error {
	const peerColumn, evalsColumn = 4, 5
	err := cmp.Or(
		unchanged("f(x₀)", row[1], p.F(p.X0)),
		unchanged("a violation", row[2], p.Violation(p.X0)),
		unchanged("f*", row[3], p.Best),
	)
	if err != nil {
		return fmt.Errorf("%s: %w", p.Name, err)
	}
	key := pairing{row[peerColumn], p.Name}
	for _, field := range strings.Fields(row[evalsColumn]) {
		evals, err := strconv.Atoi(field)
		if err != nil {
			return fmt.Errorf("evals of %s: %w", p.Name, err)
		}
		runs[key] = append(runs[key], evals)
	}
	return nil
}

func unchanged(what, recorded string, now float64) error {
	then, err := strconv.ParseFloat(recorded, 64)
	if err != nil {
		return err
	}
	if !(math.Abs(now-then) <= 1e-10*math.Abs(then)) {
		return fmt.Errorf("was recorded with %s of %g, but now has %g", what, then, now)
	}
	return nil
}
