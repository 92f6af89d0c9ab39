package testset

import "math"

// MultimodalClassics returns 18 test functions of global optimisation, in 2 to 20 variables. Many are
// shifted, or have an uneven box, so that a solver gains nothing by trying the middle.
func MultimodalClassics() []Multimodal {
	return []Multimodal{
		landscape{"branin", "Branin", 2, vector{-5, 0}, vector{10, 15}, 0.39788735773}.of(branin),
		landscape{"goldstein-price", "Goldstein–Price", 2, vector{-1.7, -2}, vector{2.4, 2.3}, 3}.of(goldsteinPrice),
		landscape{"camel", "six-hump camel", 2, vector{-2.2, -1.5}, vector{3.9, 2.7}, -1.03162845349}.of(sixHumpCamel),
		landscape{"shubert", "Shubert", 2, vector{-10}, vector{10}, -186.730908831}.of(shubert),
		landscape{"hartmann", "Hartmann 3", 3, vector{0}, vector{1}, -3.86278214782}.of(hartmann3.at),
		landscape{"hartmann", "Hartmann 6", 6, vector{0}, vector{1}, -3.32236801142}.of(hartmann6.at),
		shekel("shekel-5", "Shekel 5", 5, -10.1531996791),
		shekel("shekel-7", "Shekel 7", 7, -10.4029405668),
		shekel("shekel-10", "Shekel 10", 10, -10.5364098167),
		centred("rastrigin", "Rastrigin", 10, 5.12).shifted(rastrigin),
		centred("rastrigin-rot", "rotated Rastrigin", 4, 5.12).rotated(rastrigin),
		centred("ackley-rot", "rotated Ackley", 8, 30).rotated(ackley),
		centred("griewank-rot", "rotated Griewank", 10, 600).rotated(griewank),
		centred("levy", "Levy", 20, 10).shifted(levy),
		centred("levy-rot", "rotated Levy", 6, 10).rotated(levy),
		landscape{"schwefel", "Schwefel", 6, vector{-500, -480, -510}, vector{500, 470}, 0}.of(schwefel),
		landscape{"michalewicz", "Michalewicz", 5, vector{0}, vector{math.Pi}, -4.68765817909}.of(michalewicz),
		gallagher(),
	}
}

// centred is the cube [−reach, reach]ⁿ, with f* = 0.
func centred(key, title string, n int, reach float64) landscape {
	return landscape{key, title, n, vector{-reach}, vector{reach}, 0}
}

// placement draws an origin in the inner 70% of a centred cube, and axes.
func (l landscape) placement() (origin vector, axes rotation) {
	rng := generator(l.key, dataSeed)
	origin = scatter(rng, l.n, 0.7*l.lower[0], 0.7*l.upper[0])
	return origin, randomRotation(rng, l.n)
}

// shifted returns the problem f(x − origin).
func (l landscape) shifted(f func(z vector) float64) Multimodal {
	origin, _ := l.placement()
	z := make(vector, l.n)
	return l.of(func(x vector) float64 {
		for i := range z {
			z[i] = x[i] - origin[i]
		}
		return f(z)
	})
}

// rotated returns the problem f(Q(x − origin)).
func (l landscape) rotated(f func(z vector) float64) Multimodal {
	_, axes := l.placement()
	z := make(vector, l.n)
	return l.shifted(func(offset vector) float64 {
		axes.apply(z, offset)
		return f(z)
	})
}

func branin(x vector) float64 {
	valley := x[1] - 5.1*square(x[0]/(2*math.Pi)) + 5*x[0]/math.Pi - 6
	return square(valley) + 10*(1-1/(8*math.Pi))*math.Cos(x[0]) + 10
}

func goldsteinPrice(x vector) float64 {
	u, v := x[0], x[1]
	first := 1 + square(u+v+1)*(19-14*u+3*u*u-14*v+6*u*v+3*v*v)
	second := 30 + square(2*u-3*v)*(18-32*u+12*u*u+48*v-36*u*v+27*v*v)
	return first * second
}

func sixHumpCamel(x vector) float64 {
	uu, vv := square(x[0]), square(x[1])
	return (4-2.1*uu+uu*uu/3)*uu + x[0]*x[1] + 4*(vv-1)*vv
}

func shubert(x vector) float64 {
	product := 1.0
	for _, v := range x {
		factor := 0.0
		for j := 1.0; j <= 5; j++ {
			factor += j * math.Cos((j+1)*v+j)
		}
		product *= factor
	}
	return product
}

// hartmann is a sum of four Gaussian wells. Their centres are in units of 1e-4.
type hartmann [4]struct {
	depth             float64
	steepness, centre vector
}

