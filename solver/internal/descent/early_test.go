package descent

import (
	"math"
	"testing"

	"github.com/matro-go/matro/solver/internal/space"
	"github.com/stretchr/testify/assert"
)

func TestEarlyStops(t *testing.T) {
	const f, radius = -50.0, 0.2
	const slight, large = 0.5 * earlyShare * -f, 2 * earlyShare * -f
	once := Lessons{Refuted: 1}
	for _, c := range []struct {
		name    string
		lessons Lessons
		// move is in first steps.
		gain, move     float64
		last, needless bool
	}{
		{"a real step", Lessons{}, large, 2 * lastMove, false, false},
		{"a slight gain", Lessons{}, slight, farthestMove / 2, true, true},
		{"a slight gain from afar", Lessons{}, slight, 2 * farthestMove, true, false},
		{"a short move", Lessons{}, large, lastMove / 2, true, false},
		{"a shorter move", Lessons{}, large, nextMove / 2, true, true},
		{"no numbers", Lessons{}, math.NaN(), math.NaN(), false, false},
		{"once refuted, a slight gain", once, slight, farthestMove / 2, false, false},
		{"once refuted, a hundredth of it", once, slight / 100, farthestMove / 2, true, true},
		{"once refuted, a short move", once, large, lastMove / 2, false, false},
		{"once refuted, a tenth of it", once, large, lastMove / 20, true, false},
		{"once refuted, a tenth of the shorter move", once, large, nextMove / 20, true, true},
		{"twice refuted", Lessons{Refuted: 2}, 0, 0, false, false},
		{"rough", Lessons{Rough: true}, 0, 0, false, false},
	} {
		p := Problem{Space: space.Space{Radius: radius}, Lessons: c.lessons}
		assert.Equal(t, c.last, p.IsLastStep(c.gain, f, c.move*radius), c.name)
		assert.Equal(t, c.needless, p.IsNeedlessStep(c.gain, f, c.move*radius), c.name)
	}
}
