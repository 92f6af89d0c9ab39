#pragma once

#include <stdint.h>
#include <nlopt.h>

// limit is the constraint sign·(value − end) ≤ 0, or = 0, on one of the outputs.
typedef struct {
	int output;
	double sign, end;
} limit;

// task is a problem with 1+m values and some linear rows. Its outputs are those, in that order.
typedef struct {
	int n, m, rows, inequalities, equalities, budget, runs;
	double radius, finalRadius;
	uintptr_t handle;
} task;

// solve_constrained runs the task from x0, and returns the evaluations or an error of NLopt's.
// It takes the values from the tape, or from Go if that is null, and leaves its answer in x.
int solve_constrained(nlopt_algorithm algorithm, task t, const double *x0, const double *lower, const double *upper,
	const double *rows, const limit *limits, const double *tape, double *x);
