// Package asm holds matro's SIMD kernels, their Go twins and the choice
// between them.
//
// A kernel is a method of [Kernels], which names an instruction set. It checks
// its arguments, so that the assembly never leaves the slices it was given,
// and then runs that set's code or the Go twin. The purego build tag leaves
// the twins alone.
//
// The assembly is generated. Each directory of the nested module _gen is one
// program with its own go:generate line and its own output files, and
//
//	go -C asm/_gen generate ./...
//
// runs them all.
package asm
