package la

import (
	"math"
	"math/bits"
)

// maxScans bounds the passes of scan. Each after the first cuts the interval to a seventh.
const maxScans = 14

// The shifts of a pass, as fractions of the interval. The first lower bound is
// much closer than the first upper bound, so that grid leans towards it (empirical).
var (
	firstGrid = [8]float64{0, 0.02, 0.05, 0.1, 0.18, 0.32, 0.56, 1}
	laterGrid = [8]float64{0, 1. / 7, 2. / 7, 3. / 7, 4. / 7, 5. / 7, 6. / 7, 1}
)

// scan solves for eight shifts at a time, one in each SIMD lane, and narrows the
// bounds to the two that enclose the multiplier. It finishes when the point where
// the chord between their solutions meets the boundary is provably good enough.
func (m *MoreSorensen) scan(p *subproblem) (Step, bool) {
	const shifts, squares, energies = 0, 1, 2
	work, y := m.shifted, p.y
	x := work[3:][:len(y)]
	limit, grid := p.radius*p.radius, &firstGrid
	// A step that passes the test of its length loses about the square of the
	// tolerance, so hold the chord's pessimistic bound near that too.
	allowed := p.tolerance
	if allowed < 0.25 {
		allowed *= 4 * allowed
	}
	leastDefinite := math.MaxFloat64
	for range maxScans {
		definite, inside := m.cholesky.kernels.SolveShifted(work, p.b.operand(), p.g, grid, p.low, p.high-p.low, limit)
		if inside&1 != 0 && p.low == 0 {
			for i := range y {
				y[i] = -x[i][0]
			}
			return Step{Decrease: work[energies][0] / 2}, true
		}
		if inside&1 != 0 || inside == 0 {
			break // rounding hides the root
		}
		in := bits.TrailingZeros8(inside) & 7
		out := (in - 1) & 7
		p.low, p.high, grid = work[shifts][out], work[shifts][in], &laterGrid
		if definite>>out&1 == 0 {
			if p.high-p.low < allowed*p.high/50 {
				break // the hard case, or near enough for iterate to finish at once
			}
			continue
		}
		if s := work[shifts][bits.TrailingZeros8(definite)&7]; s < leastDefinite {
			leastDefinite = s
		}

		// With d = x(low) − x(high), the point is x(high) + t·d. It solves the
		// system at λ = high − t·width with the residual t(1−t)·width·d.
		var dd, xd float64
		for i := range x {
			d := x[i][out] - x[i][in]
			dd += d * d
			xd += d * x[i][in]
		}
		room, width := limit-work[squares][in], p.high-p.low
		t := room / (xd + math.Sqrt(xd*xd+dd*room))
		lambda, residual := p.high-t*width, t*(1-t)*width
		energy := work[energies][in] + t*(work[energies][out]-work[energies][in])
		twice := energy + lambda*limit - residual*(xd+t*dd)
		// The decrease falls short by at most ½rᵀ(B + λI)⁻¹r.
		if t >= 0 && t <= 1 && residual*residual*dd <= allowed*twice*(lambda-leastDefinite) {
			for i := range y {
				y[i] = t*(x[i][in]-x[i][out]) - x[i][in]
			}
			return Step{Multiplier: lambda, Decrease: twice / 2, Boundary: true}, true
		}
	}
	return Step{}, false
}
