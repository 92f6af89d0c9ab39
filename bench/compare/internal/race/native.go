package race

/*
#cgo CFLAGS: -O2
#cgo LDFLAGS: -lnlopt -llbfgsb
#include "native.h"
*/
import "C"

import (
	"fmt"
	"runtime/cgo"
	"unsafe"
)

// The peers in C and Fortran. Their replays stay in C, and so pay nothing for cgo.
var (
	NEWUOA     = native(C.NLOPT_LN_NEWUOA)
	NelderMead = native(C.NLOPT_LN_NELDERMEAD)

	// These take forward differences.
	LBFGS  = native(C.NLOPT_LD_LBFGS)
	SLSQP  = native(C.NLOPT_LD_SLSQP)
	LBFGSB = native(C.LBFGSB)
)

func native(algorithm C.int) Solver {
	return func(j *job) (string, error) {
		handle := cgo.NewHandle(j.F)
		defer handle.Delete()
		terms := C.terms{
			n: C.int(len(j.X0)), limit: C.int(j.limit), runs: C.int(j.runs),
			radius: C.double(j.Radius), target: C.double(j.target), handle: C.uintptr_t(handle),
		}
		evals := C.run_native(algorithm, terms, doubles(j.X0), doubles(j.tape), doubles(j.last))
		if evals < 0 {
			return "", fmt.Errorf("the solver would not start: %s", C.GoString(C.nlopt_result_to_string(C.nlopt_result(evals))))
		}
		return j.ending(int(evals)), nil
	}
}

func doubles(x []float64) *C.double { return (*C.double)(unsafe.SliceData(x)) }

//export goObjective
func goObjective(handle C.uintptr_t, x *C.double, n C.int) C.double {
	f := cgo.Handle(handle).Value().(func([]float64) float64)
	return C.double(f(unsafe.Slice((*float64)(x), n)))
}
