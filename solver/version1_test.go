package solver_test

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/metric"
	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// version1Problems are the objectives of the stored runs, with their minimisers
// within the runs' bounds. They must not change.
var version1Problems = map[string]struct {
	f       objective
	minimum vec
}{
	"rosenbrock": {rosenbrock, vec{1, 1, 1}},
	// It fails at the start.
	"cliff": {failing(rosenbrock, nan, func(x vec) bool { return x[0] < -1.15 }), vec{1, 1, 1}},
	// It fails across the direct way to the minimum.
	"island": {failing(bowl(3, 0.2, 0), nan, func(x vec) bool { return sq(x[0])+sq(x[1])+sq(x[2]) < 1 }), vec{3, 0.2, 0}},
	// Its runs have x₀ ≤ 1 and x₁ ≥ 0, where it has no slope, and may fix x₃ at 2.
	"box": {func(x vec) float64 {
		return sq(x[0]-1)*(2-x[0]) + sq(x[1])*(1+x[1]) + sq(x[2]-x[3]/4)*(1+sq(x[0])) + sq(x[3]-2)
	}, vec{1, 0, 0.5, 2}},
	"bowl":   {bowl(1, -2, 3), vec{1, -2, 3}},
	"bowl17": {bowl(repeat(17, 1, -2, 3)...), repeat(17, 1, -2, 3)},
}

// version1Rule is the custom rule of the stored runs that had one.
type version1Rule struct{}

func (version1Rule) Shape(dst *la.Matrix, at metric.State) { dst.Copy(at.Hessian) }

// version1Entry is a line of the manifest.
type version1Entry struct {
	Name, Problem string
	// Asked reports that the run was saved between an Ask and its Tell.
	Asked, CustomRule bool
	Target            *float64
	Ends              solver.Status
	Opens             version1View
}

// version1View is what a solver shows of its run.
type version1View struct {
	Evals, Iterations, Restarts int
	Status                      solver.Status
	Projected, Determined       bool
	F                           *float64 // nil for +Inf
	Radius                      float64
	X, Scale, Next, Gradient    vec
	Hessian                     []vec
}

// viewOf asks s for its next point.
func viewOf(s *solver.Solver) version1View {
	r := s.Result().Clone()
	v := version1View{
		Evals: r.Evals, Iterations: r.Iterations, Restarts: r.Restarts, Status: r.Status, Projected: r.Projected,
		Determined: r.Determined, Radius: r.Radius, X: r.X, Scale: r.Scale, Gradient: r.Gradient,
	}
	if !math.IsInf(r.F, 1) {
		v.F = &r.F
	}
	for i := 0; r.Hessian != nil && i < r.Hessian.Rows(); i++ {
		v.Hessian = append(v.Hessian, r.Hessian.Row(i))
	}
	if x, ok := s.Ask(); ok {
		v.Next = slices.Clone(x)
	}
	return v
}

// Commit b8802ce wrote the files in testdata/v1, in every phase of a run, and the
// manifest of what they hold. They stand for the checkpoints that users have kept, so
// they must never be rewritten. A later release may take another path to the minimum.
func TestVersion1CheckpointsOpenAndFinish(t *testing.T) {
	dir := filepath.Join("testdata", "v1")
	text, err := os.ReadFile(filepath.Join(dir, "manifest.json"))
	require.NoError(t, err)
	var manifest []version1Entry
	require.NoError(t, json.Unmarshal(text, &manifest))
	files, err := filepath.Glob(filepath.Join(dir, "*.checkpoint"))
	require.NoError(t, err)
	require.NotEmpty(t, manifest)
	require.Len(t, files, len(manifest))

	for _, e := range manifest {
		t.Run(e.Name, func(t *testing.T) {
			data, err := os.ReadFile(filepath.Join(dir, e.Name+".checkpoint"))
			require.NoError(t, err)
			require.EqualValues(t, 1, binary.LittleEndian.Uint64(data[8:]), "the version")
			t.Run("whole", func(t *testing.T) { e.check(t, data) })
			t.Run("state", func(t *testing.T) { e.check(t, withoutCache(data)) })
		})
	}
}

func (e version1Entry) check(t *testing.T, data []byte) {
	again := marshal(t, restore(t, data))
	require.Equal(t, e.Opens, viewOf(restore(t, data)))
	require.Equal(t, e.Opens, viewOf(restore(t, again)), "saved and opened again")

	res := e.resume(t, data)
	require.Equal(t, res, e.resume(t, again), "saved and opened again")
	require.Equal(t, e.Ends, res.Status, "%v", res)
	problem := version1Problems[e.Problem]
	require.InDelta(t, problem.f(res.X), res.F, 1e-12, "a stored value may be from other arithmetic")
	switch e.Ends {
	case solver.Converged:
		require.InDeltaSlice(t, problem.minimum, res.X, 1e-5)
	case solver.TargetReached:
		require.LessOrEqual(t, res.F, *e.Target)
	}
	if e.Opens.Status != solver.Running {
		require.Equal(t, e.Opens.Evals, res.Evals)
	}
}

// resume takes the stored run to its end.
func (e version1Entry) resume(t *testing.T, data []byte) solver.Result {
	s, f := restore(t, data), version1Problems[e.Problem].f
	if e.CustomRule {
		require.ErrorContains(t, s.Tell(0), "SetRule")
		s.SetRule(version1Rule{})
	}
	if e.Asked {
		require.NoError(t, s.Tell(f(e.Opens.Next)))
	} else {
		require.ErrorContains(t, s.Tell(0), "no point outstanding")
	}
	return finish(t, s, f)
}
