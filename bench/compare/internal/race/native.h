#include <nlopt.h>
#include <stdint.h>

// The algorithm that is not one of NLopt's.
enum { LBFGSB = -1 };

// The job of race.go. Without a tape, values come from the Go function of the handle.
typedef struct {
	int n, limit, runs;
	double radius, target;
	uintptr_t handle;
} terms;

// run_native returns the evaluations of the last run, or a negative nlopt_result
// if the solver would not start.
int run_native(int algorithm, terms t, const double *x0, const double *tape, double *last);
