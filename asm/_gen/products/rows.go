package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// loadMatrix returns the fields of a matrix parameter, with the stride in bytes.
func loadMatrix(name string) (data, rows, cols, stride reg.Register) {
	m := build.Dereference(build.Param(name))
	data = build.Load(m.Field("Data").Base(), build.GP64())
	rows = build.Load(m.Field("Rows"), build.GP64())
	cols = build.Load(m.Field("Cols"), build.GP64())
	stride = build.Load(m.Field("Stride"), build.GP64())
	build.SHLQ(imm(3), stride)
	return data, rows, cols, stride
}

// rowSet addresses up to eight rows that lie a fixed number of bytes apart.
type rowSet struct {
	bases        []reg.Register // of rows 0 and 4
	step, triple reg.Register
}

func tripled(step reg.Register) reg.Register {
	r := build.GP64()
	build.LEAQ(operand.Mem{Base: step, Index: step, Scale: 2}, r)
	return r
}

func newRowSet(first, step, triple reg.Register, rows int) rowSet {
	s := rowSet{[]reg.Register{clone(first)}, step, triple}
	if rows > 4 {
		fifth := build.GP64()
		build.LEAQ(operand.Mem{Base: first, Index: step, Scale: 4}, fifth)
		s.bases = append(s.bases, fifth)
	}
	return s
}

func (s rowSet) row(i int) operand.Mem {
	m := at(s.bases[i/4], 0)
	switch i % 4 {
	case 0:
		return m
	case 3:
		return m.Idx(s.triple, 1)
	}
	return m.Idx(s.step, uint8(i%4))
}

func (s rowSet) advance(bytes operand.Op) {
	for _, b := range s.bases {
		build.ADDQ(bytes, b)
	}
}

// skipRows moves p down by 1, 2, 4 or 8 rows.
func skipRows(p, step reg.Register, rows int) {
	build.LEAQ(operand.Mem{Base: p, Index: step, Scale: uint8(rows)}, p)
}

// loadCols returns the number of columns of the parameter m.
func loadCols() reg.Register {
	return build.Load(build.Dereference(build.Param("m")).Field("Cols"), build.GP64())
}

// lastVector turns a number of columns into the first column of their last vector.
func lastVector(cols reg.Register, lanes int) reg.Register {
	build.DECQ(cols)
	build.ANDQ(negative(lanes), cols)
	return cols
}

// columns runs body for each vector of a row before column last, which is positive.
func (e emitter) columns(last reg.Register, body func(col reg.Register)) {
	col := zeroed()
	loop := e.here("columns")
	body(col)
	build.ADDQ(imm(e.lanes), col)
	build.CMPQ(col, last)
	build.JLT(loop)
}

// streams is the number of rows that byQuarters hands out together.
const streams = 4

// entryOf addresses the entry of a vector that belongs to the r-th row in hand.
type entryOf func(vector reg.Register, r int) operand.Mem

// byQuarters runs body on one row from each quarter of a matrix at a time, and
// then on each row that is left. Each of body's loads thus walks through memory
// without a jump, which the prefetchers follow at the full speed of the cache:
// neighbouring rows reach about two thirds of it. The vectors, where not nil,
// have an entry for each row and move along with them.
func (e emitter) byQuarters(data, rows, stride reg.Register, vectors []reg.Register, body func(height int, m rowSet, entry entryOf)) {
	quarter := clone(rows)
	build.SHRQ(imm(2), quarter)
	gap := clone(quarter)
	build.IMULQ(stride, gap)
	triple := tripled(gap)
	entry := func(vector reg.Register, r int) operand.Mem {
		if r == 0 || vector == nil {
			return at(vector, 0)
		}
		index := quarter
		if r > 1 {
			index = build.GP64()
			build.LEAQ(operand.Mem{Base: quarter, Index: quarter, Scale: uint8(r - 1)}, index)
		}
		return indexed(vector, index, 0)
	}
	skip := func(bytes reg.Register, to func(vector reg.Register) operand.Mem) {
		build.ADDQ(bytes, data)
		for _, v := range vectors {
			if v != nil {
				build.LEAQ(to(v), v)
			}
		}
	}
	for _, height := range []int{streams, 1} {
		e.repeat(rows, height, func() {
			body(height, newRowSet(data, gap, triple, height), entry)
			skip(stride, func(v reg.Register) operand.Mem { return at(v, 1) })
		})
		if height == streams {
			skip(triple, func(v reg.Register) operand.Mem { return entry(v, streams-1) })
		}
	}
}
