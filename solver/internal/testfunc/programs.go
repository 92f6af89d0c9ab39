package testfunc

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/constraint"
)

// Program is a problem with constraints, and its solution. There, the
// objective's gradient plus the multiples of the constraints' and the rows' is zero.
type Program struct {
	Name string
	Setup
	Solution, Multipliers, RowMultipliers vec
}

// SquaredNorm is the one constraint value ‖x‖².
func SquaredNorm(x vec) vec { return vec{la.Dot(x, x)} }

// Programs returns problems that are built from their optimality conditions.
func Programs() []Program {
	inf, b := math.Inf(1), NewBowl(3, 10, 1)
	b.Center = vec{2, 1, 2} // ‖x‖² is 9 there, with the gradient 2x
	sum, sphere := vec{1, 1, 1}, Times(2, b.Center)
	onSphere := func(name string, start vec, lower, upper, multiplier float64) Program {
		s := Setup{Start: start, F: b.Tilted(Times(-multiplier, sphere)), Constraints: SquaredNorm, Ranges: []constraint.Range{{Lower: lower, Upper: upper}}}
		return Program{Name: name, Setup: s, Solution: b.Center, Multipliers: vec{multiplier}}
	}
	onPlane := func(name string, start vec, lower, upper, multiplier float64) Program {
		s := Setup{Start: start, F: b.Tilted(Times(-multiplier, sum)), Rows: []constraint.Row{{Coefficients: sum, Lower: lower, Upper: upper}}}
		return Program{Name: name, Setup: s, Solution: b.Center, RowMultipliers: vec{multiplier}}
	}
	both := onSphere("a ball, a row and a bound", vec{0, 0, 0}, -inf, 9, 1)
	both.F = b.Tilted(Plus(Plus(Times(-1, sphere), -3, sum), -2, vec{1, 0, 0}))
	both.Rows, both.RowMultipliers, both.Upper = []constraint.Row{{Coefficients: sum, Lower: -inf, Upper: 5}}, vec{3}, vec{2, inf, inf}
	return []Program{
		onSphere("an equality", vec{1, -1, 0.5}, 9, 9, 2),
		onSphere("an equality from afar", vec{20, 30, -10}, 9, 9, 2),
		onSphere("an upper end", vec{0, 0, 0.5}, -inf, 9, 1.5),
		onSphere("a lower end", vec{3, 2, 3}, 9, inf, -0.25),
		onSphere("an idle constraint", vec{4, 4, 4}, -inf, 16, 0),
		onPlane("a linear equality", vec{5, 0, 0}, 5, 5, 0),
		onPlane("a row's upper end", vec{0, 0, 0}, -inf, 5, 3),
		onPlane("a row that is left", vec{6, 0, 0}, -inf, 6, 0),
		both,
	}
}
