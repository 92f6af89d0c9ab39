package testset

import (
	"math"
	"slices"
)

// MultimodalConstrained returns 5 problems with constraints, in 2 to 15 variables.
func MultimodalConstrained() []Multimodal {
	return []Multimodal{g08(), keaneBump(), pointPacking(), haverlyPooling(), valvePointDispatch()}
}

// g08 has that name among the CEC 2006 problems. Here f is a hundred times as large.
func g08() Multimodal {
	p := landscape{"g8", "G08", 2, vector{0.1}, vector{10}, -9.5825041418}.of(func(x vector) float64 {
		return -100 * cube(math.Sin(2*math.Pi*x[0])/x[0]) * math.Sin(2*math.Pi*x[1]) / (x[0] + x[1])
	})
	p.Ranges = nonpositive(2)
	p.Constraints = func(x vector) vector { return vector{square(x[0]) - x[1] + 1, 1 - x[0] + square(x[1]-4)} }
	return p
}

// keaneBump states its bound on the variables' product in logarithms.
func keaneBump() Multimodal {
	p := landscape{"bump", "Keane's bump", 5, vector{0.1}, vector{10}, -0.634448687}.of(func(x vector) float64 {
		fourthPowers, product, weighted := 0.0, 1.0, 0.0
		for i, v := range x {
			wave := square(math.Cos(v))
			fourthPowers += square(wave)
			product *= wave
			weighted += float64(i+1) * v * v
		}
		return -math.Abs(fourthPowers-2*product) / math.Sqrt(weighted)
	})
	p.Ranges = slices.Concat(nonnegative(1), nonpositive(1))
	p.Constraints = func(x vector) vector {
		logProduct := 0.0
		for _, v := range x {
			logProduct += math.Log(v)
		}
		return vector{logProduct - math.Log(0.75), total(x) - 37.5}
	}
	return p
}

// pointPacking spreads points in the unit square. The last variable is their least separation.
func pointPacking() Multimodal {
	const points, separation, pairs = 7, 14, 21
	l := landscape{"packing", "point packing", 2*points + 1, vector{0}, vector{1}, -0.535898384866}
	p := l.of(func(x vector) float64 { return -x[separation] })
	p.Ranges = nonnegative(pairs)
	p.Constraints = func(x vector) vector {
		clearances := make(vector, 0, pairs)
		for i := range points {
			for j := range i {
				clearances = append(clearances, squaredDistance(point(x, 2, i), point(x, 2, j))-square(x[separation]))
			}
		}
		return clearances
	}
	return p
}

// haverlyPooling blends products X and Y from a pool of feeds A and B, and from a direct feed.
func haverlyPooling() Multimodal {
	const feedA, feedB, pooledX, pooledY, directX, directY, sulphur = 0, 1, 2, 3, 4, 5, 6
	products := func(x vector) (madeX, madeY float64) { return x[pooledX] + x[directX], x[pooledY] + x[directY] }
	l := landscape{"pooling", "Haverly's pooling", 7, vector{0, 0, 0, 0, 0, 0, 1}, vector{300, 300, 100, 200, 100, 200, 3}, -750}
	p := l.of(func(x vector) float64 {
		madeX, madeY := products(x)
		return 6*x[feedA] + 13*x[feedB] + 10*(x[directX]+x[directY]) - 9*madeX - 15*madeY
	})
	p.Ranges = slices.Concat(zero(2), nonpositive(4))
	p.Constraints = func(x vector) vector {
		madeX, madeY := products(x)
		return vector{
			x[feedA] + x[feedB] - x[pooledX] - x[pooledY], // the pool's balances
			x[sulphur]*(x[pooledX]+x[pooledY]) - 3*x[feedA] - x[feedB],
			x[sulphur]*x[pooledX] + 2*x[directX] - 2.5*madeX, // quality
			x[sulphur]*x[pooledY] + 2*x[directY] - 1.5*madeY,
			madeX - 100, // demand
			madeY - 200,
		}
	}
	return p
}

// valvePointDispatch shares a load among generators, whose quadratic costs have a smooth valve-point ripple.
func valvePointDispatch() Multimodal {
	lower, upper := vector{100, 50, 80, 50, 50, 50}, vector{500, 200, 300, 150, 200, 120}
	p := landscape{"valves", "valve-point dispatch", 6, lower, upper, 10091.2839277}.of(func(x vector) (cost float64) {
		for i, power := range x {
			unit := float64(i)
			fuel := (7+0.9*unit)*power + (0.007+0.0005*unit)*square(power)
			cost += fuel + (300-30*unit)*square(math.Sin((0.035+0.008*unit)*(power-50)))
		}
		return cost
	})
	p.Linear = rows{equalTo(cycle(6, 1), 1000)}
	return p
}
