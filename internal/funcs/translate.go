package funcs

import (
	"slices"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/textbuf"
)

const removed rune = -1

// A Translator is translate() with its last two arguments fixed. Goroutines can share it.
type Translator struct {
	ascii [utf8.RuneSelf]rune
	// If no ASCII character becomes another kind, bytes has what each becomes, and in its
	// second byte 1 unless it is removed.
	bytes      [256]uint16
	keepsASCII bool
	wide       map[rune]rune // only the characters that from names
}

// NewTranslator maps each character of from to the one at the same position in
// to, and removes it if to is too short. A character's first occurrence counts.
func NewTranslator(from, to string) *Translator {
	t := new(Translator)
	for c := range t.ascii {
		t.ascii[c] = rune(c)
	}
	var seen [utf8.RuneSelf]bool
	for _, old := range from {
		replacement, size := utf8.DecodeRuneInString(to)
		to = to[size:]
		if size == 0 {
			replacement = removed
		}
		if old < utf8.RuneSelf {
			if !seen[old] {
				seen[old], t.ascii[old] = true, replacement
			}
		} else if _, ok := t.wide[old]; !ok {
			if t.wide == nil {
				t.wide = map[rune]rune{}
			}
			t.wide[old] = replacement
		}
	}
	t.keepsASCII = slices.Max(t.ascii[:]) < utf8.RuneSelf
	for c, r := range t.ascii {
		if r != removed {
			t.bytes[c] = 1<<8 | uint16(byte(r))
		}
	}
	return t
}

// Append appends the translation of s to dst.
func (t *Translator) Append(dst []byte, s string) []byte {
	for s != "" {
		var done int
		dst, done = t.appendASCII(dst, s)
		if done == len(s) {
			break
		}
		r, size := utf8.DecodeRuneInString(s[done:])
		if r < utf8.RuneSelf {
			r = t.ascii[r]
		} else if replacement, ok := t.wide[r]; ok {
			r = replacement
		}
		if r != removed {
			dst = utf8.AppendRune(textbuf.Grow(dst, utf8.UTFMax), r)
		}
		s = s[done+size:]
	}
	return dst
}

// appendASCII translates for as long as both sides are ASCII, and says how much of s
// that was. It does not branch on a removal, which in prose no processor can predict.
func (t *Translator) appendASCII(dst []byte, s string) (_ []byte, done int) {
	if !t.keepsASCII {
		return dst, 0
	}
	s = s[:asciiPrefix(s)]
	dst = textbuf.Grow(dst, len(s))
	room, n := dst[len(dst):][:len(s)], 0
	for i := range len(s) {
		b := t.bytes[s[i]]
		room[n] = byte(b)
		n += int(b >> 8)
	}
	return dst[:len(dst)+n], len(s)
}
