package nlopt

/*
#cgo CFLAGS: -O2
#include <nlopt.h>

static double valley(unsigned n, const double *x, double *unused, void *data) {
	double sum = 0;
	for (const double *end = x + n - 1; x < end; x++) {
		double across = x[1] - x[0]*x[0], along = 1 - x[0];
		sum += 100*across*across + along*along;
	}
	return sum;
}

static nlopt_result useValley(nlopt_opt opt) { return nlopt_set_min_objective(opt, valley, 0); }
*/
import "C"

import "fmt"

// DescendValley minimises the chained Rosenbrock function from x, which it
// overwrites, and returns the evaluations. The objective is in C, so that a timing
// pays for cgo only a few times a solve.
func (a Algorithm) DescendValley(x []float64, radius, finalRadius float64, budget int) (evals int, err error) {
	opt := C.nlopt_create(C.nlopt_algorithm(a), C.unsigned(len(x)))
	if opt == nil {
		return 0, fmt.Errorf("nlopt: cannot create algorithm %d for %d variables", a, len(x))
	}
	defer C.nlopt_destroy(opt)
	status := min(C.useValley(opt), C.nlopt_set_initial_step1(opt, C.double(radius)),
		C.nlopt_set_xtol_abs1(opt, C.double(finalRadius)), C.nlopt_set_maxeval(opt, C.int(budget)))
	if status > 0 {
		var f C.double
		status = C.nlopt_optimize(opt, (*C.double)(&x[0]), &f)
	}
	return int(C.nlopt_get_numevals(opt)), refusal(status)
}
