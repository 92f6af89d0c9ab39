package main

import (
	"bytes"
	"fmt"
	"math/bits"
	"slices"
	"strings"
)

// word is the size of a float64, and of the slot of every argument.
const word = 8

// gp names a general register.
type gp string

// writer collects assembly text. Vector registers go by their numbers.
type writer struct {
	text   bytes.Buffer
	params []string
	labels int
	used   int // general registers
}

func (w *writer) op(format string, args ...any) {
	fmt.Fprintf(&w.text, "\t"+format+"\n", args...)
}

// function writes what package asm declares as nameSIMD.
func (w *writer) function(name, params string, body func()) {
	w.params, w.labels, w.used = strings.Fields(params), 0, 0
	size := word * len(w.params)
	if w.params[len(w.params)-1] == "add" { // a bool
		size -= word - 1
	}
	fmt.Fprintf(&w.text, "\nTEXT ·%sSIMD(SB), NOSPLIT, $0-%d\n", name, size)
	body()
	w.op("RET")
}

func (w *writer) param(name string) string {
	return fmt.Sprintf("%s+%d(FP)", name, word*slices.Index(w.params, name))
}

// register returns an unused general register. R18 belongs to the platform,
// and those from R26 on to Go.
func (w *writer) register() gp {
	if w.used == 18 {
		w.used++
	}
	if w.used == 26 {
		panic("out of registers")
	}
	w.used++
	return gp(fmt.Sprint("R", w.used-1))
}

// scope frees the registers that body takes.
func (w *writer) scope(body func()) {
	used := w.used
	body()
	w.used = used
}

// clone returns a new register that holds a register's or a memory operand's value.
func (w *writer) clone(from gp) gp {
	r := w.register()
	w.op("MOVD %s, %s", from, r)
	return r
}

func (w *writer) load(name string) gp { return w.clone(gp(w.param(name))) }

// loadMatrix returns the fields of a matrix parameter, with the stride in bytes.
func (w *writer) loadMatrix(name string) (data, rows, cols, stride gp) {
	data = w.load(name)
	field := func(name string) gp { return gp(fmt.Sprintf("Matrix_%s(%s)", name, data)) }
	rows, cols, stride = w.clone(field("Rows")), w.clone(field("Cols")), w.clone(field("Stride"))
	w.op("MOVD %s, %s", field("Data"), data)
	w.op("LSL $3, %s", stride)
	return data, rows, cols, stride
}

// takeRows returns pointers to the next rows from p on, and moves p past them.
func (w *writer) takeRows(p, step gp, rows int) (pointers []gp) {
	for range rows {
		pointers = append(pointers, w.clone(p))
		w.op("ADD %s, %s", step, p)
	}
	return pointers
}

// split runs body on parts that add up to count: of the largest size as often
// as it fits, and then of each smaller power of two at most once.
func (w *writer) split(count gp, largest int, body func(size int)) {
	w.scope(func() {
		left := w.clone(count)
		for size := largest; size >= 1; size /= 2 {
			w.labels++
			label := w.labels
			if size == largest {
				fmt.Fprintf(&w.text, "\nloop%d:\n", label)
				w.op("CMP $%d, %s", size, left)
				w.op("BLT done%d", label)
			} else {
				w.op("TBZ $%d, %s, done%d", bits.TrailingZeros(uint(size)), left, label)
			}
			w.scope(func() { body(size) })
			if size == largest {
				w.op("SUB $%d, %s", size, left)
				w.op("B loop%d", label)
			}
			fmt.Fprintf(&w.text, "\ndone%d:\n", label)
		}
	})
}

// byLength writes a body that returns for each count from 1 to most. A larger
// count goes on to the code that follows.
func (w *writer) byLength(count gp, most int, body func(length int)) {
	var choose func(lo, hi int)
	upTo := func(lo, hi int) {
		w.labels++
		label := w.labels
		w.op("CMP $%d, %s", hi, count)
		w.op("BGT longer%d", label)
		choose(lo, hi)
		fmt.Fprintf(&w.text, "\nlonger%d:\n", label)
	}
	choose = func(lo, hi int) {
		if lo == hi {
			w.scope(func() { body(lo) })
			w.op("RET")
			return
		}
		upTo(lo, (lo+hi)/2)
		choose((lo+hi)/2+1, hi)
	}
	upTo(1, most)
}

// vectors returns the number of registers that a piece of the given size takes.
func vectors(size int) int { return (size + 1) / 2 }

func list(first, size int) string {
	var names []string
	for j := range vectors(size) {
		names = append(names, fmt.Sprintf("V%d.D2", first+j))
	}
	return "[" + strings.Join(names, ", ") + "]"
}

// peek loads a piece into the registers from first on. A piece of one value
// has zero in its second lane.
func (w *writer) peek(p gp, first, size int) {
	if size == 1 {
		w.op("FMOVD (%s), F%d", p, first)
	} else {
		w.op("VLD1 (%s), %s", p, list(first, size))
	}
}

// read is peek, and moves p past the piece.
func (w *writer) read(p gp, first, size int) {
	if size == 1 {
		w.op("FMOVD.P %d(%s), F%d", word, p, first)
	} else {
		w.op("VLD1.P %d(%s), %s", size*word, p, list(first, size))
	}
}

// write stores a piece, and moves p past it.
func (w *writer) write(p gp, first, size int) {
	if size == 1 {
		w.op("FMOVD.P F%d, %d(%s)", first, word, p)
	} else {
		w.op("VST1.P %s, %d(%s)", list(first, size), size*word, p)
	}
}

// broadcast loads one value into both lanes, and moves p past it.
func (w *writer) broadcast(p gp, to int) { w.op("VLD1R.P %d(%s), [V%d.D2]", word, p, to) }

// loadScalar loads a parameter into both lanes.
func (w *writer) loadScalar(name string, to int) {
	w.op("FMOVD %s, F%d", w.param(name), to)
	w.op("VDUP V%d.D[0], V%d.D2", to, to)
}

func (w *writer) zero(first, count int) {
	for v := first; v < first+count; v++ {
		w.op("VEOR V%d.B16, V%d.B16, V%d.B16", v, v, v)
	}
}

// fma sets sum += a·b.
func (w *writer) fma(sum, a, b int) { w.op("VFMLA V%d.D2, V%d.D2, V%d.D2", a, b, sum) }

// An encoding is an instruction on pairs of float64 that Go's assembler lacks.
type encoding struct {
	name string
	bits int
}

var (
	fadd  = encoding{"FADD", 0x4e60d400}
	fsub  = encoding{"FSUB", 0x4ee0d400}
	fmul  = encoding{"FMUL", 0x6e60dc00}
	faddp = encoding{"FADDP", 0x6e60d400} // adds the lanes of a, and those of b
	// Of a number and a quiet NaN, these two give the number.
	fmaxnm = encoding{"FMAXNM", 0x4e60c400}
	fminnm = encoding{"FMINNM", 0x4ee0c400}
)

// apply sets dst = a ∘ b.
func (w *writer) apply(e encoding, dst, a, b int) {
	w.op("WORD $%#08x // %s V%d.2D, V%d.2D, V%d.2D", e.bits|b<<16|a<<5|dst, e.name, dst, a, b)
}
