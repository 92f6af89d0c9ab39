package codec_test

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matro-go/matro/la"
	"github.com/matro-go/matro/solver/internal/codec"
	"github.com/stretchr/testify/require"
)

func words(values ...uint64) (data []byte) {
	for _, w := range values {
		data = binary.LittleEndian.AppendUint64(data, w)
	}
	return data
}

// state has a field of every kind.
type state struct {
	number           float64
	vector, optional []float64
	matrix           *la.Matrix
	count, counter   int
	flag             bool
}

const mostCount = 9

func emptyState(n int) *state { return &state{vector: make([]float64, n), matrix: la.NewMatrix(2, n)} }

func randomState(rng *rand.Rand, n int) *state {
	s := emptyState(n)
	s.number, s.count, s.counter, s.flag = rng.NormFloat64(), rng.IntN(mostCount+1), rng.IntN(math.MaxInt), rng.IntN(2) == 1
	if rng.IntN(2) == 1 {
		s.optional = make([]float64, n)
	}
	for _, v := range [][]float64{s.vector, s.optional, s.matrix.Row(0), s.matrix.Row(1)} {
		for i := range v {
			v[i] = rng.NormFloat64()
		}
	}
	return s
}

func (s *state) code(c *codec.Codec) *codec.Codec {
	c.Numbers(&s.number)
	c.Vectors(s.vector)
	c.Optional("the option", &s.optional, len(s.vector))
	c.Matrix(s.matrix)
	c.Count("the count", &s.count, mostCount)
	c.Counters(&s.counter)
	c.Flags(&s.flag)
	return c
}

func TestTheLayoutIsLittleEndianWords(t *testing.T) {
	s := &state{number: 1, vector: []float64{-2}, optional: []float64{0.5}, matrix: la.NewMatrix(2, 1), count: 3, counter: 0x0102, flag: true}
	s.matrix.Set(1, 0, 4)
	want := words(0x3ff<<52, 0xc00<<52, 1, 0x3fe<<52, 0, 0x401<<52, 3, 0x0102, 1)
	require.Equal(t, append([]byte("head"), want...), s.code(codec.Writer([]byte("head"))).Bytes())
}

func TestWhatIsWrittenIsMeasuredAndReadBack(t *testing.T) {
	for seed := range uint64(100) {
		n := int(seed % 11)
		fresh := func() *state { return randomState(rand.New(rand.NewPCG(seed, 1)), n) }
		s := fresh()
		measurer, writer := s.code(codec.Measurer()), s.code(codec.Writer(nil))
		require.Equal(t, fresh(), s, "writing and measuring change nothing")
		require.Len(t, writer.Bytes(), measurer.Size())
		require.Empty(t, measurer.Bytes())

		read := emptyState(n)
		reader := read.code(codec.Reader(writer.Bytes()))
		require.NoError(t, reader.Err())
		require.Zero(t, reader.Left())
		require.Equal(t, s, read)
	}
}

func TestNumbersKeepTheirBits(t *testing.T) {
	for _, bits := range []uint64{1, 1 << 63, 0x7ff << 52, 0x7ff8000000000123, math.MaxUint64} {
		number, vector := 7.0, []float64{7}
		r, w := codec.Reader(words(bits, bits)), codec.Writer(nil)
		for _, c := range []*codec.Codec{r, w} {
			c.Numbers(&number)
			c.Vectors(vector)
		}
		require.Equal(t, words(bits, bits), w.Bytes())
	}
}

func TestEveryTruncationIsAnError(t *testing.T) {
	s := randomState(rand.New(rand.NewPCG(2, 2)), 3)
	s.optional = []float64{1, 2, 3}
	data := s.code(codec.Writer(nil)).Bytes()
	for length := range data {
		require.Error(t, emptyState(3).code(codec.Reader(data[:length])).Err(), length)
	}
}

func TestAfterAnErrorFieldsReadAsZero(t *testing.T) {
	s := randomState(rand.New(rand.NewPCG(3, 3)), 3)
	s.optional = nil
	c := codec.Reader(s.code(codec.Writer(nil)).Bytes())
	left := c.Left()
	c.Require(false, "the first", "right")
	c.Require(false, "the second", "right")
	s.code(c)
	require.EqualError(t, c.Err(), "the first must be right")
	require.Equal(t, emptyState(3), s)
	require.Equal(t, left, c.Left())
}

