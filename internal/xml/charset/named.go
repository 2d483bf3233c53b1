package charset

import (
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/xtwig/xtwig/internal/xml/charset/internal/standards"
)

// Named returns the encoding that a user forces on an input that starts with head,
// whatever it declares. A byte order mark wins over the name, and a bare UTF-16
// or UTF-32 takes its byte order from head. ok is false for an unknown name.
func Named(name string, head []byte) (e Encoding, ok bool) {
	if form := likeliestForm(name, head); form != nil {
		e = form.encoding(0)
	} else if e, ok = standardNamed(name); !ok {
		return Encoding{}, false
	}
	if form, mark := sniff(head); mark > 0 {
		e = form.encoding(mark)
	}
	return e, true
}

// likeliestForm returns the Unicode form of that name that fits head best, or nil.
// With nothing to go by it is big-endian, as RFC 2781 says.
func likeliestForm(name string, head []byte) (best *unicodeForm) {
	for i := range unicodeForms {
		switch form := &unicodeForms[i]; {
		case !form.isCalled(name):
		case form.begins(head):
			return form
		case best == nil || form.zerosInPlace(head) > best.zerosInPlace(head):
			best = form
		}
	}
	return best
}

// zerosInPlace counts head's first zero bytes that are where ASCII has them in this form.
func (u *unicodeForm) zerosInPlace(head []byte) (count int) {
	const enough = 1024
	for i, b := range head[:min(len(head), enough)] {
		if b == 0 && u.zeros[i%len(u.zeros)] == '0' {
			count++
		}
	}
	return count
}

func standardNamed(name string) (Encoding, bool) {
	s := standards.Find(name)
	if s == nil {
		return Encoding{}, false
	}
	return Encoding{
		name: name, codec: s.Codec, wide: isWide(s.Codec),
		differences: differencesOf(s.Name), doubtful: s.Doubtful,
	}, true
}

// Web returns an encoding as a browser has it: with codec's own tables, and no
// standard's restrictions. A nil codec is UTF-8.
func Web(name string, codec encoding.Encoding, mark int) Encoding {
	if codec == unicode.UTF8 {
		codec = checkedUTF8{}
	}
	return Encoding{name: name, codec: codec, mark: mark, wide: codec != nil && isWide(codec)}
}

func isWide(codec encoding.Encoding) bool {
	bytes, _ := codec.NewEncoder().String("<")
	return bytes != "<"
}
