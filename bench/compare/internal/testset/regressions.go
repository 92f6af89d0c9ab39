package testset

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/matro-go/matro/bench"
)

// Spectrum returns a fit of n parameters to m data: Gaussian peaks on a decaying background, with
// a noise of 0.05, from a start within a fifth of the truth. Parameters that are left over make a
// polynomial. Best is the sum of squares at the truth.
func Spectrum(n, m int, seed uint64) Problem {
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
	var truth, x0 vector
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
	abscissas, data := make(vector, m), make(vector, m)
	for i := range data {
		abscissas[i] = float64(i) / float64(m)
		data[i] = model(truth, abscissas[i]) + 0.05*rng.NormFloat64()
	}
	return regression{model, abscissas, data}.problem(fmt.Sprintf("spectrum-%dx%d-%d", n, m, seed), x0, truth)
}

// regression is a model and its data.
type regression struct {
	model           func(p vector, t float64) float64
	abscissas, data vector
}

func (g regression) residuals(r, p vector) {
	for i, t := range g.abscissas {
		r[i] = g.model(p, t) - g.data[i]
	}
}

func (g regression) sumOfSquares(p vector) (sum float64) {
	for i, t := range g.abscissas {
		sum += square(g.model(p, t) - g.data[i])
	}
	return sum
}

func (g regression) problem(name string, x0, truth vector) Problem {
	return Problem{Problem: bench.Problem{
		Name: name, F: g.sumOfSquares, Residuals: g.residuals, Terms: len(g.data), X0: x0, Best: g.sumOfSquares(truth),
	}}
}

// Curves returns 310 fits of 14 everyday models, in their raw units. Each has 60 data with a noise of 2% of
// their range. A model has 20 rough starts and, unless it has a location, 5 with every parameter at 1.
// Best is the sum of squares at the truth, which is a little above the minimum.
func Curves() (problems []Problem) {
	const rough, ignorant = 20, 5
	for _, c := range curves() {
		for seed := range rough {
			problems = append(problems, c.instance(seed))
		}
		if c.locations != nil {
			continue
		}
		for seed := rough; seed < rough+ignorant; seed++ {
			p := c.instance(seed)
			p.X0 = cycle(len(p.X0), 1)
			problems = append(problems, p)
		}
	}
	return problems
}

// curve is a family of fits.
type curve struct {
	name      string
	abscissas vector
	truth     vector
	// locations has the largest error of a start, by index, in the parameters that are shifted.
	// The others are off by a factor of up to 3.
	locations map[int]float64
	model     func(p vector, t float64) float64
}

func (c curve) instance(seed int) Problem {
	rng := rand.New(rand.NewPCG(uint64(seed), 9))
	var data vector
	for _, t := range c.abscissas {
		data = append(data, c.model(c.truth, t))
	}
	noise := 0.02 * (slices.Max(data) - slices.Min(data))
	for i := range data {
		data[i] += noise * rng.NormFloat64()
	}
	x0 := slices.Clone(c.truth)
	for i := range x0 {
		offset := 2*rng.Float64() - 1
		if shift, isLocation := c.locations[i]; isLocation {
			x0[i] += offset * shift
		} else {
			x0[i] *= math.Pow(3, offset)
		}
	}
	return regression{c.model, c.abscissas, data}.problem(fmt.Sprint(c.name, "-", seed), x0, c.truth)
}

const curvePoints = 60

func evenly(first, last float64) (abscissas vector) {
	for i := range curvePoints {
		abscissas = append(abscissas, first+float64(i)/(curvePoints-1)*(last-first))
	}
	return abscissas
}

func geometrically(first, last float64) (abscissas vector) {
	for _, share := range evenly(0, 1) {
		abscissas = append(abscissas, first*math.Pow(last/first, share))
	}
	return abscissas
}

// gaussian takes a height, a centre and a deviation.
func gaussian(p vector, t float64) float64 { return p[0] * math.Exp(-square((t-p[1])/p[2])/2) }

// decay takes a height and a rate.
func decay(p vector, t float64) float64 { return p[0] * math.Exp(-p[1]*t) }

func curves() []curve {
	type shifts = map[int]float64
	raisedPeak := func(p vector, t float64) float64 { return gaussian(p, t) + p[3] }
	return []curve{
		{"gaussian", evenly(80, 120), vector{5, 100, 3, 2}, shifts{1: 4}, raisedPeak},
		{"spectral-line", evenly(6560, 6566), vector{900, 6562.8, 0.4, 120}, shifts{1: 0.5}, raisedPeak},
		{"lorentzian", evenly(2.40e9, 2.42e9), vector{-0.6, 2.409e9, 1.2e6, 1}, shifts{1: 1.5e6},
			func(p vector, t float64) float64 { return p[0]/(1+square((t-p[1])/p[2])) + p[3] }},
		{"two-peaks", evenly(500, 560), vector{8, 520, 4, 5, 538, 5}, shifts{1: 4, 4: 5},
			func(p vector, t float64) float64 { return gaussian(p, t) + gaussian(p[3:], t) }},
		{"logistic", evenly(1950, 2020), vector{3e8, 0.15, 1987}, shifts{2: 15},
			func(p vector, t float64) float64 { return p[0] / (1 + math.Exp(-p[1]*(t-p[2]))) }},
		{"edge", evenly(270, 300), vector{1.5, 284, 1.2, 10}, shifts{1: 4},
			func(p vector, t float64) float64 { return p[0]*math.Erf((t-p[1])/p[2]) + p[3] }},
		{"decay", evenly(0, 900), vector{4e4, 5e-3, 1200}, nil,
			func(p vector, t float64) float64 { return decay(p, t) + p[2] }},
		{"cooling", evenly(0, 60), vector{-8, 12, 295}, nil,
			func(p vector, t float64) float64 { return p[0]*math.Exp(-t/p[1]) + p[2] }},
		{"two-decays", evenly(0, 30), vector{6, 1.5, 3, 0.12}, nil,
			func(p vector, t float64) float64 { return decay(p, t) + decay(p[2:], t) }},
		{"dose-response", geometrically(0.1, 3e4), vector{5, 100, 80, 1.2}, nil,
			func(p vector, t float64) float64 { return p[0] + (p[1]-p[0])/(1+math.Pow(t/p[2], p[3])) }},
		{"saturation", evenly(0, 500), vector{210, 60}, nil,
			func(p vector, t float64) float64 { return p[0] * t / (p[1] + t) }},
		{"power-law", geometrically(10, 1e4), vector{12, -0.4, 0.8}, nil,
			func(p vector, t float64) float64 { return p[0]*math.Pow(t, p[1]) + p[2] }},
		{"ringing", evenly(0, 10), vector{2, 0.3, 6, 0.8}, shifts{2: 0.4, 3: 1},
			func(p vector, t float64) float64 { return decay(p, t) * math.Cos(p[2]*t+p[3]) }},
		{"arrhenius", evenly(300, 380), vector{2e9, 6e4}, shifts{1: 1e4},
			func(p vector, t float64) float64 { return p[0] * math.Exp(-p[1]/(8.314*t)) }},
	}
}
