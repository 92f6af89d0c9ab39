package solver_test

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

// Each word of a checkpoint is overwritten in turn, under a valid checksum.
func TestDamagedStochasticCheckpointIsRefusedOrRunsOn(t *testing.T) {
	f, refused := sampled(bowl(1, 2), 0.1, 7), 0
	s := newSolver(t, vec{3, 3}, options{Stochastic: true, MaxEvals: 150, Lower: vec{2, -9}})
	advance(t, s, f, 60)
	whole := marshal(t, s)
	end := len(whole) - 4
	for at := 32; at < end; at += 8 {
		for _, word := range []uint64{0, 1, 5, math.Float64bits(nan), math.Float64bits(-1e300)} {
			data := slices.Clone(whole)
			binary.LittleEndian.PutUint64(data[at:], word)
			binary.LittleEndian.PutUint32(data[end:], crc32.ChecksumIEEE(data[:end]))
			var read solver.Solver
			if read.UnmarshalBinary(data) != nil {
				refused++
				continue
			}
			for range 150 {
				x, running := read.Ask()
				if !running {
					break
				}
				require.True(t, x[0]-x[0] == 0 && x[1]-x[1] == 0, "word %d: asked for %v", at/8, x)
				_ = read.Tell(f(x)) // a damaged best value may end the run with an error
			}
			require.Greater(t, read.Result().Evals, 0)
		}
	}
	require.Greater(t, refused, 100)
}
