package scan

import (
	"errors"
	"strings"

	"github.com/xtwig/xtwig/internal/xml/charset"
)

// detect finds the encoding of the input that starts with head.
func detect(head []byte, o Options) (charset.Encoding, *fault) {
	e, f := findEncoding(head, o)
	if o.WebTables {
		e, _ = e.Uncorrected()
	}
	return e, f
}

// byNames returns the web's version of e if the names in the start of a stream need that.
func byNames(e charset.Encoding, head []byte) charset.Encoding {
	web, differs := e.Uncorrected()
	goodTags := func(e charset.Encoding) (count int) {
		text, _ := e.Decode(head, MaxSize) // the last character may be cut off
		for piece := range strings.SplitSeq(text, "<") {
			if _, f := (&lexer{text: "<" + piece}).startTag(0); f == nil {
				count++
			}
		}
		return count
	}
	if differs && goodTags(web) > goodTags(e) {
		return web
	}
	return e
}

func findEncoding(head []byte, o Options) (charset.Encoding, *fault) {
	if o.Encoding != "" {
		e, known := charset.Named(o.Encoding, head)
		if !known {
			return e, faultf(BadEncoding, 0, "the encoding %s is not known", o.Encoding)
		}
		return e, nil
	}
	e, bad := charset.Detect(head, func(text string) string {
		d, _ := parseDecl(text, o) // its fault is reported later, when the text is decoded
		return strings.Clone(d.encoding)
	}, o.RepairEncoding)
	switch {
	case bad == nil:
		return e, nil
	case bad.Unknown:
		return e, faultf(BadEncoding, 0, "the encoding %s is not known", bad.Declared)
	case bad.Found != "":
		return e, faultf(WrongEncoding, 0, "the input is %s but declares the encoding %s", bad.Found, bad.Declared)
	}
	return e, faultf(WrongEncoding, 0, "the input is not in its declared encoding, %s", bad.Declared)
}

// decode returns src as UTF-8. With a fault it returns the text before it.
func decode(src []byte, o Options) (string, charset.Encoding, *fault) {
	e, f := detect(src, o)
	if f != nil {
		return view(src), e, f
	}
	text, err := e.Decode(src, MaxSize)
	switch {
	case err == nil:
		return text, e, nil
	case errors.Is(err, charset.ErrTooLarge):
		return text, e, faultf(Limit, len(text), "as UTF-8, the document is larger than the size limit of %d bytes", int64(MaxSize))
	}
	return text, e, &fault{code: BadEncoding, offset: len(text), message: err.Error()}
}
