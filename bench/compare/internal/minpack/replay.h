#include <stddef.h>
#include <stdint.h>

// fit runs lmdif1 on the Go function f or, if that is 0, on the tape. It returns lmdif1's info.
int fit(uintptr_t f, const double *tape, size_t length, int m, int n,
	double *x, double *r, double tolerance, int *pivots, double *work, int size);
