#include "peers.h"

#include <algorithm>
#include <cstring>
#include <iterator>
#include <vector>

#include <Eigen/Dense>
#include <cblas.h>
#define LAPACK_COMPLEX_CPP
#include <lapacke_config.h>
#include <lapacke.h>

// The unblocked Cholesky factorization, which LAPACKE does not wrap.
extern "C" void dpotf2_(const char *uplo, const int *n, double *a, const int *lda, int *info, size_t);

namespace {

using Eigen::Aligned64;
using Eigen::ColMajor;
using Eigen::Dynamic;
using Eigen::MatrixXd;
using Eigen::RowMajor;

template <int Order>
using View = Eigen::Map<Eigen::Matrix<double, Dynamic, Dynamic, Order>, Aligned64, Eigen::OuterStride<>>;
using VectorView = Eigen::Map<Eigen::VectorXd, Aligned64>;

// alpha is the factor of the rank-1 update, as in operations_test.go.
constexpr double alpha = 0x1p-10;

struct Work : job {
	double *in, *matrix, *vector;

	double *input(long i) const { return in + (i & (inputs - 1)) * input_size; }
	VectorView vec(double *x) const { return VectorView(x, n); }
	template <int Order = RowMajor> View<Order> mat(double *a) const {
		return View<Order>(a, n, n, Eigen::OuterStride<>(stride));
	}

	// load copies input i to the matrix, for a routine that overwrites its input.
	void load(long i) const { std::memcpy(matrix, input(i), input_size * sizeof(double)); }

	// loop keeps the compiler from dropping or merging calls.
	template <class F> int loop(F call) const {
		int failed = 0;
		for (long i = 0; i < calls; i++) {
			failed |= call(i);
			asm volatile("" ::: "memory");
		}
		return failed;
	}
};

int blas_dot(Work w) {
	return w.loop([&](long i) { return *w.vector = cblas_ddot(w.n, w.input(i), 1, w.input(i + 1), 1), 0; });
}

int eigen_dot(Work w) {
	return w.loop([&](long i) { return *w.vector = w.vec(w.input(i)).dot(w.vec(w.input(i + 1))), 0; });
}

// The matrix of a matrix–vector product is symmetric, so a peer may read it in either order.
template <CBLAS_ORDER Order> int blas_gemv(Work w) {
	return w.loop([&](long i) {
		cblas_dgemv(Order, CblasNoTrans, w.n, w.n, 1, w.matrix, w.stride, w.input(i), 1, 0, w.vector, 1);
		return 0;
	});
}

template <int Order> int eigen_gemv(Work w) {
	return w.loop([&](long i) { return w.vec(w.vector).noalias() = w.mat<Order>(w.matrix) * w.vec(w.input(i)), 0; });
}

int blas_ger(Work w) {
	return w.loop([&](long i) {
		cblas_dger(CblasRowMajor, w.n, w.n, alpha, w.input(i), 1, w.input(i + 1), 1, w.matrix, w.stride);
		return 0;
	});
}

int blas_ger_by_gemm(Work w) {
	return w.loop([&](long i) {
		cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, w.n, w.n, 1, alpha, w.input(i), 1, w.input(i + 1), w.n,
		            1, w.matrix, w.stride);
		return 0;
	});
}

int eigen_outer(Work w) {
	return w.loop([&](long i) {
		w.mat(w.matrix).noalias() += (alpha * w.vec(w.input(i))) * w.vec(w.input(i + 1)).transpose();
		return 0;
	});
}

int blas_gemm(Work w) {
	return w.loop([&](long i) {
		cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, w.n, w.n, w.n, 1, w.input(i), w.stride, w.input(i + 1),
		            w.stride, 0, w.matrix, w.stride);
		return 0;
	});
}

int eigen_gemm(Work w) {
	return w.loop([&](long i) { return w.mat(w.matrix).noalias() = w.mat(w.input(i)) * w.mat(w.input(i + 1)), 0; });
}

int eigen_lazy_gemm(Work w) {
	return w.loop([&](long i) { return w.mat(w.matrix) = w.mat(w.input(i)).lazyProduct(w.mat(w.input(i + 1))), 0; });
}

// A Cholesky routine's answer is the upper triangle of the row-major matrix.
template <char Uplo, bool Blocked> int lapack_cholesky(Work w) {
	const char uplo = Uplo;
	const int n = w.n, stride = w.stride;
	int failed = w.loop([&](long i) {
		int info;
		w.load(i);
		if (Blocked)
			LAPACK_dpotrf(&uplo, &n, w.matrix, &stride, &info);
		else
			dpotf2_(&uplo, &n, w.matrix, &stride, &info, 1);
		return info;
	});
	if (Uplo == 'U')
		w.mat(w.matrix).transposeInPlace();
	return failed;
}

// This is the factorization inside Eigen::LLT, whose compute also takes the matrix's 1-norm.
template <int Uplo, bool Blocked> int eigen_cholesky(Work w) {
	using Kernel = Eigen::internal::llt_inplace<double, Uplo>;
	auto a = w.mat<ColMajor>(w.matrix);
	int failed = w.loop([&](long i) {
		w.load(i);
		return (Blocked ? Kernel::blocked(a) : Kernel::unblocked(a)) >= 0;
	});
	if (Uplo == Eigen::Upper)
		a.transposeInPlace();
	return failed;
}

