package start_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/constraint"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/matro-go/matro/solver/internal/start"
	"github.com/stretchr/testify/require"
)

type vec = []float64

var (
	inf, nan = math.Inf(1), math.NaN()

	handOver, blocked = descent.Request{Want: descent.HandOver}, descent.Ended(ending.Blocked)
)

func fails(vec) float64 { return nan }

func sum(x vec) (f float64) {
	for _, v := range x {
		f += v
	}
	return f
}

// rig drives a search, and keeps the record as the ledger does.
type rig struct {
	problem *descent.Problem
	search  *start.Search
	request descent.Request
	points  []vec
}

func newRig(c space.Config, x0 ...float64) *rig {
	p := &descent.Problem{Space: space.New(len(x0), c, nil)}
	p.Space.Begin(x0)
	p.BestF = inf
	r := &rig{problem: p, search: start.New(p)}
	r.request = r.search.Begin()
	return r
}

// tell evaluates f at up to so many points, and returns the request in force.
func (r *rig) tell(f func(vec) float64, most int) descent.Request {
	for ; most > 0 && r.request.Asks(); most-- {
		x := make(vec, len(r.problem.Space.Start))
		r.search.Point(x)
		r.points = append(r.points, x)
		value := f(x)
		if value < r.problem.BestF {
			r.problem.BestF = value
		}
		r.request = r.search.Tell(value)
	}
	return r.request
}

func (r *rig) finish(f func(vec) float64) descent.Request { return r.tell(f, 1000) }

func TestAStartThatWorksIsHandedOver(t *testing.T) {
	r := newRig(space.Config{Upper: vec{1, 1}}, 0.5, 3)
	require.False(t, r.search.Ahead(make(vec, 2), 1))
	require.Equal(t, handOver, r.finish(sum))
	require.Equal(t, []vec{{0.5, 1}}, r.points)
}

func TestWithEveryVariableFixedOneValueDecides(t *testing.T) {
	for value, want := range map[float64]descent.Request{3: descent.Ended(ending.Converged), nan: blocked, 1e300: blocked} {
		r := newRig(space.Config{Lower: vec{2}, Upper: vec{2}}, 2)
		require.Equal(t, want, r.finish(func(vec) float64 { return value }))
		require.Equal(t, []vec{{2}}, r.points)
	}
}

func TestTheSearchTriesTheAxesThenTheDiagonalThenScatteredDirections(t *testing.T) {
	r := newRig(space.Config{Scale: vec{2, 8}, Radius: 0.5}, 0, 0)
	require.Equal(t, blocked, r.finish(fails))
	want := []vec{{0, 0}, {1, 0}, {-1, 0}, {0, 4}, {0, -4}}
	for _, m := range (vec{1, 4, 16, 0.1, 64, 8, 0.001, 256}) {
		want = append(want, vec{m, 4 * m}, vec{-m, -4 * m})
	}
	require.Len(t, r.points, 1+30+8*2)
	require.Equal(t, want, r.points[:len(want)])

	var slopes vec
	for pair := range slices.Chunk(r.points[len(want):], 2) {
		require.Equal(t, vec{-pair[0][0], -pair[0][1]}, pair[1])
		require.NotContains(t, slopes, pair[0][1]/pair[0][0])
		slopes = append(slopes, pair[0][1]/pair[0][0])
	}
}

func TestTheSearchStopsAtTheFirstUsableValue(t *testing.T) {
	for _, failure := range (vec{nan, inf, 1e300}) {
		r := newRig(space.Config{Radius: 1}, 0, 0)
		require.Equal(t, handOver, r.finish(func(x vec) float64 {
			if x[1] < 0 {
				return 5
			}
			return failure
		}))
		require.Equal(t, []vec{{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}}, r.points)
	}
}

func TestBeginForgetsAnEarlierSearch(t *testing.T) {
	r := newRig(space.Config{}, 1, 2)
	r.finish(fails)
	first := r.points
	r.points, r.request = nil, r.search.Begin()
	r.finish(fails)
	require.Equal(t, first, r.points)
}

