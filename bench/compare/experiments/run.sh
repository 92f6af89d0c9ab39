#!/bin/sh
# Rewrites the tables of docs/benchmarks.md and the figures in docs/figures.
# Usage: run.sh [-nist FOLDER] [time] [evaluations] [anisotropy] [trajectories] [nist]
set -eu
here=$(cd "$(dirname "$0")" && pwd)

build=$(mktemp -d)
trap 'rm -rf "$build"' EXIT

if ! printf '#include <nlopt.h>\nint main(void) { return 0; }\n' |
	"$(go env CC)" $(go env CGO_CFLAGS) -x c - -o "$build/probe" $(go env CGO_LDFLAGS) -lnlopt -llbfgsb 2>/dev/null; then
	echo "The experiments need a C compiler, NLopt and L-BFGS-B. On Debian: apt-get install gcc libnlopt-dev liblbfgsb-dev" >&2
	exit 1
fi

go build -C "$here" -o "$build/experiments" .
# L-BFGS-B calls the system's BLAS, which gets one thread like everything else.
OPENBLAS_NUM_THREADS=1 "$build/experiments" -docs "$here/../../../docs" "$@"
