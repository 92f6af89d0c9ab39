#!/bin/sh
# Rewrites the tables of docs/benchmarks.md and the figures in docs/figures.
# Usage: run.sh [-nist FOLDER] [morewild] [anisotropy] [trajectories] [nist]
set -eu
here=$(cd "$(dirname "$0")" && pwd)

if ! echo '#include <nlopt.h>' | "$(go env CC)" $(go env CGO_CFLAGS) -E - >/dev/null 2>&1; then
	echo "The experiments need a C compiler and NLopt. On Debian: apt-get install gcc libnlopt-dev" >&2
	exit 1
fi

build=$(mktemp -d)
trap 'rm -rf "$build"' EXIT
go build -C "$here" -o "$build/experiments" .
"$build/experiments" -docs "$here/../../../docs" "$@"