// Workspace is more than any of LAPACK's symmetric eigensolvers asks for.
struct Workspace {
	std::vector<double> reals;
	std::vector<lapack_int> ints;
	explicit Workspace(long n) : reals(2 * n * n + 128 * n), ints(16 * n) {}
};

// An eigensolver's answer is the ascending values, and the vectors as rows.
template <char Uplo> int lapack_syev(Work w) {
	Workspace s(w.n);
	return w.loop([&](long i) {
		w.load(i);
		return LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', Uplo, w.n, w.matrix, w.stride, w.vector, s.reals.data(),
		                          s.reals.size());
	});
}

template <char Uplo> int lapack_syevd(Work w) {
	Workspace s(w.n);
	return w.loop([&](long i) {
		w.load(i);
		return LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, 'V', Uplo, w.n, w.matrix, w.stride, w.vector, s.reals.data(),
		                           s.reals.size(), s.ints.data(), s.ints.size());
	});
}

int lapack_syevr(Work w) {
	Workspace s(w.n);
	std::vector<double> a(w.input_size);
	std::vector<lapack_int> support(2 * w.n);
	return w.loop([&](long i) {
		lapack_int found;
		std::copy_n(w.input(i), w.input_size, a.data());
		return LAPACKE_dsyevr_work(LAPACK_COL_MAJOR, 'V', 'A', 'L', w.n, a.data(), w.stride, 0, 0, 0, 0, 0, &found,
		                           w.vector, w.matrix, w.stride, support.data(), s.reals.data(), s.reals.size(),
		                           s.ints.data(), s.ints.size());
	});
}

int eigen_eigen(Work w) {
	Eigen::SelfAdjointEigenSolver<MatrixXd> solver(w.n);
	int failed = w.loop([&](long i) { return solver.compute(w.mat<ColMajor>(w.input(i))).info() != Eigen::Success; });
	w.vec(w.vector) = solver.eigenvalues();
	w.mat<ColMajor>(w.matrix) = solver.eigenvectors();
	return failed;
}

const struct {
	routine_info info;
	int (*run)(Work);
} routines[] = {
    {{"Dot", "openblas", "ddot"}, blas_dot},
    {{"Dot", "eigen", "dot"}, eigen_dot},
    {{"Gemv", "openblas", "dgemv by rows"}, blas_gemv<CblasRowMajor>},
    {{"Gemv", "openblas", "dgemv by columns"}, blas_gemv<CblasColMajor>},
    {{"Gemv", "eigen", "product by rows"}, eigen_gemv<RowMajor>},
    {{"Gemv", "eigen", "product by columns"}, eigen_gemv<ColMajor>},
    {{"Rank1", "openblas", "dger"}, blas_ger},
    {{"Rank1", "openblas", "dgemm"}, blas_ger_by_gemm},
    {{"Rank1", "eigen", "outer product"}, eigen_outer},
    {{"Gemm", "openblas", "dgemm"}, blas_gemm},
    {{"Gemm", "eigen", "product"}, eigen_gemm},
    {{"Gemm", "eigen", "lazyProduct"}, eigen_lazy_gemm},
    {{"Cholesky", "openblas", "dpotrf lower"}, lapack_cholesky<'L', true>},
    {{"Cholesky", "openblas", "dpotrf upper"}, lapack_cholesky<'U', true>},
    {{"Cholesky", "openblas", "dpotf2 lower"}, lapack_cholesky<'L', false>},
    {{"Cholesky", "openblas", "dpotf2 upper"}, lapack_cholesky<'U', false>},
    {{"Cholesky", "eigen", "LLT blocked lower"}, eigen_cholesky<Eigen::Lower, true>},
    {{"Cholesky", "eigen", "LLT blocked upper"}, eigen_cholesky<Eigen::Upper, true>},
    {{"Cholesky", "eigen", "LLT unblocked lower"}, eigen_cholesky<Eigen::Lower, false>},
    {{"Cholesky", "eigen", "LLT unblocked upper"}, eigen_cholesky<Eigen::Upper, false>},
    {{"Eigen", "openblas", "dsyev lower"}, lapack_syev<'L'>},
    {{"Eigen", "openblas", "dsyev upper"}, lapack_syev<'U'>},
    {{"Eigen", "openblas", "dsyevd lower"}, lapack_syevd<'L'>},
    {{"Eigen", "openblas", "dsyevd upper"}, lapack_syevd<'U'>},
    {{"Eigen", "openblas", "dsyevr"}, lapack_syevr},
    {{"Eigen", "eigen", "SelfAdjointEigenSolver"}, eigen_eigen},
};

} // namespace

int routine_count(void) { return std::size(routines); }

routine_info routine_describe(int routine) { return routines[routine].info; }

int routine_run(int routine, job j, const double *inputs, double *matrix, double *vector) {
	openblas_set_num_threads(1);
	return routines[routine].run(Work{j, const_cast<double *>(inputs), matrix, vector});
}
