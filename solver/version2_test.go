package solver_test

import (
	"encoding/binary"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// version2Values is the convex f of the stored runs, as a sum or as residuals, and with or
// without a constraint value. It must not change.
func version2Values(x vec, residuals, constraint bool) (v solver.Values) {
	bent := x[0] - 1
	r := vec{bent + bent*bent*bent/4, 2 * (x[1] + 2), x[2] - 3, x[3] - 0.5, (x[0] + x[1] + x[2] + x[3] - 2.5) / 2}
	if residuals {
		v.Residuals = r
	}
	for i := 0; i < len(r) && !residuals; i++ {
		v.F += r[i] * r[i]
	}
	if constraint {
		v.Constraints = vec{sq(x[2]) + sq(x[3])}
	}
	return v
}

// version2Entry is a line of the manifest.
type version2Entry struct {
	Name                  string
	Residuals, Constraint bool
	// Evals, Status and X are those of the result when the run was saved, and Next its next point.
	Evals  int
	Status solver.Status
	X      vec
	Next   vec
	// Minimum is where the run ended.
	Minimum vec
}

// The files in testdata/v2 were saved in every part of a run, by the code that introduced that
// version. They stand for the checkpoints that users have kept, so they must never be rewritten.
func TestVersion2CheckpointsOpenAndFinish(t *testing.T) {
	dir := filepath.Join("testdata", "v2")
	text, err := os.ReadFile(filepath.Join(dir, "manifest.json"))
	require.NoError(t, err)
	var manifest []version2Entry
	require.NoError(t, json.Unmarshal(text, &manifest))
	files, err := filepath.Glob(filepath.Join(dir, "*.checkpoint"))
	require.NoError(t, err)
	require.NotEmpty(t, manifest)
	require.Len(t, files, len(manifest))

	for _, e := range manifest {
		t.Run(e.Name, func(t *testing.T) {
			data, err := os.ReadFile(filepath.Join(dir, e.Name+".checkpoint"))
			require.NoError(t, err)
			require.EqualValues(t, 2, binary.LittleEndian.Uint64(data[8:]), "the version")
			e.check(t, restore(t, data))
			e.check(t, restore(t, withoutCache(data)))
		})
	}
}

func (e version2Entry) check(t *testing.T, s *solver.Solver) {
	opened := s.Result()
	require.Equal(t, e.Evals, opened.Evals)
	require.Equal(t, e.Status, opened.Status)
	require.Equal(t, e.X, opened.X)
	next, _ := s.Ask()
	require.InDeltaSlice(t, e.Next, next, 1e-12, "another CPU may round a point differently")

	for batch := s.AskBatch(); len(batch) > 0; batch = s.AskBatch() {
		var values []solver.Values
		for _, x := range batch {
			values = append(values, version2Values(x, e.Residuals, e.Constraint))
		}
		require.NoError(t, s.TellBatch(values))
	}
	require.Equal(t, solver.Converged, s.Result().Status)
	require.InDeltaSlice(t, e.Minimum, s.Result().X, 1e-5)
}
