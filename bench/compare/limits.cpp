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

// stream visits the four quarters of v side by side, which keeps more loads in
// flight from the outer caches than one walk does.
template <class V, class F> void stream(V *v, long count, long passes, F visit) {
	const long quarter = count / 4;
	for (long p = 0; p < passes; p++) {
		for (V *at = v; at < v + quarter; at++)
			for (long q = 0; q < 4; q++)
				visit(at + q * quarter);
		for (long i = 4 * quarter; i < count; i++)
			visit(v + i);
	}
}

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
	stream(reinterpret_cast<const volatile vec *>(x), n / lanes, passes,
	       [](const volatile vec *v) { [[maybe_unused]] vec loaded = *v; });
}

void limit_update(double *x, long n, long passes) {
	stream(reinterpret_cast<volatile vec *>(x), n / lanes, passes, [](volatile vec *v) { *v = -*v; });
}
