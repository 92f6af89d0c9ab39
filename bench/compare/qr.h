// The peers' QR factorizations with column pivoting.

#ifdef __cplusplus
extern "C" {
#endif

// A qr_job is a number of calls on matrices of one shape.
typedef struct {
	long rows, cols;
	long stride; // from one column of an input to the next
	long inputs; // a power of two
	long calls;
} qr_job;

enum { QR_OPENBLAS, QR_EIGEN };

// qr_run takes column-major inputs, end to end, and work for one more. It leaves the diagonal of R
// and the permutation of its last call, and returns zero if every call succeeded.
int qr_run(int routine, qr_job j, const double *inputs, double *work, double *diagonal, int *permutation);

#ifdef __cplusplus
}
#endif
