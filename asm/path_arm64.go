//go:build !purego

package asm

// detect returns neon, which Go requires of every arm64 CPU.
func detect() isa { return neon }
