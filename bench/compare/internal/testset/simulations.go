package testset

import (
	"math"
	"math/rand/v2"

	"github.com/matro-go/matro/bench"
	"github.com/matro-go/matro/la"
)

// Simulations returns eight problems with a noise of their own, and a mean that is known.
func Simulations() []Random {
	return []Random{circuit(), queues(), newsvendor(), moments(), winRate(), narrowEdge(), heavyTails(), portfolio()}
}

func simulation(name string, x0 vector, radius, best float64) Random {
	return Random{Problem: Sum(bench.Problem{Name: name, X0: x0, Radius: radius, Best: best})}
}

// queues chooses the service rates of four M/M/1 queues, to balance their price against a customer's time
// there. A draw follows 25 customers from the steady state. f fails where a queue has none.
func queues() Random {
	const customers = 25
	arrivals, prices := vector{1, 2, 0.5, 1.5}, vector{1, 0.5, 3, 0.2}
	cost := func(rates vector, sojourn func(arrival, service float64) float64) (sum float64) {
		for i, service := range rates {
			if service <= arrivals[i] {
				return math.NaN()
			}
			sum += sojourn(arrivals[i], service) + prices[i]*service
		}
		return sum
	}
	p := simulation("queues", cycle(4, 5), 1, 11.57274236851)
	p.F = func(x vector) float64 {
		return cost(x, func(arrival, service float64) float64 { return 1 / (service - arrival) })
	}
	p.Draw = func(x vector, rng *rand.Rand) float64 {
		return cost(x, func(arrival, service float64) (mean float64) {
			sojourn := rng.ExpFloat64() / (service - arrival)
			for range customers {
				wait := max(0, sojourn-rng.ExpFloat64()/arrival) // Lindley's recursion
				sojourn = wait + rng.ExpFloat64()/service
				mean += sojourn / customers
			}
			return mean
		})
	}
	return p
}

// newsvendor stocks six goods against exponential demands. A unit left over costs 1, and a draw is the mean of ten days.
func newsvendor() Random {
	const days = 10
	demands, penalties := vector{5, 10, 20, 8, 30, 15}, vector{9, 4, 2, 6, 1, 3}
	p := simulation("newsvendor", cycle(6, 50), 10, 106.7356623887)
	p.Lower, p.Upper = cycle(6, 0), cycle(6, 100)
	p.F = func(stocks vector) (cost float64) {
		for i, stock := range stocks {
			short := demands[i] * math.Exp(-stock/demands[i])
			over := stock - demands[i] + short
			cost += over + penalties[i]*short
		}
		return cost
	}
	p.Draw = func(stocks vector, rng *rand.Rand) (cost float64) {
		for i, stock := range stocks {
			for range days {
				demand := demands[i] * rng.ExpFloat64()
				cost += max(stock-demand, penalties[i]*(demand-stock))
			}
		}
		return cost / days
	}
	return p
}

// moments is the method of simulated moments for a quadratic in a standard normal z, on samples of 40.
func moments() Random {
	const sample = 40
	mismatches := func(x vector, z float64) [4]float64 {
		y := x[0] + x[1]*z + x[2]*z*z
		return [4]float64{y - 1.3, (y*y - 2.51) / 3, y*z - 0.8, (y*z*z - 1.9) / 2}
	}
	p := simulation("moments", vector{0, 2, -0.5}, 0.5, 0.2472395674122)
	p.F = func(x vector) float64 {
		// A sample mean's expected square is mean² + variance/sample. Against the
		// normal density, a sum over this grid has no error but rounding.
		const step, reach = 0.5, 10.0
		var means [4]float64
		squares := 0.0
		for z := -reach; z <= reach; z += step {
			weight, at := step*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi), mismatches(x, z)
			la.AddScaled(means[:], weight, at[:])
			squares += weight * la.Dot(at[:], at[:])
		}
		bias := la.Dot(means[:], means[:])
		return bias + (squares-bias)/sample
	}
	p.Draw = func(x vector, rng *rand.Rand) float64 {
		var means [4]float64
		for range sample {
			for k, mismatch := range mismatches(x, rng.NormFloat64()) {
				means[k] += mismatch / sample
			}
		}
		return la.Dot(means[:], means[:])
	}
	return p
}

// winRate tunes five coupled settings of a player, who loses nearly always when they are far off.
func winRate() Random {
	return games(simulation("win-rate", cycle(5, 0), 0.5, 0.3100255188724), func(x vector) float64 {
		quadratic := 2*square(x[0]-0.6) + square(x[1]+x[0]/2) + square(x[2]+0.8)/2 + 3*square(x[3]-0.4*x[2])
		logOdds := quadratic + math.Exp(x[4]-0.7) - x[4] - 1.1
		return 1 / (1 + math.Exp(-logOdds))
	})
}

// narrowEdge tunes three settings that can only lower the chance of losing from 0.6 to 0.4.
func narrowEdge() Random {
	return games(simulation("narrow-edge", cycle(3, 0), 1, 0.4), func(x vector) float64 {
		return 0.6 - 0.2*math.Exp(-square(x[0]-0.5)-2*square(x[1]+0.3*x[0])-square(x[2]+0.8)/2)
	})
}

// games makes each draw one game: 1 if it is lost, and otherwise 0.
func games(p Random, chanceOfLosing func(vector) float64) Random {
	p.F = chanceOfLosing
	p.Draw = func(x vector, rng *rand.Rand) float64 {
		if rng.Float64() >= chanceOfLosing(x) {
			return 0
		}
		return 1
	}
	return p
}

// heavyTails adds Student's t, with three degrees of freedom, to a sum of tilted hyperbolas.
func heavyTails() Random {
	p := simulation("heavy-tails", vector{-1, 2, 0, -2, 1, 3}, 1, 5.499090833947)
	p.F = func(x vector) (sum float64) {
		for i, v := range x {
			next := x[(i+1)%len(x)]
			u := float64(i+1) * (v - 0.7*next - 0.3)
			sum += math.Hypot(1, u) + 0.4*u
		}
		return sum
	}
	p.Draw = func(x vector, rng *rand.Rand) float64 {
		normal := rng.NormFloat64()
		chiSquared := square(rng.NormFloat64()) + 2*rng.ExpFloat64()
		return p.F(x) + 0.3*normal/math.Sqrt(chiSquared/3)
	}
	return p
}

// portfolio holds eight assets, with one common risk, to minimise the mean of exp(−return) over 20 scenarios.
// Its minimum is on several bounds.
func portfolio() Random {
	const scenarios, ownRisk = 20, 0.35
	returns := vector{0.30, 0.02, 0.16, -0.05, 0.12, 0.20, 0.01, 0.10}
	exposures := vector{0.2, 0.3, 0.2, 0.1, 0.1, 0.3, 0.25, 0.05}
	risk := func(x vector) float64 { return math.Hypot(la.Dot(exposures, x), ownRisk*la.Norm(x)) }
	p := simulation("portfolio", cycle(8, 0.5), 0.25, 0.7177803036939)
	p.Lower, p.Upper = cycle(8, 0), cycle(8, 1)
	p.F = func(x vector) float64 { return math.Exp(square(risk(x))/2 - la.Dot(returns, x)) }
	p.Draw = func(x vector, rng *rand.Rand) (sum float64) {
		mean, deviation := la.Dot(returns, x), risk(x)
		for range scenarios {
			sum += math.Exp(-mean - deviation*rng.NormFloat64())
		}
		return sum / scenarios
	}
	return p
}
