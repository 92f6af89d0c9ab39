package minpack

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver"
)

var sizes = [][2]int{{2, 20}, {8, 100}, {8, 1000}, {20, 200}, {40, 1000}}

// spectra is how many fits of each size take turns.
const spectra = 8

// spectrum returns the residuals of Gaussian peaks on a decaying background, with a noise of
// 0.05, and a start within a fifth of the truth. Parameters that are left over make a polynomial.
func spectrum(n, m int, seed uint64) (f func(r, x []float64), x0 []float64) {
	rng, peaks := rand.New(rand.NewPCG(seed, uint64(n))), (n-2)/3
	model := func(x []float64, t float64) float64 {
		y := x[0] * math.Exp(-x[1]*t)
		for p := range slices.Chunk(x[2:2+3*peaks], 3) {
			u := (t - p[1]) / p[2]
			y += p[0] * math.Exp(-u*u)
		}
		for k, c := range x[2+3*peaks:] {
			y += c * math.Pow(t, float64(k))
		}
		return y
	}
	var truth []float64
	add := func(value, doubt float64) {
		truth, x0 = append(truth, value), append(x0, value+doubt*(2*rng.Float64()-1)/5)
	}
	add(10, 10)
	add(4, 4)
	for k := range peaks {
		width := 0.25 / float64(peaks)
		add(3+4*rng.Float64(), 5)
		add((float64(k)+0.5)/float64(peaks), 2*width)
		add(width, width)
	}
	for len(truth) < n {
		add(1, 1)
	}
	data := make([]float64, m)
	for i := range data {
		data[i] = model(truth, float64(i)/float64(m)) + 0.05*rng.NormFloat64()
	}
	return func(r, x []float64) {
		for i, y := range data {
			r[i] = model(x, float64(i)/float64(m)) - y
		}
	}, x0
}

// A fitter fits f from x0, and returns the sum of squares, or NaN if it has not converged.
type fitter func(f func(r, x []float64), x0 []float64) float64

// An entrant can fit, and replay the tape of a fit.
type entrant struct {
	name   string
	fit    fitter
	replay func(tape, x0 []float64) float64
}

func ours(name string, solve func(f func(r, x []float64), x0 []float64) (solver.Result, error)) entrant {
	var left []float64
	play := func(r, _ []float64) { left = left[copy(r, left):] }
	fit := func(f func(r, x []float64), x0 []float64) float64 {
		res, err := solve(f, x0)
		if err != nil || !res.Status.Converged() || res.Covariance == nil {
			return math.NaN()
		}
		return res.F
	}
	return entrant{name, fit, func(tape, x0 []float64) float64 { left = tape; return fit(play, x0) }}
}

func entrants(t testing.TB, n, m int) []entrant {
	reused := func(method solver.Method) entrant {
		s, err := solver.New(make([]float64, n), solver.Options{Method: method, Residuals: m})
		if err != nil {
			t.Fatal(err)
		}
		return ours(method.String(), func(f func(r, x []float64), x0 []float64) (solver.Result, error) {
			if err := s.Reset(x0); err != nil {
				return solver.Result{}, err
			}
			return s.LeastSquares(context.Background(), f)
		})
	}
	l := New(n, m)
	sum := func(r []float64, converged bool) float64 {
		if !converged {
			return math.NaN()
		}
		return la.Dot(r, r)
	}
	return []entrant{
		{
			"lmdif", func(f func(r, x []float64), x0 []float64) float64 { return sum(l.Fit(f, x0)) },
			func(tape, x0 []float64) float64 { return sum(l.Replay(tape, x0)) },
		},
		reused(solver.Quick),
		ours("quick-once", func(f func(r, x []float64), x0 []float64) (solver.Result, error) {
			return solver.LeastSquares(context.Background(), f, m, x0, solver.Options{Method: solver.Quick})
		}),
		reused(solver.Practical),
	}
}

// record returns the residuals of each evaluation of a fit, and the sum that it ends with.
func (e entrant) record(f func(r, x []float64), x0 []float64) (tape []float64, sum float64) {
	sum = e.fit(func(r, x []float64) {
		f(r, x)
		tape = append(tape, r...)
	}, x0)
	return tape, sum
}

func TestAllFindTheSameFitAndReplayIt(t *testing.T) {
	for _, size := range sizes {
		all := entrants(t, size[0], size[1])
		for seed := range uint64(spectra) {
			f, x0 := spectrum(size[0], size[1], seed)
			want := all[0].fit(f, x0)
			for _, e := range all {
				tape, sum := e.record(f, x0)
				if again := e.replay(tape, x0); !(math.Abs(sum-want) <= 1e-7*want) || again != sum {
					t.Errorf("%v, seed %d: %s ends at %v and its replay at %v, lmdif at %v", size, seed, e.name, sum, again, want)
				}
			}
		}
	}
}

// BenchmarkFit times whole fits, to each solver's own end. Ours include the covariance.
func BenchmarkFit(b *testing.B) {
	for _, size := range sizes {
		n, m := size[0], size[1]
		for _, e := range entrants(b, n, m) {
			b.Run(fmt.Sprintf("n=%d/m=%d/impl=%s", n, m, e.name), func(b *testing.B) {
				var tapes, starts [spectra][]float64
				evals := 0
				for k := range tapes {
					f, x0 := spectrum(n, m, uint64(k))
					tapes[k], _ = e.record(f, x0)
					starts[k], evals = x0, evals+len(tapes[k])/m
				}
				for k := 0; b.Loop(); k = (k + 1) % spectra {
					if math.IsNaN(e.replay(tapes[k], starts[k])) {
						b.Fatal("the replay has not converged")
					}
				}
				b.ReportMetric(float64(evals)/spectra, "evals/op")
			})
		}
	}
}
