package charset

import (
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// checkedUTF8 decodes as x/text's UTF-8 does, but always fills the room that it is
// given, which is how offsets in the source are found.
type checkedUTF8 struct{ transform.NopResetter }

func (u checkedUTF8) NewDecoder() *encoding.Decoder { return &encoding.Decoder{Transformer: u} }
func (checkedUTF8) NewEncoder() *encoding.Encoder   { return unicode.UTF8.NewEncoder() }

func (checkedUTF8) Transform(dst, src []byte, atEOF bool) (wrote, read int, err error) {
	for read < len(src) {
		rest := src[read:]
		r, size := utf8.DecodeRune(rest)
		if r == utf8.RuneError && size == 1 {
			if !atEOF && !utf8.FullRune(rest) {
				return wrote, read, transform.ErrShortSrc
			}
			for size < len(rest) && !utf8.FullRune(rest[:size+1]) { // a cut-off character is one fault
				size++
			}
		}
		if utf8.RuneLen(r) > len(dst)-wrote {
			return wrote, read, transform.ErrShortDst
		}
		wrote, read = wrote+utf8.EncodeRune(dst[wrote:], r), read+size
	}
	return wrote, read, nil
}