func TestOnlyAReaderEnforcesRules(t *testing.T) {
	for _, c := range []struct {
		codec            *codec.Codec
		reading, writing bool
	}{{codec.Reader(nil), true, false}, {codec.Writer(nil), false, true}, {codec.Measurer(), false, false}} {
		require.Equal(t, c.reading, c.codec.Reading())
		require.Equal(t, c.writing, c.codec.Writing())
		c.codec.Require(true, "a field", "right")
		require.NoError(t, c.codec.Err())
		c.codec.Require(false, "a field", "right")
		require.Equal(t, c.reading, c.codec.Err() != nil)
	}
}

func TestPositive(t *testing.T) {
	c := codec.Reader(nil)
	c.Positive("the radius", math.SmallestNonzeroFloat64, 1, math.MaxFloat64)
	require.NoError(t, c.Err())
	for _, v := range []float64{0, -1, math.Inf(1), math.NaN()} {
		c := codec.Reader(nil)
		c.Positive("the radius", 1, v)
		require.EqualError(t, c.Err(), "the radius must be positive and finite", v)
	}
}

func TestIntegersAreCheckedAgainstTheirLimits(t *testing.T) {
	count := func(most int) func(*codec.Codec) int {
		return func(c *codec.Codec) (v int) { c.Count("k", &v, most); return v }
	}
	counter := func(c *codec.Codec) (v int) { c.Counters(&v); return v }
	for _, c := range []struct {
		read func(*codec.Codec) int
		word uint64
		want int
		err  string
	}{
		{count(5), 5, 5, ""},
		{count(5), 6, 0, "k, which is 6, must be at most 5"},
		{count(5), math.MaxUint64, 0, "k, which is 18446744073709551615, must be at most 5"},
		{count(math.MaxInt), math.MaxUint64, math.MaxInt, ""},
		{counter, math.MaxInt - 1, math.MaxInt - 1, ""},
		{counter, math.MaxInt, 0, "a counter, which is"},
	} {
		r := codec.Reader(words(c.word))
		require.Equal(t, c.want, c.read(r))
		if c.err == "" {
			require.NoError(t, r.Err())
		} else {
			require.ErrorContains(t, r.Err(), c.err)
		}
	}

	flag, r := true, codec.Reader(words(2))
	r.Flags(&flag)
	require.EqualError(t, r.Err(), "a flag, which is 2, must be at most 1")
	require.False(t, flag)
}

func TestAnOptionalPartMustFitBeforeItTakesMemory(t *testing.T) {
	var v []float64
	c := codec.Reader(words(1, 0, 0))
	c.Optional("the scale", &v, 3)
	require.EqualError(t, c.Err(), "the scale must be within the state")
	require.Nil(t, v)

	require.True(t, codec.Reader(words(1, 0, 0)).Present("the scale", false, 2))
	c = codec.Reader(words(0))
	require.False(t, c.Present("the scale", true, 2))
	require.NoError(t, c.Err())
}

func TestTakenPartsCanBePutInAnotherOrder(t *testing.T) {
	r := codec.Reader(words(1, 2, 3, 4))
	first, second := r.Take(1), r.Take(2)
	require.Equal(t, 1, r.Left())
	w, m := codec.Writer(nil), codec.Measurer()
	w.Put(second, first)
	m.Put(second, first)
	require.Equal(t, words(2, 3, 1), w.Bytes())
	require.Equal(t, 3*codec.WordSize, m.Size())

	require.Nil(t, r.Take(2))
	require.EqualError(t, r.Err(), "the state must be long enough for its fields")
}

func TestAWriterUsesTheRoomThatItIsGiven(t *testing.T) {
	s := randomState(rand.New(rand.NewPCG(4, 4)), 5)
	room := slices.Repeat([]byte{0xff}, s.code(codec.Measurer()).Size())
	s.code(codec.Writer(room[:0]))
	require.Equal(t, s.code(codec.Writer(nil)).Bytes(), room)
}
