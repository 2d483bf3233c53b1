// Package charset finds a document's encoding, decodes it strictly, and encodes
// what is written back. It knows nothing of XML's syntax.
package charset

import (
	"unsafe"

	"golang.org/x/text/encoding"
)

// Encoding is how a document's characters are stored. The zero value is UTF-8.
type Encoding struct {
	name  string
	codec encoding.Encoding // nil for UTF-8
	mark  int               // the length of the byte order mark
	wide  bool              // ASCII characters are not stored as ASCII bytes

	isUnicode bool // it has every character

	differences *differences // from the codec; nil if there are none
	doubtful    string       // the characters that IsDoubtful reports
}

// Mark returns the length of the byte order mark that the document starts with.
func (e Encoding) Mark() int { return e.mark }

// IsUTF8 reports whether the document needs no decoding.
func (e Encoding) IsUTF8() bool { return e.codec == nil }

// Uncorrected returns e with the web's tables, and whether those differ.
func (e Encoding) Uncorrected() (Encoding, bool) {
	differs := e.differences != nil
	e.differences = nil
	return e, differs
}

// view returns b as a string without copying. b must not change while it is used.
func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
