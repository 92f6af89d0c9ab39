#include <cminpack.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "_cgo_export.h"

// The pairs that both limited-memory methods keep: SciPy's default.
enum { PAIRS = 10 };

// The tolerances that SciPy's users get, and for a final radius PRIMA's.
static const double lbfgsb_factr = 1e7, lbfgsb_pgtol = 1e-5;
static const double slsqp_ftol = 1e-6, constraint_tolerance = 1e-6;
static const double lmdif_tolerance = 1.49012e-8;
static const double default_final_radius = 1e-6;

typedef struct {
	const terms *t;
	nlopt_opt opt;
	int evals;
	bool over;
	double *live; // room for values that are not on the tape
	// The latest point that was visited, its outputs, and their gradients if differenced.
	double *at, *outputs, *gradients;
	bool differenced;
} run;

// evaluate returns the values at x, which last until the next call.
static const double *evaluate(run *r, const double *x) {
	const terms *t = r->t;
	const double *values = r->live;
	if (r->over) {
		for (int i = 0; i < t->width; i++) r->live[i] = INFINITY;
		return values;
	}
	if (!t->tape) goEvaluate(t->handle, r->live, t->width, (double *)x, t->n);
	else values = t->tape + (r->evals < t->taped ? (size_t)r->evals * t->width : 0);
	if (++r->evals == t->taped) memcpy(t->last, x, t->n * sizeof *x);
	if (r->evals == t->limit || values[0] <= t->target) {
		r->over = true;
		if (r->opt) nlopt_force_stop(r->opt);
	}
	return values;
}

static double nan_as_highest(double f) { return isnan(f) ? INFINITY : f; }

// measure finds the outputs at x.
static void measure(run *r, const double *x) {
	const terms *t = r->t;
	memcpy(r->at, x, t->n * sizeof *x);
	const double *values = evaluate(r, x);
	r->outputs[0] = nan_as_highest(values[0]);
	for (int i = 1; i < t->width; i++) r->outputs[i] = values[i];
	for (int i = 0; i < t->rows; i++) {
		double sum = 0;
		for (int j = 0; j < t->n; j++) sum += t->coefficients[i * t->n + j] * x[j];
		r->outputs[t->width + i] = sum;
	}
	r->differenced = false;
}

// difference finds the gradients of the values. It steps forward, unless that would pass a bound.
static void difference(run *r) {
	const terms *t = r->t;
	for (int j = 0; j < t->n; j++) {
		double from = r->at[j], size = fabs(from), step = 0x1p-26 * (size > 1 ? size : 1);
		r->at[j] = t->upper && from + step > t->upper[j] ? from - step : from + step;
		step = r->at[j] - from;
		const double *values = evaluate(r, r->at);
		r->gradients[j] = (nan_as_highest(values[0]) - r->outputs[0]) / step;
		for (int i = 1; i < t->width; i++) r->gradients[i * t->n + j] = (values[i] - r->outputs[i]) / step;
		r->at[j] = from;
	}
	r->differenced = true;
}

// visit lets a solver come back to its latest point, for a gradient or the constraints, without paying again.
static void visit(run *r, const double *x, bool with_gradients) {
	if (r->evals == 0 || memcmp(r->at, x, r->t->n * sizeof *x) != 0) measure(r, x);
	if (with_gradients && !r->differenced) difference(r);
}

// sample is the objective of a solver that takes neither gradients nor constraints.
static double sample(unsigned n, const double *x, double *unused, void *r) { return nan_as_highest(*evaluate(r, x)); }

static double objective(unsigned n, const double *x, double *gradient, void *data) {
	run *r = data;
	visit(r, x, gradient);
	if (gradient) memcpy(gradient, r->gradients, n * sizeof *gradient);
	return r->outputs[0];
}

static void constrain(run *r, const side *sides, unsigned m, double *values, unsigned n, const double *x, double *gradients) {
	visit(r, x, gradients);
	for (unsigned i = 0; i < m; i++) {
		side s = sides[i];
		values[i] = s.sign * (r->outputs[s.output] - s.end);
		if (!gradients) continue;
		int row = s.output - r->t->width;
		const double *gradient = row < 0 ? r->gradients + s.output * n : r->t->coefficients + row * n;
		for (unsigned j = 0; j < n; j++) gradients[i * n + j] = s.sign * gradient[j];
	}
}

static void inequalities(unsigned m, double *values, unsigned n, const double *x, double *gradients, void *data) {
	run *r = data;
	constrain(r, r->t->sides, m, values, n, x, gradients);
}

static void equalities(unsigned m, double *values, unsigned n, const double *x, double *gradients, void *data) {
	run *r = data;
	constrain(r, r->t->sides + r->t->inequalities, m, values, n, x, gradients);
}

// add_constraints reports whether the algorithm takes them.
static bool add_constraints(run *r) {
	const terms *t = r->t;
	int count = t->inequalities + t->equalities;
	if (count == 0) return true;
	double tolerances[count];
	for (int i = 0; i < count; i++) tolerances[i] = constraint_tolerance;
	return nlopt_add_inequality_mconstraint(r->opt, t->inequalities, inequalities, r, tolerances) > 0 &&
		nlopt_add_equality_mconstraint(r->opt, t->equalities, equalities, r, tolerances) > 0;
}

