package scan

import (
	"math/bits"

	"github.com/xtwig/xtwig/internal/simd"
)

// This is the inner loop of loading. It knows no rule of names, namespaces or the DTD:
// it only recognises a tag that is like one which the exact scanner has already passed
// at the same path. It calls no function, so that its state stays in registers, and leaves
// values that have references or line ends to be decoded afterwards.

// A known is what the loop knows of one of the part's paths.
type known struct {
	head, tail uint64 // the name's first 16 bytes, padded with zeros
	key        uint32
	nameAt     uint32 // where the whole name can be found
	text       uint16 // the path of its text nodes, once it has one
	lastOwner  uint16 // for an attribute, the last element that had it
	lowest     uint8  // for an attribute, the lowest byte that stands for itself
}

const (
	// A key is a parent path, in its high half, and then this bit and the name's length.
	attributeKey = 1 << 15
	lengthMask   = attributeKey - 1

	slotBits = 13
	// overread is how far the loop may look past the '<' that ends its part.
	overread = 24
)

// unnamed matches no tag.
var unnamed = known{head: 1}

// nameMasks keep the first so many of 16 bytes.
var nameMasks = func() (masks [17][2]uint64) {
	for i := range masks {
		masks[i] = [2]uint64{1<<(8*i) - 1, 1<<(8*max(i-8, 0)) - 1}
	}
	return masks
}()

func slotOf(head, tail uint64, key uint32) uint64 {
	return (head ^ bits.RotateLeft64(tail, 29) + uint64(key)*0x9E3779B1) * 0xFF51AFD7ED558CCD >> (64 - slotBits)
}

// nameStops sets the high bit of the first byte that may follow a name: white space,
// '/', '=' or '>'. It stops at a few others too, none of them part of any name.
func nameStops(w uint64) uint64 {
	const low = simd.LowBits
	return ((w - 0x21*low) | (w | 3*low ^ '?'*low - low) | (w ^ '/'*low - low)) &^ w & simd.HighBits
}

// longNameEnd returns the end of a name that has at least 16 bytes from start.
func longNameEnd(text string, start int) int {
	for i := start + 16; ; i += 8 {
		if stops := nameStops(simd.Word(text, i)); stops != 0 {
			return i + bits.TrailingZeros64(stops)/8
		}
	}
}

// sameLongName compares two names of one length after their first 16 bytes.
func sameLongName(text string, a, b, length int) bool {
	for i := length - 8; i > 8; i -= 8 {
		if simd.Word(text, a+i) != simd.Word(text, b+i) {
			return false
		}
	}
	return true
}

// set writes a node field by field. A literal would be built on the stack, and copying
// it would stall on those stores.
func (n *PartNode) set(path, parent uint16, last, start, end int) {
	n.Start, n.End, n.Path, n.Parent, n.Last = uint32(start), uint32(end), path, parent, uint16(last)
}

// deferDecoding notes that a node's value is to be decoded, if there is room for that.
func (b *builder) deferDecoding(node int) bool {
	count := len(b.coded)
	if count == cap(b.coded) {
		return false
	}
	b.coded = b.coded[:count+1]
	b.coded[count] = uint16(node)
	return true
}