var (
	hartmann3 = hartmann{
		{1, vector{3, 10, 30}, vector{3689, 1170, 2673}},
		{1.2, vector{0.1, 10, 35}, vector{4699, 4387, 7470}},
		{3, vector{3, 10, 30}, vector{1091, 8732, 5547}},
		{3.2, vector{0.1, 10, 35}, vector{381.5, 5743, 8828}},
	}
	hartmann6 = hartmann{
		{1, vector{10, 3, 17, 3.5, 1.7, 8}, vector{1312, 1696, 5569, 124, 8283, 5886}},
		{1.2, vector{0.05, 10, 17, 0.1, 8, 14}, vector{2329, 4135, 8307, 3736, 1004, 9991}},
		{3, vector{3, 3.5, 1.7, 10, 17, 8}, vector{2348, 1451, 3522, 2883, 3047, 6650}},
		{3.2, vector{17, 8, 0.05, 10, 0.1, 14}, vector{4047, 8828, 8732, 5743, 1091, 381}},
	}
)

func (h *hartmann) at(x vector) (f float64) {
	for _, well := range h {
		exponent := 0.0
		for i, v := range x {
			exponent += well.steepness[i] * square(v-well.centre[i]/1e4)
		}
		f -= well.depth * math.Exp(-exponent)
	}
	return f
}

var shekelWells = []struct {
	centre vector
	width  float64
}{
	{vector{4, 4, 4, 4}, 0.1}, {vector{1, 1, 1, 1}, 0.2}, {vector{8, 8, 8, 8}, 0.2}, {vector{6, 6, 6, 6}, 0.4},
	{vector{3, 7, 3, 7}, 0.4}, {vector{2, 9, 2, 9}, 0.6}, {vector{5, 5, 3, 3}, 0.3}, {vector{8, 1, 8, 1}, 0.7},
	{vector{6, 2, 6, 2}, 0.5}, {vector{7, 3.6, 7, 3.6}, 0.5},
}

func shekel(key, title string, wells int, best float64) Multimodal {
	l := landscape{key, title, 4, vector{0.5, 0, 0.8, -0.5}, vector{12, 10, 11, 12.5}, best}
	return l.of(func(x vector) (f float64) {
		for _, well := range shekelWells[:wells] {
			f -= 1 / (squaredDistance(x, well.centre) + well.width)
		}
		return f
	})
}

func rastrigin(z vector) (f float64) {
	for _, v := range z {
		f += v*v + 10 - 10*math.Cos(2*math.Pi*v)
	}
	return f
}

func ackley(z vector) float64 {
	n, ripples := float64(len(z)), 0.0
	for _, v := range z {
		ripples += math.Cos(2 * math.Pi * v)
	}
	return 20 + math.E - 20*math.Exp(-0.2*math.Sqrt(inner(z, z)/n)) - math.Exp(ripples/n)
}

func griewank(z vector) float64 {
	ripples := 1.0
	for i, v := range z {
		ripples *= math.Cos(v / math.Sqrt(float64(i+1)))
	}
	return 1 + inner(z, z)/4000 - ripples
}

// levy has its minimum at the origin: the usual wᵢ is 1 + zᵢ/4.
func levy(z vector) float64 {
	last, body := len(z)-1, 0.0
	for _, v := range z[:last] {
		body += square(v/4) * (1 + 10*square(math.Sin(math.Pi*v/4+1)))
	}
	head := square(math.Sin(math.Pi * z[0] / 4))
	tail := square(z[last]/4) * (1 + square(math.Sin(math.Pi*z[last]/2)))
	return head + tail + body
}

func schwefel(x vector) (f float64) {
	const deepest = 418.9828872724338
	for _, v := range x {
		f += deepest - v*math.Sin(math.Sqrt(math.Abs(v)))
	}
	return f
}

// michalewicz has the usual steepness, a power of 20.
func michalewicz(x vector) (f float64) {
	for i, v := range x {
		fourth := square(square(math.Sin(float64(i+1) * square(v) / math.Pi)))
		f -= math.Sin(v) * fourth * square(square(fourth))
	}
	return f
}

// gallagher is 10 less the highest of 21 random Gaussian peaks, which share their axes.
func gallagher() Multimodal {
	const n, count, summit = 6, 21, 10
	type peak struct {
		centre, steepness [n]float64 // along the axes
		logHeight         float64
	}
	l := centred("gallagher", "Gallagher's peaks", n, 5)
	rng := generator(l.key, dataSeed)
	axes, peaks := randomRotation(rng, n), make([]peak, count)
	for k := range peaks {
		axes.apply(peaks[k].centre[:], scatter(rng, n, -4, 4))
		for i := range n {
			peaks[k].steepness[i] = math.Pow(30, rng.Float64()-0.5) / 12
		}
		peaks[k].logHeight = math.Log(1.1 + 0.4*float64(k))
	}
	peaks[count-1].logHeight = math.Log(summit)

	z := make(vector, n)
	return l.of(func(x vector) float64 {
		axes.apply(z, x)
		highest := -inf
		for _, p := range peaks {
			drop := 0.0
			for i, v := range z {
				drop += p.steepness[i] * square(v-p.centre[i])
			}
			highest = max(highest, p.logHeight-drop)
		}
		return summit - math.Exp(highest)
	})
}
