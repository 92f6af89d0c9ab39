package solver_test

import (
	"bytes"
	"encoding"
	"testing"

	"github.com/matro-go/matro/solver"
	"github.com/stretchr/testify/require"
)

var _ encoding.BinaryAppender = (*solver.Solver)(nil)

func TestAppendBinaryFillsADirtyBufferWithoutAllocating(t *testing.T) {
	each(t, everyVariant, func(t *testing.T, v variant) {
		const prefix = 3
		f, x0 := bowl(1, 2, 3), vec{0, 0, 0}
		s := newSolver(t, x0, v.apply(options{MaxEvals: 40, Known: []solver.Evaluation{{X: x0, F: f(x0)}}}, len(x0)))
		for range 41 {
			want, err := s.MarshalBinary()
			require.NoError(t, err)
			buffer := bytes.Repeat([]byte{0xff}, prefix+len(want))
			var got []byte
			require.Zero(t, testing.AllocsPerRun(4, func() { got, err = s.AppendBinary(buffer[:prefix]) }))
			require.NoError(t, err)
			require.Equal(t, append([]byte{0xff, 0xff, 0xff}, want...), got)
			require.NoError(t, new(solver.Solver).UnmarshalBinary(got[prefix:]))
			advance(t, s, f, 1)
		}
	})
}

func TestAppendBinaryClearsThePadding(t *testing.T) {
	s := newSolver(t, repeat(30, 1), options{})
	want, err := s.MarshalBinary()
	require.NoError(t, err)
	got, err := s.AppendBinary(bytes.Repeat([]byte{0xff}, len(want))[:0])
	require.NoError(t, err)
	require.Equal(t, want, got)
}

func TestAppendBinaryOfAZeroSolverKeepsTheBuffer(t *testing.T) {
	got, err := new(solver.Solver).AppendBinary([]byte("kept"))
	require.Error(t, err)
	require.Equal(t, "kept", string(got))
}

func TestMarshalBinaryAllocatesItsOutputOnce(t *testing.T) {
	skipIfShort(t)
	const n = 50
	s := newSolver(t, repeat(n, 1), options{Points: 4*n + 1})
	advance(t, s, rosenbrock, 6*n)
	var data []byte
	size := allocated(func() { data, _ = s.MarshalBinary() })
	require.Less(t, float64(size), 1.1*float64(len(data)))
}
