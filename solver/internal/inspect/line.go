package inspect

import (
	"math"

	"github.com/matro-go/matro/solver/internal/descent"
	"github.com/matro-go/matro/solver/internal/ending"
)

// beginLine looks along a line that mixes all the axes with room both ways: at the
// level, and far inside it. As one line may run along a kink, a second follows, with
// every other axis reversed.
func (in *Inspection) beginLine(second bool) descent.Request {
	l, y, count := &in.lengths, in.point, 0
	clear(y)
	for _, j := range l.modelled {
		if l.behind[j] == 1 {
			y[j] = scattered(len(y)+j) * l.length[j] / math.Sqrt(max(1, l.bend[j]/2))
			if count++; second && count%2 == 0 {
				y[j] = -y[j]
			}
		}
	}
	if count == 0 || second && count == 1 {
		return in.beginCouplings()
	}
	in.axes.Combine(in.way, y)
	share := 1 / math.Sqrt(float64(count))
	for i, v := range in.way {
		if v != 0 {
			share = min(share, in.room(i)/math.Abs(v))
		}
	}
	for i := range in.way {
		in.way[i] *= share
	}
	if in.enter(atLine); second {
		in.enter(atSecondLine)
	}
	return in.ask(in.center, 1, in.way)
}

func linePoint(k int) float64 { return [...]float64{1, -1, ending.InnerShare, -ending.InnerShare}[k] }

func (in *Inspection) takeLine() descent.Request {
	if in.count < len(in.rises) {
		return in.ask(in.center, linePoint(in.count), in.way)
	}
	if in.findings.Rough = ending.IsRough(in.rises, in.gauge.Allowance()); in.findings.Rough {
		return in.uneven()
	}
	if in.stage == atLine {
		return in.beginLine(true)
	}
	return in.beginCouplings()
}
