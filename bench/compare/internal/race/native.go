package race

/*
#cgo CFLAGS: -O2
#cgo LDFLAGS: -lnlopt -llbfgsb -lm
#cgo pkg-config: cminpack
#include "native.h"
*/
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime/cgo"
	"slices"
	"unsafe"

	"github.com/matro-go/matro/solver"
)

// The peers in C and Fortran. Their replays stay in C, and so pay nothing for cgo.
var (
	NEWUOA     = native(C.NLOPT_LN_NEWUOA)
	BOBYQA     = native(C.NLOPT_LN_BOBYQA)
	COBYLA     = native(C.NLOPT_LN_COBYLA)
	NelderMead = native(C.NLOPT_LN_NELDERMEAD)

	// These take forward differences. SLSQP has the exact gradients of linear constraints.
	LBFGS  = native(C.NLOPT_LD_LBFGS)
	SLSQP  = native(C.NLOPT_LD_SLSQP)
	LBFGSB = native(C.LBFGSB)

	// Lmdif is MINPACK's, and the one peer for fits.
	Lmdif = native(C.LMDIF)
)

// tightestRadius is the final radius that package bench gives to matro.
const tightestRadius = 1e-10

var errWrongKind = errors.New("lmdif takes only fits, and no other peer takes any")

func native(algorithm C.int) Solver {
	return func(j *job) (string, error) {
		if j.IsFit() != (algorithm == C.LMDIF) {
			return "", errWrongKind
		}
		handle := cgo.NewHandle(j.evaluate)
		defer handle.Delete()
		evals := C.run_native(algorithm, j.terms(handle))
		if evals < 0 {
			return "", fmt.Errorf("the solver would not start: %s", C.GoString(C.nlopt_result_to_string(C.nlopt_result(evals))))
		}
		return j.ending(int(evals)), nil
	}
}

func (j *job) terms(evaluate cgo.Handle) C.terms {
	// A peer stops by the first value alone, which only for a plain objective says that it has arrived.
	target := j.target
	if j.IsFit() || j.IsConstrained() {
		target = math.Inf(-1)
	}
	ranges := slices.Clone(j.Ranges)
	var coefficients []float64
	for _, row := range j.Linear {
		coefficients = append(coefficients, row.Coefficients...)
		ranges = append(ranges, solver.Between(row.Lower, row.Upper))
	}
	inequalities, equalities := sides(ranges)
	return C.terms{
		n: C.int(len(j.X0)), width: C.int(j.Width()), limit: C.int(j.limit), runs: C.int(j.runs), defaults: C.bool(j.defaults),
		radius: C.double(j.Radius), final_radius: C.double(cmp.Or(j.finalRadius, tightestRadius)), target: C.double(target),
		x0: doubles(j.X0), lower: doubles(j.Lower), upper: doubles(j.Upper),

		rows: C.int(len(j.Linear)), inequalities: C.int(len(inequalities)), equalities: C.int(len(equalities)),
		coefficients: doubles(coefficients), sides: unsafe.SliceData(append(inequalities, equalities...)),

		taped: C.int(len(j.tape) / j.Width()), tape: doubles(j.tape), last: doubles(j.last), handle: C.uintptr_t(evaluate),
	}
}

// sides returns the ranges in the form that NLopt takes.
func sides(ranges []solver.Range) (inequalities, equalities []C.side) {
	for i, r := range ranges {
		below := C.side{output: C.int(1 + i), sign: -1, end: C.double(r.Lower)}
		above := C.side{output: C.int(1 + i), sign: 1, end: C.double(r.Upper)}
		if r.Lower == r.Upper {
			equalities = append(equalities, above)
			continue
		}
		if !math.IsInf(r.Lower, -1) {
			inequalities = append(inequalities, below)
		}
		if !math.IsInf(r.Upper, 1) {
			inequalities = append(inequalities, above)
		}
	}
	return inequalities, equalities
}

func doubles(x []float64) *C.double { return (*C.double)(unsafe.SliceData(x)) }

//export goEvaluate
func goEvaluate(handle C.uintptr_t, values *C.double, width C.int, x *C.double, n C.int) {
	evaluate := cgo.Handle(handle).Value().(func(x []float64) []float64)
	copy(unsafe.Slice((*float64)(values), width), evaluate(unsafe.Slice((*float64)(x), n)))
}
