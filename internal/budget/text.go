package budget

import (
	"unsafe"

	"github.com/xtwig/xtwig/internal/textbuf"
)

// textScratch holds the strings that an evaluation builds. A full block is left
// to those strings and replaced by a larger, so none is ever moved.
type textScratch struct {
	block  []byte
	blocks int // how many there have been
}

const (
	minBlock = 1 << 10
	// maxBlock is the size at which blocks stop doubling, and the most that is kept for reuse.
	maxBlock = 16 << 20
)

// Room returns an empty buffer with room for a string of that size.
func (m *Meter) Room(size int) []byte {
	m.Charge(int64(size))
	s := &m.scratch
	if cap(s.block)-len(s.block) < size {
		if size > maxBlock {
			return make([]byte, 0, size)
		}
		s.block, s.blocks = make([]byte, 0, min(max(2*cap(s.block), size, minBlock), maxBlock)), s.blocks+1
	}
	return s.block[len(s.block):]
}

// Append adds s to a buffer from Room.
func (m *Meter) Append(buffer []byte, s string) []byte {
	const piece = 1 << 18
	for ; len(s) > piece; s = s[piece:] {
		m.Read(piece)
		buffer = append(buffer, s[:piece]...)
	}
	m.Read(len(s))
	return append(buffer, s...)
}

// Built returns the text in the latest buffer from Room, which may have been
// outgrown. The string lasts until it is released.
func (m *Meter) Built(buffer []byte) string {
	s := &m.scratch
	if len(buffer) > 0 && len(s.block) < cap(s.block) && unsafe.SliceData(buffer) == unsafe.SliceData(s.block[len(s.block):]) {
		s.block = s.block[:len(s.block)+len(buffer)]
	}
	return textbuf.View(buffer)
}

// IsScratch reports whether s lies in the block that later strings will overwrite.
func (m *Meter) IsScratch(s string) bool {
	at, start := uintptr(unsafe.Pointer(unsafe.StringData(s))), uintptr(unsafe.Pointer(unsafe.SliceData(m.scratch.block)))
	return at-start < uintptr(cap(m.scratch.block))
}

// Detach leaves the current block to the strings that have been built in it, so that they last.
// It reports whether there are any.
func (m *Meter) Detach() bool {
	if len(m.scratch.block) == 0 {
		return false
	}
	m.scratch.block, m.scratch.blocks = nil, m.scratch.blocks+1
	return true
}

// Lasting returns s, copied if it is scratch.
func (m *Meter) Lasting(s string) string {
	if m.IsScratch(s) {
		return textbuf.Clone(s)
	}
	return s
}
