# Reads the four files that run.sh writes and prints a Markdown table of medians.
# A limit is its fastest sample.

/^Benchmark/ && $4 == "ns/op" {
	split(substr($1, length("Benchmark") + 1), part, "/")
	if (part[1] == "Limit") {
		row = substr(part[2], length("op=") + 1) " | " substr(part[3], length("n=") + 1)
		column = "limit"
	} else {
		row = part[1] " | " substr(part[2], length("n=") + 1)
		column = substr(part[3], length("impl=") + 1)
		if (FILENAME ~ /narrow$/) column = "narrow"
		if (FILENAME ~ /purego$/) column = "purego"
	}
	if (!(row in seen)) order[seen[row] = ++rows] = row

	# Insert the sample in order.
	for (i = ++count[row, column]; i > 1 && sample[row, column, i - 1] > $3 + 0; i--)
		sample[row, column, i] = sample[row, column, i - 1]
	sample[row, column, i] = $3 + 0
}

function median(row, column, n) {
	n = count[row, column]
	return (sample[row, column, int((n + 1) / 2)] + sample[row, column, int(n / 2) + 1]) / 2
}

END {
	print "| operation | n | matro, ns | fastest peer | its ns | ratio | without AVX-512 | pure Go | share of limit |"
	print "|---|--:|--:|---|--:|--:|--:|--:|--:|"
	for (r = 1; r <= rows; r++) {
		row = order[r]
		peer = "openblas"
		if (median(row, "eigen") < median(row, peer)) peer = "eigen"
		if (count[row, "gonum"] && median(row, "gonum") < median(row, peer)) peer = "gonum"
		ours = median(row, "matro")
		best = median(row, peer)
		ns = ours < 100 ? "%.1f" : "%.0f"
		share = count[row, "limit"] ? sprintf("%.0f%%", 100 * sample[row, "limit", 1] / ours) : "–"
		printf "| %s | " ns " | %s | " ns " | %.2f | %.2f | %.2f | %s |\n", row, ours, peer, best, ours / best,
			median(row, "narrow") / best, median(row, "purego") / best, share
	}
}
