#!/bin/sh
# Benchmarks matro beside OpenBLAS, Eigen and gonum on one thread, after
# checking that their answers agree. It prints benchstat's tables, and then
# matro's time over the fastest peer's on each kernel path. Without an argument
# it ends with whole solves beside NLopt.
#
#	bench/compare/run.sh [operations, such as 'Dot|Gemm']
#
# COUNT (6) and BENCHTIME (100ms) set the number and length of the samples.
# Missing Debian packages are installed with apt-get, through sudo unless root.
set -eu
cd "$(dirname "$0")"

operations=${1:-Dot|Gemv|Rank1|Gemm|Cholesky|LDL|Eigen|QR}
benchstat=golang.org/x/perf/cmd/benchstat@v0.0.0-20250813145418-2f7363a06fe1
packages="g++ pkg-config libopenblas-dev liblapacke-dev libeigen3-dev libnlopt-dev"

if ! command -v g++ >/dev/null || ! pkg-config --exists openblas lapacke eigen3 nlopt 2>/dev/null; then
	if ! command -v apt-get >/dev/null; then
		echo "install your system's equivalents of: $packages" >&2
		exit 1
	fi
	sudo=
	[ "$(id -u)" -eq 0 ] || sudo=sudo
	$sudo apt-get update
	$sudo apt-get install -y $packages
fi

# A preset core type or cache size would keep OpenBLAS from its best kernels.
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE
export OPENBLAS_NUM_THREADS=1 CGO_ENABLED=1

out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT
go test -c -o "$out/native.test" .
go test -c -o "$out/purego.test" -tags purego .
"$out/native.test" -test.run TestAnswersAgree >&2

# sample appends one sample of the matching benchmarks to a file.
sample() {
	"$out/$1.test" -test.run '^$' -test.bench "$2" -test.cpu 1 -test.benchtime "${BENCHTIME:-100ms}" >>"$out/$3" ||
		{ tail -n 20 "$out/$3" >&2; exit 1; }
}

# Whole rounds spread any drift of the machine over all the libraries.
rows="^Benchmark($operations)\$"
for round in $(seq "${COUNT:-6}"); do
	echo "round $round" >&2
	sample native "$rows" peers
	sample native "^BenchmarkLimit\$/=($operations)\$" limits
	(export GODEBUG=cpu.avx512f=off && sample native "$rows//impl=matro" narrow)
	sample purego "$rows//impl=matro" purego
done
if ! grep -q impl= "$out/peers"; then
	echo "no operation matches '$operations'" >&2
	exit 2
fi

go run "$benchstat" -col /impl "$out/peers"
echo
awk -f ratios.awk "$out/peers" "$out/limits" "$out/narrow" "$out/purego"

if [ $# -eq 0 ]; then
	go test -c -o "$out/nlopt.test" ./internal/nlopt
	for round in $(seq "${COUNT:-6}"); do
		echo "solver round $round" >&2
		sample nlopt '^BenchmarkOverhead$' solves
	done
	echo
	go run "$benchstat" -col /impl "$out/solves"
fi
