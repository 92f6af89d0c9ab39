package compare

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/stretchr/testify/require"
)

// qrInputs is the number of matrices that the calls rotate through, as the pivots depend on the data.
const qrInputs = 8

var (
	qrShapes = [][2]int{{20, 2}, {20, 5}, {50, 4}, {50, 20}, {100, 8}, {200, 3}, {200, 16}, {200, 40}, {1000, 2}, {1000, 8}, {1000, 40}}
	qrImpls  = []struct {
		name string
		run  func(p *qrProblem, calls int) error
	}{{"matro", (*qrProblem).matro}, {"openblas", (*qrProblem).openBLAS}, {"eigen", (*qrProblem).eigen}}
)

// A qrProblem is a job together with its matrices by rows, as matro takes them.
type qrProblem struct {
	qrJob
	matrices [qrInputs]*la.Matrix
}

func newQRProblem(rows, cols int) *qrProblem {
	rng, stride := rand.New(rand.NewPCG(uint64(rows), uint64(cols))), padded(rows)
	p := &qrProblem{qrJob: qrJob{
		rows: rows, cols: cols, stride: stride, inputs: la.NewVector(qrInputs * cols * stride), work: la.NewVector(cols * stride),
		diagonal: make([]float64, cols), permutation: make([]int32, cols),
	}}
	for k := range p.matrices {
		p.matrices[k] = la.NewMatrix(rows, cols)
		for j := range cols {
			column := p.inputs[(k*cols+j)*stride:][:rows]
			for i := range column {
				column[i] = rng.NormFloat64()
			}
			p.matrices[k].SetCol(j, column)
		}
	}
	return p
}

// matro stops, as the peers do, at the form from which a system can be solved.
func (p *qrProblem) matro(calls int) error {
	f, r := la.NewQR(p.rows, p.cols), la.NewMatrix(p.cols, p.cols)
	for i := range calls {
		err := f.Factorize(p.matrices[i%qrInputs])
		if err != nil {
			return err
		}
	}
	f.Factor(r)
	for k, j := range f.Permutation() {
		p.diagonal[k], p.permutation[k] = r.At(k, k), int32(j)
	}
	return nil
}

func TestAnswersAgreeOnQR(t *testing.T) {
	for _, shape := range qrShapes {
		p := newQRProblem(shape[0], shape[1])
		for _, calls := range []int{1, qrInputs} {
			require.NoError(t, p.matro(calls))
			diagonal, permutation := slices.Clone(p.diagonal), slices.Clone(p.permutation)
			for _, peer := range qrImpls[1:] {
				clear(p.diagonal)
				require.NoError(t, peer.run(p, calls))
				require.Equal(t, p.permutation, permutation, "%s at %v", peer.name, shape)
				for k, want := range p.diagonal {
					require.InEpsilon(t, math.Abs(want), math.Abs(diagonal[k]), 1e-12, "%s at %v", peer.name, shape)
				}
			}
		}
	}
}

func BenchmarkQR(b *testing.B) {
	for _, shape := range qrShapes {
		p := newQRProblem(shape[0], shape[1])
		for _, impl := range qrImpls {
			b.Run(fmt.Sprintf("n=%dx%d/impl=%s", p.rows, p.cols, impl.name), func(b *testing.B) {
				require.NoError(b, impl.run(p, b.N))
			})
		}
	}
}
