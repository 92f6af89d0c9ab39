// Products writes the amd64 assembly of the vector and matrix products.
package main

//go:generate go run . -out ../../products_amd64.s

import "github.com/mmcloughlin/avo/build"

func main() {
	build.ConstraintExpr("!purego")
	build.Generate()
}
