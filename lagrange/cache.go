package lagrange

import (
	"errors"

	"github.com/matro-go/matro/la"
)

// cacheLayout names the order and meaning of a cache's numbers. It must change
// whenever they do.
const cacheLayout = 1

// ErrCache reports a cache of another layout, or from a set of another size.
var ErrCache = errors.New("lagrange: the cache does not fit the set")

// AppendCache appends the set's factorization and model to dst. The layout is
// private and may change in any release.
func (s *Set) AppendCache(dst []float64) []float64 {
	return s.cache(cursor{words: append(dst, cacheLayout)}).words
}

// VisitCache calls visit with consecutive pieces of what [Set.AppendCache] would
// append, so that a large cache can be stored without a copy. visit must neither
// change nor keep a piece.
func (s *Set) VisitCache(visit func(piece []float64)) {
	s.cursor.one[0] = cacheLayout
	visit(s.cursor.one[:])
	s.cache(cursor{visit: visit})
}

// RestoreCache stands in for [Set.Build] after [Set.Put] has been given, in
// order, the points of the set that wrote the cache; the metric must be that
// set's too. The two sets then behave alike to the last bit. After [ErrCache],
// call Build.
func (s *Set) RestoreCache(center int, cache []float64) error {
	if len(cache) == 0 || cache[0] != cacheLayout || s.Len() <= s.n || center < 0 || center >= s.Len() {
		return ErrCache
	}
	s.center = center
	s.resize(s.Len())
	if c := s.cache(cursor{words: cache[1:], reading: true}); c.short || len(c.words) > 0 {
		return ErrCache
	}
	s.findHighest()
	s.findOffsets(nil)
	return nil
}

// cache runs a cursor over all the fields, and returns it.
func (s *Set) cache(start cursor) (end cursor) {
	c := &s.cursor // on the stack it would escape
	*c = start
	c.count, c.center = s.Len(), s.center
	age := float64(s.health.age)
	for _, v := range [...]*float64{&age, &s.health.squaredResidual, &s.health.spread, &s.peak} {
		c.number(v)
	}
	if s.health.age = 0; age > 0 {
		s.health.age = int(min(age, 1<<30))
	}
	for _, v := range [...][]float64{s.frame.origin, s.frame.center, s.frame.inducedCenter, s.SquaredDistances()} {
		c.numbers(v)
	}
	c.matrix(s.frame.matrix)
	c.matrix(s.frame.link)
	c.matrix(s.induced)
	s.basis.cache(c)
	end, *c = *c, cursor{}
	return end
}

// cursor moves numbers to or from a cache, so that one list of fields serves both ways.
type cursor struct {
	words          []float64
	reading, short bool
	count, center  int // the set's
	// visit, if not nil, is given the numbers in place of words.
	visit func([]float64)
	one   [1]float64
}

func (c *cursor) numbers(v []float64) {
	switch {
	case c.visit != nil:
		c.visit(v)
	case !c.reading:
		c.words = append(c.words, v...)
	case len(c.words) < len(v):
		c.short = true
	default:
		c.words = c.words[copy(v, c.words):]
	}
}

func (c *cursor) number(v *float64) {
	c.one[0] = *v
	c.numbers(c.one[:])
	*v = c.one[0]
}

func (c *cursor) flag(b *bool) {
	v := 0.0
	if *b {
		v = 1
	}
	c.number(&v)
	*b = v == 1
}

func (c *cursor) matrix(m *la.Matrix) {
	for i := range m.Rows() {
		c.numbers(m.Row(i))
	}
}
