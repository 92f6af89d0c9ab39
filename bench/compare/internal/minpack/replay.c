#include <string.h>
#include <cminpack.h>

#include "_cgo_export.h"

struct source {
	uintptr_t f;
	const double *tape;
	size_t left;
};

static int residuals(void *data, int m, int n, const double *x, double *r, int flag) {
	struct source *s = data;
	if (s->f) {
		evaluateResiduals(s->f, m, n, (double *)x, r);
		return 0;
	}
	if (s->left < (size_t)m) {
		return -1;
	}
	memcpy(r, s->tape, m * sizeof *r);
	s->tape += m;
	s->left -= m;
	return 0;
}

int fit(uintptr_t f, const double *tape, size_t length, int m, int n,
	double *x, double *r, double tolerance, int *pivots, double *work, int size) {
	struct source s = {f, tape, length};
	return lmdif1(residuals, &s, m, n, x, r, tolerance, pivots, work, size);
}
