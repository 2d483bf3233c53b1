package html

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/net/html"
	"golang.org/x/net/html/charset"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// decode returns a page in UTF-8, without a byte order mark.
func decode(page []byte) ([]byte, error) {
	page, err := encodingOf(page).NewDecoder().Bytes(page)
	return bytes.TrimPrefix(page, []byte("\uFEFF")), err
}

// encodingOf looks further than package charset, which guesses from the first
// 1024 bytes and so garbles a page that starts with a long script.
func encodingOf(page []byte) encoding.Encoding {
	e, declared := detect(page)
	switch {
	case declared:
		return e
	case utf8.Valid(page):
		return unicode.UTF8
	}
	for tokens := html.NewTokenizer(bytes.NewReader(page)); tokens.Next() != html.ErrorToken; {
		if tag := tokens.Raw(); bytes.EqualFold(tag[:min(len(tag), len("<meta"))], []byte("<meta")) {
			if late, declared := detect(tag); declared {
				return late
			}
		}
	}
	return e
}

// detect reports whether the encoding comes from a byte order mark or a meta
// element. Package charset wraps those encodings, and gives its guesses bare.
func detect(start []byte) (e encoding.Encoding, declared bool) {
	switch e, _, _ = charset.DetermineEncoding(start, ""); e {
	case encoding.Nop:
		return unicode.UTF8, false
	case charmap.Windows1252:
		return e, false
	}
	return e, true
}
