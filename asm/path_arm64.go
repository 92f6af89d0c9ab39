//go:build !purego

package asm

// detect returns pure: the products have no NEON assembly.
func detect() isa { return pure }
