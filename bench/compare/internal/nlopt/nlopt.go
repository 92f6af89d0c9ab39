// Package nlopt times NLopt's model-based solvers on an objective in C.
package nlopt

/*
#cgo LDFLAGS: -lnlopt
#include <nlopt.h>
*/
import "C"

import "fmt"

// Algorithm is one of NLopt's local derivative-free solvers.
type Algorithm C.nlopt_algorithm

// The algorithms that the comparisons use.
const (
	NEWUOA Algorithm = C.NLOPT_LN_NEWUOA
	BOBYQA Algorithm = C.NLOPT_LN_BOBYQA
)

// Version returns the version of the library that is linked.
func Version() string {
	var major, minor, patch C.int
	C.nlopt_version(&major, &minor, &patch)
	return fmt.Sprintf("%d.%d.%d", major, minor, patch)
}

// refusal returns an error if NLopt would not run. A breakdown on the way, such as
// NLOPT_ROUNDOFF_LIMITED, is a result.
func refusal(status C.nlopt_result) error {
	if status == C.NLOPT_INVALID_ARGS || status == C.NLOPT_OUT_OF_MEMORY {
		return fmt.Errorf("nlopt: %s", C.GoString(C.nlopt_result_to_string(status)))
	}
	return nil
}
