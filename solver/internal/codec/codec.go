// Package codec moves fields to or from little-endian words, so that one list of
// fields defines both the writing and the reading of a checkpoint.
package codec

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	"github.com/matro-go/matro/la"
)

// WordSize is the size of a word in bytes.
const WordSize = 8

// Codec writes or reads words. After its first error it reads nothing more.
type Codec struct {
	data    []byte // written so far, or still to be read
	reading bool
	// A codec that is measuring only adds up the size of what it would write.
	measuring bool
	size      int
	err       error

	// Before3 reports that the words being read are from before version 3 of the format.
	Before3 bool
}

// Writer returns a codec that appends to data.
func Writer(data []byte) *Codec { return &Codec{data: data} }

// Reader returns a codec that reads data.
func Reader(data []byte) *Codec { return &Codec{data: data, reading: true} }

// Measurer returns a codec that writes nothing, and finds the [Codec.Size] of the fields.
func Measurer() *Codec { return &Codec{measuring: true} }

// Size returns the number of bytes measured.
func (c *Codec) Size() int { return c.size }

// Writing reports whether the values of fields are being stored: neither read nor measured.
func (c *Codec) Writing() bool { return !c.reading && !c.measuring }

// Reading reports whether fields are being read.
func (c *Codec) Reading() bool { return c.reading }

// Bytes returns what has been written.
func (c *Codec) Bytes() []byte { return c.data }

// Err returns the first rule that the input broke.
func (c *Codec) Err() error { return c.err }

// Require records that the named field, having been read, breaks a rule, unless ok.
func (c *Codec) Require(ok bool, field, rule string) {
	if !ok && c.reading && c.err == nil {
		c.err = fmt.Errorf("%s must be %s", field, rule)
	}
}

// Positive requires each value to be positive and finite.
func (c *Codec) Positive(field string, values ...float64) {
	for _, v := range values {
		c.Require(v > 0 && v <= math.MaxFloat64, field, "positive and finite")
	}
}

// Left returns the number of words still to be read.
func (c *Codec) Left() int { return len(c.data) / WordSize }

// next returns the place of the next words, or nil if there is none to write or read.
func (c *Codec) next(words int) []byte {
	switch at, size := len(c.data), words*WordSize; {
	case c.reading:
		return c.Take(words)
	case c.measuring:
		c.size += size
		return nil
	default:
		c.data = slices.Grow(c.data, size)[:at+size]
		return c.data[at:]
	}
}

func (c *Codec) word(w uint64) uint64 {
	switch place := c.next(1); {
	case c.reading && place == nil:
		return 0
	case c.reading:
		return binary.LittleEndian.Uint64(place)
	case place != nil:
		binary.LittleEndian.PutUint64(place, w)
	}
	return w
}

// Numbers moves each number's bits.
func (c *Codec) Numbers(fields ...*float64) {
	for _, v := range fields {
		*v = math.Float64frombits(c.word(math.Float64bits(*v)))
	}
}

// Vectors moves the entries of vectors whose lengths both sides know.
func (c *Codec) Vectors(fields ...[]float64) {
	for _, v := range fields {
		switch place := c.next(len(v)); {
		case c.reading && place == nil:
			clear(v)
		case c.reading:
			for i := range v {
				v[i] = math.Float64frombits(binary.LittleEndian.Uint64(place[i*WordSize:]))
			}
		case place != nil:
			for i, x := range v {
				binary.LittleEndian.PutUint64(place[i*WordSize:], math.Float64bits(x))
			}
		}
	}
}

// Matrix moves a matrix row by row.
func (c *Codec) Matrix(m *la.Matrix) {
	for i := range m.Rows() {
		c.Vectors(m.Row(i))
	}
}

// Count moves an integer from 0 to most. A larger one than this machine's int
// holds is read as its largest.
func (c *Codec) Count(field string, v *int, most int) {
	w := c.word(uint64(*v))
	*v = int(min(w, math.MaxInt))
	if c.reading && *v > most {
		c.Require(false, fmt.Sprintf("%s, which is %d,", field, w), fmt.Sprintf("at most %d", most))
		*v = 0
	}
}

