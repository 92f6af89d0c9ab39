package asm_test

import (
	"fmt"

	"github.com/matro-go/matro/asm"
)

func ExampleKernels_MulVec() {
	// Rows lie a multiple of eight values apart.
	m := asm.Matrix{Rows: 2, Cols: 3, Stride: 8, Data: make([]float64, 16)}
	copy(m.Data[0:], []float64{1, 2, 3})
	copy(m.Data[8:], []float64{4, 5, 6})

	dst := make([]float64, 2)
	asm.Path().MulVec(&m, dst, []float64{1, 0, -2})
	fmt.Println(dst)
	// Output: [-5 -8]
}

// Every path that the CPU has can be checked against the Go twins.
func ExamplePaths() {
	x := make([]float64, 100)
	for i := range x {
		x[i] = float64(i) // whole numbers leave no rounding to differ in
	}
	var twins asm.Kernels
	agree := true
	for _, k := range asm.Paths() {
		agree = agree && k.Dot(x, x) == twins.Dot(x, x)
	}
	fmt.Println(twins, twins.Dot(x, x), agree)
	// Output: go 328350 true
}
