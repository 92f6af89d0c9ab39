// Products writes the amd64 assembly of the vector and matrix products.
//
// Each kernel is one function that branches on its first argument to an
// AVX-512 body or an AVX2 body, and one piece of this program writes both.
// The callers have checked every shape, and no dimension is zero.
package main

//go:generate go run . -out ../../products_amd64.s

import "github.com/mmcloughlin/avo/build"

func main() {
	build.ConstraintExpr("!purego")
	var g generator
	g.kernel("dot", "x, y *float64, n int) (sum float64", dot)
	g.kernel("addScaled", "dst, x *float64, n int, alpha float64", elementwise(true))
	g.kernel("scale", "dst, x *float64, n int, alpha float64", elementwise(false))
	g.clampedStep()
	g.finiteStep()
	g.kernel("mulVec", "m "+matrix+", dst, x *float64", mulVec)
	g.kernel("mulTransVec", "m "+matrix+", dst, x *float64", sweep{sums: true}.emit)
	g.kernel("colDistances", "m "+matrix+", dst, x *float64", sweep{sums: true, distances: true}.emit)
	g.kernel("addOuter", "m "+matrix+", u, v *float64, alpha float64", sweep{updates: true}.emit)
	g.kernel("addOuterMulTransVec", "m "+matrix+", dst, x, u, v *float64, alpha float64", sweep{updates: true, sums: true}.emit)
	g.kernel("mul", "m "+matrix+", a *float64, rowStep, sumStep int, b *float64, bStride, terms int, add bool", mul)
	g.kernel("copy", "m, a "+matrix, copyMatrix)
	g.transpose()
	g.flip()
	build.Generate()
}
