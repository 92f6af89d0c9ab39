//go:build !purego

package asm

// flipSIMD exchanges the rows×cols block at lower with the transpose of the block
// at upper. Either they are one square block, or they are apart and cols is a
// multiple of 4. It checks nothing, and needs both dimensions to be positive.
//
//go:noescape
func flipSIMD(lower, upper *float64, stride, rows, cols int)
