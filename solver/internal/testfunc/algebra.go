package testfunc

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/axes"
)

// Gaussian returns n standard normal numbers.
func Gaussian(n int, seed uint64) vec {
	rng, x := rand.New(rand.NewPCG(seed, 19)), make(vec, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// Plus returns x + t·y.
func Plus(x vec, t float64, y vec) vec {
	sum := slices.Clone(x)
	la.AddScaled(sum, t, y)
	return sum
}

// Minus returns x − y.
func Minus(x, y vec) vec { return Plus(x, -1, y) }

// Times returns t·x.
func Times(t float64, x vec) vec { return Plus(make(vec, len(x)), t, x) }

// Apply returns Ax.
func Apply(a *la.Matrix, x vec) vec {
	y := make(vec, a.Rows())
	a.MulVec(y, x)
	return y
}

// Entries returns those of a, row by row.
func Entries(a *la.Matrix) (all vec) {
	for i := range a.Rows() {
		all = append(all, a.Row(i)...)
	}
	return all
}

// Inverse returns A⁻¹, which must exist.
func Inverse(a *la.Matrix) *la.Matrix {
	inverse := la.NewMatrix(a.Rows(), a.Rows())
	inverse.Copy(a)
	if err := inverse.Invert(); err != nil {
		panic(err)
	}
	return inverse
}

// InverseHessian returns SᵀS for the axes S.
func InverseHessian(a *axes.Axes) *la.Matrix {
	w := la.NewMatrix(len(a.At), len(a.At))
	for j := range a.At {
		w.AddOuter(a.Size*a.Size, a.Row(j), a.Row(j))
	}
	return w
}

// ScaledBFGS returns (I − ρsyᵀ) τW (I − ρysᵀ) + ρssᵀ for ρ = 1/sᵀy, which is the BFGS update of
// the inverse Hessian τW.
func ScaledBFGS(w *la.Matrix, tau float64, s, y vec) *la.Matrix {
	next, rho, wy := la.NewMatrix(len(s), len(s)), 1/la.Dot(s, y), Times(tau, Apply(w, y))
	next.Copy(w)
	next.Scale(tau)
	next.AddOuter(-rho, s, wy)
	next.AddOuter(-rho, wy, s)
	next.AddOuter(rho*rho*la.Dot(y, wy)+rho, s, s)
	return next
}

// RequireNear requires ‖got − want‖ ≤ share·‖want‖, which NaN fails.
func RequireNear(t testing.TB, want, got vec, share float64, what string) {
	t.Helper()
	if miss := la.Norm(Minus(got, want)); !(miss <= share*la.Norm(want)) {
		t.Fatalf("%s is off by a share of %.2g, must be within %.2g:\n got %.8g\nwant %.8g", what, miss/la.Norm(want), share, got, want)
	}
}

// Bowl is the quadratic ½(x − Center)ᵀHessian(x − Center).
type Bowl struct {
	Hessian *la.Matrix
	Center  vec
}

// NewBowl returns one with the Hessian of [Rotated], and a random centre.
func NewBowl(n int, condition float64, seed uint64) Bowl {
	b, f := Bowl{la.NewMatrix(n, n), Gaussian(n, seed)}, Rotated(n, condition, seed)
	for i := range n {
		for j := range n {
			u, v := make(vec, n), make(vec, n)
			u[i], v[j] = 1, 1
			b.Hessian.Set(i, j, f(Plus(u, 1, v))-(f(u)+f(v)))
		}
	}
	return b
}

// Value returns the value at x.
func (b Bowl) Value(x vec) float64 { return la.Dot(Minus(x, b.Center), b.Gradient(x)) / 2 }

// Gradient returns the gradient at x.
func (b Bowl) Gradient(x vec) vec { return Apply(b.Hessian, Minus(x, b.Center)) }

// Tilted returns the bowl plus the linear term that gives it the given gradient at its centre.
func (b Bowl) Tilted(gradient vec) func(vec) float64 {
	return func(x vec) float64 { return b.Value(x) + la.Dot(gradient, Minus(x, b.Center)) }
}

// LinearFit is the residuals Jx − Data.
type LinearFit struct {
	Jacobian *la.Matrix
	Data     vec
}

// NewLinearFit returns m random residuals in n variables.
func NewLinearFit(m, n int, seed uint64) LinearFit {
	l, numbers := LinearFit{Jacobian: la.NewMatrix(m, n)}, Gaussian(m*n+m, seed)
	for i := range m {
		copy(l.Jacobian.Row(i), numbers[i*n:])
	}
	l.Data = numbers[m*n:]
	return l
}

// Residuals returns those at x.
func (l LinearFit) Residuals(x vec) vec { return Minus(Apply(l.Jacobian, x), l.Data) }

// Bowl returns the sum of their squares less its minimum, by the normal equations.
func (l LinearFit) Bowl() Bowl {
	n := l.Jacobian.Cols()
	h, right := la.NewMatrix(n, n), make(vec, n)
	h.MulTrans(l.Jacobian, l.Jacobian)
	l.Jacobian.MulTransVec(right, l.Data)
	center := Apply(Inverse(h), right)
	h.Scale(2)
	return Bowl{h, center}
}
