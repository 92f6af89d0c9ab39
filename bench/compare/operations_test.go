package compare

import (
	"math"
	"math/rand/v2"
	"slices"
	"unsafe"

	"github.com/matro-go/matro/la"
)

// alpha is the factor of the rank-1 update, as in peers.cpp.
const alpha = 0x1p-10

// An operation is one row of the comparison.
type operation struct {
	name  string
	sizes []int
	// against names the peers' routines, if they are those of another operation.
	against string
	// inputs is the number of inputs that the calls rotate through. It is
	// larger where the branches taken depend on the data.
	inputs   int
	matrices bool // the inputs are matrices, not vectors
	definite bool // they are symmetric and positive definite
	// matro does the operation through la's public API.
	matro func(p *problem, calls int) error
	// answer returns what every routine must agree on.
	answer func(p *problem) []float64
	// limit takes the least time that the hardware allows for that many calls.
	limit func(p *problem, calls int)
}

var (
	passSizes   = []int{21, 66, 231, 861}
	factorSizes = []int{4, 8, 12, 16, 32, 64}

	dot = operation{
		name: "Dot", sizes: []int{64, 256, 1024, 4096}, inputs: 4,
		matro: func(p *problem, calls int) error {
			x, sum := (*[4][]float64)(p.vectors), &p.vector[0]
			for i := range calls {
				*sum = la.Dot(x[i&3], x[(i+1)&3])
			}
			return nil
		},
		answer: func(p *problem) []float64 { return p.vector[:1] },
		// A call reads half of the inputs.
		limit: func(p *problem, calls int) { readAll(p.inputs, (calls+1)/2) },
	}
	gemv = operation{
		name: "Gemv", sizes: passSizes, inputs: 4,
		matro: func(p *problem, calls int) error {
			for i := range calls {
				p.m.MulVec(p.vector, p.vectors[i&3])
			}
			return nil
		},
		answer: func(p *problem) []float64 { return p.vector },
		limit:  func(p *problem, calls int) { readAll(p.matrix, calls) },
	}
	rank1 = operation{
		name: "Rank1", sizes: passSizes, inputs: 4,
		matro: func(p *problem, calls int) error {
			for i := range calls {
				p.m.AddOuter(alpha, p.vectors[i&3], p.vectors[(i+1)&3])
			}
			return nil
		},
		answer: (*problem).entries,
		limit:  func(p *problem, calls int) { updateAll(p.matrix, calls) },
	}
	gemm = operation{
		name: "Gemm", sizes: []int{8, 16, 32, 64}, inputs: 4, matrices: true,
		matro: func(p *problem, calls int) error {
			for i := range calls {
				p.m.Mul(p.matrices[i&3], p.matrices[(i+1)&3])
			}
			return nil
		},
		answer: (*problem).entries,
		limit:  cubic(2),
	}
	// cholesky forms the triangular factor in every call, as the peers do.
	cholesky = operation{
		name: "Cholesky", sizes: factorSizes, inputs: 8, matrices: true, definite: true,
		matro: func(p *problem, calls int) error {
			c := la.NewCholesky(p.n)
			for i := range calls {
				if err := c.Factorize(p.matrices[i&7]); err != nil {
					return err
				}
				c.Factor(p.m)
			}
			return nil
		},
		answer: (*problem).upper,
		limit:  cubic(1.0 / 3),
	}
	// ldl stops as soon as a system can be solved: at LDLᵀ for matro, and at the
	// Cholesky factor for the peers. Only the check of the answer needs matro's U.
	ldl = operation{
		name: "LDL", against: "Cholesky", sizes: factorSizes, inputs: 8, matrices: true, definite: true,
		matro: func(p *problem, calls int) error {
			c := la.NewCholesky(p.n)
			for i := range calls {
				if err := c.Factorize(p.matrices[i&7]); err != nil {
					return err
				}
			}
			c.Factor(p.m)
			return nil
		},
		answer: (*problem).upper,
		limit:  cubic(1.0 / 3),
	}
	eigen = operation{
		name: "Eigen", sizes: factorSizes, inputs: 64, matrices: true, definite: true,
		matro: func(p *problem, calls int) error {
			e := la.NewEigen(p.n)
			for i := range calls {
				if err := e.Factorize(p.matrices[i&63]); err != nil {
					return err
				}
			}
			copy(p.vector, e.Values())
			p.m.Copy(e.Vectors())
			return nil
		},
		answer: func(p *problem) []float64 {
			for i := range p.n { // an eigenvector's sign is free
				row := p.m.Row(i)
				la.Scale(row, math.Copysign(1, row[0]), row)
			}
			return append(p.entries(), p.vector...)
		},
		limit: cubic(9), // the usual count for symmetric QR with vectors
	}
)

// cubic returns the limit of an operation of factor·n³ flops.
func cubic(factor float64) func(*problem, int) {
	return func(p *problem, calls int) { spendFlops(int(factor * float64(p.n*p.n*p.n) * float64(calls))) }
}

// A problem is a job together with matro's view of it.
type problem struct {
	job
	m        *la.Matrix // shares the memory of job.matrix
	vectors  [][]float64
	matrices []*la.Matrix
}

// flat returns the memory of m, padding included.
func flat(m *la.Matrix) []float64 {
	return unsafe.Slice(&m.Row(0)[0], m.Rows()*padded(m.Cols()))
}

func padded(n int) int { return (n + 7) / 8 * 8 }

// newProblem returns the same random problem at every call.
func (op *operation) newProblem(n int) *problem {
	rng := rand.New(rand.NewPCG(uint64(n), 1))
	random := func(rows int) *la.Matrix {
		m := la.NewMatrix(rows, n)
		for i := range rows {
			for j := range n {
				m.Set(i, j, rng.NormFloat64())
			}
		}
		return m
	}

	p := &problem{job: job{n: n, stride: padded(n), count: op.inputs, vector: la.NewVector(n)}}
	if op.name == "Dot" {
		p.m = random(1)
	} else {
		p.m = random(n)
		for i := range n {
			p.m.SetCol(i, slices.Clone(p.m.Row(i)))
		}
	}
	p.matrix = flat(p.m)

	if !op.matrices {
		all := random(op.inputs)
		p.inputs = flat(all)
		for i := range op.inputs {
			p.vectors = append(p.vectors, all.Row(i))
		}
		return p
	}
	p.inputs = la.NewVector(op.inputs * len(p.matrix))
	for i := range op.inputs {
		a := random(n)
		if op.definite {
			tall := random(2 * n)
			a.MulTrans(tall, tall)
			a.Scale(0.5 / float64(n))
		}
		p.matrices = append(p.matrices, a)
		copy(p.input(i), flat(a))
	}
	return p
}

// entries returns the entries of the problem's matrix, row by row.
func (p *problem) entries() (all []float64) {
	for i := range p.n {
		all = append(all, p.m.Row(i)...)
	}
	return all
}

// upper returns the upper triangle of the problem's matrix, row by row.
func (p *problem) upper() (all []float64) {
	for i := range p.n {
		all = append(all, p.m.Row(i)[i:]...)
	}
	return all
}
