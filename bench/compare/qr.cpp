#include "qr.h"

#include <algorithm>
#include <cstring>
#include <vector>

#include <Eigen/Dense>
#include <cblas.h>
#define LAPACK_COMPLEX_CPP
#include <lapacke_config.h>
#include <lapacke.h>

namespace {

struct Tall : qr_job {
	const double *in;
	double *work, *diagonal;
	int *permutation;

	const double *input(long i) const { return in + (i & (inputs - 1)) * stride * cols; }
};

int lapack_geqp3(Tall t) {
	std::vector<double> tau(t.cols), scratch(128 * (t.cols + 1));
	int failed = 0;
	for (long i = 0; i < t.calls; i++) {
		std::memcpy(t.work, t.input(i), t.stride * t.cols * sizeof(double));
		std::fill_n(t.permutation, t.cols, 0);
		failed |= LAPACKE_dgeqp3_work(LAPACK_COL_MAJOR, t.rows, t.cols, t.work, t.stride, t.permutation, tau.data(),
		                              scratch.data(), scratch.size());
	}
	for (long k = 0; k < t.cols; k++) {
		t.diagonal[k] = t.work[k * t.stride + k];
		t.permutation[k]--;
	}
	return failed;
}

int eigen_colpiv(Tall t) {
	using View = Eigen::Map<const Eigen::MatrixXd, Eigen::Aligned64, Eigen::OuterStride<>>;
	Eigen::ColPivHouseholderQR<Eigen::MatrixXd> qr(t.rows, t.cols);
	for (long i = 0; i < t.calls; i++) {
		qr.compute(View(t.input(i), t.rows, t.cols, Eigen::OuterStride<>(t.stride)));
		asm volatile("" ::: "memory");
	}
	for (long k = 0; k < t.cols; k++) {
		t.diagonal[k] = qr.matrixQR()(k, k);
		t.permutation[k] = qr.colsPermutation().indices()[k];
	}
	return qr.info() != Eigen::Success;
}

} // namespace

int qr_run(int routine, qr_job j, const double *inputs, double *work, double *diagonal, int *permutation) {
	openblas_set_num_threads(1);
	Tall t{j, inputs, work, diagonal, permutation};
	return routine == QR_OPENBLAS ? lapack_geqp3(t) : eigen_colpiv(t);
}
