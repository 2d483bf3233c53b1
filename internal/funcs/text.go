package funcs

import (
	"iter"
	"math/bits"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"github.com/xtwig/xtwig/internal/simd"
)

// asciiPrefix gives the number of bytes before the first that is not ASCII.
func asciiPrefix(s string) int {
	i := 0
	for i+8 <= len(s) && simd.Word(s, i)&simd.HighBits == 0 {
		i += 8
	}
	for i < len(s) && s[i] < utf8.RuneSelf {
		i++
	}
	return i
}

// Length is string-length(). It counts the bytes that start a character.
func Length(s string) int {
	length := len(s)
	for ; len(s) >= 8; s = s[8:] {
		if w := simd.Word(s, 0); w&simd.HighBits != 0 {
			length -= bits.OnesCount64(w &^ (w << 1) & simd.HighBits) // bytes of the form 10xxxxxx
		}
	}
	for i := range len(s) {
		if !utf8.RuneStart(s[i]) {
			length--
		}
	}
	return length
}

// byteOffset gives the length in bytes of the first n characters, n <= len(s).
func byteOffset(s string, n int) int {
	i := asciiPrefix(s[:n])
	for n -= i; n > 0 && i < len(s); n-- {
		for i++; i < len(s) && !utf8.RuneStart(s[i]); {
			i++
		}
	}
	return i
}

// isSpace is XML's white space, which is narrower than Unicode's.
func isSpace(c byte) bool { return c <= ' ' && (c == ' ' || c == '\n' || c == '\t' || c == '\r') }

func trimLeadingSpace(s string) string {
	for s != "" && isSpace(s[0]) {
		s = s[1:]
	}
	return s
}

func trimSpace(s string) string {
	for s = trimLeadingSpace(s); s != "" && isSpace(s[len(s)-1]); {
		s = s[:len(s)-1]
	}
	return s
}

// hasWord reports whether normalize-space() would leave anything of s.
func hasWord(s string) bool { return trimLeadingSpace(s) != "" }

// AppendNormalized appends normalize-space() of a trimmed string, given its NormalPrefix.
func AppendNormalized(dst []byte, s string, normal int) []byte {
	for ; normal < len(s); normal = NormalPrefix(s) {
		dst = append(dst, s[:normal]...)
		if s[normal-1] != ' ' {
			dst = append(dst, ' ')
		}
		s = trimLeadingSpace(s[normal:])
	}
	return append(dst, s...)
}

// NormalPrefix gives the offset of the first white space in a trimmed string
// that is not a single blank, or else its length. Prose has a blank every few
// bytes, so this looks at eight at a time rather than branch on each.
func NormalPrefix(s string) int {
	for i := 1; i < len(s); {
		if i+8 <= len(s) {
			// A byte is suspect if it is below a blank, or it and the one before are both at most a blank.
			here, previous := simd.Word(s, i), simd.Word(s, i-1)
			if below(here, ' ')|below(here, ' '+1)&below(previous, ' '+1) == 0 {
				i += 8
				continue
			}
		}
		for end := min(i+8, len(s)); i < end; i++ {
			if isSpace(s[i]) && (s[i] != ' ' || s[i-1] == ' ') {
				return i
			}
		}
	}
	return len(s)
}

// below sets the high bit of each byte of w that is less than an ASCII limit.
func below(w, limit uint64) uint64 {
	return ^((w | simd.HighBits) - limit*simd.LowBits | w) & simd.HighBits
}

// Tokens yields the parts of s between white space, as id() reads them.
func Tokens(s string) iter.Seq[string] {
	return func(yield func(string) bool) {
		start, i := 0, 0
		endsAt := func(end int) bool {
			token := s[start:end]
			start = end + 1
			return token == "" || yield(token)
		}
		for ; i+8 <= len(s); i += 8 {
			for low := below(simd.Word(s, i), ' '+1); low != 0; low &= low - 1 {
				if at := i + bits.TrailingZeros64(low)/8; isSpace(s[at]) && !endsAt(at) {
					return
				}
			}
		}
		for ; i <= len(s); i++ {
			if (i == len(s) || isSpace(s[i])) && !endsAt(i) {
				return
			}
		}
	}
}

// langMatches is the test of lang(): whether an xml:lang value is the wanted
// language or one of its sublanguages, ignoring case.
func langMatches(declared, wanted string) bool {
	if len(declared) > len(wanted) && declared[len(wanted)] == '-' {
		declared = declared[:len(wanted)]
	}
	return strings.EqualFold(declared, wanted)
}

// Lower is lower-case(), with Unicode's full mappings and no locale.
func Lower(s string) string {
	if asciiPrefix(s) == len(s) {
		return strings.ToLower(s)
	}
	// A Caser holds state, so it cannot be shared. Its String works in small buffers,
	// and mistakes a sigma near the end of one.
	return string(cases.Lower(language.Und).Bytes([]byte(s)))
}

// Upper is upper-case(), with Unicode's full mappings and no locale: ß becomes SS.
func Upper(s string) string {
	if asciiPrefix(s) == len(s) {
		return strings.ToUpper(s)
	}
	return cases.Upper(language.Und).String(s)
}
