//go:build !purego

package simd

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasPOPCNT

// The assembly takes whole blocks, and looks a little past or before them. So these
// functions give it the text's edges as padded copies.

func markAVX2(text string, room []uint32) (marks []uint32, legal bool) {
	whole := max(len(text)-1, 0) / block * block
	count, wide, controls := markBlocks(unsafe.StringData(text), whole, 0, &room[0])
	var edge [block + 1]byte
	for i := copy(edge[:], text[whole:]); i < len(edge); i++ {
		edge[i] = ' '
	}
	more, edgeWide, edgeControls := markBlocks(&edge[0], block, uint32(whole), &room[count])
	return room[:count+more], controls|edgeControls == 0 && (wide|edgeWide == 0 || legalWideAVX2(text))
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
