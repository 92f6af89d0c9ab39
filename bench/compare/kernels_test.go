package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func BenchmarkDot(b *testing.B)      { dot.benchmark(b) }
func BenchmarkGemv(b *testing.B)     { gemv.benchmark(b) }
func BenchmarkRank1(b *testing.B)    { rank1.benchmark(b) }
func BenchmarkGemm(b *testing.B)     { gemm.benchmark(b) }
func BenchmarkCholesky(b *testing.B) { cholesky.benchmark(b) }
func BenchmarkLDL(b *testing.B)      { ldl.benchmark(b) }
func BenchmarkEigen(b *testing.B)    { eigen.benchmark(b) }

var (
	operations = []*operation{&dot, &gemv, &rank1, &gemm, &cholesky, &ldl, &eigen}
	peers      = []string{"openblas", "eigen", "gonum"}
)

// BenchmarkLimit times the memory traffic or the arithmetic of each operation alone.
func BenchmarkLimit(b *testing.B) {
	for _, op := range operations {
		for _, n := range op.sizes {
			b.Run(fmt.Sprintf("op=%s/n=%d", op.name, n), func(b *testing.B) {
				p := op.newProblem(n)
				b.ResetTimer()
				op.limit(p, b.N)
			})
		}
	}
}

func TestAnswersAgree(t *testing.T) {
	for _, op := range operations {
		for _, peer := range peers {
			routines := op.routines(peer)
			require.NotEmpty(t, routines, "%s has no %s", peer, op.name)
			for _, n := range op.sizes {
				for _, r := range routines {
					op.checkAgreement(t, r, n)
				}
			}
		}
	}
}

func (op *operation) routines(peer string) []routine {
	return slices.DeleteFunc(append(nativeRoutines(), gonumRoutines()...), func(r routine) bool {
		return r.operation != cmp.Or(op.against, op.name) || r.impl != peer
	})
}

// checkAgreement fails unless r and matro give the same answers, from the first inputs and the last.
func (op *operation) checkAgreement(t *testing.T, r routine, n int) {
	ours, theirs := op.newProblem(n), op.newProblem(n)
	for _, calls := range []int{1, 2, 3, op.inputs} {
		require.NoError(t, op.matro(ours, calls))
		require.NoError(t, r.run(&theirs.job, calls))
		want := op.answer(theirs)
		for i, got := range op.answer(ours) {
			if !(math.Abs(got-want[i]) <= 1e-10) {
				require.FailNow(t, "answers differ", "%s at n=%d, value %d: matro has %v, and %s %s has %v",
					op.name, n, i, got, r.impl, r.name, want[i])
			}
		}
	}
}

func (op *operation) benchmark(b *testing.B) {
	for _, n := range op.sizes {
		// All libraries work in the same memory, and every race comes before any
		// timing: the speed of the outer caches depends on what ran there last.
		prepare := sync.OnceValues(func() (*problem, map[string]routine) {
			p, best := op.newProblem(n), map[string]routine{}
			for _, peer := range peers {
				best[peer] = fastest(op.routines(peer), &p.job)
			}
			return p, best
		})
		b.Run(fmt.Sprintf("n=%d/impl=matro", n), func(b *testing.B) {
			p, _ := prepare()
			b.ResetTimer()
			require.NoError(b, op.matro(p, b.N))
		})
		for _, peer := range peers {
			b.Run(fmt.Sprintf("n=%d/impl=%s", n, peer), func(b *testing.B) {
				p, best := prepare()
				b.ResetTimer()
				require.NoError(b, best[peer].run(&p.job, b.N))
			})
		}
	}
}

// fastest returns the routine with the least time per call in a short race.
func fastest(routines []routine, j *job) (best routine) {
	const long, rounds = time.Millisecond, 3
	least := math.Inf(1)
	for _, r := range routines {
		for calls, timed := j.count, 0; timed < rounds && calls < 1<<30; {
			start := time.Now()
			if r.run(j, calls) != nil {
				return r // for the benchmark to report
			}
			elapsed := time.Since(start)
			if elapsed < long {
				calls *= 2
				continue
			}
			timed++
			if each := elapsed.Seconds() / float64(calls); each < least {
				best, least = r, each
			}
		}
	}
	return best
}
