package compare

/*
#cgo CXXFLAGS: -std=c++17 -O3 -march=native -DNDEBUG -Wno-maybe-uninitialized
#cgo pkg-config: eigen3 openblas lapacke
#include "peers.h"
*/
import "C"

import "fmt"

// A job is the memory of one operation at one size, as the peers see it. All
// of it is aligned and padded as matro's is.
type job struct {
	n, stride      int
	inputs         []float64 // count vectors or matrices, end to end
	count          int       // a power of two
	matrix, vector []float64 // where the answer goes
}

// input returns the input of call i.
func (j *job) input(i int) []float64 {
	size := len(j.inputs) / j.count
	return j.inputs[i&(j.count-1)*size:][:size]
}

// A routine is one way in which one library does one operation.
type routine struct {
	operation, impl, name string
	// run makes the given number of calls, and leaves the last answer in j.
	run func(j *job, calls int) error
}

func pointer(x []float64) *C.double { return (*C.double)(&x[0]) }

// nativeRoutines returns the routines of OpenBLAS and Eigen.
func nativeRoutines() (all []routine) {
	for i := range C.routine_count() {
		info := C.routine_describe(i)
		name := C.GoString(info.name)
		run := func(j *job, calls int) error {
			shape := C.job{
				n: C.long(j.n), stride: C.long(j.stride), calls: C.long(calls),
				inputs: C.long(j.count), input_size: C.long(len(j.input(0))),
			}
			if status := C.routine_run(i, shape, pointer(j.inputs), pointer(j.matrix), pointer(j.vector)); status != 0 {
				return fmt.Errorf("%s failed with status %d", name, status)
			}
			return nil
		}
		all = append(all, routine{C.GoString(info.operation), C.GoString(info.peer), name, run})
	}
	return all
}

// spendFlops does that many operations in independent multiply-adds.
func spendFlops(flops int) { C.limit_flops(C.long(flops)) }

// readAll loads all of x, that many times.
func readAll(x []float64, passes int) { C.limit_read(pointer(x), C.long(len(x)), C.long(passes)) }

// updateAll loads and stores all of x, that many times.
func updateAll(x []float64, passes int) { C.limit_update(pointer(x), C.long(len(x)), C.long(passes)) }
