// Package minpack times fits beside MINPACK's lmdif. Each run is recorded once and then
// replayed, so the time is the solver's own.
package minpack

/*
#cgo pkg-config: cminpack
#include "replay.h"
*/
import "C"

import (
	"runtime/cgo"
	"unsafe"
)

// tolerance is the default of SciPy's curve_fit, √ε, on both f and x.
const tolerance = 1.49012e-8

// Lmdif is the workspace of fits of one size.
type Lmdif struct {
	x, r, work []float64
	pivots     []C.int
}

// New returns that of m residuals in n variables.
func New(n, m int) *Lmdif {
	return &Lmdif{make([]float64, n), make([]float64, m), make([]float64, m*n+5*n+m), make([]C.int, n)}
}

// Fit fits f from x0. It returns the final residuals, until the next call, and whether lmdif says it has converged.
func (l *Lmdif) Fit(f func(r, x []float64), x0 []float64) (r []float64, converged bool) {
	handle := cgo.NewHandle(f)
	defer handle.Delete()
	return l.run(handle, nil, x0)
}

// Replay is [Lmdif.Fit] on the residuals of an earlier run from x0, one after the other.
func (l *Lmdif) Replay(tape, x0 []float64) (r []float64, converged bool) { return l.run(0, tape, x0) }

func (l *Lmdif) run(f cgo.Handle, tape, x0 []float64) (r []float64, converged bool) {
	copy(l.x, x0)
	info := C.fit(C.uintptr_t(f), doubles(tape), C.size_t(len(tape)), C.int(len(l.r)), C.int(len(l.x)),
		doubles(l.x), doubles(l.r), tolerance, &l.pivots[0], doubles(l.work), C.int(len(l.work)))
	return l.r, info >= 1 && info <= 4
}

func doubles(v []float64) *C.double { return (*C.double)(unsafe.SliceData(v)) }

//export evaluateResiduals
func evaluateResiduals(f C.uintptr_t, m, n C.int, x, r *C.double) {
	cgo.Handle(f).Value().(func(r, x []float64))(unsafe.Slice((*float64)(r), m), unsafe.Slice((*float64)(x), n))
}
