//go:build !purego

package simd

import (
	"slices"
	"unsafe"

	"golang.org/x/sys/cpu"
)

var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasPOPCNT

// The assembly takes whole blocks, and looks a little past or before them. So these
// functions give it the text's edges as padded copies.

func markAVX2(marks []uint32, text string) (_ []uint32, legal bool) {
	const slab, excess = 64 * block, 8
	var wide, controls uint32
	mark := func(bytes *byte, from, size int) {
		marks = slices.Grow(marks, size+excess) // any byte may be one
		count, someWide, someControls := markBlocks(bytes, size, uint32(from), &marks[:len(marks)+1][len(marks)])
		marks, wide, controls = marks[:len(marks)+count], wide|someWide, controls|someControls
	}
	whole := max(len(text)-1, 0) / block * block
	for from := 0; from < whole; from += slab {
		mark(unsafe.StringData(text[from:]), from, min(slab, whole-from))
	}
	var edge [block + 1]byte
	for i := copy(edge[:], text[whole:]); i < len(edge); i++ {
		edge[i] = ' '
	}
	mark(&edge[0], whole, block)
	return marks, controls == 0 && (wide == 0 || legalWideAVX2(text))
}

func legalWideAVX2(text string) bool {
	const before, vector = 3, 32
	legalEdge := func(from int) bool {
		var edge [before + vector]byte
		copy(edge[max(before-from, 0):], text[max(from-before, 0):])
		return legalWideVectors(&edge[before], vector)
	}
	whole := len(text) / vector * vector
	return legalEdge(0) && legalEdge(whole) && (whole <= vector || legalWideVectors(unsafe.StringData(text[vector:]), whole-vector))
}
