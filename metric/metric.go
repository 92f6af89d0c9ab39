package metric

import (
	"fmt"
	"math"

	"github.com/matro-go/matro/la"
)

// Metric is a symmetric positive definite matrix M, kept as a factor R with
// M = RᵀR and its inverse. Methods that only read it are safe for concurrent
// use. A destination may share memory with another argument, as in
// m.ToInduced(x, x).
//
// A metric prints as M, and survives encoding/json and encoding/gob.
type Metric struct {
	factor, inverse *la.Matrix
}

// New returns the Euclidean metric in n variables.
func New(n int) *Metric {
	memory := la.NewArena(2*n, n)
	made := &struct {
		Metric
		factors [2]la.Matrix
	}{factors: [2]la.Matrix{memory.Matrix(n, n), memory.Matrix(n, n)}}
	m := &made.Metric
	m.factor, m.inverse = &made.factors[0], &made.factors[1]
	for i := range n {
		m.factor.Set(i, i, 1)
		m.inverse.Set(i, i, 1)
	}
	return m
}

// FromMatrix returns the metric of the symmetric positive definite matrix a.
func FromMatrix(a *la.Matrix) (*Metric, error) {
	chol := la.NewCholesky(a.Rows())
	if err := chol.Factorize(a); err != nil {
		return nil, fmt.Errorf("metric: the matrix must be finite and positive definite: %w", err)
	}
	m := New(a.Rows())
	chol.Factor(m.factor)
	chol.InverseFactor(m.inverse)
	return m, nil
}

// Dim returns the number of variables.
func (m *Metric) Dim() int {
	if m.factor == nil {
		return 0
	}
	return m.factor.Rows()
}

// SetIdentity makes m the Euclidean metric.
func (m *Metric) SetIdentity() {
	m.factor.SetIdentity()
	m.inverse.SetIdentity()
}

// Copy makes m equal to src, which has the same dimension.
func (m *Metric) Copy(src *Metric) {
	m.factor.Copy(src.factor)
	m.inverse.Copy(src.inverse)
}

// Clone returns a copy of m that shares no memory with it.
func (m *Metric) Clone() *Metric {
	c := New(m.Dim())
	c.Copy(m)
	return c
}

// Factor returns R, which is not triangular in general. It is m's own memory:
// whoever changes it must change [Metric.InverseFactor] to match.
func (m *Metric) Factor() *la.Matrix { return m.factor }

// InverseFactor returns R⁻¹, which is m's own memory.
func (m *Metric) InverseFactor() *la.Matrix { return m.inverse }

// Matrix sets dst = M. It panics if dst is [Metric.Factor].
func (m *Metric) Matrix(dst *la.Matrix) { dst.MulTrans(m.factor, m.factor) }

// Norm returns ‖s‖_M = √(sᵀMs).
func (m *Metric) Norm(s []float64) (norm float64) {
	for i := range m.Dim() {
		norm = math.Hypot(norm, la.Dot(m.factor.Row(i), s))
	}
	return norm
}

// DualNorm returns √(gᵀM⁻¹g), the largest gᵀs with ‖s‖_M ≤ 1.
func (m *Metric) DualNorm(g []float64) (norm float64) {
	if len(g) != m.Dim() {
		panic(fmt.Sprintf("metric: a vector of length %d in %d variables", len(g), m.Dim()))
	}
	for j := range g {
		sum := 0.0
		for i, v := range g {
			sum += v * m.inverse.At(i, j)
		}
		norm = math.Hypot(norm, sum)
	}
	return norm
}

// ToInduced sets y = Rs, so that ‖y‖₂ = ‖s‖_M.
func (m *Metric) ToInduced(y, s []float64) { m.factor.MulVec(y, s) }

// FromInduced sets s = R⁻¹y.
func (m *Metric) FromInduced(s, y []float64) { m.inverse.MulVec(s, y) }

// GradientToInduced sets dst = R⁻ᵀg.
func (m *Metric) GradientToInduced(dst, g []float64) { m.inverse.MulTransVec(dst, g) }

// GradientFromInduced sets dst = Rᵀg.
func (m *Metric) GradientFromInduced(dst, g []float64) { m.factor.MulTransVec(dst, g) }

// HessianToInduced sets dst = R⁻ᵀhR⁻¹ and overwrites work. Any of the three may be
// the same matrix. It panics if work is one of m's factors.
func (m *Metric) HessianToInduced(dst, h, work *la.Matrix) {
	m.checkWork(work)
	work.Mul(h, m.inverse)
	dst.MulTrans(m.inverse, work)
}

// HessianFromInduced sets dst = RᵀbR and overwrites work. Any of the three may be
// the same matrix. It panics if work is one of m's factors.
func (m *Metric) HessianFromInduced(dst, b, work *la.Matrix) {
	m.checkWork(work)
	work.Mul(b, m.factor)
	dst.MulTrans(m.factor, work)
}

func (m *Metric) checkWork(work *la.Matrix) {
	if work == m.factor || work == m.inverse {
		panic("metric: work is one of the metric's factors, and must be another matrix")
	}
}