func TestEveryPointIsWithinTheBounds(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		n := 1 + rng.IntN(5)
		c, x0, gaps := space.Config{Lower: make(vec, n), Upper: make(vec, n)}, make(vec, n), vec{0, 1e-6, 1, inf}
		for i := range x0 {
			x0[i] = rng.NormFloat64() * math.Pow(10, float64(rng.IntN(600)-300))
			c.Lower[i], c.Upper[i] = x0[i]-gaps[rng.IntN(4)]*math.Abs(x0[i]), x0[i]+gaps[rng.IntN(4)]*math.Abs(x0[i])
		}
		r := newRig(c, x0...)
		require.Equal(t, blocked, r.finish(fails))
		require.False(t, slices.ContainsFunc(r.points, func(x vec) bool { return !r.problem.Space.Contains(x) }))
	}
}

func TestEveryPointMeetsTheLinearConstraints(t *testing.T) {
	r := newRig(space.Config{}, 1, 2, 3)
	region, conflict := constraint.NewLinear(3, space.Config{}, []constraint.Row{{Coefficients: vec{1, 1, 1}, Lower: 6, Upper: 6}}, nil)
	require.Nil(t, conflict)
	region.Begin(&r.problem.Space)
	r.problem.Linear = region
	require.Equal(t, blocked, r.finish(fails))
	require.Len(t, r.points, 1+30+8*2, "the equality takes a variable")
	for _, x := range r.points {
		require.InDelta(t, 6, sum(x), 32*space.Epsilon*(math.Abs(x[0])+math.Abs(x[1])+math.Abs(x[2])))
	}
	require.NotEqual(t, r.points[0], r.points[1])
}

func TestTheLowestKnownPointIsEvaluatedAgain(t *testing.T) {
	onlyAt := func(at float64) func(vec) float64 {
		return func(x vec) float64 {
			if x[0] == at {
				return at
			}
			return nan
		}
	}
	for name, c := range map[string]struct {
		x0     float64
		f      func(vec) float64
		points []vec
		shift  float64
		kept   bool
	}{
		"after the start":         {5, sum, []vec{{5}, {2}}, 12, true},
		"after a failed start":    {5, onlyAt(2), []vec{{5}, {2}}, 12, true},
		"once if it is the start": {2, sum, []vec{{2}}, 12, true},
		"and dropped if f fails":  {5, onlyAt(5), []vec{{5}, {2}}, 0, false},
		"before a search":         {5, onlyAt(6), []vec{{5}, {2}, {6}}, 0, false},
	} {
		r := newRig(space.Config{Lower: vec{0}, Radius: 1}, c.x0)
		known := &r.problem.Known
		known.Points = []descent.Evaluation{{X: vec{7}, F: nan}, {X: vec{3}, F: -9}, {X: vec{2}, F: -10}, {X: vec{-1}, F: -99}, {X: vec{4}, F: -8}}
		require.Equal(t, handOver, r.finish(c.f), name)
		require.Equal(t, c.points, r.points, name)
		require.Equal(t, c.shift, known.Shift, name)
		require.Equal(t, c.kept, known.Points != nil, name)
	}
}

func TestASearchResumesFromItsCode(t *testing.T) {
	whole := newRig(space.Config{}, 1, 2)
	whole.finish(fails)
	for told := range whole.points {
		before, after, w := newRig(space.Config{}, 1, 2), newRig(space.Config{}, 1, 2), codec.Writer(nil)
		before.tell(fails, told)
		before.search.Code(w)
		r := codec.Reader(w.Bytes())
		after.request = after.search.Code(r)
		require.NoError(t, r.Err())
		require.Equal(t, blocked, after.finish(fails))
		require.Equal(t, whole.points[told:], after.points)
	}
}

func TestCodeRefusesAnImpossibleState(t *testing.T) {
	for _, c := range []struct {
		phase int
		x     float64
		want  string
	}{{3, 1, "the start's phase, which is 3, must be at most 2"}, {2, -1, "the next point must be within the bounds"}} {
		w, tries := codec.Writer(nil), 0
		w.Counters(&c.phase, &tries)
		w.Numbers(&c.x)
		r := codec.Reader(w.Bytes())
		newRig(space.Config{Lower: vec{0}}, 1).search.Code(r)
		require.EqualError(t, r.Err(), c.want)
	}
}
