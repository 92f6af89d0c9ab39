package bench

import (
	"fmt"
	"math"
	"slices"
	"sort"
)

// Profile is a step function from a cost α to the share of problems that one
// solver solves at that cost or less.
type Profile struct {
	// Costs holds the cost of each solved problem, in ascending order.
	Costs []float64

	// Problems counts all problems, solved or not.
	Problems int
}

// At returns the share of problems, from 0 to 1, that cost at most alpha.
// At(+Inf) is the solve rate.
func (p Profile) At(alpha float64) float64 {
	if p.Problems == 0 {
		return 0
	}
	within := sort.Search(len(p.Costs), func(i int) bool { return !(p.Costs[i] <= alpha) })
	return float64(within) / float64(p.Problems)
}

// DataProfile returns the profile whose cost is simplex gradients: evaluations
// over n+1. The solver needed evals[i] on problems[i], with 0 for never, as
// [History.EvalsTo] gives them. It panics if the lengths differ.
func DataProfile(problems []Problem, evals []int) Profile {
	units := make([]float64, len(problems))
	for i, p := range problems {
		units[i] = float64(len(p.X0) + 1)
	}
	return newProfile(evals, units)
}

// PerformanceProfiles returns for each solver the profile whose cost is its
// evaluations over the fewest that any of them needed. Solver s needed
// evals[s][i] on problem i, with 0 for never. A problem that none solves counts
// against all. It panics if the rows differ in length.
func PerformanceProfiles(evals [][]int) []Profile {
	if len(evals) == 0 {
		return nil
	}
	fewest := cycle(len(evals[0]), math.Inf(1))
	for _, row := range evals {
		checkCounts(row, len(fewest))
		for i, count := range row {
			if count > 0 {
				fewest[i] = min(fewest[i], float64(count))
			}
		}
	}
	profiles := make([]Profile, len(evals))
	for s, row := range evals {
		profiles[s] = newProfile(row, fewest)
	}
	return profiles
}

// newProfile returns the profile with costs evals[i]/units[i].
func newProfile(evals []int, units []float64) Profile {
	checkCounts(evals, len(units))
	p := Profile{Problems: len(evals)}
	for i, count := range evals {
		if count > 0 {
			p.Costs = append(p.Costs, float64(count)/units[i])
		}
	}
	slices.Sort(p.Costs)
	return p
}

func checkCounts(evals []int, problems int) {
	if len(evals) != problems {
		panic(fmt.Sprintf("bench: %d evaluation counts for %d problems", len(evals), problems))
	}
}
