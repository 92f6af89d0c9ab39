#!/bin/sh
# Fuzzes each target in turn, and fails if any of them finds a fault.
#
#	fuzz/campaign.sh [time for each, 3m by default] [targets, such as 'Eigen|Box']
#
# PARALLEL sets the number of workers, which is otherwise one for each core.
# A failing input is written to fuzz/testdata/fuzz, where go test replays it.
set -eu
cd "$(dirname "$0")"

list=$(go test -list "^Fuzz.*(${2:-.})" .)
targets=$(echo "$list" | grep '^Fuzz') || {
	echo "no target matches '$2'" >&2
	exit 2
}

log=$(mktemp)
trap 'rm -f "$log"' EXIT
failed=
for target in $targets; do
	echo "== $target"
	go test -run '^$' -fuzz "^$target\$" -fuzztime "${1:-3m}" -fuzzminimizetime 100x ${PARALLEL:+-parallel "$PARALLEL"} . 2>&1 | tee "$log"
	# Go's fuzzer sometimes reports the end of its own time as a failure.
	grep -q -e '^ok' -e '^    context deadline exceeded$' "$log" || failed="$failed $target"
done
if [ -n "$failed" ]; then
	echo "failed:$failed" >&2
	exit 1
fi