// Index moves an integer from −1, which stands for none, to below count.
func (c *Codec) Index(field string, v *int, count int) {
	*v++
	c.Count(field, v, count)
	*v--
}

// List moves a list of integers below count, within its capacity.
func (c *Codec) List(field string, list *[]int, count int) {
	length := len(*list)
	c.Count("the length of a list", &length, cap(*list))
	*list = (*list)[:length]
	for k := range *list {
		c.Count(field, &(*list)[k], count-1)
	}
}

// Square moves a square matrix with its order, which is at most the given one.
func (c *Codec) Square(m *la.Matrix, most int) {
	order := m.Rows()
	c.Count("the order of a matrix", &order, most)
	m.Resize(order, order)
	c.Matrix(m)
}

// Counters moves integers that only count events, and have room to count on.
func (c *Codec) Counters(fields ...*int) {
	for _, v := range fields {
		c.Count("a counter", v, math.MaxInt-1)
	}
}

// Flags moves each flag as 0 or 1.
func (c *Codec) Flags(fields ...*bool) {
	for _, b := range fields {
		v := 0
		if *b {
			v = 1
		}
		c.Count("a flag", &v, 1)
		*b = v == 1
	}
}

// Present moves the flag of an optional part of the given number of words, and
// reports whether the part follows.
func (c *Codec) Present(field string, is bool, words int) bool {
	c.Flags(&is)
	c.Require(!is || c.Left() >= words, field, "within the state")
	return is && c.err == nil
}

// Optional moves a vector of length n that may be nil.
func (c *Codec) Optional(field string, v *[]float64, n int) {
	if c.Present(field, *v != nil, n) {
		if c.reading {
			*v = make([]float64, n)
		}
		c.Vectors(*v)
	}
}

// Take returns the given number of words unread, and passes over them.
func (c *Codec) Take(words int) (part []byte) {
	c.Require(c.Left() >= words, "the state", "long enough for its fields")
	if c.err != nil {
		return nil
	}
	part, c.data = c.data[:words*WordSize], c.data[words*WordSize:]
	return part
}

// Retired passes over words that only versions before 3 have.
func (c *Codec) Retired(words int) {
	if c.Before3 {
		c.Take(words)
	}
}

// Put writes parts that [Codec.Take] returned.
func (c *Codec) Put(parts ...[]byte) {
	for _, part := range parts {
		copy(c.next(len(part)/WordSize), part)
	}
}

// A Section is a run of words that begins with its length and a digest, so that a reader can pass over
// one that it cannot use, and never acts on one that has been changed.
type Section struct {
	// start is where its words begin, for a writer, and rest is what follows them, for a reader.
	start int
	rest  []byte
	err   error
}

// Open begins a section. A reader then sees no further than its end.
func (c *Codec) Open() Section {
	var words int
	c.Counters(&words)
	digest := c.word(0)
	if !c.reading {
		return Section{start: len(c.data)}
	}
	c.Require(words <= c.Left(), "a section", "within the input")
	inside := c.Take(min(words, c.Left()))
	s := Section{rest: c.data, err: c.err}
	c.data = inside
	c.Require(uint64(crc32.ChecksumIEEE(inside)) == digest, "a section", "as it was written")
	return s
}

// Close ends it. A reader goes on behind it, whatever errors it had.
func (c *Codec) Close(s Section) {
	switch {
	case c.reading:
		c.data, c.err = s.rest, s.err
	case !c.measuring:
		inside := c.data[s.start:]
		binary.LittleEndian.PutUint64(c.data[s.start-2*WordSize:], uint64(len(inside)/WordSize))
		binary.LittleEndian.PutUint64(c.data[s.start-WordSize:], uint64(crc32.ChecksumIEEE(inside)))
	}
}
