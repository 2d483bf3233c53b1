package scan

import (
	"math/bits"

	"github.com/xtwig/xtwig/internal/simd"
)

// A known is what a builder has learnt of one of its paths, from a tag that the exact
// scanner passed. With it the builder recognises the same name in the same place, and
// needs no rule of names, namespaces or the DTD.
type known struct {
	placedName
	closes    [2]uint64 // masks the 16 bytes after "</" to head and tail; zero if that takes more
	nameAt    uint32    // where the whole name can be found
	path      uint16
	text      uint16 // the path of its text nodes, once it has one
	lastOwner uint16 // for an attribute, the last element that had it
	lowest    uint8  // for an attribute, the lowest byte that stands for itself
}

// A placedName is a name, and the path under which it stands.
type placedName struct {
	head, tail uint64 // the first 16 bytes of it and a '>', padded with zeros
	key        uint32 // the parent path, in the high half, then attributeKey and the length
}

const (
	attributeKey = 1 << 15
	lengthMask   = attributeKey - 1
	shortName    = 15 // the longest that head and tail have whole

	slotBits = 13
	// mostProbes bounds a look-up, whatever the names. One that finds no slot stays unknown.
	mostProbes = 8
)

func childKey(parent uint16) uint32 { return uint32(parent) << 16 }

func (n placedName) length() int { return int(n.key & lengthMask) }

func (n placedName) slot() uint64 {
	return (n.head ^ bits.RotateLeft64(n.tail, 29) + uint64(n.key)*0x3E3779B1) * 0xFF51AFD7ED558CCD >> (64 - slotBits)
}

// byLength has, for a name of so many bytes, a mask of those and the '>' that follows.
var byLength = func() (table [shortName + 2]struct{ mask, angle [2]uint64 }) {
	for length := range table {
		table[length].mask = [2]uint64{1<<(8*length) - 1, 1<<(8*max(length-8, 0)) - 1}
		if length <= shortName {
			table[length].angle[length/8] = '>' << (length % 8 * 8)
		}
	}
	return table
}()

// nameStops sets the high bit of the first byte that may follow a name: white space,
// '/', '=' or '>'. It stops at a few others too, none of them part of any name.
func nameStops(w uint64) uint64 {
	const low = simd.LowBits
	return ((w - 0x21*low) | (w | 3*low ^ '?'*low - low) | (w ^ '/'*low - low)) &^ w & simd.HighBits
}

// nameAt reads the name at text[at]. One that is too long for a key gets the length 0.
func nameAt(text string, at int, key uint32) placedName {
	first := text[at : at+16]
	head, tail := simd.Word(first, 0), simd.Word(first, 8)
	length := bits.TrailingZeros64(nameStops(head)) / 8
	for more := length; more == 8; length += more {
		more = bits.TrailingZeros64(nameStops(simd.Word(text, at+length))) / 8
	}
	if length > lengthMask {
		length = 0
	}
	of := &byLength[min(length, shortName+1)]
	return placedName{head&of.mask[0] | of.angle[0], tail&of.mask[1] | of.angle[1], key | uint32(length)}
}

// recognise returns what is known of the name at an offset, or nil.
func (b *builder) recognise(at int, key uint32) *known {
	n := nameAt(b.text, at, key)
	for _, path := range (*[mostProbes]uint16)(b.slots[n.slot():]) {
		if path == 0 {
			break
		}
		if k := &b.known[path]; k.placedName == n && (n.length() <= shortName || b.spells(at, k)) {
			return k
		}
	}
	return nil
}

// spells reports whether k's whole name is at an offset.
func (b *builder) spells(at int, k *known) bool {
	return at+k.length() < b.size && b.text[at:at+k.length()] == b.text[k.nameAt:][:k.length()]
}

// learn notes that the name at an offset is that of a path. That is enough for its end tags.
func (b *builder) learn(path uint16, at uint32, key uint32) {
	k := &b.known[path]
	if n := nameAt(b.text, int(at), key); n.length() > 0 {
		if k.placedName, k.nameAt = n, at; n.length() <= shortName {
			k.closes = byLength[n.length()+1].mask
		}
	}
}

// expect lets recognise find a path that has been learnt.
func (b *builder) expect(path uint16) {
	k := &b.known[path]
	if k.length() == 0 {
		return
	}
	for slot, first := k.slot(), k.slot(); slot < first+mostProbes && b.slots[slot] != path; slot++ {
		if b.slots[slot] == 0 {
			b.slots[slot] = path
			return
		}
	}
}
