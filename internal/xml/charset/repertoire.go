package charset

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

// Has reports whether r can be written in the encoding, so that iconv too reads it back.
func (e Encoding) Has(r rune) bool {
	const escape = '\x1b' // no character in ISO-2022-JP
	if e.codec == nil || e.isUnicode || r < utf8.RuneSelf && r != escape && !e.wide {
		return true
	}
	bytes := e.bytesOf(r, e.codec.NewEncoder())
	if bytes == "" || e.differences != nil { // which rule out all that is not read back
		return bytes != ""
	}
	read, _ := e.codec.NewDecoder().String(bytes)
	return read == string(r)
}

// bytesOf returns what to write for r, or "".
func (e Encoding) bytesOf(r rune, encoder *encoding.Encoder) string {
	bytes, err := encoder.String(string(r))
	switch d := e.differences; {
	case d != nil && (err != nil || d.isUnsafe(bytes)):
		return d.addedBytes(r)
	case err != nil:
		return ""
	}
	return bytes
}

// IsDoubtful reports whether parsers disagree on r's bytes, so that a reference is
// better wherever one can stand.
func (e Encoding) IsDoubtful(r rune) bool {
	return e.doubtful != "" && strings.ContainsRune(e.doubtful, r)
}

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
