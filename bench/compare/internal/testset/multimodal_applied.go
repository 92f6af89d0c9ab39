package testset

import (
	"math"
	"math/cmplx"
)

// MultimodalApplications returns 9 objectives from statistics, physics and design, in 4 to 21 variables.
func MultimodalApplications() []Multimodal {
	return []Multimodal{
		gaussianMixture(),
		lennardJones("Lennard-Jones 6", 6, -12.7120622568),
		lennardJones("Lennard-Jones 9", 9, -24.1133604336),
		multisourceWeber(), antireflectionCoating(), gaussianProcess(), welschRegression(), antennaArray(), unequalThomson(),
	}
}

// gaussianMixture is the negative log-likelihood of four normal components. Each has a mean,
// a deviation and the logarithm of a weight, but for the last, whose weight is 1.
func gaussianMixture() Multimodal {
	l := landscape{"mixture", "Gaussian mixture", 11, vector{-10, 0.3, -3}, vector{12, 6, 3}, 153.9160617}
	const size = 60
	means, deviations := cycle(size, -4, -4, 0, 1.8, 6, 6), cycle(size, 1, 1, 0.4, 0.5, 1.5, 1.5)
	rng, sample := generator(l.key, dataSeed), make(vector, size)
	for i := range sample {
		sample[i] = means[i] + deviations[i]*rng.NormFloat64()
	}
	return l.of(func(x vector) float64 {
		weights := vector{math.Exp(x[2]), math.Exp(x[5]), math.Exp(x[8]), 1}
		logLikelihood := 0.0
		for _, v := range sample {
			density := 0.0
			for k, weight := range weights {
				mean, deviation := x[3*k], x[3*k+1]
				density += weight / deviation * math.Exp(-square((v-mean)/deviation)/2)
			}
			logLikelihood += math.Log(density + 1e-300)
		}
		return size*math.Log(total(weights)*math.Sqrt(2*math.Pi)) - logLikelihood
	})
}

// lennardJones is the energy of a cluster. Rigid motions are removed by holding
// one atom at the origin, one on the first axis and one in the first plane.
func lennardJones(title string, atoms int, best float64) Multimodal {
	l := landscape{"lennard-jones", title, 3*atoms - 6, vector{-2}, vector{2.3}, best}
	positions := make(vector, 3*atoms)
	return l.of(func(x vector) (energy float64) {
		copy(point(positions, 3, 1), x[:1])
		copy(point(positions, 3, 2), x[1:3])
		copy(positions[9:], x[3:])
		for i := range atoms {
			for j := range i {
				attraction := 1 / (cube(squaredDistance(point(positions, 3, i), point(positions, 3, j))) + 1e-30)
				energy += 4 * attraction * (attraction - 1)
			}
		}
		return energy
	})
}

// multisourceWeber places depots in a plane. Each town pays its demand times a smoothed distance to the nearest.
func multisourceWeber() Multimodal {
	const depots, towns = 6, 40
	l := landscape{"depots", "multisource Weber", 2 * depots, vector{0}, vector{100}, 1401.59313763}
	rng := generator(l.key, dataSeed)
	places := scatter(rng, 2*towns, 0, 100)
	demands := scatter(rng, towns, 1, 5)
	return l.of(func(x vector) (cost float64) {
		for town, demand := range demands {
			nearest := inf
			for depot := range depots {
				nearest = min(nearest, squaredDistance(point(x, 2, depot), point(places, 2, town)))
			}
			cost += demand * math.Sqrt(nearest+1)
		}
		return cost
	})
}

// antireflectionCoating is the percentage of infrared light that coated germanium reflects, by the
// method of characteristic matrices. The variables are the layers' thicknesses in µm.
func antireflectionCoating() Multimodal {
	l := landscape{"coating", "antireflection coating", 6, vector{0}, vector{2}, 2.0880937872}
	const wavelengths, substrateIndex = 8, 4
	indices := cycle(l.n, 4.2, 2.2)
	return l.of(func(x vector) float64 {
		reflected := 0.0
		for k := range wavelengths {
			wavelength := 7.7 + 0.65*float64(k)
			var electric, magnetic complex128 = 1, substrateIndex
			for layer, index := range indices {
				sin, cos := math.Sincos(2 * math.Pi * index * x[layer] / wavelength)
				diagonal, upper, lower := complex(cos, 0), complex(0, sin/index), complex(0, sin*index)
				electric, magnetic = diagonal*electric+upper*magnetic, lower*electric+diagonal*magnetic
			}
			reflected += square(cmplx.Abs(electric-magnetic) / cmplx.Abs(electric+magnetic))
		}
		return 100.0 / wavelengths * reflected
	})
}

