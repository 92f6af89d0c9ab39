package constraint

import (
	"math"
	"slices"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/space"
	"github.com/matro-go/matro/trs"
)

const (
	// A row is at an end if it is within this many of its roundings.
	endRoundings = 1024
	// A row depends on others if no more than this share of it is left without them.
	leastRest = 1e-10
	// A row has a part in a conflict if its force is this share of the largest.
	chiefShare = 1e-6
)

// findBalance finds the units that make the coefficients most alike, by fitting their exponents
// as a term of the row plus one of the column. Angles between rows mean little in any others.
func (l *Linear) findBalance() {
	const sweeps, widest = 8, 300
	exponents, sums, counts := l.balance, l.v, l.w
	for range sweeps {
		clear(sums)
		clear(counts)
		for i := range l.a.Rows() {
			var sum, count float64
			for j, v := range l.a.Row(i) {
				if v != 0 {
					sum, count = sum+float64(math.Ilogb(v))+exponents[j], count+1
				}
			}
			for j, v := range l.a.Row(i) {
				if v != 0 && count > 1 {
					sums[j] += float64(math.Ilogb(v)) + exponents[j] - sum/count
					counts[j]++
				}
			}
		}
		most := 0.0
		for j, sum := range sums {
			change := sum / max(1, counts[j])
			exponents[j], most = exponents[j]-change, max(most, math.Abs(change))
		}
		if most < 1 {
			break
		}
	}
	for j, e := range exponents {
		l.balance[j] = math.Ldexp(1, int(min(max(e, -widest), widest)))
	}
}

// findConstants finds the rows that have one value throughout the region, and which of them
// are pivots. Beside the equalities, those are inequalities that leave each other no room.
// They show as a conflict in the search for a way inwards from all the ends that a point is on.
func (l *Linear) findConstants() {
	n := len(l.v)
	l.measure(l.inside, 1)
	for j, v := range l.inside {
		l.roundings[j] = space.Epsilon * math.Abs(v)
	}
	for i := range l.constant {
		below, above := l.ends(i)
		l.constant[i] = below && above || l.lower[i] == l.upper[i]
	}
	l.weigh(l.balance)
	lengths := l.first
	for i := range lengths {
		lengths[i] = la.Norm(l.rows.Normals.Row(i))
	}
	for range n + 1 {
		l.choosePivots(lengths)
		if len(l.pivots) == n || l.projector == nil || !l.markConflict() {
			break
		}
	}
	clear(l.roundings[:n])
	for i, constant := range l.constant {
		if !constant && (l.lower[i] > -math.MaxFloat64 || l.upper[i] < math.MaxFloat64) {
			l.limiting = append(l.limiting, i)
		}
	}
}

// ends reports whether the measured point is on each end of row i.
func (l *Linear) ends(i int) (lower, upper bool) {
	near := endRoundings * l.roundings[i]
	return l.values[i]-l.lower[i] <= near, l.upper[i]-l.values[i] <= near
}

// markConflict marks some inequalities that leave no way inwards, and reports whether there
// were any. It follows choosePivots.
func (l *Linear) markConflict() (found bool) {
	r, inwards := l.rows, 0
	for i, constant := range l.constant {
		r.Lower[i], r.Upper[i] = math.Inf(-1), math.Inf(1)
		if below, above := l.ends(i); !constant && below {
			r.Lower[i] = la.Norm(r.Normals.Row(i))
			inwards++
		} else if !constant && above {
			r.Upper[i] = -la.Norm(r.Normals.Row(i))
			inwards++
		}
	}
	clear(l.v)
	if inwards < 2 || l.projector.Project(l.v, l.forces, r) != trs.ErrEmpty {
		return false
	}
	l.keepChiefForces()
	for i, force := range l.forces {
		l.constant[i] = l.constant[i] || force != 0
	}
	return true
}

// keepChiefForces clears the forces of a conflict that may be mere rounding errors.
func (l *Linear) keepChiefForces() {
	most := 0.0
	for i, force := range l.forces {
		l.forces[i] = math.Abs(force) * max(la.Norm(l.rows.Normals.Row(i)), math.SmallestNonzeroFloat64)
		most = max(most, l.forces[i])
	}
	for i, force := range l.forces {
		if force < chiefShare*most {
			l.forces[i] = 0
		}
	}
}

// choosePivots eliminates what is left of the constant rows, the least dependent first, and marks
// all the rows that they imply. The lengths are those before any elimination.
func (l *Linear) choosePivots(lengths []float64) {
	normals := l.rows.Normals
	for left := len(l.v) - len(l.pivots); left > 0; left-- {
		pick, most := -1, leastRest
		for i, constant := range l.constant {
			if constant {
				if rest := la.Norm(normals.Row(i)) / lengths[i]; rest > most {
					pick, most = i, rest
				}
			}
		}
		if pick < 0 {
			break
		}
		l.pivots = append(l.pivots, pick)
		l.eliminate(pick, left)
	}
	for i, length := range lengths {
		l.constant[i] = l.constant[i] || !(la.Norm(normals.Row(i)) > leastRest*length)
	}
}

