package solver

import (
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/matro-go/matro/solver/internal/ending"
)

// The phases of version 1.
const (
	v1Starting = 1 + iota
	v1Recalling
	v1Searching
	v1Probing
	v1Stepping
	v1Repairing
	v1Auditing
	v1Polishing
	v1Snapping
	v1Resuming
	v1Finished
)

// upgradeVersion1 reads a run of version 1, which is one flat list, and returns a
// reader of the same run in version 2. The options before it are the same in both,
// and so is the cache. If the run is malformed, it returns old, which has the error.
func upgradeVersion1(old *codec.Codec, method Method, variables, n int) *codec.Codec {
	word := func() []byte { return old.Take(1) }
	var phase, status, lastStatus int
	old.Count("the phase", &phase, v1Finished)
	old.Count("the status", &status, int(NoFiniteValue))
	old.Count("the verdict", &lastStatus, int(Unbounded))
	old.Require(phase > 0 && (phase == v1Finished) == (status != int(Running)), "the status", "set just when the run has ended")
	old.Require(method == Practical || method == Paper, "Method", "one that version 1 had")
	asked, projected, built, sliding, findings, _, rough := word(), word(), word(), word(), old.Take(2), word(), word()
	evals, iterations, restarts, attempt, improvements, misleadings := word(), word(), word(), word(), word(), word()
	recoveries, repairs, strides, slips, _, index, reviews := word(), word(), word(), word(), word(), word(), word()
	bestF, unit, radii, stepSizes, _, least := word(), word(), old.Take(2), old.Take(2), word(), word()
	recoveredAt, outcome, shift, largest, _, measures := word(), old.Take(2), word(), word(), word(), old.Take(8)
	start, best, x, scale, step := old.Take(variables), old.Take(variables), old.Take(variables), old.Take(n), old.Take(3*n)

	descending, verdict := phase > v1Searching && n > 0, int(ending.Unbounded)
	for verdict > 0 && statusOf(ending.Verdict(verdict)) != Status(lastStatus) {
		verdict--
	}
	out := codec.Writer(nil)
	zero := make([]byte, codec.WordSize)
	out.Put(start, scale, shift)
	out.Counters(&status)
	out.Put(asked, projected, evals, iterations, bestF, bestF, best, bestF)
	stage := 0
	if descending {
		stage = 2
	}
	out.Counters(&stage)
	out.Put(zero, zero, zero, restarts) // nothing of Quick or of an inspection
	out.Counters(&verdict)
	out.Put(outcome, zero, bestF, zero)

	if !descending {
		phase = [v1Finished + 1]int{v1Recalling: 1, v1Searching: 2}[phase]
		out.Counters(&phase)
		out.Put(attempt, x)
	} else {
		factor, probes, curvature, archive := takeVersion1Parts(old, phase, n)
		if method == Paper {
			out.Put(repairs, strides, largest)
		} else {
			out.Put(improvements, misleadings, attempt, slips, sliding, make([]byte, (3+n)*codec.WordSize)) // no pace yet
		}
		phase = [v1Finished + 1]int{v1Resuming: 1, v1Probing: 2, v1Stepping: 3, v1Repairing: 4, v1Auditing: 1, v1Polishing: 1, v1Snapping: 1}[phase]
		out.Put(archive)
		out.Counters(&phase)
		out.Put(built, recoveries, index, attempt, unit, radii, stepSizes, least, recoveredAt, findings, rough, reviews, measures)
		out.Put(x, step, factor, probes, curvature, old.Take(old.Left())) // the rest is the set, if there is one
	}
	if old.Err() != nil {
		return old
	}
	return codec.Reader(out.Bytes())
}

// takeVersion1Parts takes the parts between a run's vectors and its set.
func takeVersion1Parts(old *codec.Codec, phase, n int) (factor, probes, curvature, archive []byte) {
	// counted takes a count, and that many items of the given size.
	counted := func(field string, most, size int) []byte {
		count, peek := 0, *old
		peek.Count(field, &count, most)
		if peek.Err() != nil {
			*old = peek
		}
		return old.Take(1 + count*size)
	}
	factor = old.Take(n * n)
	if phase == v1Probing {
		probes = old.Take(9 + n + (n+2)*(n+1))
	}
	curvature = counted("a flag", 1, 4+2*n+n*n)
	return factor, probes, curvature, counted("the archive's length", old.Left()/(n+1), n+1)
}
