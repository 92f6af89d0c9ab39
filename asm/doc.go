// Package asm holds matro's SIMD kernels, their Go twins and the choice
// between them. Most programs want package la, which owns its memory and calls
// these kernels.
//
// # Paths
//
// A kernel is a method of [Kernels], a value that names one instruction set:
// AVX-512, AVX2 with FMA, NEON, or plain Go. [Path] returns the fastest that the
// CPU allows, and [Paths] all of them, so one process can test each against
// the Go twins. The build tag purego leaves only the twins, and
// GODEBUG=cpu.avx512f=off turns AVX-512 off. Where a set has no assembly for a
// kernel, or the operands are too small to repay a call, Go code runs.
//
// # Safety
//
// A kernel panics if the shapes of its operands do not agree, and never touches
// memory outside the slices that it was given. Vectors need no alignment. No
// kernel allocates.
//
// # Shared memory
//
// Operands that are only read may always overlap. Where a kernel lets its
// destination share memory with an operand, the result is that of the operands as
// they were at the call. Any other overlap panics before anything is written, at
// every size and on every path. The padding of a destination is part of it.
//
// # Preemption
//
// The runtime cannot interrupt assembly, so a long call would hold up the garbage
// collector, and with it every goroutine. Kernels cut large operands into pieces
// that take well under a millisecond, with a preemption point between them.
//
// # Rounding
//
// Paths differ in the order of their sums and in their use of fused
// multiply-adds. Barring overflow and underflow, a sum of n products is within
//
//	(n+2) ε Σ|xᵢyᵢ|,  ε = 2⁻⁵²,
//
// of the exact one on each path. On one path, the same values and strides give the
// same bits, wherever they lie in memory, unless the destination overlaps an operand.
//
// # Generation
//
// Each directory of the nested module _gen is a program that writes assembly, and
//
//	go -C asm/_gen generate ./...
//
// runs them all. The script .ci/generated fails if their output is stale.
package asm
