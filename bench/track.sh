#!/bin/sh
# Compares the benchmarks of two commits with benchstat.
#
#	bench/track.sh OLD [NEW [PATTERN [PACKAGE...]]]
#	bench/track.sh main HEAD 'Chain/MulVec' ./la
#
# NEW defaults to HEAD, PATTERN (as for go test -bench) to every benchmark, and
# the packages, named from the repository's root, to all. COUNT (6) and
# BENCHTIME (100ms) set the number and length of the samples. Only committed
# files are measured, and the working tree is left as it is.
set -eu

benchstat=golang.org/x/perf/cmd/benchstat@v0.0.0-20250813145418-2f7363a06fe1

if [ $# -eq 0 ]; then
	echo "usage: $0 OLD [NEW [PATTERN [PACKAGE...]]]" >&2
	exit 2
fi
cd "$(dirname "$0")/.."
old=$1 new=${2:-HEAD} pattern=${3:-.}
if [ $# -gt 3 ]; then shift 3; else set -- ./...; fi

out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT

# extract puts the files of a commit in a directory of the given name.
extract() {
	if ! commit=$(git rev-parse --verify --quiet --end-of-options "$1^{commit}"); then
		echo "$1 is not a commit" >&2
		exit 2
	fi
	mkdir "$out/$2"
	git archive "$commit" | tar -x -C "$out/$2"
}
extract "$old" old
extract "$new" new

# The two alternate, so that any drift of the machine falls on both.
for round in $(seq "${COUNT:-6}"); do
	echo "round $round" >&2
	for side in old new; do
		go -C "$out/$side" test -p 1 -run '^$' -bench "$pattern" -benchmem -benchtime "${BENCHTIME:-100ms}" "$@" \
			>>"$out/$side.txt" || { tail -n 20 "$out/$side.txt" >&2; exit 1; }
	done
done
if ! grep -q '^Benchmark' "$out/old.txt" "$out/new.txt"; then
	echo "no benchmark matches '$pattern'" >&2
	exit 2
fi
go run "$benchstat" old="$out/old.txt" new="$out/new.txt"
