// Package json reads JSON as maps and arrays or as XML, and writes that XML back as JSON.
// It fails by [types.Raise].
package json

import (
	"strings"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// Options say how to read JSON.
type Options struct {
	// Liberal allows a comma before a closing bracket, and control characters in strings.
	Liberal    bool
	Duplicates Duplicates
	// Escape leaves backslashes, control characters and those that XML forbids as escape sequences.
	Escape bool
	// Fallback is given the escape sequence of each character that XML forbids, and returns
	// what stands for it. If it is nil, that is U+FFFD.
	Fallback *types.Function
}

// Duplicates says what becomes of a key that an object has more than once.
type Duplicates string

// The policies. Retain is only for XML, and UseLast only for maps.
const (
	Reject   Duplicates = "reject"
	UseFirst Duplicates = "use-first"
	UseLast  Duplicates = "use-last"
	Retain   Duplicates = "retain"
)

// A scanner reads the tokens of a JSON text, as a recursive descent asks for them.
type scanner struct {
	Options
	c       *types.Context
	text    string
	pos     int
	scratch []byte // the string being unescaped
}

func newScanner(c *types.Context, text string, o Options) scanner {
	return scanner{Options: o, c: c, text: strings.TrimPrefix(text, "\uFEFF")}
}

func (s *scanner) expected(what string) {
	found := "the end of the text"
	if s.pos < len(s.text) {
		found = types.Quote(s.text[s.pos:])
	}
	at := scan.Place{Line: 1, Column: 1}.Advance(s.text, 0, s.pos)
	types.Raise("FOJS0001", "the JSON needs %s at line %d, column %d, and has %s", what, at.Line, at.Column, found)
}

// peek skips white space, and returns the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	for i := s.pos; i < len(s.text); i++ {
		if b := s.text[i]; b > ' ' || b != ' ' && b != '\n' && b != '\t' && b != '\r' {
			s.c.Spend(4 + (i-s.pos)/8)
			s.pos = i
			return b
		}
	}
	s.pos = len(s.text)
	return 0
}

func (s *scanner) end() {
	if s.peek(); s.pos < len(s.text) {
		s.expected("nothing more")
	}
}

// open takes the bracket that starts an object or an array, and reports whether that has a member.
func (s *scanner) open(closing byte) bool {
	s.c.Descend(1)
	s.pos++
	return !s.closes(closing)
}

// more takes what follows a member, and reports whether there is another.
func (s *scanner) more(closing byte) bool {
	if s.peek() == ',' {
		s.pos++
		return !s.Liberal || !s.closes(closing)
	}
	if !s.closes(closing) {
		s.expected("a comma or " + string(rune(closing)))
	}
	return false
}

func (s *scanner) closes(closing byte) bool {
	if s.peek() != closing {
		return false
	}
	s.c.Ascend(1)
	s.pos++
	return true
}

// key takes a key and its colon.
func (s *scanner) key() string {
	if s.peek() != '"' {
		s.expected("a key in double quotes")
	}
	key := s.string()
	if s.peek() != ':' {
		s.expected("a colon")
	}
	s.pos++
	return key
}

func (s *scanner) repeated(key string) {
	if s.Duplicates == Reject {
		types.Raise("FOJS0003", "a JSON object has the key %s more than once", types.Quote(key))
	}
}

func (s *scanner) word(word string) string {
	if !strings.HasPrefix(s.text[s.pos:], word) {
		s.expected("a value")
	}
	s.pos += len(word)
	return word
}

// number takes a number, and returns it as it is written.
func (s *scanner) number() string {
	start := s.pos
	if !s.takes('-') && (s.pos == len(s.text) || s.text[s.pos]-'0' > 9) {
		s.expected("a value")
	}
	if !s.takes('0') {
		s.digits()
	}
	if s.takes('.') {
		s.digits()
	}
	if s.takes('e') || s.takes('E') {
		_ = s.takes('+') || s.takes('-')
		s.digits()
	}
	s.c.Spend(s.pos - start)
	return s.text[start:s.pos]
}

func (s *scanner) takes(b byte) bool {
	if s.pos == len(s.text) || s.text[s.pos] != b {
		return false
	}
	s.pos++
	return true
}

func (s *scanner) digits() {
	end := s.pos
	for end < len(s.text) && s.text[end]-'0' <= 9 {
		end++
	}
	if end == s.pos {
		s.expected("a digit")
	}
	s.pos = end
}

// notable has the bytes, besides those below a space, at which a plain stretch of a string
// ends. The control characters from U+0080 on start with 0xC2.
var notable = [256]bool{'"': true, '\\': true, 0x7F: true, 0xC2: true}

// plain takes characters that stand for themselves under any options.
func (s *scanner) plain() string {
	rest, n := s.text[s.pos:], 0
	for n < len(rest) && rest[n] >= ' ' && !notable[rest[n]] {
		n++
	}
	s.c.Spend(2 + n/4)
	s.pos += n
	return rest[:n]
}

// string takes a string. One that has nothing to unescape is a part of the text.
func (s *scanner) string() string {
	s.pos++
	first := s.plain()
	if s.takes('"') {
		return first
	}
	s.scratch = s.scratch[:0]
	for s.gather(first); !s.takes('"'); s.gather(s.plain()) {
		r, written := s.character()
		switch {
		case s.Escape && (r == '\\' || IsControl(r) || !isXMLCharacter(r)):
			s.gather(Escape(r))
		case isXMLCharacter(r):
			s.gather(string(r))
		case s.Fallback == nil:
			s.gather(string(utf8.RuneError))
		default:
			s.gather(s.Fallback.Call(s.c, []types.Sequence{types.String(written).Sequence()}).Item().Text())
		}
	}
	return s.c.Finish(append(s.c.Buffer(len(s.scratch)), s.scratch...))
}

func (s *scanner) gather(piece string) {
	if size := len(s.scratch) + len(piece); size > cap(s.scratch) {
		s.c.Charge(int64(size))
	}
	s.scratch = append(s.scratch, piece...)
}

// character takes one character of a string, or an escape sequence, and returns that as it is written too.
func (s *scanner) character() (r rune, written string) {
	rest := s.text[s.pos:]
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case size == 0:
		s.expected("a closing quote")
	case r < ' ' && !s.Liberal:
		s.expected("a closing quote or an escape sequence")
	case r == '\\':
		if r, size = unescape(rest); size == 0 {
			s.expected("a valid escape sequence")
		}
	}
	s.pos += size
	return r, rest[:size]
}
