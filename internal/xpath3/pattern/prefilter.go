package pattern

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/budget"
)

// maxLookahead is the number of bits in a mask.
const maxLookahead = 8

// A prefilter skips the text where no match can start. It looks for the literal
// that starts every match, or else for bytes that could each be at their offset in one.
type prefilter struct {
	prefix string
	length int        // of the prefix, or else the number of offsets that are known
	masks  [256]uint8 // bit i is set if the byte can be at offset i of a match
}

func newPrefilter(code []instruction) (f prefilter) {
	start := code
	for start[0].op == opSave {
		start = start[1:]
	}
	if f.prefix, _ = literalPrefix(start); f.prefix != "" {
		f.length = len(f.prefix)
		return f
	}
	f.length = maxLookahead
	var reached [maxLookahead + utf8.UTFMax][]int32 // instructions, by their offset in a match
	reached[0] = []int32{0}
	seen := make([]uint8, len(code))
	for offset := 0; offset < f.length; offset++ {
		for todo := reached[offset]; len(todo) > 0; {
			pc := todo[len(todo)-1]
			if todo = todo[:len(todo)-1]; seen[pc]>>offset&1 != 0 {
				continue
			}
			seen[pc] |= 1 << offset
			todo = successors(todo, code, pc)
			switch in := &code[pc]; in.op {
			case opMatch, opReference:
				f.length = offset
			case opSet, opStar:
				for size := 1; size <= utf8.UTFMax; size++ {
					if f.allow(in.set, offset, size) {
						reached[offset+size] = append(reached[offset+size], afterReading(code, pc))
					}
				}
			}
		}
	}
	return f
}

// allow marks the bytes of a set's characters of one size in UTF-8, and reports whether it has any.
func (f *prefilter) allow(s *set, offset, size int) (found bool) {
	sized := [...]charRange{{0, 0x7F}, {0x80, 0x7FF}, {0x800, 0xFFFF}, {0x10000, unicode.MaxRune}}[size-1]
	lead, shift := [...]rune{0, 0xC0, 0xE0, 0xF0}[size-1], 6*(size-1)
	var all charRange // from the first to the last of those characters
	for _, r := range s.ranges {
		if first, last := max(r.first, sized.first), min(r.last, sized.last); first <= last {
			f.mark(offset, lead|first>>shift, lead|last>>shift)
			if all.last = last; !found {
				all.first, found = first, true
			}
		}
	}
	for ; found && shift > 0; shift -= 6 {
		if offset++; all.first>>shift == all.last>>shift {
			f.mark(offset, 0x80|all.first>>(shift-6)&0x3F, 0x80|all.last>>(shift-6)&0x3F)
		} else {
			f.mark(offset, 0x80, 0xBF)
		}
	}
	return found
}

func (f *prefilter) mark(offset int, first, last rune) {
	for b := first; b <= last; b++ {
		f.masks[b] |= 1 << offset
	}
}

// next returns the first offset from which a match might start, at or after from, or -1.
func (f *prefilter) next(m *budget.Meter, s string, from int) int {
	if f.length == 0 {
		return from
	}
	for ; ; from += window {
		part := s[from : from+min(len(s)-from, window+f.length)]
		if i := f.index(part); i >= 0 {
			m.Read(i + f.length)
			return from + i
		}
		if m.Read(len(part)); from+len(part) == len(s) {
			return -1
		}
	}
}

func (f *prefilter) index(s string) int {
	if f.prefix != "" {
		return strings.Index(s, f.prefix)
	}
	// This is the shift-and algorithm: bit i of alive says that the last i+1 bytes could start a match.
	alive, goal := uint8(0), uint8(1)<<(f.length-1)
	for i := range len(s) {
		if alive = (alive<<1 + 1) & f.masks[s[i]]; alive&goal != 0 {
			return i + 1 - f.length
		}
	}
	return -1
}
