// Package fuzz holds matro's fuzz targets, and has no API.
//
// Each target calls one layer through its public functions, and holds it to a
// mathematical fact: a residual of order nε‖A‖, the optimality conditions of a
// step, the metric contract, ℓᵢ(xⱼ) = δᵢⱼ, or an independent account of a run.
// An input is a random seed followed by a tape of choices, so that every input
// is a case, and the fuzzer steers towards wide exponents, repeated eigenvalues
// and nearly degenerate point sets.
//
//	go test ./fuzz        # replays the seeds
//	fuzz/campaign.sh 10m  # fuzzes each target for ten minutes
//
// The file docs/fuzzing.md lists the targets.
package fuzz
