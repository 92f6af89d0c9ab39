// The C and C++ side of the comparison. Every routine loops by itself, so that
// the cost of cgo is paid once for a whole benchmark.

#ifdef __cplusplus
extern "C" {
#endif

// A job is one operation at one size. Matrices are row-major.
typedef struct {
	long n, stride;
	long inputs, input_size; // the number of inputs, a power of two, and the values in each
	long calls;
} job;

typedef struct {
	const char *operation, *peer, *name;
} routine_info;

int routine_count(void);
routine_info routine_describe(int routine);

// routine_run leaves the answer of its last call in matrix and vector, and
// returns zero if every call succeeded.
int routine_run(int routine, job j, const double *inputs, double *matrix, double *vector);

// The limits of the hardware, with the widest vectors that it has.
double limit_flops(long flops);
void limit_read(const double *x, long n, long passes);
void limit_update(double *x, long n, long passes);

#ifdef __cplusplus
}
#endif
