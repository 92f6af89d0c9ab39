package fuzz

import (
	"math"
	"slices"
	"testing"

	"github.com/matro-go/matro/asm"
)

// FuzzClampedStep holds every path to the definition, with the sum fused or not, for
// any values and any overlap. Nothing but the destination may change.
func FuzzClampedStep(f *testing.F) {
	run(f, 300, func(s *source) {
		n, t := s.size(pick(s, 16, 100, 700))-1, pick(s, s.sign()*s.magnitude(300), s.rng.NormFloat64(), s.hostile())
		memory, rarity := s.normal(6*n+16), pick(s, 1, 4, 1000)
		for i := range memory {
			if s.rng.IntN(rarity) == 0 {
				memory[i] = pick(s, 0, s.hostile())
			}
		}
		var at [4]int // of x, step, lower and upper
		for i := range at {
			at[i] = i*n + s.between(0, 7)
		}
		to := pick(s, 4*n+s.between(8, 15), at[s.between(0, 3)], s.between(0, 4*n))
		for _, bounds := range at[2:] {
			for i := bounds; i < bounds+n; i++ {
				if math.IsNaN(memory[i]) {
					memory[i] = 0
				}
			}
		}
		x, step, lower, upper := memory[at[0]:], memory[at[1]:], memory[at[2]:], memory[at[3]:]
		want := func(i int, sum float64) float64 {
			if step[i] == 0 {
				sum = x[i]
			}
			if math.IsNaN(sum) {
				sum = math.Inf(-1)
			}
			return min(max(sum, lower[i]), upper[i])
		}
		for _, path := range asm.Paths() {
			got := slices.Clone(memory)
			path.ClampedStep(got[to:][:n], got[at[0]:][:n], t, got[at[1]:][:n], got[at[2]:][:n], got[at[3]:][:n])
			for i, v := range got[to:][:n] {
				if fused := want(i, math.FMA(t, step[i], x[i])); v != fused && v != want(i, x[i]+float64(t*step[i])) {
					s.Fatalf("%v: entry %d of %d is %v, want %v", path, i, n, v, fused)
				}
			}
			s.must(sameBits(got[:to], memory[:to]) && sameBits(got[to+n:], memory[to+n:]), "%v wrote outside dst", path)
		}
	})
}
