package inspect

import (
	"math"

	"github.com/matro-go/matro/la"
)

// Ahead is that of a [descent.Asker]: the rest of the stage, if each first try serves.
func (in *Inspection) Ahead(x []float64, k int) bool {
	p, a, l, s := in.space, in.axes, &in.lengths, &in.shape
	step := func(from []float64, t float64, way []float64) bool {
		la.ClampedStep(x, from, t, way, p.Lower, p.Upper)
		return true
	}
	switch next := in.count + k; {
	case in.stage == atGrain && next == 1:
		return step(in.center, -1, in.way)
	case in.stage == atVariable && in.wide.variable+k < p.Dim():
		j := in.wide.variable + k
		i, first := p.Free[j], in.firstStep(j)
		sign := in.firstSide(i, first)
		room := max(sign*(p.Upper[i]-in.center[i]), sign*(p.Lower[i]-in.center[i]))
		in.moveAlong(x, i, math.Copysign(min(first, room), sign))
		return true
	case in.stage == atAxis && next == 1:
		j := p.Free[l.axis]
		return step(in.center, secondShare(l.behind[j])*l.try*a.Size, a.Row(j))
	case in.stage == atAxis && l.axis+next/2 < p.Dim() && !in.skips(p.Free[l.axis+next/2]):
		j := p.Free[l.axis+next/2]
		least, most, sign := in.limits(j)
		length := min(max(in.nominal(), least), most)
		if next%2 == 1 {
			sign *= secondShare(in.roomBehind(j, length))
		}
		return step(in.center, sign*length*a.Size, a.Row(j))
	case (in.stage == atLine || in.stage == atSecondLine) && next < len(in.rises):
		return step(in.center, linePoint(next), in.way)
	case in.stage == atCoupling:
		column := s.column + k
		if s.column == len(l.modelled) {
			column = k - 1
		}
		if column < len(l.modelled) {
			j := l.modelled[column]
			return step(in.way, l.length[j]*a.Size, a.Row(j))
		}
	}
	return false
}
