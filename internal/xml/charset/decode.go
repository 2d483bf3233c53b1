package charset

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// shifts reports whether a byte's meaning depends on escapes before it.
func (e Encoding) shifts() bool { return shiftsOf[e.codec] != nil }

// ErrTooLarge says that the decoded text would pass its limit.
var ErrTooLarge = errors.New("the text is too large as UTF-8")

// IsItsText reports whether a whole document is UTF-8 as it stands, after its mark.
func (e Encoding) IsItsText(src []byte) bool {
	return e.codec == nil || !e.wide && !e.shifts() && isASCII(src[e.mark:])
}

// Decode returns a whole document as UTF-8, without its mark, in at most limit
// bytes. The text may be src itself. With an error it returns the text before it.
func (e Encoding) Decode(src []byte, limit int64) (string, error) {
	const spare = 16 // so that a tiny text can grow by halves too
	isItsText := e.IsItsText(src)
	if src = src[e.mark:]; isItsText {
		return view(src), nil
	}
	decoder := e.decoder()
	text := make([]byte, 0, min(int64(len(src))*9/8+spare, limit))
	for {
		wrote, read, err := decoder.Transform(text[len(text):cap(text)], src, true)
		text, src = text[:len(text)+wrote], src[read:]
		switch {
		case !errors.Is(err, transform.ErrShortDst):
			return view(text), err
		case int64(cap(text)) >= limit:
			return view(text), ErrTooLarge
		}
		text = append(make([]byte, 0, min(int64(cap(text))*3/2, limit)), text...)
	}
}

// NewReader decodes r, which starts after the mark and is not UTF-8.
func (e Encoding) NewReader(r io.Reader) io.Reader { return transform.NewReader(r, e.decoder()) }

// NewLenientReader decodes r, which starts after the mark. Each forbidden sequence
// gives U+FFFF, which XML forbids, and decoding goes on.
func (e Encoding) NewLenientReader(r io.Reader) io.Reader {
	if e.codec == nil {
		e.codec = checkedUTF8{}
	}
	decoder := e.decoder()
	decoder.marksFaults = true
	return transform.NewReader(r, decoder)
}

func isASCII(src []byte) bool {
	const highBits = 0x8080808080808080
	var all uint64
	for ; len(src) >= 8 && all&highBits == 0; src = src[8:] {
		all |= binary.LittleEndian.Uint64(src)
	}
	for ; len(src) > 0 && all&highBits == 0; src = src[1:] {
		all |= uint64(src[0])
	}
	return all&highBits == 0
}

// A strictDecoder refuses the bytes that x/text would replace by U+FFFD.
type strictDecoder struct {
	transform.Transformer
	name        string
	replacement []byte // U+FFFD itself, if the encoding has it
	marksFaults bool   // with faultMark, and does not stop
}

// A DecodingError is a byte that an encoding forbids.
type DecodingError string

func (e DecodingError) Error() string { return string(e) }

const (
	replacementChar = string(utf8.RuneError)
	faultMark       = "\uFFFF" // as long as replacementChar
)

func (e Encoding) decoder() strictDecoder {
	replacement, _ := e.codec.NewEncoder().Bytes([]byte(replacementChar))
	return strictDecoder{Transformer: e.replacingDecoder(), name: e.name, replacement: replacement}
}

func (d strictDecoder) Transform(dst, src []byte, atEOF bool) (int, int, error) {
	wrote, read, err := d.Transformer.Transform(dst, src, atEOF)
	for done, used := 0, 0; ; {
		gap := bytes.Index(dst[done:wrote], []byte(replacementChar))
		if gap < 0 {
			return wrote, read, err
		}
		at, isReal := done+gap, false
		if len(d.replacement) > 0 {
			// These encodings have no state, so decoding again finds the bytes behind it.
			_, before, _ := d.Transformer.Transform(dst[done:at], src[used:], atEOF)
			_, size, _ := d.Transformer.Transform(dst[at:at+len(replacementChar)], src[used+before:], atEOF)
			isReal = bytes.HasPrefix(src[used+before:], d.replacement)
			used += before + size
		}
		switch done = at + len(replacementChar); {
		case isReal:
		case d.marksFaults:
			copy(dst[at:], faultMark)
		default:
			return at, used, DecodingError(fmt.Sprintf("the bytes here are not valid %s", d.name))
		}
	}
}
