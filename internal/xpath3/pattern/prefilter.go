package pattern

import (
	"math/bits"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/budget"
)

// maxLookahead is the number of bits that each byte has in misses.
const maxLookahead = 8

// A prefilter skips the text where no match can start. It looks for the literal
// that starts every match, or else for bytes that could each be at their offset in one.
type prefilter struct {
	prefix string
	length int        // of the prefix, or else the number of offsets that are known
	misses [256]uint8 // bit i is set if the byte cannot be at offset i of a match
}

func newPrefilter(code []instruction) (f prefilter) {
	if f.prefix = literalPrefix(code); f.prefix != "" {
		f.length = len(f.prefix)
		return f
	}
	f.length = maxLookahead
	for b := range f.misses {
		f.misses[b] = 1<<maxLookahead - 1
	}
	var reached [maxLookahead + utf8.UTFMax][]int32 // instructions, by their offset in a match
	reached[0] = []int32{0}
	seen := make([]uint8, len(code))
	for offset := 0; offset < f.length; offset++ {
		sizes := map[*set][]int{}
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
				if _, known := sizes[in.set]; !known {
					sizes[in.set] = f.allow(in.set, offset)
				}
				for _, size := range sizes[in.set] {
					reached[offset+size] = append(reached[offset+size], afterReading(code, pc))
				}
			}
		}
	}
	for b := range f.misses {
		f.misses[b] &= 1<<f.length - 1
	}
	return f
}

func literalPrefix(code []instruction) string {
	var prefix strings.Builder
	for _, in := range code {
		if in.isLiteral() {
			prefix.WriteRune(in.set.ranges[0].first)
		} else if in.op != opSave {
			break
		}
	}
	return prefix.String()
}

// allow marks the bytes of a set's characters, and returns the sizes that they have in UTF-8.
func (f *prefilter) allow(s *set, offset int) (sizes []int) {
	for size := 1; size <= utf8.UTFMax; size++ {
		if f.allowSize(s, offset, size) {
			sizes = append(sizes, size)
		}
	}
	return sizes
}

func (f *prefilter) allowSize(s *set, offset, size int) (found bool) {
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
		f.misses[b] &^= 1 << offset
	}
}

// candidate returns the first offset at or after from where a match might start, or -1.
func (p *Pattern) candidate(m *budget.Meter, s string, from int) int {
	switch spare := len(s) - from - p.minLength; {
	case spare < 0 || p.anchored && from > 0:
		return -1
	case spare == 0 || p.prefilter.length == 0:
		return from
	}
	return p.prefilter.next(m, s, from)
}

// next returns the first offset at or after from that passes the filter, or -1.
func (f *prefilter) next(m *budget.Meter, s string, from int) int {
	for ; ; from += window {
		part := s[from : from+min(len(s)-from, window+f.length)]
		var i int
		switch len(f.prefix) {
		case 0:
			i = f.shiftOr(part)
		case 1:
			i = strings.IndexByte(part, f.prefix[0])
		default:
			i = strings.Index(part, f.prefix)
		}
		if i >= 0 {
			m.Read(i + f.length)
			return from + i
		}
		if m.Read(len(part)); from+len(part) == len(s) {
			return -1
		}
	}
}

// shiftOr is the algorithm of that name, four bytes at a time: bit i of dead is
// clear if a match could start i bytes before the latest.
func (f *prefilter) shiftOr(s string) int {
	misses, last := &f.misses, uint(f.length-1)%maxLookahead
	dead, at := ^uint32(0), 0
	for ; at < len(s)-3; at += 4 {
		dead = dead<<4 | uint32(misses[s[at]])<<3 | uint32(misses[s[at+1]])<<2 |
			uint32(misses[s[at+2]])<<1 | uint32(misses[s[at+3]])
		if alive := ^dead >> last & 0xF; alive != 0 {
			return at + 4 - bits.Len32(alive) - int(last)
		}
	}
	for ; at < len(s); at++ {
		if dead = dead<<1 | uint32(misses[s[at]]); dead>>last&1 == 0 {
			return at - int(last)
		}
	}
	return -1
}
