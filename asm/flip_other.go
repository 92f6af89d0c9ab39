//go:build purego || !amd64

package asm

// The transposition in place has assembly for amd64 alone, so nothing leads here.
func flipSIMD(lower, upper *float64, stride, rows, cols int) { panic("asm: no assembly for flip") }
