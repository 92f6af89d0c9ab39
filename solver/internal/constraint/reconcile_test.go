package constraint_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/constraint"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/stretchr/testify/require"
)

// system is rows that a point meets but for the rounding of their ends.
type system struct {
	bounds space.Config
	rows   rows
	point  vec
	// units are the sizes of the variables.
	units vec
}

// newSystem returns no rows yet, and a point of which a third is zero.
func newSystem(rng *rand.Rand, n int) system {
	s := system{point: make(vec, n), units: make(vec, n)}
	decades, size := vec{0, 0, 6}[rng.IntN(3)], vec{1, 1, 1e-30, 1e30}[rng.IntN(4)]
	for j := range n {
		s.units[j] = size * math.Pow(10, math.Round(decades*(2*rng.Float64()-1)))
		if rng.IntN(3) > 0 {
			s.point[j] = s.units[j] * float64(1+rng.IntN(999)) / 100
		}
	}
	if rng.IntN(2) == 0 {
		s.bounds.Lower = make(vec, n)
	}
	return s
}

// add adds the equality that the point meets, for coefficients in the units.
func (s *system) add(coefficients vec) {
	a, value := make(vec, len(coefficients)), 0.0
	for j, c := range coefficients {
		a[j] = c / s.units[j]
		value += a[j] * s.point[j]
	}
	s.rows = append(s.rows, between(value, value, a...))
}

// network returns the balance of every node of a connected graph, so any one follows from the rest.
func network(rng *rand.Rand) system {
	nodes := 3 + rng.IntN(10)
	pipes := nodes - 1 + rng.IntN(nodes)
	s, incidence := newSystem(rng, pipes), la.NewMatrix(nodes, pipes)
	for j := range pipes {
		from, to := j+1, rng.IntN(j+1)
		if from >= nodes {
			pair := rng.Perm(nodes)
			from, to = pair[0], pair[1]
		}
		incidence.Set(from, j, -1)
		incidence.Set(to, j, 1)
	}
	for i := range nodes {
		s.add(incidence.Row(i))
	}
	return s
}

// combinations returns sparse rows, and up to twice as many that are sums of multiples of them.
func combinations(rng *rand.Rand) system {
	n := 2 + rng.IntN(9)
	s, base := newSystem(rng, n), make([]vec, 1+rng.IntN(n))
	for i := range base {
		base[i] = make(vec, n)
		for range 1 + rng.IntN(n) {
			base[i][rng.IntN(n)] = float64(1+rng.IntN(9)) * vec{-1, 1}[rng.IntN(2)]
		}
		s.add(base[i])
	}
	for range 1 + rng.IntN(2*len(base)) {
		sum := make(vec, n)
		for range 1 + rng.IntN(3) {
			la.AddScaled(sum, float64(rng.IntN(9)-4), base[rng.IntN(len(base))])
		}
		la.Scale(sum, 0.1+rng.Float64(), sum)
		s.add(sum)
	}
	return s
}

// pinched returns combinations of which half have lost an end.
func pinched(rng *rand.Rand) system {
	s := combinations(rng)
	for i := range s.rows {
		switch rng.IntN(4) {
		case 0:
			s.rows[i].Lower = -inf
		case 1:
			s.rows[i].Upper = inf
		}
	}
	return s
}

// requireMeets allows each row a small share of what a unit of each variable adds to it.
func (s system) requireMeets(t *testing.T, x vec, trial int) {
	t.Helper()
	for i, row := range s.rows {
		terms := 0.0
		for j, a := range row.Coefficients {
			terms += math.Abs(a) * max(s.units[j], math.Abs(x[j]))
		}
		miss := constraint.Range{Lower: row.Lower, Upper: row.Upper}.Violation(la.Dot(row.Coefficients, x))
		require.LessOrEqual(t, miss, 1e-11*terms, "trial %d, row %d", trial, i)
	}
}

func TestRowsBuiltAroundAPointAreNeverRefused(t *testing.T) {
	for name, build := range map[string]func(*rand.Rand) system{"network": network, "combinations": combinations, "pinched": pinched} {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(4, 4))
			for trial := range trials(2000) {
				s := build(rng)
				l, conflict := constraint.NewLinear(len(s.point), s.bounds, s.rows, nil)
				require.Nil(t, conflict, "trial %d", trial)

				x := slices.Clone(s.point)
				l.Project(x, s.units)
				for j, unit := range s.units {
					require.InDelta(t, s.point[j], x[j], 1e-8*unit, "trial %d: the point must stay", trial)
				}
				clear(x)
				l.Project(x, s.units)
				s.requireMeets(t, x, trial)
			}
		})
	}
}

func TestANetworkKeepsItsLoopsAndMovesAlongThem(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for trial := range trials(1000) {
		s := network(rng)
		n := len(s.point)
		l, _ := newRegion(t, n, space.Config{Scale: s.units}, s.rows...)
		require.Equal(t, n-len(s.rows)+1, l.Dim(), "trial %d", trial)
		for range 100 * min(l.Dim(), 1) {
			x := make(vec, n)
			l.Move(x, s.point, normals(rng, l.Dim()))
			require.False(t, slices.Equal(s.point, x), "trial %d: the step was dropped", trial)
		}
	}
}

func TestRowsThatTrulyConflictAreRefused(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for trial := range trials(2000) {
		s := network(rng)
		leak := vec{1e-8, 1e-4, 1, -1e-8, -1}[rng.IntN(5)]
		row := &s.rows[rng.IntN(len(s.rows))]
		row.Lower, row.Upper = row.Lower+leak, row.Upper+leak
		_, conflict := constraint.NewLinear(len(s.point), s.bounds, s.rows, nil)
		require.NotNil(t, conflict, "trial %d", trial)
		require.NotEmpty(t, conflict.Rows)
	}
}

func TestALargeRowDoesNotExcuseAConflictAmongSmallOnes(t *testing.T) {
	of := rows{between(1e9, 1e9, 1, 1), between(1e-9, 1e-9, 0, 1), between(2e-9, 2e-9, 0, 1)}
	_, conflict := constraint.NewLinear(2, space.Config{}, of, nil)
	require.NotNil(t, conflict)
}

// trials returns the length of a sweep, which is shorter under emulation.
func trials(full int) int {
	if testing.Short() {
		return full / 10
	}
	return full
}
