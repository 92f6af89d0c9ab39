// Package jacobian keeps the linear model of a fit's residuals, as their differences over
// a step in each free variable. A point is given by t, its offset from the centre in those
// steps. With the differences as the columns of D, the objective changes by about
//
//	2 Slopesᵀt + tᵀ Gram t,  Slopes = Dᵀr + ½ Terms,  Gram = DᵀD.
//
// Forming DᵀD squares the condition number, but the differences have lost more by then.
package jacobian

import (
	"math"

	"github.com/matro-go/matro/asm"
	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/memory"
	"github.com/matro-go/matro/solver/internal/space"
)

// Model is that linear model. Its vectors of residuals are padded with zeros to whole cache
// lines, which the kernels take fastest.
type Model struct {
	// F is the plain term at the centre, and Squares the sum of the squared residuals.
	F, Squares float64
	// Steps holds each step in the user's units, and Terms the change of F over it.
	Steps, Terms, Slopes []float64
	Gram                 *la.Matrix
	// Miss is what [Model.Compare] found, and free for any use until then.
	Miss []float64

	kernels asm.Kernels
	count   int // of residuals
	// The first row is the centre's residuals, and the others are the columns of D.
	rows asm.Matrix
	work []float64
}

// New returns a model of m residuals in n variables.
func New(n, m int, mem *memory.Arena) Model {
	const line = 8
	stride := (m + line - 1) &^ (line - 1)
	data := mem.Vector((n + 2) * stride)
	j := Model{
		Gram: mem.Matrix(n, n), Miss: data[:stride:stride], count: m, kernels: asm.Path(),
		rows: asm.Matrix{Rows: n + 1, Cols: stride, Stride: stride, Data: data[stride:]},
	}
	mem.Carve(n+1, &j.Steps, &j.Terms, &j.Slopes, &j.work)
	j.Steps, j.Terms, j.Slopes = j.Steps[:n], j.Terms[:n], j.Slopes[:n]
	return j
}

// Residuals returns those at the centre.
func (j *Model) Residuals() []float64 { return j.rows.Data[:j.rows.Cols] }

// Column returns the differences over step k. [Model.Enter] must follow a change.
func (j *Model) Column(k int) []float64 { return j.rows.Data[(k+1)*j.rows.Stride:][:j.rows.Cols] }

// Center makes v the values at the centre. Slopes is out of date afterwards.
func (j *Model) Center(v *descent.Values) {
	copy(j.Residuals(), v.Residuals)
	j.F, j.Squares = v.F, la.Dot(j.Residuals(), j.Residuals())
}

// Difference sets dst to the residuals of v less those at the centre.
func (j *Model) Difference(dst []float64, v *descent.Values) {
	copy(dst, v.Residuals)
	for i := j.count; i < len(dst); i++ {
		dst[i] = 0 // a failure may have left NaN
	}
	la.AddScaled(dst, -1, j.Residuals())
}

// Enter takes in column k, after all earlier ones. It costs one pass over them, so
// no call has to form the whole of Gram.
func (j *Model) Enter(k int, step, term float64) {
	leading, products := j.rows, j.work[:k+2]
	leading.Rows = k + 2
	j.kernels.MulVec(&leading, products, j.Column(k))
	j.Steps[k], j.Terms[k], j.Slopes[k] = step, term, products[0]+term/2
	row := j.Gram.Row(k)
	for i, v := range products[1:] {
		row[i] = v
		j.Gram.Set(i, k, v)
	}
}

// HasTerm reports whether F varies.
func (j *Model) HasTerm() bool {
	for _, term := range j.Terms {
		if term != 0 {
			return true
		}
	}
	return false
}

// Compare sets Miss to the model's error in the residuals at t, where the values are v. It
// returns its error in F.
func (j *Model) Compare(t []float64, v *descent.Values) (term float64) {
	j.work[0] = -1
	for k, t := range t {
		j.work[1+k] = -t
	}
	j.kernels.MulTransVec(&j.rows, j.Miss, j.work)
	la.AddScaled(j.Miss[:j.count], 1, v.Residuals)
	return v.F - j.F - la.Dot(j.Terms, t)
}

// Project sets dst = Dᵀe, and returns rᵀe.
func (j *Model) Project(dst, e []float64) float64 {
	j.kernels.MulVec(&j.rows, j.work, e)
	copy(dst, j.work[1:])
	return j.work[0]
}

// Correct adds Miss·uᵀ to D, and moves the centre to the values v. It takes projected =
// DᵀMiss and square = ‖Miss‖², and overwrites the first.
func (j *Model) Correct(u, projected []float64, square float64, v *descent.Values) {
	columns := j.rows
	columns.Rows, columns.Data = len(u), columns.Data[columns.Stride:]
	j.kernels.AddOuter(&columns, 1, u, j.Miss)
	la.AddScaled(projected, square/2, u)
	j.Gram.AddOuter(1, u, projected)
	j.Gram.AddOuter(1, projected, u)
	j.Move(v)
}

// Move moves the centre to the values v, and keeps D.
func (j *Model) Move(v *descent.Values) {
	copy(j.Residuals(), v.Residuals)
	j.F, j.Squares = v.F, j.Project(j.Slopes, j.Residuals())
	la.AddScaled(j.Slopes, 0.5, j.Terms)
}

// Size returns about how large the terms are that cancel in the residuals at x, which
// sets their rounding errors.
func (j *Model) Size(p *space.Space, x []float64) float64 {
	sum := j.Squares
	for k, i := range p.Free {
		steps := x[i] / j.Steps[k]
		sum += j.Gram.At(k, k) * steps * steps
	}
	return math.Sqrt(sum)
}

// Derive sets the objective's gradient and Gauss–Newton Hessian over all variables, and
// reports whether they are finite.
func (j *Model) Derive(p *space.Space, gradient []float64, hessian *la.Matrix) bool {
	clear(gradient)
	hessian.Zero()
	for k, i := range p.Free {
		gradient[i] = 2 * j.Slopes[k] / j.Steps[k]
		for l, v := range j.Gram.Row(k)[:k+1] {
			v = 2 * v / j.Steps[k] / j.Steps[l]
			hessian.Set(i, p.Free[l], v)
			hessian.Set(p.Free[l], i, v)
		}
		if !space.Finite(gradient[i]) || !space.Finite(hessian.At(i, i)) {
			return false
		}
	}
	return true
}

// Code moves the model.
func (j *Model) Code(c *codec.Codec) {
	c.Numbers(&j.F, &j.Squares)
	c.Vectors(j.Steps, j.Terms, j.Slopes, j.Residuals()[:j.count])
	c.Matrix(j.Gram)
	for k := range j.Steps {
		c.Vectors(j.Column(k)[:j.count])
	}
}
