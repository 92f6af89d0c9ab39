//go:build purego || !(amd64 || arm64)

package asm

// This build has the Go twins alone, so no value of Kernels leads here.

const noAssembly = "asm: this build has no assembly"

func dotSIMD(isa, *float64, *float64, int) float64           { panic(noAssembly) }
func addScaledSIMD(isa, *float64, *float64, int, float64)    { panic(noAssembly) }
func scaleSIMD(isa, *float64, *float64, int, float64)        { panic(noAssembly) }
func mulVecSIMD(isa, *Matrix, *float64, *float64)            { panic(noAssembly) }
func mulTransVecSIMD(isa, *Matrix, *float64, *float64)       { panic(noAssembly) }
func colDistancesSIMD(isa, *Matrix, *float64, *float64)      { panic(noAssembly) }
func addOuterSIMD(isa, *Matrix, *float64, *float64, float64) { panic(noAssembly) }
func copySIMD(_ isa, _, _ *Matrix)                           { panic(noAssembly) }
func transposeSIMD(_, _ *Matrix)                             { panic(noAssembly) }

func finiteStepSIMD(_ isa, _, _, _ *float64, _ int, _, _, _ float64) { panic(noAssembly) }

func clampedStepSIMD(_ isa, _, _, _, _, _ *float64, _ int, _ float64) { panic(noAssembly) }

func addOuterMulTransVecSIMD(_ isa, _ *Matrix, _, _, _, _ *float64, _ float64) {
	panic(noAssembly)
}

func mulSIMD(isa, *Matrix, *float64, int, int, *float64, int, int, bool) { panic(noAssembly) }
