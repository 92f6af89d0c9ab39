// Package nlopt runs NLopt's solvers on the problems of package bench.
package nlopt

/*
#cgo LDFLAGS: -lnlopt
#include <stdint.h>
#include <nlopt.h>

extern double evaluateObjective(unsigned n, double *x, double *gradient, void *handle);
*/
import "C"

import (
	"fmt"
	"runtime"
	"runtime/cgo"
	"slices"
	"unsafe"

	"github.com/matro-go/matro/bench"
)

// Algorithm is one of NLopt's local derivative-free solvers.
type Algorithm C.nlopt_algorithm

// The algorithms that the comparisons use.
const (
	NEWUOA     Algorithm = C.NLOPT_LN_NEWUOA
	BOBYQA     Algorithm = C.NLOPT_LN_BOBYQA
	NelderMead Algorithm = C.NLOPT_LN_NELDERMEAD
)

// finalStep matches the final radius that bench gives to matro.
const finalStep = 1e-10

// Version returns the version of the library that is linked.
func Version() string {
	var major, minor, patch C.int
	C.nlopt_version(&major, &minor, &patch)
	return fmt.Sprintf("%d.%d.%d", major, minor, patch)
}

// Minimize runs from p.X0 with p.Radius as the first step, and stops early at a
// value below the target. It reports whether the run spent p's whole budget.
func (a Algorithm) Minimize(p bench.Problem, target float64) (spent bool, err error) {
	opt := C.nlopt_create(C.nlopt_algorithm(a), C.unsigned(len(p.X0)))
	if opt == nil {
		return false, fmt.Errorf("nlopt: cannot create algorithm %d for %d variables", a, len(p.X0))
	}
	defer C.nlopt_destroy(opt)

	objective := cgo.NewHandle(p.F)
	defer objective.Delete()
	var pinner runtime.Pinner // NLopt keeps the address between calls
	pinner.Pin(&objective)
	defer pinner.Unpin()

	status := min(
		C.nlopt_set_min_objective(opt, C.nlopt_func(C.evaluateObjective), unsafe.Pointer(&objective)),
		C.nlopt_set_initial_step1(opt, C.double(p.Radius)),
		C.nlopt_set_xtol_abs1(opt, finalStep),
		C.nlopt_set_maxeval(opt, C.int(p.Budget())),
		C.nlopt_set_stopval(opt, C.double(target)),
	)
	if status > 0 {
		x, f := slices.Clone(p.X0), C.double(0)
		status = C.nlopt_optimize(opt, (*C.double)(&x[0]), &f)
	}
	return status == C.NLOPT_MAXEVAL_REACHED, refusal(status)
}

// refusal returns an error if NLopt would not run. A breakdown on the way, such as
// NLOPT_ROUNDOFF_LIMITED, is a result.
func refusal(status C.nlopt_result) error {
	if status == C.NLOPT_INVALID_ARGS || status == C.NLOPT_OUT_OF_MEMORY {
		return fmt.Errorf("nlopt: %s", C.GoString(C.nlopt_result_to_string(status)))
	}
	return nil
}

//export evaluateObjective
func evaluateObjective(n C.unsigned, x, _ *C.double, handle unsafe.Pointer) C.double {
	f := (*cgo.Handle)(handle).Value().(func([]float64) float64)
	return C.double(f(unsafe.Slice((*float64)(x), n)))
}
