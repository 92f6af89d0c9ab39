#!/bin/sh
# Rewrites the measured tables in docs and the figures in docs/figures.
# Usage: run.sh [-nist FOLDER] [part ...]; docs/benchmarks.md lists the parts.
set -eu
here=$(cd "$(dirname "$0")" && pwd)

build=$(mktemp -d)
trap 'rm -rf "$build"' EXIT

if ! printf '#include <nlopt.h>\nint main(void) { return 0; }\n' |
	"$(go env CC)" $(go env CGO_CFLAGS) -x c - -o "$build/probe" $(go env CGO_LDFLAGS) -lnlopt -llbfgsb $(pkg-config --libs cminpack || echo -lcminpack) 2>/dev/null; then
	echo "The experiments need a C compiler, NLopt, L-BFGS-B and cminpack." >&2
	echo "On Debian: apt-get install gcc pkg-config libnlopt-dev liblbfgsb-dev libcminpack-dev" >&2
	exit 1
fi

go build -C "$here" -o "$build/experiments" .
# L-BFGS-B calls the system's BLAS, which gets one thread like everything else. It also
# prints warnings that no option turns off; the experiments write only to standard error.
OPENBLAS_NUM_THREADS=1 "$build/experiments" -docs "$here/../../../docs" "$@" >/dev/null
