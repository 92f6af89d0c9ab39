package testset

import (
	"math"

	"github.com/matro-go/matro/bench"
)

// MoreWildFits returns Moré and Wild's instances as fits. From the residuals the recorded
// peers reach the exact minimum of two cubes, which none of them did from the sum.
func MoreWildFits() []Problem {
	problems := Fits(bench.MoreWild())
	for i, p := range problems {
		if p.Name == "cube-6" || p.Name == "cube-8" {
			problems[i].Best = 0
		}
	}
	return problems
}

// Boxed returns Moré and Wild's instances, each in a box from xᵢ − 0.7w to xᵢ + 1.5w around
// its start, for w = |xᵢ| + 0.1. Every third variable has its start as its lower bound.
// The radius is a quarter of the narrowest side.
func Boxed() []Problem {
	problems := Sums(bench.MoreWild())
	for k := range problems {
		p := &problems[k]
		p.Best, p.Radius = lowestInBox[p.Name], math.Inf(1)
		p.Name += "-boxed"
		for i, start := range p.X0 {
			width := math.Abs(start) + 0.1
			lower, upper := start-0.7*width, start+1.5*width
			if i%3 == 2 {
				lower = start
			}
			p.Lower, p.Upper = append(p.Lower, lower), append(p.Upper, upper)
			p.Radius = min(p.Radius, (upper-lower)/4)
		}
	}
	return problems
}

// lowestInBox has the lowest value that any of COBYQA, MIGRAD, BOBYQA, Nelder–Mead and L-BFGS-B found.
var lowestInBox = map[string]float64{
	"linear-full": 57.0774, "linear-full-x10": 491.6694, "linear-rank1": 2648454.179,
	"linear-rank1-x10": 316202946.899, "linear-zero": 1652714.8761, "linear-zero-x10": 187048319.2041,
	"rosenbrock": 2.1647989160498, "rosenbrock-x10": 0.5061194505567, "helical": 12.050610092486,
	"helical-x10": 0, "powell": 0.66841495646285, "powell-x10": 309.81745558373,
	"freudenstein": 90.907592328762, "freudenstein-x10": 18.60587057608, "bard": 0.16271726452303,
	"bard-x10": 83.849919470743, "kowalik": 0.00046416345615384, "meyer": 2973.6973868141,
	"watson-6": 0.80092821710587, "watson-6-x10": 109542.49792291, "watson-9": 0.63863429908439,
	"watson-9-x10": 419125.48474246, "watson-12": 1.0998869948967, "watson-12-x10": 1106965.45065,
	"box": 1013.224014449, "jennrich": 124.36218235561, "brown-dennis": 467597.79688582,
	"brown-dennis-x10": 1457648743.1012, "chebyquad-6": 0.0061354698411739, "chebyquad-7": 0.0037399687563087,
	"chebyquad-8": 0.0060140483247657, "chebyquad-9": 0.0043551899546979, "chebyquad-10": 0.0047727136963753,
	"chebyquad-11": 0.0070501632257927, "brown-linear": 0, "osborne1": 0.43971438892649,
	"osborne2": 0.15765110212966, "osborne2-x10": 27.943310660718, "bdqrtic-8": 76.010237721034,
	"bdqrtic-10": 119.13021001103, "bdqrtic-11": 136.66838105103, "bdqrtic-12": 613.57211989142,
	"cube-5": 0, "cube-6": 9.1246081198517e-08, "cube-8": 7.187405210869e-08,
	"mancino-5": 500953241.29564, "mancino-5-x10": 1666712491439.2, "mancino-8": 824832681.23449,
	"mancino-10": 1034880242.2285, "mancino-12": 1162311850.0049, "mancino-12-x10": 3723032895093.4,
	"heart": 0.026535188200191, "heart-x10": 4304.9274656503,
}
