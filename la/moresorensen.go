package la

import (
	"errors"
	"math"
	"unsafe"

	"github.com/matro-go/matro/asm"
)

// The arguments that [MoreSorensen.Solve] refuses.
var (
	errRadius    = errors.New("la: the radius is negative, and must be at least 0")
	errTolerance = errors.New("la: MoreSorensen.Tolerance is outside [0, 1), and must lie in it")
)

const (
	defaultTolerance = 1e-12
	// leastTolerance is what rounding allows.
	leastTolerance = 1e-14
	// Up to this order a solve takes milliseconds.
	mostUnpolledOrder = 200
)

// Step describes a solution y of the trust-region subproblem.
type Step struct {
	Multiplier float64 // λ ≥ 0, with (B + λI)y ≈ −g and B + λI positive semidefinite
	Decrease   float64 // −(gᵀy + ½yᵀBy) ≥ 0
	Boundary   bool    // ‖y‖ is the radius, to rounding
	Hard       bool    // y needed a direction of least curvature to reach the boundary
}

// MoreSorensen solves the trust-region subproblem: it minimises gᵀy + ½yᵀBy over
// ‖y‖ ≤ radius, for any symmetric B. The package documentation has the method.
type MoreSorensen struct {
	// Tolerance, in [0, 1), is the relative error allowed in the length of
	// (B + λI)⁻¹g before it is brought to the boundary, or in the decrease
	// where the step is a combination of two vectors, as in the hard case.
	// Either way the decrease is at least 1 − Tolerance times the greatest
	// possible. Zero means 1e-12.
	Tolerance float64
	// Poll is called between the factorizations of a large problem.
	Poll Poll

	cholesky Cholesky
	eigen    Eigen
	x, w, z  []float64
	shifted  [][8]float64 // the workspace of asm.Kernels.SolveShifted, if it pays
}

// NewMoreSorensen returns the workspace for problems in n variables.
func NewMoreSorensen(n int) *MoreSorensen {
	rows, lines := eigenRows(n)+3, 0
	if n > 2 {
		rows += choleskyRows(n)
		if n <= asm.Path().ShiftedOrder() {
			lines = 3 + n*(n+3)/2
			rows += lines*line/padded(n) + 1
		}
	}
	mem := newWorkspace(rows, n)
	m := &MoreSorensen{eigen: mem.eigen(n), x: mem.Vector(n), w: mem.Vector(n), z: mem.Vector(n)}
	if n > 2 {
		m.cholesky = mem.cholesky(n)
	}
	if lines > 0 {
		m.shifted = unsafe.Slice((*[8]float64)(mem.take(lines*line)), lines)
	}
	return m
}

// subproblem holds the arguments of one solve, and what is known of its multiplier.
type subproblem struct {
	y, g              []float64
	b                 *Matrix
	radius, tolerance float64
	low, high         float64 // bounds on the multiplier
}

// moderate reports whether a square is so near 1 that a product of six such
// roots is safe from overflow and underflow. It is false for NaN.
func moderate(square float64) bool { return square > 1e-60 && square < 1e60 }

// Solve writes the minimiser to y, which may share memory with g or b. B is the
// symmetric matrix given by the upper triangle of b. Guess is an estimate of the
// multiplier, such as that of a nearby problem; any value is safe, even NaN.
//
// The result depends on the arguments and Tolerance alone, and ‖y‖ ≤ radius always
// holds. A multiplier or decrease too large for a float64 is +Inf. A non-finite b,
// g or radius gives [ErrNotFinite]. After any error y is zero.
func (m *MoreSorensen) Solve(y []float64, b *Matrix, g []float64, radius, guess float64) (Step, error) {
	n := len(m.x)
	if n > mostUnpolledOrder {
		m.eigen.Poll = m.Poll
	}
	checkOrder(b, n)
	checkLengths(y, g, n)
	tolerance := m.Tolerance
	if !(tolerance >= leastTolerance && tolerance < 1) {
		if !(tolerance >= 0 && tolerance < 1) {
			clear(y)
			return Step{}, errTolerance
		}
		if tolerance = leastTolerance; m.Tolerance == 0 {
			tolerance = defaultTolerance
		}
	}
	// Aiming a little short keeps y inside the ball despite rounding.
	target := radius * (1 - float64(n+4)*epsilon)
	if radius > 1e-30 && radius < 1e30 {
		if n == 2 {
			if step, ok := solvePlane((*[2]float64)(y), b, (*[2]float64)(g), target, tolerance); ok {
				return step, nil
			}
		} else if n > 2 {
			p := subproblem{y: y, g: g, b: b, radius: target, tolerance: tolerance}
			if step, ok := m.solveByFactors(&p, guess); ok {
				return step, nil
			}
		}
	}
	var step Step
	var err error
	// Every route writes y only after its last look at g and b.
	clear(m.z)
	switch {
	case !isFinite(radius) || !isFinite(maxAbs(g)):
		err = ErrNotFinite
	case radius < 0:
		err = errRadius
	default:
		step, err = m.solveBySpectrum(m.z, b, g, target)
	}
	copy(y, m.z)
	return step, err
}

// solveByFactors bounds the multiplier and finds it with Cholesky factorizations.
// It declines extreme scales, and problems where rounding stalls the iteration.
func (m *MoreSorensen) solveByFactors(p *subproblem, guess float64) (Step, bool) {
	gg, gbg, trace, squares := m.cholesky.kernels.Moments(p.b.operand(), p.g)
	if !moderate(gg) || !(squares < 1e60) {
		return Step{}, false
	}
	// With s = ‖g‖/radius, λ ≥ s − gᵀBg/gᵀg by Jensen's inequality, and
	// λ ≤ s − λmin. No eigenvalue lies more than √(n−1) standard deviations below
	// the mean. The margins make both bounds strict.
	n := float64(len(p.g))
	slope, mean := math.Sqrt(gg)*(1/p.radius), trace*(1/n)
	spread := math.Sqrt(((1+1e-10)*squares - mean*trace + tiny) * (1 - 1/n))
	p.low = positive(0.999*slope - gbg/gg)
	p.high = positive(1.001*slope - mean + spread)
	if m.shifted != nil {
		if step, ok := m.scan(p); ok {
			return step, true
		}
	}
	return m.iterate(p, guess)
}

// positive returns x if x > 0, and 0 otherwise. The choice is too even to
// predict, so it is made without a branch.
func positive(x float64) float64 { return (x + math.Abs(x)) / 2 }
