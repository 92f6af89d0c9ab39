package testset

import (
	"cmp"
	"math"
	"slices"
)

// MultimodalFits returns 10 fits to simulated data, in 4 to 20 parameters.
func MultimodalFits() []Multimodal {
	return []Multimodal{
		sinusoid(), dampedSinusoids(), gaussianPeaks(), lorentzianLines(), fmSound(),
		radialVelocity(), impedanceSpectrum(), thinFilm(), sensorNetwork(), logisticSteps(),
	}
}

// fit returns the problem of recovering the truth from m predictions with a Gaussian
// noise of deviation sigma, which is also the unit of the residuals.
func (l landscape) fit(truth vector, m int, sigma float64, predict func(y, p vector)) Multimodal {
	rng, observed := generator(l.key, dataSeed), make(vector, m)
	predict(observed, truth)
	for i := range observed {
		observed[i] += sigma * rng.NormFloat64()
	}
	residuals := func(r, p vector) {
		predict(r, p)
		for i, y := range observed {
			r[i] = (r[i] - y) / sigma
		}
	}
	scratch := make(vector, m)
	problem := l.of(func(p vector) float64 {
		residuals(scratch, p)
		return inner(scratch, scratch)
	})
	problem.Residuals, problem.Terms = residuals, m
	return problem
}

// fitCurve is fit with one prediction at each abscissa.
func (l landscape) fitCurve(truth, abscissas vector, sigma float64, model func(p vector, t float64) float64) Multimodal {
	return l.fit(truth, len(abscissas), sigma, func(y, p vector) {
		for i, t := range abscissas {
			y[i] = model(p, t)
		}
	})
}

// onBaseline returns a model that adds shapes of three parameters each to the last parameter.
func onBaseline(shape func(height, centre, width, t float64) float64) func(p vector, t float64) float64 {
	return func(p vector, t float64) float64 {
		last, sum := len(p)-1, 0.0
		for k := 0; k < last; k += 3 {
			sum += shape(p[k], p[k+1], p[k+2], t)
		}
		return p[last] + sum
	}
}

func sinusoid() Multimodal {
	l := landscape{"sine", "sinusoid", 4, vector{0, 0.1, -math.Pi, -5}, vector{10, 30, math.Pi, 5}, 51.1975513609}
	times := scatter(generator(l.key, layoutSeed), 40, 0, 10)
	return l.fitCurve(vector{2.3, 13.7, 1.1, 0.6}, times, 0.3, func(p vector, t float64) float64 {
		amplitude, frequency, phase, offset := p[0], p[1], p[2], p[3]
		return amplitude*math.Sin(frequency*t+phase) + offset
	})
}

func dampedSinusoids() Multimodal {
	l := landscape{"ring-down", "damped sinusoids", 8, vector{0, 0, 0, -math.Pi}, vector{10, 3, 25, math.Pi}, 33.5349219599}
	mode := func(p vector, t float64) float64 { return decay(p, t) * math.Cos(p[2]*t+p[3]) }
	truth := vector{3, 0.4, 7.3, 0.5, 1.2, 0.15, 18.1, -2}
	return l.fitCurve(truth, spaced(50, 0, 5), 0.1, func(p vector, t float64) float64 { return mode(p[:4], t) + mode(p[4:], t) })
}

func gaussianPeaks() Multimodal {
	l := landscape{"gauss-peaks", "Gaussian peaks", 10, vector{0, 0, 0.5}, vector{20, 100, 20}, 49.2157297808}
	peak := func(height, centre, width, t float64) float64 { return height * math.Exp(-square((t-centre)/width)/2) }
	return l.fitCurve(vector{8, 21, 3, 3, 30, 2, 5, 77, 2.5, 1}, spaced(64, 0, 100), 0.15, onBaseline(peak))
}

func lorentzianLines() Multimodal {
	l := landscape{"lorentz-lines", "Lorentzian lines", 19, vector{0, 1000, 3}, vector{20, 1700, 100}, 115.760097766}
	line := func(height, centre, width, t float64) float64 { return height / (1 + square((t-centre)/width)) }
	truth := vector{9, 1120, 12, 4, 1165, 9, 6, 1340, 20, 2, 1450, 8, 7, 1585, 15, 3, 1620, 10, 0.5}
	return l.fitCurve(truth, spaced(120, 1000, 1700), 0.1, onBaseline(line))
}

func logisticSteps() Multimodal {
	l := landscape{"steps", "logistic steps", 10, vector{-6, 0, 0.05}, vector{6, 10, 3}, 44.1660099138}
	step := func(height, centre, width, t float64) float64 { return height / (1 + math.Exp((centre-t)/width)) }
	return l.fitCurve(vector{4, 2, 0.15, -2.5, 5.5, 0.3, 1, 8.3, 0.1, 0.5}, spaced(50, 0, 10), 0.05, onBaseline(step))
}

