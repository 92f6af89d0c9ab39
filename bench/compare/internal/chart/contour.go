package chart

import "slices"

// gridCells is the number of cells along each side of a [Surface].
const gridCells = 240

// Surface is a function sampled on a grid, from which contours are traced.
type Surface struct {
	x, y   Axis
	values [gridCells + 1][gridCells + 1]float64
}

// node is a point of the grid, and edge a pair of neighbours in ascending order.
type (
	node struct{ i, j int }
	edge [2]node
)

// Sample evaluates f over the ranges of two axes.
func Sample(f func([]float64) float64, x, y Axis) *Surface {
	s := &Surface{x: x, y: y}
	for i := range s.values {
		for j := range s.values[i] {
			p := s.position(float64(i), float64(j))
			s.values[i][j] = f([]float64{p.X, p.Y})
		}
	}
	return s
}

func (s *Surface) position(i, j float64) Point {
	return Point{s.x.Min + (s.x.Max-s.x.Min)*i/gridCells, s.y.Min + (s.y.Max-s.y.Min)*j/gridCells}
}

func (s *Surface) at(n node) float64 { return s.values[n.i][n.j] }

// Quantile returns the level below which the given share of the area lies.
func (s *Surface) Quantile(share float64) float64 {
	var all []float64
	for i := range s.values {
		all = append(all, s.values[i][:]...)
	}
	slices.Sort(all)
	return all[int(share*float64(len(all)-1))]
}

// Contour returns the lines on which the surface equals level, by marching
// squares. Unlike the plotting library's, they come in a fixed order, so a figure
// changes only when its data do.
func (s *Surface) Contour(level float64) (lines [][]Point) {
	next, entered := map[edge]edge{}, map[edge]bool{}
	var order []edge
	for i := range gridCells {
		for j := range gridCells {
			for _, piece := range s.pieces(node{i, j}, level) {
				next[piece[0]], entered[piece[1]] = piece[1], true
				order = append(order, piece[0])
			}
		}
	}
	// Open lines start on the border; whatever is left after them is a loop.
	for _, loops := range []bool{false, true} {
		for _, e := range order {
			if _, unused := next[e]; !unused || entered[e] != loops {
				continue
			}
			line := []Point{s.crossing(e, level)}
			for to, ok := next[e]; ok; to, ok = next[e] {
				delete(next, e)
				line, e = append(line, s.crossing(to, level)), to
			}
			lines = append(lines, line)
		}
	}
	return lines
}

// pieces returns the parts of a contour within one cell, each from the edge where
// a walk around the cell rises through the level to an edge where it falls.
func (s *Surface) pieces(n node, level float64) (pieces [][2]edge) {
	a, b, c, d := n, node{n.i + 1, n.j}, node{n.i + 1, n.j + 1}, node{n.i, n.j + 1}
	corners, sides := [...]node{a, b, c, d, a}, [...]edge{{a, b}, {b, c}, {d, c}, {a, d}}
	var rising, falling []edge
	for k, side := range sides {
		from, to := s.at(corners[k]) < level, s.at(corners[k+1]) < level
		if from && !to {
			rising = append(rising, side)
		} else if to && !from {
			falling = append(falling, side)
		}
	}
	for k := range rising {
		pieces = append(pieces, [2]edge{rising[k], falling[k]})
	}
	return pieces
}

func (s *Surface) crossing(e edge, level float64) Point {
	from, to := e[0], e[1]
	t := (level - s.at(from)) / (s.at(to) - s.at(from))
	return s.position(float64(from.i)+t*float64(to.i-from.i), float64(from.j)+t*float64(to.j-from.j))
}
