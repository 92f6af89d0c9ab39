package fuzz

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/matro-go/matro/la"
)

const epsilon = 0x1p-52

// source turns a fuzzer's input into choices. The first 8 bytes seed a random
// generator, which supplies the bulk of the numbers. Each later byte makes one
// choice, and the generator takes over when they run out.
//
// A stored seed keeps its meaning only while the choices keep their order.
type source struct {
	*testing.T
	tape []byte
	rng  *rand.Rand
	// aside makes choices that must not disturb that order.
	aside *rand.Rand
}

// run fuzzes target. Its seeds are the given number of random cases, and the
// files in testdata.
func run(f *testing.F, cases int, target func(*source)) {
	if testing.Short() {
		cases = (cases + 7) / 8
	}
	for i := range cases {
		f.Add(binary.LittleEndian.AppendUint64(nil, uint64(i)))
	}
	f.Fuzz(func(t *testing.T, data []byte) { target(newSource(t, data)) })
}

func newSource(t *testing.T, data []byte) *source {
	var seed [8]byte
	tape := data[copy(seed[:], data):]
	stream := func(k uint64) *rand.Rand { return rand.New(rand.NewPCG(binary.LittleEndian.Uint64(seed[:]), k)) }
	return &source{t, tape, stream(1), stream(2)}
}

// between returns an integer from low to high, which are less than 65536 apart.
func (s *source) between(low, high int) int {
	count, v := high-low+1, s.rng.Uint32()
	switch {
	case count <= 256 && len(s.tape) >= 1:
		v, s.tape = uint32(s.tape[0]), s.tape[1:]
	case len(s.tape) >= 2:
		v, s.tape = uint32(binary.LittleEndian.Uint16(s.tape)), s.tape[2:]
	}
	return low + int(v%uint32(count))
}

func (s *source) oneIn(n int) bool { return s.between(1, n) == n }

func pick[T any](s *source, options ...T) T { return options[s.between(0, len(options)-1)] }

// size returns an integer from 1 to most, and favours the small ones.
func (s *source) size(most int) int { return s.between(1, max(1, most/pick(s, 1, 2, 4, 8))) }

// decades returns a number from 10^low to 10^high, uniform in its logarithm.
func (s *source) decades(low, high int) float64 {
	return math.Pow10(s.between(low, high-1)) * math.Pow(10, s.rng.Float64())
}

// magnitude returns 1, a number near it, or one from 10^−widest to 10^widest.
func (s *source) magnitude(widest int) float64 {
	return pick(s, 1, s.decades(-2, 2), s.decades(-widest, widest))
}

// powerOfTwo is magnitude for a factor that scales without rounding.
func (s *source) powerOfTwo(widest int) float64 {
	return math.Ldexp(1, math.Ilogb(s.magnitude(widest)))
}

func (s *source) sign() float64 { return pick(s, 1.0, -1) }

// hostile returns a value at an edge of float64, or any 64 bits.
func (s *source) hostile() float64 {
	return s.sign() * pick(s, 0, 1, math.NaN(), math.Inf(1), math.MaxFloat64, math.SmallestNonzeroFloat64,
		0x1p-1022, 1e-310, 1e-160, 1e100, 1e154, 1e249, 1e251, s.decades(-300, 300), math.Float64frombits(s.rng.Uint64()))
}

// hostileFinite is hostile without NaN and the infinities.
func (s *source) hostileFinite() float64 {
	if v := s.hostile(); finite(v) {
		return v
	}
	return 0
}

// normal returns n normally distributed numbers.
func (s *source) normal(n int) []float64 {
	return tabulate(n, func(int) float64 { return s.rng.NormFloat64() })
}

// vector returns n numbers of size up to about 1: normal, whole, sparse or graded.
func (s *source) vector(n int) []float64 {
	x, kind := s.normal(n), s.between(0, 4)
	for i := range x {
		switch {
		case kind == 2:
			x[i] = float64(s.between(-2, 2))
		case kind == 3 && !s.oneIn(3):
			x[i] = 0
		case kind == 4:
			x[i] *= s.decades(-20, 0)
		}
	}
	return x
}

// spectrum returns n eigenvalues of size up to about 1: spread, graded, repeated,
// clustered to a few roundings, or mostly zero.
func (s *source) spectrum(n int) []float64 {
	values, kind, depth := s.normal(n), s.between(0, 4), s.between(1, 20)
	for i := 1; i < n; i++ {
		switch {
		case kind == 1:
			values[i] *= s.decades(-depth, 0)
		case kind == 2 && !s.oneIn(4):
			values[i] = values[i-1]
		case kind == 3 && !s.oneIn(4):
			values[i] = values[i-1] * (1 + values[i]*math.Pow10(-depth))
		case kind == 4 && !s.oneIn(3):
			values[i] = 0
		}
	}
	return values
}

// orthogonal returns the identity, a matrix near it, or a full rotation.
func (s *source) orthogonal(n int) *la.Matrix {
	q := identity(n)
	count, angle := pick(s, n*n, 2*n, n/2, 0), pick(s, 1, 1, 1, s.decades(-20, 0))
	for range count {
		if i, j := s.rng.IntN(n), s.rng.IntN(n); i != j {
			sin, cos := math.Sincos(7 * angle * s.rng.Float64())
			x, y := q.Row(i), q.Row(j)
			for k := range x {
				x[k], y[k] = cos*x[k]+sin*y[k], cos*y[k]-sin*x[k]
			}
		}
	}
	return q
}

// symmetric returns a matrix of size up to about 1: one with a chosen spectrum, or
// a graded, tridiagonal or entry-by-entry one.
func (s *source) symmetric(n int) *la.Matrix {
	kind := s.between(0, 4)
	if kind < 2 {
		return compose(s.spectrum(n), s.orthogonal(n))
	}
	entries, grades := s.vector(n*n), s.vector(n)
	return matrixOf(n, n, func(i, j int) float64 {
		v := entries[min(i, j)*n+max(i, j)]
		switch {
		case kind == 2:
			return v * (grades[i] * grades[j])
		case kind == 3 && max(i-j, j-i) > 1:
			return 0
		}
		return v
	})
}

// definite returns a positive definite matrix with eigenvalues from 10^−depth to 1.
func (s *source) definite(n, depth int) *la.Matrix {
	least := s.decades(-depth, 0)
	values := tabulate(n, func(int) float64 { return pick(s, 1, least, math.Pow(least, s.rng.Float64())) })
	return compose(values, s.orthogonal(n))
}

// atMost fails the test unless got ≤ bound, and so for a NaN.
func (s *source) atMost(what string, got, bound float64) {
	if !(got <= bound) {
		s.Helper()
		s.Fatalf("%s is %g, must be at most %g", what, got, bound)
	}
}

// must fails the test unless ok.
func (s *source) must(ok bool, format string, args ...any) {
	if !ok {
		s.Helper()
		s.Fatalf(format, args...)
	}
}

// succeeds fails the test if there is an error.
func (s *source) succeeds(err error) {
	if err != nil {
		s.Helper()
		s.Fatal(err)
	}
}
