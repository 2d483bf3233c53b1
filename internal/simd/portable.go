package simd

import (
	"math/bits"
	"strings"
	"unicode/utf8"
)

// Masks for testing the eight bytes of a word at once.
const (
	LowBits  = 0x0101010101010101
	HighBits = 0x8080808080808080
)

// Word returns the eight bytes at text[i], the first in the lowest bits.
func Word(text string, i int) uint64 {
	s := text[i : i+8]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

// differs sets the high bit of each byte of ascii that is not c. The other bits mean nothing.
func differs(ascii uint64, c byte) uint64 { return ascii ^ LowBits*uint64(c) + ^uint64(HighBits) }

func markPortable(marks []uint32, text string) (_ []uint32, legal bool) {
	const gather = 0x0002040810204081 // moves each byte's high bit into the top byte
	var wide, controls uint64
	for from := 0; from < len(text); from += block {
		bytes := text[from:min(from+block, len(text))]
		if len(bytes) < block {
			bytes += strings.Repeat(" ", block-len(bytes))
		}
		var found uint64
		for i := 0; i < block; i += 8 {
			w := Word(bytes, i)
			ascii := w &^ HighBits
			notCR := differs(ascii, '\r')
			plain := w | notCR&differs(ascii, '<')&differs(ascii, '&')&differs(ascii, ']')
			found = found>>8 | (^plain&HighBits)*gather&(0xFF<<56)
			wide |= w
			controls |= notCR & differs(ascii, '\n') & differs(ascii, '\t') &^ (w | (ascii + (0x80-' ')*LowBits))
		}
		for ; found != 0; found &= found - 1 {
			if at := from + bits.TrailingZeros64(found); text[at] != ']' || strings.HasPrefix(text[at:], "]>") {
				marks = append(marks, uint32(at))
			}
		}
	}
	return marks, controls&HighBits == 0 && (wide&HighBits == 0 || legalWidePortable(text))
}

func legalWidePortable(text string) bool {
	return utf8.ValidString(text) && Index(text, "\uFFFE") < 0 && Index(text, "\uFFFF") < 0
}

// pairPortable returns the first i at which s[i] is head and s[i+distance] is tail, or -1.
func pairPortable(s string, head, tail byte, distance int) int {
	heads, tails := LowBits*uint64(head), LowBits*uint64(tail)
	i := 0
	for ; i+distance+16 <= len(s); i += 16 {
		near, far := s[i:i+16], s[i+distance:i+distance+16]
		low := (Word(near, 0) ^ heads) | (Word(far, 0) ^ tails)
		high := (Word(near, 8) ^ heads) | (Word(far, 8) ^ tails)
		if ((low-LowBits)&^low|(high-LowBits)&^high)&HighBits != 0 {
			break
		}
	}
	for ; i+distance < len(s); i++ {
		if s[i] == head && s[i+distance] == tail {
			return i
		}
	}
	return -1
}