static nlopt_result run_nlopt(run *r, nlopt_algorithm algorithm, double *x) {
	const terms *t = r->t;
	if (!(r->opt = nlopt_create(algorithm, t->n))) return NLOPT_INVALID_ARGS;
	bool revisits = algorithm == NLOPT_LD_LBFGS || algorithm == NLOPT_LD_SLSQP || algorithm == NLOPT_LN_COBYLA;
	nlopt_set_min_objective(r->opt, revisits ? objective : sample, r);
	if (t->lower) {
		nlopt_set_lower_bounds(r->opt, t->lower);
		nlopt_set_upper_bounds(r->opt, t->upper);
	}
	nlopt_set_vector_storage(r->opt, PAIRS);
	if (t->defaults && algorithm == NLOPT_LD_SLSQP) nlopt_set_ftol_abs(r->opt, slsqp_ftol);
	else nlopt_set_xtol_abs1(r->opt, t->defaults ? default_final_radius : t->final_radius);
	// This bounds the calls that evaluate nothing. Each of COBYLA's is meant as an evaluation.
	nlopt_set_maxeval(r->opt, algorithm == NLOPT_LN_COBYLA ? t->limit : 4 * t->limit);
	if (t->radius > 0) nlopt_set_initial_step1(r->opt, t->radius);
	double f;
	nlopt_result result = add_constraints(r) ? nlopt_optimize(r->opt, x, &f) : NLOPT_INVALID_ARGS;
	nlopt_destroy(r->opt);
	return result;
}

// The entry point of L-BFGS-B 3.0. Fortran passes the lengths of the strings last.
void setulb_(const int *n, const int *m, double *x, const double *l, const double *u, const int *nbd, double *f, double *g,
	const double *factr, const double *pgtol, double *wa, int *iwa, char *task, const int *iprint, char *csave,
	int *lsave, int *isave, double *dsave, size_t task_length, size_t csave_length);

// run_lbfgsb has both tolerances at zero, unless it runs at its defaults.
static nlopt_result run_lbfgsb(run *r, double *x) {
	enum { UNBOUNDED = 0, BOTH_BOUNDS = 2 };
	const terms *t = r->t;
	if (t->sides) return NLOPT_INVALID_ARGS;
	const int n = t->n, m = PAIRS, silent = -1;
	const double factr = t->defaults ? lbfgsb_factr : 0, pgtol = t->defaults ? lbfgsb_pgtol : 0;
	const double *lower = t->lower ? t->lower : x, *upper = t->upper ? t->upper : x;
	double *reals = malloc(((2 * m + 5) * n + (11 * m + 8) * m) * sizeof *reals);
	if (!reals) return NLOPT_OUT_OF_MEMORY;
	struct { char task[60], text[60]; int flags[4], integers[44]; double reals[29]; } saved;
	int bound_kinds[n], integers[3 * n];
	double f = 0, g[n];
	for (int i = 0; i < n; i++) bound_kinds[i] = t->lower ? BOTH_BOUNDS : UNBOUNDED;
	memcpy(memset(saved.task, ' ', sizeof saved.task), "START", 5);
	for (int calls = 0; !r->over && calls < 4 * t->limit; calls++) {
		setulb_(&n, &m, x, lower, upper, bound_kinds, &f, g, &factr, &pgtol, reals, integers, saved.task, &silent,
			saved.text, saved.flags, saved.integers, saved.reals, sizeof saved.task, sizeof saved.text);
		if (memcmp(saved.task, "FG", 2) == 0) f = objective(n, x, g, r);
		else if (memcmp(saved.task, "NEW_X", 5) != 0) break;
	}
	free(reals);
	return NLOPT_SUCCESS;
}

static int residuals(void *data, int m, int n, const double *x, double *values, int unused) {
	run *r = data;
	memcpy(values, evaluate(r, x), m * sizeof *values);
	return r->over ? -1 : 0;
}

// run_lmdif has only its default tolerance, and its own limit of 200(n+1) evaluations.
static nlopt_result run_lmdif(run *r, double *x) {
	const int n = r->t->n, m = r->t->width, size = m * n + 5 * n + m;
	double *work = malloc((size + m) * sizeof *work);
	if (!work) return NLOPT_OUT_OF_MEMORY;
	int pivots[n];
	int info = lmdif1(residuals, r, m, n, x, work + size, lmdif_tolerance, pivots, work, size);
	free(work);
	return info == 0 ? NLOPT_INVALID_ARGS : NLOPT_SUCCESS;
}

static nlopt_result run_once(run *r, int algorithm, double *x) {
	switch (algorithm) {
	case LBFGSB: return run_lbfgsb(r, x);
	case LMDIF: return run_lmdif(r, x);
	default: return run_nlopt(r, algorithm, x);
	}
}

int run_native(int algorithm, terms t) {
	int differenced = algorithm == LMDIF ? 1 : t.width; // lmdif keeps its own Jacobian
	double x[t.n], at[t.n], live[t.width], outputs[t.width + t.rows], gradients[differenced * t.n];
	int evals = 0;
	for (int k = 0; k < t.runs; k++) {
		run r = {.t = &t, .live = live, .at = at, .outputs = outputs, .gradients = gradients};
		memcpy(x, t.x0, sizeof x);
		nlopt_result result = run_once(&r, algorithm, x);
		if ((evals = r.evals) == 0) return result < 0 ? result : NLOPT_FAILURE; // a later breakdown is a result
	}
	return evals;
}
