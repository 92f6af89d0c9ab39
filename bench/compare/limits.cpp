// Loops that do nothing but arithmetic, or nothing but memory traffic.

#include "peers.h"

namespace {

#if defined(__AVX512F__)
constexpr long lanes = 8;
#elif defined(__AVX__)
constexpr long lanes = 4;
#else
constexpr long lanes = 2;
#endif

typedef double vec __attribute__((vector_size(lanes * sizeof(double)), may_alias));

} // namespace

double limit_flops(long flops) {
	constexpr int chains = 12; // enough to hide the latency of a multiply-add
	vec sums[chains], half = vec{} + 0.5;
	for (int c = 0; c < chains; c++)
		sums[c] = vec{} + double(flops + c);
	for (long done = 0; done < flops; done += 2 * lanes * chains)
#pragma GCC unroll 12
		for (int c = 0; c < chains; c++)
			sums[c] = sums[c] * half + half;
	vec total = {};
	for (vec s : sums)
		total += s;
	double sum = 0;
	for (long l = 0; l < lanes; l++)
		sum += total[l];
	return sum;
}

// n is a multiple of 8 here and below, and x is aligned.
void limit_read(const double *x, long n, long passes) {
	const volatile vec *v = reinterpret_cast<const volatile vec *>(x);
	for (long p = 0; p < passes; p++)
#pragma GCC unroll 8
		for (long i = 0; i < n / lanes; i++) {
			[[maybe_unused]] vec loaded = v[i];
		}
}

void limit_update(double *x, long n, long passes) {
	volatile vec *v = reinterpret_cast<volatile vec *>(x);
	for (long p = 0; p < passes; p++)
#pragma GCC unroll 8
		for (long i = 0; i < n / lanes; i++)
			v[i] = -v[i];
}