// plain takes tags and text for as long as they are plain and known. It stops before a
// text or a tag that is not, or at the part's end.
func (b *builder) plain() {
	text, marks, paths := b.text, b.marks, b.known
	nodes := b.Nodes[:min(cap(b.Nodes), mostPartNodes)]
	pos, m, n, open := b.pos, b.mark, len(b.Nodes), b.open // n is the next node
tags:
	for m+1 < len(marks) && n+1 < len(nodes) {
		at, parent := int(marks[m]), nodes[open].Path
		inside := &paths[parent]
		if at > pos || text[at] != '<' {
			tag := m
			if text[at] != '<' {
				for ; text[at] == '&' || text[at] == '\r'; at = int(marks[tag]) {
					tag++
				}
				if text[at] != '<' || tag+1 == len(marks) || !b.deferDecoding(n) {
					break
				}
			}
			if inside.text == 0 || text[at+1] == '!' {
				break
			}
			nodes[n].set(inside.text, open, n, pos, at)
			pos, m, n = at, tag, n+1
		}

		if text[at+1] == '/' {
			length := int(inside.key & lengthMask)
			end, mask := at+2+length, &nameMasks[min(length, 16)]
			if (simd.Word(text, at+2)&mask[0]^inside.head)|(simd.Word(text, at+10)&mask[1]^inside.tail) != 0 ||
				end >= len(text)-overread || text[end] != '>' || length > 16 && !sameLongName(text, at+2, int(inside.nameAt), length) {
				break
			}
			pos, m = end+1, m+1
			closed := &nodes[open]
			closed.Last, closed.End, open = uint16(n-1), uint32(pos), closed.Parent
			continue
		}

		// The element's name, and then each attribute's. Nothing counts until the tag ends.
		node, nextMark, key := n, m+1, uint32(parent)<<16
		for i := at + 1; ; node++ {
			head, tail := simd.Word(text, i), simd.Word(text, i+8)
			length, more := bits.TrailingZeros64(nameStops(head))/8, bits.TrailingZeros64(nameStops(tail))/8
			if length == 8 {
				length += more
			}
			head, tail = head&nameMasks[length][0], tail&nameMasks[length][1]
			if length == 16 {
				if length = longNameEnd(text, i) - i; length > lengthMask {
					break tags
				}
			}
			var path uint16
			var k *known
			for first, probe := slotOf(head, tail, key|uint32(length)), uint64(0); ; probe++ {
				if path = b.slots[first+probe]; path == 0 || probe == mostProbes {
					break tags
				}
				k = &paths[path]
				if k.head == head && k.tail == tail && k.key == key|uint32(length) && (length <= 16 || sameLongName(text, i, int(k.nameAt), length)) {
					break
				}
			}
			i += length

			if node == n {
				nodes[n].set(path, open, 0, at, at)
				key = uint32(path)<<16 | attributeKey
			} else {
				quote := text[i+1]
				if text[i] != '=' || quote != '"' && quote != '\'' || k.lastOwner == uint16(n) || node >= len(nodes) {
					break tags
				}
				k.lastOwner = uint16(n)
				start, coded := i+2, false
				quotes, lowest := uint64(quote)*simd.LowBits, uint64(k.lowest)*simd.LowBits
				for i = start; ; {
					if i >= len(text)-overread {
						break tags
					}
					w := simd.Word(text, i)
					stops := ((w ^ quotes - simd.LowBits) | (w - lowest)) &^ w & simd.HighBits
					if stops == 0 {
						i += 8
					} else if i += bits.TrailingZeros64(stops) / 8; text[i] != quote {
						i, coded = i+1, true
					} else {
						break
					}
				}
				for ; int(marks[nextMark]) < i; nextMark++ {
					c := text[marks[nextMark]]
					if coded = coded || c == '&'; c == '<' {
						break tags
					}
				}
				if coded && !b.deferDecoding(node) {
					break tags
				}
				nodes[node].set(path, uint16(n), node, start, i)
				i++
			}

			if text[i] != '>' {
				after := i
				for ; text[i] <= ' '; i++ { // no other control character is in the part
					if text[i] == '\r' {
						nextMark++
					}
				}
				if text[i] == '/' && text[i+1] == '>' {
					nodes[n].Last, nodes[n].End = uint16(node), uint32(i+2)
					pos, m, n = i+2, nextMark, node+1
					break
				}
				if i == after {
					break tags
				}
				if text[i] != '>' {
					continue
				}
			}
			pos, m, n, open = i+1, nextMark, node+1, uint16(n)
			break
		}
	}
	b.pos, b.mark, b.Nodes, b.open = pos, m, nodes[:n], open
}

// learn lets plain recognise the name at an offset as one of that path.
func (b *builder) learn(path uint16, at, length int, key uint32) {
	k := &b.known[path]
	if length > lengthMask {
		return
	}
	mask := nameMasks[min(length, 16)]
	k.head, k.tail = simd.Word(b.text, at)&mask[0], simd.Word(b.text, at+8)&mask[1]
	k.key, k.nameAt = key|uint32(length), uint32(at)
}

// mostProbes bounds a look-up, whatever the names. One that finds no slot stays unknown.
const mostProbes = 8

// expect lets plain find a path that it has learnt.
func (b *builder) expect(path uint16) {
	k := &b.known[path]
	if k.key == 0 {
		return
	}
	first := slotOf(k.head, k.tail, k.key)
	for slot := first; slot < first+mostProbes && b.slots[slot] != path; slot++ {
		if b.slots[slot] == 0 {
			b.slots[slot] = path
			return
		}
	}
}
