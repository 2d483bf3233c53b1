package scan

import (
	"math/bits"
	"strings"
	"unicode/utf8"
	"unsafe"

	"github.com/xtwig/xtwig/internal/simd"
)

// Classes of ASCII bytes.
const (
	nameStart = 1 << iota
	namePart
	plainValue // stands for itself in an attribute value, whatever the quotes
)

var classes = func() (table [256]uint8) {
	for c := byte(' '); c < utf8.RuneSelf; c++ {
		switch {
		case 'a' <= c|0x20 && c|0x20 <= 'z', c == '_', c == ':':
			table[c] = nameStart | namePart
		case '0' <= c && c <= '9', c == '-', c == '.':
			table[c] = namePart
		}
		if !strings.ContainsRune(`<&"'`, rune(c)) {
			table[c] |= plainValue
		}
	}
	return table
}()

// view returns b as a string without copying. b must not change while it is used.
func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// byteAt returns text[i], or 0 past the end.
func byteAt(text string, i int) byte {
	if uint(i) < uint(len(text)) {
		return text[i]
	}
	return 0
}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

func skipSpace(text string, i int) int {
	for i < len(text) && isSpace(text[i]) {
		i++
	}
	return i
}

// countChars counts the bytes that start a UTF-8 character.
func countChars(text string) int {
	count, i := len(text), 0
	for ; i+8 <= len(text); i += 8 {
		w := simd.Word(text, i)
		count -= bits.OnesCount64(w &^ (w << 1) & simd.HighBits)
	}
	for ; i < len(text); i++ {
		if !utf8.RuneStart(text[i]) {
			count--
		}
	}
	return count
}

func isChar(r rune) bool {
	if r < ' ' {
		return r == '\t' || r == '\n' || r == '\r'
	}
	return r < 0xD800 || 0xE000 <= r && r <= 0xFFFD || 0x10000 <= r && r <= utf8.MaxRune
}

// charSize returns the length of the character at text[i], or 0 if XML forbids it.
func charSize(text string, i int) int {
	r, size := utf8.DecodeRuneInString(text[i:])
	if !isChar(r) || r == utf8.RuneError && size == 1 {
		return 0
	}
	return size
}

// skipWide passes the legal non-ASCII characters that start at text[i].
func skipWide(text string, i int) int {
	for i < len(text) && text[i] >= utf8.RuneSelf {
		switch c := text[i]; {
		case 0xC2 <= c && c <= 0xDF && byteAt(text, i+1)&0xC0 == 0x80:
			i += 2
		case 0xE1 <= c && c <= 0xEC && byteAt(text, i+1)&0xC0 == 0x80 && byteAt(text, i+2)&0xC0 == 0x80:
			i += 3
		default:
			size := charSize(text, i)
			if size == 0 {
				return i
			}
			i += size
		}
	}
	return i
}

// IllegalChar returns the offset of the first character that XML forbids, or -1.
func IllegalChar(text string) int {
	for i := 0; i < len(text); {
		if i+8 <= len(text) {
			if w := simd.Word(text, i); (w|(w-' '*simd.LowBits))&simd.HighBits == 0 {
				i += 8
				continue
			}
		}
		if c := text[i]; ' ' <= c && c < utf8.RuneSelf || isSpace(c) {
			i++
		} else if next := skipWide(text, i); next > i {
			i = next
		} else {
			return i
		}
	}
	return -1
}

// checkChars checks the characters of text[from:to].
func checkChars(text string, from, to int) *fault {
	if i := IllegalChar(text[from:to]); i >= 0 {
		return badChar(text, from+i)
	}
	return nil
}

// isWideNameStart and isWideNamePart are XML 1.0's fifth-edition rules beyond ASCII.
func isWideNameStart(r rune) bool {
	return 0xC0 <= r && r <= 0x2FF && r != 0xD7 && r != 0xF7 ||
		0x370 <= r && r <= 0x1FFF && r != 0x37E ||
		r == 0x200C || r == 0x200D ||
		0x2070 <= r && r <= 0x218F ||
		0x2C00 <= r && r <= 0x2FEF ||
		0x3001 <= r && r <= 0xD7FF ||
		0xF900 <= r && r <= 0xFDCF ||
		0xFDF0 <= r && r <= 0xFFFD ||
		0x10000 <= r && r <= 0xEFFFF
}

func isWideNamePart(r rune) bool {
	return isWideNameStart(r) || r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}

// scanName returns the end of the name at text[i], which is i if there is none,
// and a hash of it.
func scanName(text string, i int) (end int, hash uint32) {
	if c := byteAt(text, i); classes[c]&nameStart == 0 {
		if r, _ := utf8.DecodeRuneInString(text[min(i, len(text)):]); c < utf8.RuneSelf || !isWideNameStart(r) {
			return i, 0
		}
	}
	return scanNameToken(text, i)
}

// scanNameToken is scanName with no special rule for the first character.
func scanNameToken(text string, i int) (end int, hash uint32) {
	for i < len(text) {
		c := text[i]
		if classes[c]&namePart != 0 {
			hash = hash*33 + uint32(c)
			i++
			continue
		}
		if c < utf8.RuneSelf {
			break
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		if size == 1 || !isWideNamePart(r) {
			break
		}
		hash = hash*33 + uint32(r)
		i += size
	}
	return i, hash
}

func isNCName(s string) bool {
	end, _ := scanName(s, 0)
	return s != "" && end == len(s) && strings.IndexByte(s, ':') < 0
}

// SplitName splits a qualified name at its colon, and reports whether it is legal.
func SplitName(qualified string) (prefix, local string, ok bool) {
	prefix, local, found := strings.Cut(qualified, ":")
	if !found {
		return "", qualified, isNCName(qualified)
	}
	return prefix, local, isNCName(prefix) && isNCName(local)
}

// CollapseSpaces normalises an attribute value of a type other than CDATA, in place.
func CollapseSpaces(value []byte) []byte {
	out := value[:0]
	for _, c := range value {
		if c != ' ' || len(out) > 0 && out[len(out)-1] != ' ' {
			out = append(out, c)
		}
	}
	if n := len(out); n > 0 && out[n-1] == ' ' {
		return out[:n-1]
	}
	return out
}

// appendLines appends text with each CR LF and lone CR turned into LF.
func appendLines(dst []byte, text string) []byte {
	for {
		line, rest, found := strings.Cut(text, "\r")
		dst = append(dst, line...)
		if !found {
			return dst
		}
		dst = append(dst, '\n')
		text = strings.TrimPrefix(rest, "\n")
	}
}
