package fuzz

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/asm"
	"github.com/matro-go/matro/la"
)

// FuzzFactorKernels holds every path's factorization kernels to the Go twins, within
// nε times the condition number of each computation.
func FuzzFactorKernels(f *testing.F) {
	run(f, 400, func(s *source) {
		n := s.size(44)
		compute := pick(s, s.ldl, s.shifts, s.moments, s.reflection, s.rotations)(n)
		want := (&workspace{source: s}).run(compute, asm.Kernels{})
		for _, path := range asm.Paths()[1:] {
			for i, got := range (&workspace{source: s}).run(compute, path) {
				s.atMost(path.String()+": the difference in "+got.name, norm(plus(got.values, -1, want[i].values)), float64(8*(n+2))*epsilon*want[i].scale)
			}
		}
	})
}

// outcome is one result of a kernel, whose rounding error is about nε times scale.
type outcome struct {
	name   string
	values []float64
	scale  float64
}

type computation func(asm.Kernels, *workspace) []outcome

// workspace hands out operands at any offset, and checks the guards around them.
type workspace struct {
	*source
	guards [][]float64
}

func (w *workspace) run(compute computation, k asm.Kernels) []outcome {
	outcomes := compute(k, w)
	for _, g := range w.guards {
		w.must(!slices.ContainsFunc(g, func(v float64) bool { return math.Float64bits(v) != guard }), "%v writes outside its operands", k)
	}
	return outcomes
}

// place returns n values that start with x and go on with zeros.
func (w *workspace) place(x []float64, n int) []float64 {
	at := w.between(8, 15)
	memory := slices.Repeat([]float64{math.Float64frombits(guard)}, at+n+8)
	w.guards = append(w.guards, memory[:at], memory[at+n:])
	v := memory[at : at+n : at+n]
	clear(v[copy(v, x):])
	return v
}

func (w *workspace) placeMatrix(a *la.Matrix) *asm.Matrix {
	m := &asm.Matrix{Rows: a.Rows(), Cols: a.Cols(), Stride: roundUp(a.Cols())}
	m.Data = w.place(nil, m.Rows*m.Stride)
	for i := range m.Rows {
		copy(m.Data[i*m.Stride:], a.Row(i))
	}
	return m
}

// upper returns a with NaN below the diagonal, where nothing may read it.
func upper(a *la.Matrix) *la.Matrix {
	return matrixOf(a.Rows(), a.Cols(), func(i, j int) float64 {
		if j < i {
			return math.NaN()
		}
		return a.At(i, j)
	})
}

func condition(a *la.Matrix) float64 {
	values := singularValues(a)
	return values[len(values)-1] / values[0]
}

func (s *source) ldl(n int) computation {
	a, b := s.definite(n, 8), s.vector(n)
	size, shift, kappa := s.magnitude(150), pick(s, 0, frobenius(a)*s.decades(-9, 0)), condition(a)
	a = upper(scaled(size, a))
	bad, broken := s.between(0, n-1), scaled(1, a)
	broken.Set(bad, bad, pick(s, -2*size*shift-size, math.NaN(), math.Inf(1)))
	return func(k asm.Kernels, w *workspace) []outcome {
		p := roundUp(n)
		f, x := w.placeMatrix(la.NewMatrix(p+2, n)), w.place(b, p)
		s.must(k.LDL(f, w.placeMatrix(broken), size*shift) == bad, "%v misses the bad pivot %d", k, bad)
		s.must(k.LDL(f, w.placeMatrix(a), size*shift) == n, "%v refuses a definite matrix", k)
		k.SolveLDL(f, x)
		u := w.placeMatrix(la.NewMatrix(n, n))
		k.UpperFromLDL(u, f)
		l, d, r := f.Data[:p*p], f.Data[p*p:][:p], f.Data[p*p+p:]
		return []outcome{
			{"L", l, kappa * (1 + norm(l))}, {"D", d, kappa * norm(d)}, {"1/D", r, kappa * norm(r)},
			{"x", x, kappa * norm(x)}, {"U", u.Data, kappa * norm(u.Data)},
		}
	}
}

