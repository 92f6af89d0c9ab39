// Package constrained times matro and NLopt's solvers on problems with constraints. Each
// replays the values of its own earlier run, so that the time is the solver's alone.
package constrained

/*
#cgo CFLAGS: -O2
#cgo LDFLAGS: -lnlopt -lm
#include "peers.h"
*/
import "C"

import (
	"context"
	"fmt"
	"math"
	"runtime/cgo"
	"slices"
	"unsafe"

	"github.com/matro-go/matro/solver"
)

// finalRadius is where every solver stops: the default of a run whose first radius is 1.
const finalRadius = 1e-8

// Solver solves p the given number of times, from set-up to its own end, and returns its answer.
// It takes the values from the tape, in their order, or from p.F if the tape is nil.
type Solver func(p Problem, tape []float64, runs int) (x []float64, err error)

// Record runs s once, and returns its answer and a tape of its values.
func (s Solver) Record(p Problem) (x, tape []float64, err error) {
	f := p.F
	p.F = func(x []float64) []float64 {
		values := f(x)
		tape = append(tape, values...)
		return values
	}
	x, err = s(p, nil, 1)
	return x, tape, err
}

// Matro returns this module's solver. Every run is a call of [solver.Solve] or, if reused,
// follows a Reset of one solver.
func Matro(method solver.Method, reused bool) Solver {
	return func(p Problem, tape []float64, runs int) ([]float64, error) {
		opt, left := p.Options, tape
		opt.Method, opt.FinalRadius = method, finalRadius
		f := func(x []float64, v *solver.Values) {
			values := left
			if tape == nil {
				values = p.F(x)
			} else {
				left = left[1+len(v.Constraints):]
			}
			v.F = values[0]
			copy(v.Constraints, values[1:])
		}
		var s *solver.Solver
		var res solver.Result
		var err error
		if reused {
			s, err = solver.New(p.X0, opt)
		}
		for k := 0; k < runs && err == nil; k++ {
			if left = tape; !reused {
				res, err = solver.Solve(context.Background(), f, p.X0, opt)
			} else if err = s.Reset(p.X0); err == nil {
				res, err = s.Solve(context.Background(), f)
			}
		}
		return res.X, err
	}
}

// NLopt's solvers. SLSQP has the gradients of the linear rows, and forward differences of the rest.
var SLSQP, COBYLA = peer(C.NLOPT_LD_SLSQP), peer(C.NLOPT_LN_COBYLA)

func peer(algorithm C.nlopt_algorithm) Solver {
	return func(p Problem, tape []float64, runs int) ([]float64, error) {
		n, ranges := len(p.X0), slices.Clone(p.Constraints)
		var rows []float64
		for _, row := range p.Linear {
			rows, ranges = append(rows, row.Coefficients...), append(ranges, solver.Range{Lower: row.Lower, Upper: row.Upper})
		}
		inequalities, equalities := limits(ranges)
		lower, upper, x := slices.Repeat([]float64{math.Inf(-1)}, n), slices.Repeat([]float64{math.Inf(1)}, n), make([]float64, n)
		copy(lower, p.Lower)
		copy(upper, p.Upper)
		handle := cgo.NewHandle(p)
		defer handle.Delete()
		task := C.task{
			n: C.int(n), m: C.int(len(p.Constraints)), rows: C.int(len(p.Linear)), inequalities: C.int(len(inequalities)),
			equalities: C.int(len(equalities)), budget: C.int(500 * (n + 1)), runs: C.int(runs),
			radius: C.double(p.Radius), finalRadius: finalRadius, handle: C.uintptr_t(handle),
		}
		all := unsafe.SliceData(slices.Concat(inequalities, equalities))
		if status := C.solve_constrained(algorithm, task, doubles(p.X0), doubles(lower), doubles(upper), doubles(rows), all, doubles(tape), doubles(x)); status < 0 {
			return nil, fmt.Errorf("nlopt: %s", C.GoString(C.nlopt_result_to_string(C.nlopt_result(status))))
		}
		return x, nil
	}
}

// limits returns the ranges in the form that NLopt takes.
func limits(ranges []solver.Range) (inequalities, equalities []C.limit) {
	for i, r := range ranges {
		below, above := C.limit{C.int(1 + i), -1, C.double(r.Lower)}, C.limit{C.int(1 + i), 1, C.double(r.Upper)}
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

//export goValues
func goValues(handle C.uintptr_t, x, values *C.double) {
	p := cgo.Handle(handle).Value().(Problem)
	copy(unsafe.Slice((*float64)(values), 1+len(p.Constraints)), p.F(unsafe.Slice((*float64)(x), len(p.X0))))
}
