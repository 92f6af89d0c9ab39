//go:build !purego

package asm

import "golang.org/x/sys/cpu"

// detect returns the widest instruction set that both CPU and system support.
func detect() isa {
	x := &cpu.X86
	switch {
	case !x.HasAVX2 || !x.HasFMA || !x.HasBMI2:
		return pure
	case !x.HasAVX512F || !x.HasAVX512DQ || !x.HasAVX512VL:
		return avx2
	}
	return avx512
}
