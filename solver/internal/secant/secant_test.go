package secant_test

import (
	"math"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/secant"
	tf "github.com/matro-go/matro/solver/internal/testfunc"
	"github.com/stretchr/testify/require"
)

type vec = []float64

const rounding = 1e-12

var rule = secant.Rule{LeastCurvature: 0.2, FirstGrowth: 3, MostGrowth: 10}

func pair(s, y vec) secant.Pair {
	return secant.Pair{SS: la.Dot(s, s), SY: la.Dot(s, y), YY: la.Dot(y, y)}
}

// requireBFGS requires that u takes the identity to the textbook update of τI, for s and the change wanted.
func requireBFGS(t *testing.T, u secant.Update, s, y, wanted vec, tau float64) {
	t.Helper()
	n := len(s)
	identity, axes, inverse := la.NewMatrix(n, n), la.NewMatrix(n, n), la.NewMatrix(n, n)
	identity.SetIdentity()
	axes.SetIdentity()
	axes.Scale(u.Root)
	axes.AddOuter(1, tf.Plus(tf.Times(u.OfStep, s), u.OfChange, y), s)
	inverse.MulTrans(axes, axes)
	tf.RequireNear(t, tf.Entries(tf.ScaledBFGS(identity, tau, s, wanted)), tf.Entries(inverse), rounding, "the inverse Hessian")
	require.InEpsilon(t, 1+la.Dot(tf.Plus(tf.Times(u.OfStep, s), u.OfChange, y), s)/u.Root, u.Determinant, rounding)
	require.InEpsilon(t, math.Sqrt(la.Dot(s, wanted)), u.Length, rounding)
}

func TestAnUpdateIsBFGSOnAScaledIdentity(t *testing.T) {
	s, y := vec{1, 2, -1}, vec{2, 1, -2} // ‖s‖/‖y‖ = √(2/3)
	natural := math.Sqrt(2.0 / 3)
	requireBFGS(t, rule.Update(pair(s, y), 1, true), s, y, y, 3*natural)
	requireBFGS(t, rule.Update(pair(s, y), 1, false), s, y, y, 1)
	y = tf.Times(0.25, y)
	requireBFGS(t, rule.Update(pair(s, y), 1, false), s, y, y, 4*natural)
	y = tf.Times(0.01, y)
	requireBFGS(t, rule.Update(pair(s, y), 1000, false), s, y, y, rule.MostGrowth)
}

// A step that was longer than the quasi-Newton step has shown that the curvature may be as much lower.
func TestNegativeCurvatureIsShiftedToAShareOfTheEstimate(t *testing.T) {
	s, y := vec{2, 0}, vec{-1, 3}
	for multiple, curvature := range map[float64]float64{0.5: 0.2, 1: 0.2, 4: 0.05} {
		wanted := vec{2 * curvature, 3}
		requireBFGS(t, rule.Update(pair(s, y), multiple, true), s, y, wanted, 3*2/la.Norm(wanted))
	}
}

func TestPowellsDampingBlendsTheChangeWithTheStep(t *testing.T) {
	s, y, powell := vec{2, 0}, vec{-6, 30}, rule
	powell.Powell = true
	wanted := tf.Plus(tf.Times(0.2, y), 0.8, s)
	requireBFGS(t, powell.Update(pair(s, y), 1, false), s, y, wanted, 1)
}
