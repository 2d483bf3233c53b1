package charset

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// Has reports whether r can be written in the encoding and read back.
func (e Encoding) Has(r rune) bool {
	if e.codec == nil || e.isUnicode || r < utf8.RuneSelf && !e.wide {
		return true
	}
	written, err := e.codec.NewEncoder().String(string(r))
	read, _ := e.codec.NewDecoder().String(written)
	return err == nil && read == string(r) && isStandard(e.name, written)
}

// isStandard reports whether a character's bytes belong to the encoding of that
// name as its standard defines it. Under these names x/text gives the wider
// encodings of Windows and the web, whose additions other parsers refuse or
// misread. In doubt it says no, since a reference is always safe.
func isStandard(name, b string) bool {
	between := func(i int, low, high byte) bool { return i < len(b) && low <= b[i] && b[i] <= high }
	key := aliasKey(name)
	if slices.Contains(shiftJISNames, key) {
		key = "shiftjis"
	}
	switch key {
	case "euckr", "cseuckr", "ksc56011987", "ksc5601", "korean":
		return between(0, 0xA1, 0xFD) && between(1, 0xA1, 0xFE) && (b[0] != 0xA2 || b[1] <= 0xE5)
	case "gb2312", "csgb2312", "euccn", "gb231280", "chinese":
		punctuation := between(0, 0xA1, 0xA1) && !between(1, 0xA4, 0xA4) && !between(1, 0xAA, 0xAA) || between(0, 0xA3, 0xA5)
		return (punctuation || between(0, 0xB0, 0xF7)) && between(1, 0xA1, 0xFE)
	case "shiftjis":
		// The two mappings of the first row differ from the wave dash on.
		return len(b) == 1 && b[0] != 0x80 || between(0, 0x82, 0x84) || between(0, 0x88, 0xEA) && len(b) == 2 ||
			b[0] == 0x81 && (between(1, 0x40, 0x5B) || between(1, 0x62, 0x7B))
	case "eucjp", "cseucpkdfmtjapanese":
		return between(0, 0xA3, 0xA8) || between(0, 0xB0, 0xF4) || b[0] == 0x8E ||
			b[0] == 0xA1 && (between(1, 0xA1, 0xBC) || between(1, 0xC3, 0xDC))
	case "big5", "csbig5":
		return between(0, 0xA4, 0xC5) || between(0, 0xC9, 0xF8) || b[0] == 0xA1 && between(1, 0x40, 0x44) ||
			b[0] == 0xC6 && between(1, 0x40, 0x7E) || b[0] == 0xF9 && between(1, 0x40, 0xD5)
	case "iso2022jp", "csiso2022jp":
		return strings.HasPrefix(b, "\x1b$B") && isStandard("eucjp", string([]byte{b[3] | 0x80, b[4] | 0x80}))
	case "hzgb2312":
		return isStandard("gb2312", string([]byte{b[2] | 0x80, b[3] | 0x80}))
	case "tis620", "iso885911":
		return between(0, 0xA1, 0xFB)
	}
	return true
}

// IsDoubtful reports whether parsers disagree on r's byte, so that a reference is
// better wherever one can stand. In Shift_JIS, iconv reads these two as ¥ and ‾.
func (e Encoding) IsDoubtful(r rune) bool {
	return (r == '\\' || r == '~') && slices.Contains(shiftJISNames, aliasKey(e.name))
}

var shiftJISNames = []string{"shiftjis", "sjis", "csshiftjis", "mskanji"}

// Lacks returns the error for a character that can be written in no way.
func (e Encoding) Lacks(r rune) error {
	return fmt.Errorf("the encoding %s lacks %#U, and a reference cannot stand in a name, a comment or an instruction", e.name, r)
}

// CheckLiteral reports a character that the encoding lacks, in text where a
// reference cannot stand.
func (e Encoding) CheckLiteral(text string) error {
	for _, r := range text {
		if !e.Has(r) {
			return e.Lacks(r)
		}
	}
	return nil
}
