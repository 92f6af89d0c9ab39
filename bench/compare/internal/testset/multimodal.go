package testset

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/matro-go/matro/bench"
)

// Multimodal is a problem with many local minima in a box. Best is the lowest value known,
// and X0 is Start(0). F may use scratch memory, so goroutines must not share a problem.
type Multimodal struct {
	Problem
	Title string // what the literature calls it
}

// Start returns a uniformly random point of the box, which depends on the name and the seed alone.
func (p Multimodal) Start(seed uint64) []float64 {
	rng, x := generator(p.Name, seed), make(vector, len(p.Lower))
	for i := range x {
		x[i] = p.Lower[i] + rng.Float64()*(p.Upper[i]-p.Lower[i])
	}
	return x
}

// SolvedBy reports whether x, where the objective is f, is feasible and as low as Best, both to 1e-6.
func (p Multimodal) SolvedBy(x []float64, f float64) bool {
	const tolerance = 1e-6
	return f-p.Best <= tolerance*max(1, math.Abs(p.Best)) && p.Violation(x) <= tolerance
}

// landscape is what every multimodal problem states, besides its functions.
type landscape struct {
	key, title   string // the key and n make the name
	n            int
	lower, upper vector // repeated to length n
	best         float64
}

// of returns the problem of minimising f there.
func (l landscape) of(f func(x vector) float64) Multimodal {
	p := Multimodal{Title: l.title}
	p.Problem = Problem{
		Problem: bench.Problem{Name: fmt.Sprintf("%s-%d", l.key, l.n), F: f, Best: l.best},
		Lower:   cycle(l.n, l.lower...), Upper: cycle(l.n, l.upper...),
	}
	p.X0 = p.Start(0)
	return p
}

// The seeds of a problem's own random numbers. Smaller ones select starts.
const (
	dataSeed   = 1000
	layoutSeed = 1001 // where a fit's data are observed
)

func generator(name string, seed uint64) *rand.Rand {
	var hash uint64
	for _, letter := range name {
		hash = 1000003*hash + uint64(letter)
	}
	return rand.New(rand.NewPCG(hash, seed))
}

// scatter returns n uniform draws from an interval.
func scatter(rng *rand.Rand, n int, lower, upper float64) vector {
	draws := make(vector, n)
	for i := range draws {
		draws[i] = lower + (upper-lower)*rng.Float64()
	}
	return draws
}

// spaced returns n equally spaced values, the ends included.
func spaced(n int, first, last float64) vector {
	values := make(vector, n)
	for i := range values {
		values[i] = first + (last-first)*float64(i)/float64(n-1)
	}
	return values
}

// rotation is an orthogonal matrix, by rows.
type rotation []vector

// randomRotation orthonormalises Gaussian rows, by modified Gram–Schmidt.
func randomRotation(rng *rand.Rand, n int) (q rotation) {
	for range n {
		row := make(vector, n)
		for i := range row {
			row[i] = rng.NormFloat64()
		}
		for _, earlier := range q {
			overlap := inner(earlier, row)
			for i := range row {
				row[i] -= overlap * earlier[i]
			}
		}
		length := math.Sqrt(inner(row, row))
		for i := range row {
			row[i] /= length
		}
		q = append(q, row)
	}
	return q
}

// apply sets z = Qx.
func (q rotation) apply(z, x vector) {
	for i, row := range q {
		z[i] = inner(row, x)
	}
}

// inner is the dot product over the length of a. Unlike la.Dot, it adds in the same order on every CPU.
func inner(a, b vector) (sum float64) {
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

func squaredDistance(a, b vector) (sum float64) {
	for i, v := range a {
		sum += square(v - b[i])
	}
	return sum
}

// point returns the kth of the points whose coordinates follow one another in x.
func point(x vector, dimension, k int) vector { return x[dimension*k : dimension*(k+1)] }