// eliminate reflects the first columns of the normals, of which so many are left, so that
// row i has only one. It drops that one, and leaves the others in front.
func (l *Linear) eliminate(i, left int) {
	normals, w, k := l.rows.Normals, l.v, 0
	copy(w, normals.Row(i))
	for j, v := range w[:left] {
		if math.Abs(v) > math.Abs(w[k]) {
			k = j
		}
	}
	if length := la.Norm(w); length > 0 {
		length = math.Copysign(length, w[k])
		for j := range w {
			w[j] /= length
		}
		w[k]++
		normals.MulVec(l.forces, w)
		normals.AddOuter(-1/w[k], l.forces, w)
	}
	for i := range normals.Rows() {
		row := normals.Row(i)
		row[k] = row[left-1]
		row[left-1] = 0
	}
}

// Begin finds the variables u for the scale of a run.
func (l *Linear) Begin(p *space.Space) {
	n, r, normals := len(l.v), l.Dim(), l.rows.Normals
	for j := range l.Scale {
		l.Scale[j] = 1
	}
	p.Scatter(l.Scale, p.Scale)
	l.weigh(l.Scale)
	for k, i := range l.pivots {
		l.eliminate(i, n-k)
	}
	for j, scale := range l.Scale {
		row := l.Basis.Row(j)
		copy(row, normals.Row(j))
		if l.constant[j] {
			clear(row)
		}
		for k, v := range row {
			l.Dual.Set(k, j, v/scale/scale)
		}
	}
	for k, i := range l.limiting {
		copy(l.Normals.Row(k), normals.Row(i)[:r])
	}
	clear(l.Multipliers)
}

// snapShare is the share of a step's length within which its end is put on a bound.
const snapShare = 1e-12

// Move sets x to the point of the region that the step in u leads to from another. The
// step should stay within the limits but for rounding.
func (l *Linear) Move(x, from, step []float64) {
	l.Basis.MulVec(x, step)
	length := la.Norm(step)
	for j, v := range from {
		near := snapShare*length*l.Scale[j] + space.Epsilon*math.Abs(x[j])
		x[j] += v
		if x[j]-l.lower[j] <= near && x[j]-l.lower[j] < l.upper[j]-x[j] {
			x[j] = l.lower[j]
		} else if l.upper[j]-x[j] <= near {
			x[j] = l.upper[j]
		}
	}
	l.admit(x, from, 1)
}

// Admit brings x, which is within the bounds and near a point of the region, into it. It allows x the rounding
// errors of that point on top of its own.
func (l *Linear) Admit(x, from []float64) {
	if l.a.Rows() > 0 {
		l.admit(x, from, 4)
	}
}

func (l *Linear) admit(x, from []float64, roundings float64) {
	if slices.ContainsFunc(x, math.IsNaN) {
		copy(x, from)
	}
	l.clamp(x)
	if l.a.Rows() == 0 {
		return
	}
	if !l.measure(x, roundings) && l.settle(x, l.Scale) != nil {
		copy(x, from)
	}
}

// Rate returns what a step in x changes row k of Normals by.
func (l *Linear) Rate(k int, step []float64) float64 {
	i := l.limiting[k]
	if i < len(step) {
		return step[i]
	}
	return la.Dot(l.a.Row(i-len(step)), step)
}

// Rates sets that for every row of Normals.
func (l *Linear) Rates(dst, step []float64) {
	for k := range dst {
		dst[k] = l.Rate(k, step)
	}
}

// Spans sets the most that each of those rows changes by, if no variable moves by more than its unit.
func (l *Linear) Spans(dst, units []float64) {
	for k, i := range l.limiting {
		if i < len(units) {
			dst[k] = units[i]
		} else {
			dst[k] = la.Dot(l.sizes.Row(i-len(units)), units)
		}
	}
}

// Limits sets the ends of the rows of Normals for a step from x. They enclose 0.
func (l *Linear) Limits(lower, upper, x []float64) {
	l.measure(x, 1)
	for k, i := range l.limiting {
		lower[k], upper[k] = l.lower[i]-l.values[i], l.upper[i]-l.values[i]
		if lower[k] >= -l.roundings[i] {
			lower[k] = 0
		} else if l.lower[i] == -math.MaxFloat64 {
			lower[k] = math.Inf(-1)
		}
		if upper[k] <= l.roundings[i] {
			upper[k] = 0
		} else if l.upper[i] == math.MaxFloat64 {
			upper[k] = math.Inf(1)
		}
	}
}
