package tree

import (
	"math"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// wide has the high bits of the offsets, in a document past 4 GiB. A node's end is less
// than that from the start of the last node in its subtree, and so needs none.
type wide struct{ start, decoded highBits }

// highBits lists the nodes at which they change, which is about once in 4 GiB.
type highBits []highChange

type highChange struct {
	node int32
	high uint32
}

// widen returns a node's offset, given its low bits.
func (h highBits) widen(n int32, low uint32) int {
	high := uint32(0)
	for i := 0; i < len(h) && h[i].node <= n; i++ {
		high = h[i].high
	}
	return int(uint64(high)<<32 | uint64(low))
}

// note takes the offset of a node, which comes after all that it has taken.
func (h *highBits) note(n int32, offset int) {
	if h.widen(n, uint32(offset)) != offset {
		*h = append(*h, highChange{n, uint32(uint64(offset) >> 32)})
	}
}

func (c *columns) startOf(n int32) int {
	if c.wide == nil {
		return int(c.start[n])
	}
	return c.wide.start.widen(n, c.start[n])
}

// entryOf returns the decoded bytes from the start of a node's entry.
func (c *columns) entryOf(n int32) []byte {
	if c.wide == nil {
		return c.decoded[c.end[n]:]
	}
	return c.decoded[c.wide.decoded.widen(n, c.end[n]):]
}

// noteLeaf takes the offsets of a node that the exact scanner has found. No value may have 4 GiB.
func (l *loader) noteLeaf(n int32, start, end scan.Pos, decoded []byte) {
	if l.anchor(end)-l.anchor(start) > scan.MaxSize || len(decoded) > scan.MaxSize {
		l.fault = errLongValue
	}
	if l.wide.start.note(n, l.anchor(start)); decoded != nil {
		l.wide.decoded.note(n, len(l.decoded))
	}
}

// notePart is noteLeaf for the nodes of a part, before they are placed.
func (w *wide) notePart(p *scan.Part, by shift) {
	isAcross := func(h highBits, from, size int) bool {
		return h.widen(math.MaxInt32, uint32(from)) != from || h.widen(math.MaxInt32, uint32(from+size)) != from+size
	}
	if isAcross(w.start, p.Base, len(p.Text)) {
		for n := 1; n < len(p.Nodes); n++ {
			w.start.note(int32(n)+by.node, p.Base+int(p.Nodes[n].Start))
		}
	}
	if at := by.decoded; isAcross(w.decoded, at, decodedSize(p.Decoded)) {
		for _, v := range p.Decoded {
			w.decoded.note(int32(v.Node)+by.node, at)
			at += entryHeader + int(v.To-v.From)
		}
	}
}
