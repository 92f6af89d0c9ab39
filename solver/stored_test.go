package solver_test

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// storedProblem is the f of a stored run. It must not change.
type storedProblem struct {
	// f is a convex sum of squares. It reports them as Residuals or not, and a Constraint value or none.
	Residuals, Constraint bool
	// Steep makes one residual an exponential, Walled makes f fail in a half-space, and Random adds noise.
	Steep, Walled, Random bool `json:",omitempty"`
}

func (p storedProblem) values(x vec, noise *rand.Rand) (v solver.Values) {
	bent := x[0] - 1
	r := vec{bent + bent*bent*bent/4, 2 * (x[1] + 2), x[2] - 3, x[3] - 0.5, (x[0] + x[1] + x[2] + x[3] - 2.5) / 2}
	if p.Steep {
		r[0] += math.Expm1(-50 * bent)
	}
	if p.Residuals {
		v.Residuals = r
	}
	for i := 0; i < len(r) && !p.Residuals; i++ {
		v.F += r[i] * r[i]
	}
	if p.Constraint {
		v.Constraints = vec{sq(x[2]) + sq(x[3])}
	}
	if p.Random {
		v.F += 1e-3 * noise.NormFloat64()
	}
	if p.Walled && x[0] < -0.99 {
		v.F = nan
	}
	return v
}

// storedRun is a line of a manifest.
type storedRun struct {
	Name string
	storedProblem
	// Evals, Status and X are those of the result when the run was saved, and Next its next point.
	Evals  int
	Status solver.Status
	X      vec
	Next   vec
	// Minimum is where the run ended, with the status Ending if that is not Converged.
	Minimum vec
	Ending  solver.Status `json:",omitempty"`
}

// The files in testdata/v2 and v3 were saved in every part of a run, by the code that introduced that
// version. They stand for the checkpoints that users have kept, so they must never be rewritten.
func TestStoredCheckpointsOpenAndFinish(t *testing.T) {
	for _, version := range []int{2, 3} {
		dir := filepath.Join("testdata", fmt.Sprint("v", version))
		for _, run := range readManifest(t, dir) {
			t.Run(fmt.Sprint(version, "/", run.Name), func(t *testing.T) {
				data, err := os.ReadFile(filepath.Join(dir, run.Name+".checkpoint"))
				require.NoError(t, err)
				require.EqualValues(t, version, binary.LittleEndian.Uint64(data[8:]), "the version")
				run.check(t, restore(t, data))
				run.check(t, restore(t, withoutCache(data)))
			})
		}
	}
}

func readManifest(t *testing.T, dir string) (manifest []storedRun) {
	text, err := os.ReadFile(filepath.Join(dir, "manifest.json"))
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(text, &manifest))
	files, err := filepath.Glob(filepath.Join(dir, "*.checkpoint"))
	require.NoError(t, err)
	require.NotEmpty(t, manifest)
	require.Len(t, files, len(manifest))
	return manifest
}

func (run storedRun) check(t *testing.T, s *solver.Solver) {
	opened := s.Result()
	require.Equal(t, run.Evals, opened.Evals)
	require.Equal(t, run.Status, opened.Status)
	require.Equal(t, run.X, opened.X)
	next, _ := s.Ask()
	require.InDeltaSlice(t, run.Next, next, 1e-12, "another CPU may round a point differently")

	noise := rand.New(rand.NewPCG(1, 2))
	for batch := s.AskBatch(); len(batch) > 0; batch = s.AskBatch() {
		var values []solver.Values
		for _, x := range batch {
			values = append(values, run.values(x, noise))
		}
		require.NoError(t, s.TellBatch(values))
	}
	accuracy := 1e-5
	if run.Random {
		accuracy = 0.03 // where f has risen by the noise of one draw
	}
	require.Equal(t, cmp.Or(run.Ending, solver.Converged), s.Result().Status)
	require.InDeltaSlice(t, run.Minimum, s.Result().X, accuracy)
}
