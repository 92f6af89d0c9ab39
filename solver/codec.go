package solver

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/matro-go/matro/la"
)

const wordSize = 8

// codec moves fields to or from little-endian words, so that one list of fields
// defines both the writing and the reading of a checkpoint. After its first error
// it reads nothing more.
type codec struct {
	data    []byte // written so far, or still to be read
	reading bool
	err     error
}

// require records that the named field breaks a rule, unless ok.
func (c *codec) require(ok bool, field, rule string) {
	if !ok && c.err == nil {
		c.err = fmt.Errorf("%w: %s must be %s", ErrCheckpointDamaged, field, rule)
	}
}

// left returns the number of words still to be read.
func (c *codec) left() int { return len(c.data) / wordSize }

func (c *codec) word(w uint64) uint64 {
	if !c.reading {
		c.data = binary.LittleEndian.AppendUint64(c.data, w)
		return w
	}
	if c.require(c.left() > 0, "the state", "long enough for its fields"); c.err != nil {
		return 0
	}
	w, c.data = binary.LittleEndian.Uint64(c.data), c.data[wordSize:]
	return w
}

func (c *codec) numbers(fields ...*float64) {
	for _, v := range fields {
		*v = math.Float64frombits(c.word(math.Float64bits(*v)))
	}
}

func (c *codec) vectors(fields ...[]float64) {
	for _, v := range fields {
		for i := range v {
			c.numbers(&v[i])
		}
	}
}

func (c *codec) matrix(m *la.Matrix) {
	for i := range m.Rows() {
		c.vectors(m.Row(i))
	}
}

// count moves an integer from 0 to most. A larger one than this machine's int
// holds is read as its largest.
func (c *codec) count(field string, v *int, most int) {
	w := c.word(uint64(*v))
	if *v = int(min(w, math.MaxInt)); c.reading && *v > most {
		c.require(false, fmt.Sprintf("%s, which is %d,", field, w), fmt.Sprintf("at most %d", most))
		*v = 0
	}
}

// counters moves integers that only count events, and have room to count on.
func (c *codec) counters(fields ...*int) {
	for _, v := range fields {
		c.count("a counter", v, math.MaxInt-1)
	}
}

func (c *codec) flags(fields ...*bool) {
	for _, b := range fields {
		v := 0
		if *b {
			v = 1
		}
		c.count("a flag", &v, 1)
		*b = v == 1
	}
}

// present moves the flag of an optional part of the given number of words, and
// reports whether the part follows.
func (c *codec) present(field string, is bool, words int) bool {
	c.flags(&is)
	c.require(!c.reading || !is || c.left() >= words, field, "within the state")
	return is && c.err == nil
}

// optional moves a vector of length n that may be nil.
func (c *codec) optional(field string, v *[]float64, n int) {
	if c.present(field, *v != nil, n) {
		if c.reading {
			*v = make([]float64, n)
		}
		c.vectors(*v)
	}
}
