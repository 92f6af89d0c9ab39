package global

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestPoolMergesAllNeighboursOfALowerPoint(t *testing.T) {
	var ps pool
	ps.add(&candidate{u: []float64{0.5}, f: 2, visits: 1})
	ps.add(&candidate{u: []float64{0.515}, f: 3, visits: 2, levelled: true})
	ps.add(&candidate{u: []float64{0.9}, f: -1, violation: 1})
	ps.add(&candidate{u: []float64{0.508}, f: 1, visits: 4})
	ps.add(&candidate{u: []float64{0.51}, f: 5, visits: 8})
	assert.Equal(t, pool{{u: []float64{0.508}, f: 1, visits: 15, levelled: true}, {u: []float64{0.9}, f: -1, violation: 1}}, ps)

	assert.Same(t, ps[0], ps.attractor([]float64{0.5}, 1.5))
	assert.Nil(t, ps.attractor([]float64{0.5}, 0.5), "the descent is already lower")
	assert.Nil(t, ps.attractor([]float64{0.9}, 1.5), "that one is infeasible")
}
