package model

import "math"

// leastNovelty is what a point must bring to be added rather than swapped in. Empirical.
const leastNovelty = 1e-4

// Admit adds Z with the value v, or swaps it for the point whose loss is best for
// the set. Unless forced it must improve the set. It returns its index, or −1.
func (m *Model) Admit(v float64, forced bool) (k int) {
	c := m.Set.Try(m.Z)
	if c.Novelty > leastNovelty && m.Set.Enter(m.Set.Len(), c, v) {
		return m.Set.Len() - 1
	}
	k, score := m.chooseDrop(c.Weights)
	if k < 0 || !(score > 1 || forced) || !m.Set.Enter(k, c, v) {
		return -1
	}
	return k
}

// chooseDrop returns the point, other than the centre, that has the highest score, or −1; and that score.
func (m *Model) chooseDrop(weights []float64) (k int, score float64) {
	near := max(0.1*m.Radius, min(m.Radius, m.Resolution))
	perNear, center := 1/(near*near), m.Set.Center()
	// Positive numbers order as their bits do, and integers compare without a
	// branch that could be mispredicted.
	bits := func(v float64) int64 { return int64(math.Float64bits(v)) }
	number := func(b int64) float64 { return math.Float64frombits(uint64(b)) }
	var best int64
	k = -1
	for j, d := range m.Set.SquaredDistances() {
		w := weights[j]
		if j == center || !(w >= 0) {
			continue
		}
		d = number(max(bits(d*perNear), bits(1)))
		d *= d
		b := bits(w * d * d)
		if b > best {
			k = j
		}
		best = max(best, b)
	}
	return k, number(best)
}
