#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "peers.h"
#include "_cgo_export.h"

// run holds the outputs at the latest point, and their gradients if those were asked for.
typedef struct {
	task t;
	const double *upper, *rows, *tape;
	const limit *limits;
	int evals, sloped;
	double *at, *outputs, *shifted, *slopes;
} run;

static void evaluate(run *r, double *values) {
	int count = 1 + r->t.m;
	if (r->tape) {
		memcpy(values, r->tape + r->evals * count, count * sizeof *values);
	} else {
		goValues(r->t.handle, r->at, values);
	}
	r->evals++;
}

// visit finds the outputs at x. The gradients of the values are forward differences.
static void visit(run *r, const double *x, int sloped) {
	int n = r->t.n, count = 1 + r->t.m;
	if (r->evals == 0 || memcmp(r->at, x, n * sizeof *x) != 0) {
		memcpy(r->at, x, n * sizeof *x);
		evaluate(r, r->outputs);
		for (int i = 0; i < r->t.rows; i++) {
			double sum = 0;
			for (int j = 0; j < n; j++) sum += r->rows[i * n + j] * x[j];
			r->outputs[count + i] = sum;
		}
		r->sloped = 0;
	}
	for (int j = 0; j < n && sloped && !r->sloped; j++) {
		double step = 0x1p-26 * fmax(1, fabs(x[j]));
		r->at[j] = x[j] + step <= r->upper[j] ? x[j] + step : x[j] - step;
		evaluate(r, r->shifted);
		for (int i = 0; i < count; i++) r->slopes[i * n + j] = (r->shifted[i] - r->outputs[i]) / (r->at[j] - x[j]);
		r->at[j] = x[j];
	}
	r->sloped |= sloped;
}

static double objective(unsigned n, const double *x, double *gradient, void *data) {
	run *r = data;
	visit(r, x, gradient != 0);
	if (gradient) memcpy(gradient, r->slopes, n * sizeof *gradient);
	return r->outputs[0];
}

static void limited(run *r, const limit *l, unsigned m, double *values, unsigned n, const double *x, double *gradients) {
	visit(r, x, gradients != 0);
	for (unsigned i = 0; i < m; i++) {
		values[i] = l[i].sign * (r->outputs[l[i].output] - l[i].end);
		for (unsigned j = 0; j < n && gradients; j++) gradients[i * n + j] = l[i].sign * r->slopes[l[i].output * n + j];
	}
}

static void inequalities(unsigned m, double *values, unsigned n, const double *x, double *gradients, void *data) {
	run *r = data;
	limited(r, r->limits, m, values, n, x, gradients);
}

static void equalities(unsigned m, double *values, unsigned n, const double *x, double *gradients, void *data) {
	run *r = data;
	limited(r, r->limits + r->t.inequalities, m, values, n, x, gradients);
}

int solve_constrained(nlopt_algorithm algorithm, task t, const double *x0, const double *lower, const double *upper,
	const double *rows, const limit *limits, const double *tape, double *x) {
	int n = t.n, count = 1 + t.m, outputs = count + t.rows, most = t.inequalities + t.equalities;
	double *memory = malloc((n + outputs + count + outputs * n + most) * sizeof *memory);
	if (!memory) return NLOPT_OUT_OF_MEMORY;
	run r = {t, upper, rows, tape, limits, 0, 0, memory, memory + n, memory + n + outputs, memory + n + outputs + count};
	double *tolerances = r.slopes + outputs * n, f;
	for (int i = 0; i < most; i++) tolerances[i] = 1e-6;
	for (int i = 0; i < t.rows * n; i++) r.slopes[count * n + i] = rows[i];

	nlopt_result status = NLOPT_SUCCESS;
	for (int k = 0; k < t.runs && status != NLOPT_INVALID_ARGS && status != NLOPT_OUT_OF_MEMORY; k++) {
		nlopt_opt opt = nlopt_create(algorithm, n);
		nlopt_set_min_objective(opt, objective, &r);
		nlopt_set_lower_bounds(opt, lower);
		nlopt_set_upper_bounds(opt, upper);
		nlopt_add_inequality_mconstraint(opt, t.inequalities, inequalities, &r, tolerances);
		nlopt_add_equality_mconstraint(opt, t.equalities, equalities, &r, tolerances);
		nlopt_set_initial_step1(opt, t.radius);
		nlopt_set_xtol_abs1(opt, t.finalRadius);
		nlopt_set_maxeval(opt, t.budget);
		memcpy(x, x0, n * sizeof *x);
		r.evals = 0;
		status = nlopt_optimize(opt, x, &f);
		nlopt_destroy(opt);
	}
	free(memory);
	return status == NLOPT_INVALID_ARGS || status == NLOPT_OUT_OF_MEMORY ? status : r.evals;
}
