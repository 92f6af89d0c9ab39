package lagrange

import (
	"math"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/lagrange/internal/block"
)

// Empirical sizes of the factorization of a set in many variables.
const (
	batchSize = 96
	// Fewer points than this beyond the simplex are added one at a time.
	leastBatch = 8
	// The fourth power of a point's distance might overflow beyond this many squared radii.
	farthestPoint = 1e120
)

// batch is several points that join a set together, so that the work on them is
// matrix products. A column of zeros holds no point.
type batch struct {
	// offsets and u have a column for each point: x − origin, and the same in the frame.
	offsets, u *la.Matrix
	squares    [batchSize]float64 // of the columns of u
	// first is the number of points before the batch, and taken marks those that joined.
	first int
	taken [batchSize]bool
	// keys holds one coordinate of every point given to Build, and kept marks those that stay.
	keys []float64
	kept []bool

	// The rest is scratch. The other side of each matrix is batchSize.
	short  *la.Matrix    // n rows
	tall   [3]*la.Matrix // a row for each point
	wide   [3]*la.Matrix // a column for each point
	square [2]*la.Matrix
}

func newBatch(f *frame, n, capacity int) *batch {
	t := &batch{
		offsets: f.newMatrix(n, batchSize), u: f.newMatrix(n, batchSize), short: f.newMatrix(n, batchSize),
		keys: la.NewVector(capacity), kept: make([]bool, capacity),
	}
	talls, wides := len(t.tall), 1
	if capacity == FullSize(n) {
		talls, wides = 1, len(t.wide)
	}
	for i := range talls {
		t.tall[i] = f.newMatrix(capacity, batchSize)
	}
	for i := range wides {
		t.wide[i] = f.newMatrix(batchSize, capacity)
	}
	for i := range t.square {
		t.square[i] = f.newMatrix(batchSize, batchSize)
	}
	return t
}

// addInBatches is addSingly by matrix products.
func (s *Set) addInBatches(radius float64) {
	p, t, total := s.frame.poll, s.batch, s.build.total
	s.findKeys()
	for j := s.n + 1; j < total; j++ {
		p.Check()
		t.kept[j] = s.distances[j] <= farthestPoint*radius*radius && !s.repeatsEarlier(j, radius)
	}
	for i := range (total - s.n - 1 + batchSize - 1) / batchSize {
		p.Check()
		from := s.n + 1 + i*batchSize
		kept := t.kept[from:min(from+batchSize, total)]
		t.offsets.Zero()
		for j, ok := range kept {
			if ok {
				subtract(s.v, s.points.Row(from+j), s.frame.origin)
				t.offsets.SetCol(j, s.v)
			}
		}
		block.Mul(p, t.u, s.frame.matrix, t.offsets)
		clear(s.w)
		t.u.ColDistances(t.squares[:], s.w)
		s.basis.addBatch(t)
		copy(kept, t.taken[:])
	}
	count := s.n + 1
	s.values = s.values[:total]
	for j := count; j < total; j++ {
		if t.kept[j] {
			s.swap(count, j)
			count++
		}
	}
	s.resize(count)
	s.findOffsets(p)
}

// findKeys projects the points onto a unit direction in induced variables, one that
// no pattern of points is likely to share.
func (s *Set) findKeys() {
	for i := range s.v {
		s.v[i] = math.Sin(float64(i*i + 1))
	}
	la.Scale(s.v, 1/la.Norm(s.v), s.v)
	s.metric.GradientFromInduced(s.z, s.v)
	for j := range s.build.total {
		subtract(s.v, s.points.Row(j), s.frame.origin)
		s.batch.keys[j] = la.Dot(s.z, s.v)
	}
}

// repeatsEarlier is isRepeat for point j among those before it. Only points whose
// keys are close can be.
func (s *Set) repeatsEarlier(j int, radius float64) bool {
	keys, least := s.batch.keys, leastGap*max(math.Sqrt(s.distances[j]), radius)
	for k, key := range keys[:j] {
		if math.Abs(key-keys[j]) < least {
			subtract(s.z, s.points.Row(j), s.points.Row(k))
			if s.metric.ToInduced(s.v, s.z); la.Norm(s.v) < least {
				return true
			}
		}
	}
	return false
}