func (s *source) shifts(n int) computation {
	a, g, size := s.symmetric(n), s.normal(n), s.magnitude(50)
	// Each shift is at least gap to one side of the pole.
	reach, pole := frobenius(a)+1, -leastEigenvalue(a)
	gap, wantDefinite := reach*s.decades(-8, 0), uint8(0)
	var grid [8]float64
	for lane := range grid {
		if grid[lane] = s.sign() * gap * s.decades(0, 3); grid[lane] > 0 {
			wantDefinite |= 1 << lane
		}
	}
	limit := math.Pow(norm(g)/(size*gap)*s.decades(-4, 0), 2)
	return func(k asm.Kernels, w *workspace) (outcomes []outcome) {
		work := make([][8]float64, 3+n*(n+3)/2+1)
		last := len(work) - 1
		definite, inside := k.SolveShifted(work[:last], w.placeMatrix(upper(scaled(size, a))), w.place(g, n), &grid, size*pole, size, limit)
		s.must(definite == wantDefinite && work[last] == [8]float64{}, "%v finds %08b definite, must find %08b", k, definite, wantDefinite)
		for lane, offset := range grid {
			column := tabulate(3+n, func(i int) float64 { return work[i][lane] })
			s.must((inside>>lane&1 == 1) == (offset > 0 && column[1] <= limit), "%v finds %08b inside", k, inside)
			if kappa := 1 + 2*reach/offset; offset > 0 {
				outcomes = append(outcomes, outcome{"‖x‖²", column[1:2], kappa * column[1]},
					outcome{"gᵀx", column[2:3], kappa * column[2]}, outcome{"x", column[3:], kappa * norm(column[3:])})
			}
		}
		return outcomes
	}
}

func (s *source) moments(n int) computation {
	a, g := scaled(s.magnitude(50), s.symmetric(n)), times(s.magnitude(50), s.vector(n))
	return func(k asm.Kernels, w *workspace) []outcome {
		gg, gag, trace, squares := k.Moments(w.placeMatrix(upper(a)), w.place(g, n))
		size := frobenius(a)
		return []outcome{{"gᵀg", []float64{gg}, gg}, {"gᵀAg", []float64{gag}, gg * size},
			{"the trace", []float64{trace}, size}, {"the squares", []float64{squares}, squares}}
	}
}

func (s *source) reflection(n int) computation {
	n = max(n, 2)
	a, v, step, p := scaled(s.magnitude(50), s.symmetric(n)), s.orthogonal(n), s.between(0, n-2), roundUp(n)
	both := la.NewMatrix(n+2, 2*p)
	for i := range n {
		copy(both.Row(i), a.Row(i))
		copy(both.Row(i)[p:], v.Row(i))
	}
	return func(k asm.Kernels, w *workspace) []outcome {
		m := w.placeMatrix(both)
		entry := k.Reflect(m, step, 1e-280)
		block, vectors := []float64{entry}, []float64{}
		for i := step + 1; i < n; i++ {
			row := m.Data[i*m.Stride:]
			block, vectors = append(block, row[step+1:p]...), append(vectors, row[p:2*p]...)
		}
		return []outcome{{"A", block, frobenius(a)}, {"V", vectors, frobenius(v)}}
	}
}

func (s *source) rotations(n int) computation {
	cols, top := s.size(100)-1, s.between(0, n-1)
	entries, rotations := times(s.magnitude(250), s.vector(n*cols)), make([][2]float64, s.between(0, n-1-top))
	for i := range rotations {
		rotations[i][1], rotations[i][0] = math.Sincos(s.magnitude(20))
	}
	return func(k asm.Kernels, w *workspace) []outcome {
		m := w.placeMatrix(matrixOf(n, cols, func(i, j int) float64 { return entries[i*cols+j] }))
		k.Rotate(m, top, rotations)
		return []outcome{{"the rows", m.Data, norm(entries)}}
	}
}