// fmSound is the frequency-modulated wave of the CEC 2011 problems, with noise and half of the samples.
func fmSound() Multimodal {
	l := landscape{"fm-sound", "FM sound", 6, vector{-6.4}, vector{6.35}, 41.9152535443}
	return l.fitCurve(vector{1, 5, -1.5, 4.8, 2, 4.9}, spaced(51, 0, math.Pi), 0.02, func(p vector, t float64) (wave float64) {
		for k := 4; k >= 0; k -= 2 { // each oscillator modulates the one before it
			wave = p[k] * math.Sin(p[k+1]*t+wave)
		}
		return wave
	})
}

// radialVelocity is a Keplerian orbit, expanded to first order in its eccentricity.
func radialVelocity() Multimodal {
	lower, upper := vector{2, 0.1, -math.Pi, 0, -math.Pi, -100}, vector{2000, 1000, math.Pi, 0.6, math.Pi, 100}
	l := landscape{"orbit", "radial velocity", 6, lower, upper, 34.4801842958}
	nights := scatter(generator(l.key, layoutSeed), 30, 0, 300)
	return l.fitCurve(vector{23.4, 55, 2, 0.25, -1, 12}, nights, 4, func(p vector, t float64) float64 {
		period, amplitude, phase, eccentricity, periastron, drift := p[0], p[1], p[2], p[3], p[4], p[5]
		longitude := 2*math.Pi*t/period + phase
		return amplitude*(math.Cos(longitude)+eccentricity*math.Cos(2*longitude+periastron)) + drift
	})
}

// impedanceSpectrum fits the log-modulus and phase of a Voigt circuit: a resistance,
// and then the resistance and capacitance of three parallel pairs, in SI units.
func impedanceSpectrum() Multimodal {
	lower, upper := vector{0.1, 0.1, 1e-12, 0.1, 1e-12, 0.1, 1e-12}, vector{1e6, 1e6, 1, 1e6, 1, 1e6, 1}
	l := landscape{"impedance", "impedance spectrum", 7, lower, upper, 37.214588038}
	frequencies := make(vector, 20)
	for i := range frequencies {
		frequencies[i] = math.Pow(10, 0.4*float64(i+1)-1)
	}
	return l.fit(vector{12, 150, 2e-8, 900, 3e-6, 400, 1e-3}, 2*len(frequencies), 0.01, func(y, p vector) {
		for i, frequency := range frequencies {
			resistance, reactance := p[0], 0.0
			for pair := range slices.Chunk(p[1:], 2) {
				lag := frequency * pair[0] * pair[1]
				resistance += pair[0] / (1 + lag*lag)
				reactance -= pair[0] * lag / (1 + lag*lag)
			}
			y[2*i] = math.Log(square(resistance)+square(reactance)) / 2
			y[2*i+1] = math.Atan(reactance / resistance)
		}
	})
}

// thinFilm fits Airy's reflectance of a film on silicon, whose index follows Cauchy's law. Lengths are in nm.
func thinFilm() Multimodal {
	l := landscape{"fringes", "thin-film fringes", 4, vector{50, 1.2, 0, 0.5}, vector{8000, 2.5, 0.05, 1.5}, 56.4941325214}
	const silicon = 3.8
	return l.fitCurve(vector{2310, 1.52, 0.012, 0.95}, spaced(50, 500, 900), 0.004, func(p vector, wavelength float64) float64 {
		thickness, index, gain := p[0], p[1]+p[2]*1e6/square(wavelength), p[3]
		top, bottom := (1-index)/(1+index), (index-silicon)/(index+silicon)
		interference := 2 * top * bottom * math.Cos(4*math.Pi*index*thickness/wavelength)
		return gain * (square(top) + square(bottom) + interference) / (1 + square(top*bottom) + interference)
	})
}

// sensorNetwork locates sensors in a plane from their distances to neighbours, four of which are fixed anchors.
func sensorNetwork() Multimodal {
	const sensors = 10
	l := landscape{"sensors", "sensor network", 2 * sensors, vector{0}, vector{10}, 13.2502202611}
	truth := scatter(generator(l.key, layoutSeed), l.n, 0, 10)
	nodes := slices.Concat(truth, vector{1, 1, 9, 2, 2, 8, 8, 9})
	links := slices.DeleteFunc(nearestLinks(nodes, 4), func(link [2]int) bool { return link[0] >= sensors })
	return l.fit(truth, len(links), 0.03, func(y, p vector) {
		copy(nodes, p)
		for i, link := range links {
			y[i] = math.Sqrt(squaredDistance(point(nodes, 2, link[0]), point(nodes, 2, link[1])))
		}
	})
}

// nearestLinks joins each planar node to its nearest neighbours. A link is listed once, with its lower index first.
func nearestLinks(nodes vector, neighbours int) (links [][2]int) {
	order := make([]int, len(nodes)/2)
	for i := range order {
		order[i] = i
	}
	for from := range order {
		distance := func(to int) float64 { return squaredDistance(point(nodes, 2, from), point(nodes, 2, to)) }
		slices.SortFunc(order, func(a, b int) int { return cmp.Compare(distance(a), distance(b)) })
		for _, to := range order[1 : 1+neighbours] {
			link := [2]int{min(from, to), max(from, to)}
			if !slices.Contains(links, link) {
				links = append(links, link)
			}
		}
	}
	return links
}
