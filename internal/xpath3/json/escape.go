package json

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// The characters that have a short escape sequence, and those sequences.
const (
	shortEscaped = "\"\\/\b\f\n\r\t"
	shortEscapes = `\"\\\/\b\f\n\r\t`
)

// IsControl reports whether r is one of the control characters, which are always written as escape sequences.
func IsControl(r rune) bool { return r < ' ' || 0x7F <= r && r <= 0x9F }

func isXMLCharacter(r rune) bool {
	return r >= ' ' && !utf16.IsSurrogate(r) && r != 0xFFFE && r != 0xFFFF || r == '\t' || r == '\n' || r == '\r'
}

// Escape returns the shortest escape sequence for a code point.
func Escape(r rune) string {
	if i := strings.IndexRune(shortEscaped, r); i >= 0 {
		return shortEscapes[2*i:][:2]
	}
	if r > 0xFFFF {
		high, low := utf16.EncodeRune(r)
		return Escape(high) + Escape(low)
	}
	const digits = "0123456789ABCDEF"
	return string([]byte{'\\', 'u', digits[r>>12], digits[r>>8&0xF], digits[r>>4&0xF], digits[r&0xF]})
}

// unescape reads the escape sequence that starts a text, or a pair of them for surrogates. If it is invalid, the size is 0.
func unescape(text string) (r rune, size int) {
	const long = len(`\u0000`)
	for i := 0; len(text) > 1 && i < len(shortEscaped); i++ {
		if shortEscapes[2*i+1] == text[1] {
			return rune(shortEscaped[i]), 2
		}
	}
	r, ok := codeUnit(text)
	if !ok {
		return 0, 0
	}
	if utf16.IsSurrogate(r) {
		low, _ := codeUnit(text[long:])
		if pair := utf16.DecodeRune(r, low); pair != utf8.RuneError {
			return pair, 2 * long
		}
	}
	return r, long
}

func codeUnit(text string) (rune, bool) {
	digits, ok := strings.CutPrefix(text, `\u`)
	if !ok || len(digits) < 4 {
		return 0, false
	}
	unit, err := strconv.ParseUint(digits[:4], 16, 16)
	return rune(unit), err == nil
}
