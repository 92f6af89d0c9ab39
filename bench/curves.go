package bench

import "math"

// curve is a regression model: the response at x for the parameters b.
type curve func(b []float64, x float64) float64

// nistModel is the model that NIST states for a dataset.
type nistModel struct {
	parameters int
	columns    int // the response, then the predictors
	residual   func(b, row []float64) float64
}

// model returns c as the model of rows (y, x).
func (c curve) model(parameters int) nistModel {
	return nistModel{parameters, 2, func(b, row []float64) float64 { return row[0] - c(b, row[1]) }}
}

// modelOf returns the model of the named dataset.
func modelOf(dataset string) (m nistModel, ok bool) {
	switch dataset {
	case "Bennett5":
		m = curve(shiftedPower).model(3)
	case "BoxBOD", "Misra1a":
		m = curve(exponentialRise).model(2)
	case "Chwirut1", "Chwirut2":
		m = curve(decayOverLine).model(3)
	case "DanWood":
		m = curve(powerLaw).model(2)
	case "ENSO":
		m = curve(threeCycles).model(9)
	case "Eckerle4":
		m = curve(normalPeak).model(3)
	case "Gauss1", "Gauss2", "Gauss3":
		m = curve(decayAndTwoPeaks).model(8)
	case "Hahn1", "Thurber":
		m = curve(polynomialRatio).model(7)
	case "Kirby2":
		m = curve(polynomialRatio).model(5)
	case "Lanczos1", "Lanczos2", "Lanczos3":
		m = curve(sumOfDecays).model(6)
	case "MGH09":
		m = curve(quadraticRatio).model(4)
	case "MGH10":
		m = curve(thermistor).model(3)
	case "MGH17":
		m = curve(twoDecays).model(5)
	case "Misra1b":
		m = algebraicRise(2).model(2)
	case "Misra1c":
		m = algebraicRise(0.5).model(2)
	case "Misra1d":
		m = algebraicRise(1).model(2)
	case "Nelson":
		m = nistModel{3, 3, breakdownResidual}
	case "Rat42":
		m = curve(logistic).model(3)
	case "Rat43":
		m = curve(richards).model(4)
	case "Roszman1":
		m = curve(quantumDefect).model(4)
	}
	return m, m.residual != nil
}

func shiftedPower(b []float64, x float64) float64 { return b[0] * math.Pow(x+b[1], -1/b[2]) }

func exponentialRise(b []float64, x float64) float64 { return -b[0] * math.Expm1(-b[1]*x) }

// algebraicRise returns b₁(1 − (1 + b₂x/p)⁻ᵖ), which tends to exponentialRise as p grows.
func algebraicRise(p float64) curve {
	return func(b []float64, x float64) float64 { return b[0] * (1 - math.Pow(1+b[1]*x/p, -p)) }
}

func decayOverLine(b []float64, x float64) float64 { return math.Exp(-b[0]*x) / (b[1] + b[2]*x) }

func powerLaw(b []float64, x float64) float64 { return b[0] * math.Pow(x, b[1]) }

// threeCycles is a mean and three sinusoids, the first with a period of 12 months.
func threeCycles(b []float64, month float64) float64 {
	y := b[0]
	for k, period := range [...]float64{12, b[3], b[6]} {
		sin, cos := math.Sincos(2 * math.Pi * month / period)
		y += b[3*k+1]*cos + b[3*k+2]*sin
	}
	return y
}

func normalPeak(b []float64, x float64) float64 {
	area, width, centre := b[0], b[1], b[2]
	return area / width * math.Exp(-square((x-centre)/width)/2)
}

func decayAndTwoPeaks(b []float64, x float64) float64 {
	y := sumOfDecays(b[:2], x)
	for k := 2; k < len(b); k += 3 {
		height, centre, width := b[k], b[k+1], b[k+2]
		y += height * math.Exp(-square((x-centre)/width))
	}
	return y
}

// polynomialRatio divides two polynomials of the same degree; the lower starts with 1.
func polynomialRatio(b []float64, x float64) float64 {
	degree := len(b) / 2
	upper, lower, power := b[0], 1.0, 1.0
	for k := 1; k <= degree; k++ {
		power *= x
		upper += b[k] * power
		lower += b[degree+k] * power
	}
	return upper / lower
}

// sumOfDecays takes b as pairs of a height and a rate.
func sumOfDecays(b []float64, x float64) (y float64) {
	for k := 0; k < len(b); k += 2 {
		y += b[k] * math.Exp(-b[k+1]*x)
	}
	return y
}

func quadraticRatio(b []float64, x float64) float64 {
	return b[0] * (x*x + b[1]*x) / (x*x + b[2]*x + b[3])
}

func thermistor(b []float64, temperature float64) float64 {
	return b[0] * math.Exp(b[1]/(temperature+b[2]))
}

func twoDecays(b []float64, t float64) float64 {
	return b[0] + b[1]*math.Exp(-b[3]*t) + b[2]*math.Exp(-b[4]*t)
}

// breakdownResidual models the logarithm of its response, from two predictors.
func breakdownResidual(b, row []float64) float64 {
	strength, weeks, temperature := row[0], row[1], row[2]
	return math.Log(strength) - (b[0] - b[1]*weeks*math.Exp(-b[2]*temperature))
}

func logistic(b []float64, x float64) float64 { return b[0] / (1 + math.Exp(b[1]-b[2]*x)) }

func richards(b []float64, x float64) float64 {
	return b[0] * math.Pow(1+math.Exp(b[1]-b[2]*x), -1/b[3])
}

func quantumDefect(b []float64, energy float64) float64 {
	return b[0] - b[1]*energy - math.Atan(b[2]/(energy-b[3]))/math.Pi
}
