package compare

// #include "qr.h"
import "C"

import "fmt"

// A qrJob is tall matrices of one shape as the peers like them, by aligned columns, and room for an answer.
type qrJob struct {
	rows, cols, stride int
	inputs, work       []float64
	diagonal           []float64
	permutation        []int32
}

// openBLAS makes so many calls of dgeqp3.
func (j *qrJob) openBLAS(calls int) error { return j.run(C.QR_OPENBLAS, calls) }

// eigen makes so many calls of ColPivHouseholderQR.
func (j *qrJob) eigen(calls int) error { return j.run(C.QR_EIGEN, calls) }

func (j *qrJob) run(routine C.int, calls int) error {
	shape := C.qr_job{
		rows: C.long(j.rows), cols: C.long(j.cols), stride: C.long(j.stride),
		inputs: C.long(len(j.inputs) / len(j.work)), calls: C.long(calls),
	}
	status := C.qr_run(routine, shape, pointer(j.inputs), pointer(j.work), pointer(j.diagonal), (*C.int)(&j.permutation[0]))
	if status != 0 {
		return fmt.Errorf("QR failed with status %d", status)
	}
	return nil
}
