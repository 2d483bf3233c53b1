package simd

import (
	"testing"
	"unsafe"
)

const (
	guardedSize = 64 << 10 // whole pages on any system
	mostGuarded = guardedSize/4 - block
)

// guarded is memory between pages that cannot be touched, so that a stray access crashes.
type guarded struct{ text, marks []byte }

func newGuarded(t testing.TB) *guarded { return &guarded{betweenGuards(t), betweenGuards(t)} }

func (g *guarded) atBothEnds(text string) []string {
	first, last := g.text[:len(text)], g.text[guardedSize-len(text):]
	copy(first, text)
	copy(last, text)
	return []string{unsafe.String(unsafe.SliceData(first), len(text)), unsafe.String(unsafe.SliceData(last), len(text))}
}

func (g *guarded) room(count int) []uint32 {
	return unsafe.Slice((*uint32)(unsafe.Pointer(&g.marks[guardedSize-4*count])), count)
}
