package asm_test

import (
	"os"
	"runtime/debug"
	"slices"
	"syscall"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
)

// guarded returns at least size values between two pages that fault on any access.
func guarded(t *testing.T, size int) []float64 {
	page := os.Getpagesize()
	bytes := (8*size + page - 1) / page * page
	mem, err := syscall.Mmap(-1, 0, bytes+2*page, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, syscall.Munmap(mem)) })
	require.NoError(t, syscall.Mprotect(mem[page:page+bytes], syscall.PROT_READ|syscall.PROT_WRITE))
	return unsafe.Slice((*float64)(unsafe.Pointer(&mem[page])), bytes/8)
}

// Sentinels cannot show a stray load whose value is dropped, but a fault does.
func TestProductsStayInsideTheirOperands(t *testing.T) {
	const largest = 81
	var regions [5][]float64
	for i := range regions {
		regions[i] = guarded(t, largest*roundUp(largest))
	}
	sizes := []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 17, 18, 23, 35, 63, 66, largest}
	eachCall(t, sizes, func(t *trial, c call, n int) {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		want := c.result(t.Kernels, n, onHeap)
		for _, atEnd := range []bool{false, true} {
			free := regions[:]
			got := c.result(t.Kernels, n, func(size int) []float64 {
				region := free[0]
				free = free[1:]
				if atEnd {
					return region[len(region)-size:]
				}
				return region[:size]
			})
			require.True(t, slices.Equal(want, got), "%s: n=%d", c.name, n)
		}
	})
}
