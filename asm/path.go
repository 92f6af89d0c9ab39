package asm

// isa names an instruction set. The generated assembly knows these values.
type isa uint8

const (
	pure isa = iota
	avx2
	avx512
	neon
)

// Kernels is one path through the package: every kernel, in one instruction
// set. The zero value is the Go twins. The only other values are those that
// [Path] and [Paths] return, so none can run an instruction that the CPU lacks.
type Kernels struct{ isa isa }

// fastest is set once, before main starts.
var fastest = Kernels{detect()}

// Path returns the path in use: the fastest that the CPU and the build allow.
func Path() Kernels { return fastest }

// Paths returns every path that the CPU and the build allow. The Go twins come
// first and [Path] comes last.
func Paths() []Kernels {
	switch fastest.isa {
	case pure:
		return []Kernels{fastest}
	case avx512:
		return []Kernels{{pure}, {avx2}, fastest}
	}
	return []Kernels{{pure}, fastest}
}

// String returns "go", "avx2", "avx512" or "neon".
func (k Kernels) String() string {
	return [...]string{pure: "go", avx2: "avx2", avx512: "avx512", neon: "neon"}[k.isa]
}
