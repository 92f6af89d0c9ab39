package fuzz

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/asm"
)

// FuzzProducts holds every path's vector and matrix products to the Go twins, over
// shapes, strides, offsets and the aliasing that each allows. A sum of k terms may
// differ by kε times the sum of their magnitudes, and nothing else may change.
func FuzzProducts(f *testing.F) {
	run(f, 400, func(s *source) {
		a := &arena{source: s, kind: s.between(0, 5), padding: map[int]bool{}}
		kernel, terms := a.product()
		a.guard()
		want, bound := slices.Clone(a.memory), slices.Clone(a.memory)
		kernel(asm.Kernels{}, want)
		for i, v := range bound {
			bound[i] = math.Abs(v)
		}
		a.magnitudes = true
		kernel(asm.Kernels{}, bound)
		a.magnitudes = false
		for _, path := range asm.Paths() {
			got := slices.Clone(a.memory)
			kernel(path, got)
			for i, v := range got {
				var ok bool
				switch {
				case a.padding[i] || math.Float64bits(want[i]) == guard:
					ok = math.Float64bits(v) == guard || a.padding[i] && v == 0
				case finite(want[i]):
					ok = math.Abs(v-want[i]) <= float64(terms+4)*(epsilon*bound[i]+0x1p-1060)
				default:
					ok = !finite(v)
				}
				if !ok {
					s.Fatalf("%v: word %d of %d is %v, and the twin's %v", path, i, len(got), v, want[i])
				}
			}
		}
	})
}

// guard is a NaN that no arithmetic makes. It surrounds the operands, so reading it
// spoils a result and writing over it shows.
const guard = 0x7ff4_dead_beef_0001

// arena lays operands out in one slice, so that a kernel can run on copies of it.
type arena struct {
	*source
	kind    int // which unusual values the operands hold
	memory  []float64
	padding map[int]bool
	// magnitudes is set while a kernel sums its terms' magnitudes.
	magnitudes bool
}

func (a *arena) guards(n int) {
	a.memory = append(a.memory, slices.Repeat([]float64{math.Float64frombits(guard)}, n)...)
}

// guard leaves a gap, after which an operand may start at any offset in a cache line.
func (a *arena) guard() { a.guards(a.between(8, 15)) }

func (a *arena) values(n int) []float64 {
	x := a.normal(n)
	for i := range x {
		switch rare := a.rng.IntN(2*n) == 0; {
		case a.kind == 2:
			x[i] = math.Round(x[i])
		case a.kind == 3:
			x[i] *= math.Pow10(a.rng.IntN(141) - 70)
		case a.kind == 4 && rare:
			x[i] = pick(a.source, math.NaN(), math.Inf(1), math.Inf(-1))
		case a.kind == 5 && a.rng.IntN(4) == 0:
			x[i] *= 1e-310
		}
	}
	return x
}

func (a *arena) vector(n int) func(memory []float64) []float64 {
	a.guard()
	at := len(a.memory)
	a.memory = append(a.memory, a.values(n)...)
	return func(memory []float64) []float64 { return memory[at : at+n : at+n] }
}

func roundUp(n int) int { return (n + 7) &^ 7 }

func (a *arena) matrix(rows, cols int) func(memory []float64) *asm.Matrix {
	a.guard()
	at, stride := len(a.memory), roundUp(cols)+pick(a.source, 0, 0, 8, 24)
	for row, values := 0, a.values(rows*cols); row < rows; row++ {
		a.memory = append(a.memory, values[row*cols:][:cols]...)
		for i := range roundUp(cols) - cols {
			a.padding[len(a.memory)+i] = true
		}
		a.guards(stride - cols)
	}
	return func(memory []float64) *asm.Matrix {
		return &asm.Matrix{Rows: rows, Cols: cols, Stride: stride, Data: memory[at:][:rows*stride]}
	}
}

