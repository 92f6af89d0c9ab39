#pragma once

#include <nlopt.h>
#include <stdbool.h>
#include <stdint.h>

// The algorithms that are not NLopt's.
enum { LBFGSB = -1, LMDIF = -2 };

// side is the constraint sign·(output − end) ≤ 0, or = 0. The outputs at a point
// are the values of its evaluation, and then those of the linear rows.
typedef struct {
	int output;
	double sign, end;
} side;

// terms is the job of race.go.
typedef struct {
	int n, width, limit, runs;
	bool defaults;
	double radius, final_radius, target;
	const double *x0, *lower, *upper; // the bounds may be null

	int rows, inequalities, equalities;
	const double *coefficients; // by rows
	const side *sides;          // the inequalities first

	// The tape has the values of so many evaluations. Without one they come from the Go function of the handle.
	int taped;
	const double *tape;
	double *last;
	uintptr_t handle;
} terms;

// run_native returns the evaluations of the last run, or a negative nlopt_result
// if the solver would not start.
int run_native(int algorithm, terms t);
