package compare

import (
	"errors"

	"gonum.org/v1/gonum/blas"
	blasimpl "gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	lapackimpl "gonum.org/v1/gonum/lapack/gonum"
)

// gonumRoutines calls gonum's implementations directly, below its mat package.
func gonumRoutines() []routine {
	var b blasimpl.Implementation
	var l lapackimpl.Implementation
	gemv := func(t blas.Transpose) func(*job, int) error {
		return gonumLoop(func(j *job, x, _ []float64) bool {
			b.Dgemv(t, j.n, j.n, 1, j.matrix, j.stride, x, 1, 0, j.vector, 1)
			return true
		})
	}
	cholesky := func(factorize func(blas.Uplo, int, []float64, int) bool, uplo blas.Uplo) func(*job, int) error {
		return func(j *job, calls int) error {
			if uplo == blas.Lower {
				defer j.transpose()
			}
			return gonumLoop(func(j *job, a, _ []float64) bool {
				copy(j.matrix, a)
				return factorize(uplo, j.n, j.matrix, j.stride)
			})(j, calls)
		}
	}
	eigen := func(uplo blas.Uplo) func(*job, int) error {
		return func(j *job, calls int) error {
			defer j.transpose()
			work := make([]float64, 128*j.n)
			return gonumLoop(func(j *job, a, _ []float64) bool {
				copy(j.matrix, a)
				return l.Dsyev(lapack.EVCompute, uplo, j.n, j.matrix, j.stride, j.vector, work, len(work))
			})(j, calls)
		}
	}
	return []routine{
		{"Dot", "gonum", "floats.Dot", gonumLoop(func(j *job, x, y []float64) bool {
			j.vector[0] = floats.Dot(x, y)
			return true
		})},
		{"Gemv", "gonum", "Dgemv by rows", gemv(blas.NoTrans)},
		{"Gemv", "gonum", "Dgemv by columns", gemv(blas.Trans)},
		{"Rank1", "gonum", "Dger", gonumLoop(func(j *job, u, v []float64) bool {
			b.Dger(j.n, j.n, alpha, u, 1, v, 1, j.matrix, j.stride)
			return true
		})},
		{"Gemm", "gonum", "Dgemm", gonumLoop(func(j *job, x, y []float64) bool {
			b.Dgemm(blas.NoTrans, blas.NoTrans, j.n, j.n, j.n, 1, x, j.stride, y, j.stride, 0, j.matrix, j.stride)
			return true
		})},
		{"Cholesky", "gonum", "Dpotrf upper", cholesky(l.Dpotrf, blas.Upper)},
		{"Cholesky", "gonum", "Dpotrf lower", cholesky(l.Dpotrf, blas.Lower)},
		{"Cholesky", "gonum", "Dpotf2 upper", cholesky(l.Dpotf2, blas.Upper)},
		{"Cholesky", "gonum", "Dpotf2 lower", cholesky(l.Dpotf2, blas.Lower)},
		{"Eigen", "gonum", "Dsyev upper", eigen(blas.Upper)},
		{"Eigen", "gonum", "Dsyev lower", eigen(blas.Lower)},
	}
}

// gonumLoop returns a run that gives call each input and the one after it.
func gonumLoop(call func(j *job, input, next []float64) bool) func(*job, int) error {
	return func(j *job, calls int) error {
		inputs := make([][]float64, j.count)
		for i := range inputs {
			inputs[i] = j.input(i)
		}
		for i := range calls {
			if !call(j, inputs[i&(j.count-1)], inputs[(i+1)&(j.count-1)]) {
				return errors.New("gonum's factorization failed")
			}
		}
		return nil
	}
}

func (j *job) transpose() {
	for r := range j.n {
		for c := range r {
			below, above := &j.matrix[r*j.stride+c], &j.matrix[c*j.stride+r]
			*below, *above = *above, *below
		}
	}
}