// gaussianProcess is the negative log marginal likelihood of a damped periodic kernel:
// ½‖L⁻¹y‖² + Σ ln Lᵢᵢ, where LLᵀ is the covariance.
func gaussianProcess() Multimodal {
	l := landscape{"gaussian-process", "Gaussian process", 4, vector{0.01, 0.01, 0.2, 0.01}, vector{100, 1000, 200, 100}, -4.12541971463}
	const size = 16
	rng := generator("process", dataSeed)
	times, observed := scatter(rng, size, 0, 12), make(vector, size)
	for i, t := range times {
		observed[i] = 3*math.Sin(2*math.Pi*t/1.7)*math.Cos(t/9) + 0.3*rng.NormFloat64()
	}
	var factor [size][size]float64
	whitened := make(vector, size)
	return l.of(func(x vector) (f float64) {
		variance, memory, period, noise := square(x[0]), x[1], x[2], square(x[3])
		for i, t := range times {
			row := factor[i][:i]
			for j := range row {
				lag := t - times[j]
				covariance := variance * math.Exp(-math.Abs(lag)/memory) * math.Cos(2*math.Pi*lag/period)
				row[j] = (covariance - inner(row[:j], factor[j][:])) / factor[j][j]
			}
			pivot := math.Sqrt(variance + noise - inner(row, row))
			factor[i][i] = pivot
			whitened[i] = (observed[i] - inner(row, whitened)) / pivot
			f += square(whitened[i])/2 + math.Log(pivot)
		}
		return f
	})
}

// welschRegression fits a plane under Welsch's loss. Two cases in five lie on a different plane.
func welschRegression() Multimodal {
	l := landscape{"robust-plane", "Welsch regression", 5, vector{-10}, vector{10}, 14.9908347302}
	const size = 40
	rng := generator("robust", dataSeed)
	regressors, responses := make([]vector, size), make(vector, size)
	for i := range size {
		plane := vector{2, -3, 1, 4, -5}
		if i%5 >= 3 {
			plane = vector{-4, 1, 3, -2, 2}
		}
		regressors[i] = append(scatter(rng, 4, -2, 2), 1)
		responses[i] = inner(plane, regressors[i]) + 0.3*rng.NormFloat64()
	}
	return l.of(func(x vector) (loss float64) {
		for i, response := range responses {
			loss += 1 - math.Exp(-square(response-inner(x, regressors[i]))/4)
		}
		return loss
	})
}

// antennaArray sums the fourth power of a linear array's factor over its side lobes, in dB.
// The variables place eight mirrored pairs of elements, in wavelengths.
func antennaArray() Multimodal {
	l := landscape{"antenna", "antenna array", 8, vector{0.1}, vector{6}, -34.8819671663}
	directions := spaced(24, 0.12, 1)
	return l.of(func(x vector) float64 {
		lobes := 0.0
		for _, direction := range directions {
			field := 0.0
			for _, position := range x {
				field += math.Cos(2 * math.Pi * position * direction)
			}
			lobes += square(square(field / float64(len(x))))
		}
		return 10 * math.Log10(lobes)
	})
}

// unequalThomson is the Coulomb energy of unequal charges on a sphere. The variables
// are the polar angle and azimuth of all but the last, which stays at the pole.
func unequalThomson() Multimodal {
	const free = 10
	l := landscape{"charges", "Thomson with unequal charges", 2 * free, vector{0, -1}, vector{math.Pi, 2 * math.Pi}, 142.732920518}
	sizes := cycle(free+1, 1, 2, 3)
	positions := [free + 1][3]float64{free: {0, 0, 1}}
	return l.of(func(x vector) (energy float64) {
		for k := range free {
			radius, height := math.Sincos(x[2*k])
			sin, cos := math.Sincos(x[2*k+1])
			positions[k] = [3]float64{radius * cos, radius * sin, height}
		}
		for i := range positions {
			for j := range i {
				energy += sizes[i] * sizes[j] / math.Sqrt(squaredDistance(positions[i][:], positions[j][:])+1e-12)
			}
		}
		return energy
	})
}