// product chooses a kernel and lays out its operands. It returns the call, and the
// most terms that it sums for one result.
func (a *arena) product() (kernel func(asm.Kernels, []float64), terms int) {
	s := a.source
	name := pick(s, "Dot", "AddScaled", "Scale", "MulVec", "MulTransVec", "AddOuter", "AddOuterMulTransVec",
		"ColDistances", "Mul", "MulTrans", "Copy", "Transpose")
	rows, cols, inner := s.size(pick(s, 24, 100))-1, s.size(pick(s, 72, 200, 1100))-1, s.size(72)-1
	if s.oneIn(4) {
		cols, inner = rows, rows
	}
	s.Logf("%s: %d×%d, inner %d", name, rows, cols, inner)
	alpha := a.vector(1)
	x, y, u, w := a.vector(cols), a.vector(cols), a.vector(rows), a.vector(rows)
	alias := s.oneIn(3)
	switch name {
	case "Dot", "AddScaled", "Scale":
		if alias {
			y = x
		}
		return map[string]func(asm.Kernels, []float64){
			"Dot":       func(k asm.Kernels, v []float64) { alpha(v)[0] = k.Dot(x(v), y(v)) },
			"AddScaled": func(k asm.Kernels, v []float64) { k.AddScaled(y(v), alpha(v)[0], x(v)) },
			"Scale":     func(k asm.Kernels, v []float64) { k.Scale(y(v), alpha(v)[0], x(v)) },
		}[name], cols
	case "Mul", "MulTrans":
		m, right, left, mul := a.matrix(rows, cols), a.matrix(inner, cols), a.matrix(rows, inner), asm.Kernels.Mul
		if name == "MulTrans" {
			left, mul = a.matrix(inner, rows), asm.Kernels.MulTrans
		}
		if alias && rows == cols && cols == inner {
			left = right
		} else if alias && rows == inner {
			m = right
		}
		if rows == cols && cols == inner && !alias && s.oneIn(2) {
			m = pick(s, left, right)
		}
		return func(k asm.Kernels, v []float64) { mul(k, m(v), left(v), right(v)) }, inner
	case "Copy":
		m, from := a.matrix(rows, cols), a.matrix(rows, cols)
		if alias {
			from = m
		}
		return func(k asm.Kernels, v []float64) { k.Copy(m(v), from(v)) }, 0
	case "Transpose":
		m, from := a.matrix(rows, cols), a.matrix(cols, rows)
		if alias && rows == cols {
			from = m
		}
		return func(k asm.Kernels, v []float64) { k.Transpose(m(v), from(v)) }, 0
	}
	m := a.matrix(rows, cols)
	if alias && name != "MulVec" {
		if w = u; rows == cols {
			x = u
		}
	}
	inRow := func(i int) func([]float64) []float64 {
		return func(v []float64) []float64 { return m(v).Data[i*m(v).Stride:][:cols] }
	}
	switch {
	case rows == 0 || name == "ColDistances" || !s.oneIn(3):
	case rows == cols && s.oneIn(2):
		x, y, w = u, u, u
	case name == "MulTransVec":
		y = inRow(s.between(0, rows-1))
	default:
		x = inRow(s.between(0, rows-1))
	}
	return map[string]func(asm.Kernels, []float64){
		"MulVec":      func(k asm.Kernels, v []float64) { k.MulVec(m(v), u(v), x(v)) },
		"MulTransVec": func(k asm.Kernels, v []float64) { k.MulTransVec(m(v), y(v), u(v)) },
		"AddOuter":    func(k asm.Kernels, v []float64) { k.AddOuter(m(v), alpha(v)[0], u(v), x(v)) },
		"AddOuterMulTransVec": func(k asm.Kernels, v []float64) {
			k.AddOuterMulTransVec(m(v), y(v), alpha(v)[0], u(v), x(v), w(v))
		},
		"ColDistances": func(k asm.Kernels, v []float64) {
			from := u(v)
			if a.magnitudes {
				from = times(-1, from)
			}
			k.ColDistances(m(v), y(v), from)
		},
	}[name], max(rows, cols)
}
