#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "_cgo_export.h"

// The pairs that both limited-memory methods keep: SciPy's default.
enum { PAIRS = 10 };

// The final radius that package bench gives to matro.
static const double final_step = 1e-10;

typedef struct {
	terms t;
	const double *tape;
	double *last;
	nlopt_opt opt;
	int evals;
	bool over;
	// The latest point that a gradient method asked for, and its value.
	double *at, at_value;
} run;

static double evaluate(run *r, const double *x) {
	if (r->over) return INFINITY;
	double f = r->tape ? r->tape[r->evals] : goObjective(r->t.handle, (double *)x, r->t.n);
	if (++r->evals == r->t.limit || f <= r->t.target) {
		r->over = true;
		if (r->tape) memcpy(r->last, x, r->t.n * sizeof *x);
		if (r->opt) nlopt_force_stop(r->opt);
	}
	return isnan(f) ? INFINITY : f;
}

static double plain(unsigned n, const double *x, double *unused, void *r) { return evaluate(r, x); }

// differenced takes forward differences. A solver that comes back to a point for its
// gradient does not pay for the value again.
static double differenced(unsigned n, const double *x, double *g, void *data) {
	run *r = data;
	if (!g || r->evals == 0 || memcmp(r->at, x, n * sizeof *x) != 0) {
		memcpy(r->at, x, n * sizeof *x);
		r->at_value = evaluate(r, x);
	}
	for (unsigned i = 0; g && i < n; i++) {
		double size = fabs(x[i]);
		r->at[i] = x[i] + 0x1p-26 * (size > 1 ? size : 1);
		g[i] = (evaluate(r, r->at) - r->at_value) / (r->at[i] - x[i]);
		r->at[i] = x[i];
	}
	return r->at_value;
}

static nlopt_result run_nlopt(run *r, nlopt_algorithm algorithm, double *x) {
	if (!(r->opt = nlopt_create(algorithm, r->t.n))) return NLOPT_INVALID_ARGS;
	bool gradients = algorithm == NLOPT_LD_LBFGS || algorithm == NLOPT_LD_SLSQP;
	nlopt_set_min_objective(r->opt, gradients ? differenced : plain, r);
	nlopt_set_vector_storage(r->opt, PAIRS);
	nlopt_set_xtol_abs1(r->opt, final_step);
	nlopt_set_maxeval(r->opt, 4 * r->t.limit); // bounds the calls that evaluate nothing
	if (r->t.radius > 0) nlopt_set_initial_step1(r->opt, r->t.radius);
	double f;
	nlopt_result result = nlopt_optimize(r->opt, x, &f);
	nlopt_destroy(r->opt);
	return result;
}

// The entry point of L-BFGS-B 3.0. Fortran passes the lengths of the strings last.
void setulb_(const int *n, const int *m, double *x, const double *l, const double *u, const int *nbd, double *f, double *g,
	const double *factr, const double *pgtol, double *wa, int *iwa, char *task, const int *iprint, char *csave,
	int *lsave, int *isave, double *dsave, size_t task_length, size_t csave_length);

// run_lbfgsb has no bounds, and both tolerances at zero.
static nlopt_result run_lbfgsb(run *r, double *x) {
	const int n = r->t.n, m = PAIRS, silent = -1;
	const double tolerance = 0;
	double *reals = malloc(((2 * m + 5) * n + (11 * m + 8) * m) * sizeof *reals);
	if (!reals) return NLOPT_OUT_OF_MEMORY;
	struct { char task[60], text[60]; int flags[4], integers[44]; double reals[29]; } saved;
	int bound_kinds[n], integers[3 * n];
	double f = 0, g[n];
	memset(bound_kinds, 0, sizeof bound_kinds);
	memcpy(memset(saved.task, ' ', sizeof saved.task), "START", 5);
	for (int calls = 0; !r->over && calls < 4 * r->t.limit; calls++) {
		setulb_(&n, &m, x, x, x, bound_kinds, &f, g, &tolerance, &tolerance, reals, integers, saved.task, &silent,
			saved.text, saved.flags, saved.integers, saved.reals, sizeof saved.task, sizeof saved.text);
		if (memcmp(saved.task, "FG", 2) == 0) f = differenced(n, x, g, r);
		else if (memcmp(saved.task, "NEW_X", 5) != 0) break;
	}
	free(reals);
	return NLOPT_SUCCESS;
}

int run_native(int algorithm, terms t, const double *x0, const double *tape, double *last) {
	double x[t.n], at[t.n];
	int evals = 0;
	for (int k = 0; k < t.runs; k++) {
		run r = {.t = t, .tape = tape, .last = last, .at = at};
		memcpy(x, x0, sizeof x);
		nlopt_result result = algorithm == LBFGSB ? run_lbfgsb(&r, x) : run_nlopt(&r, algorithm, x);
		if ((evals = r.evals) == 0) return result < 0 ? result : NLOPT_FAILURE; // a later breakdown is a result
	}
	return evals;
}
