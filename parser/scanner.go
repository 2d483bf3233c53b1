package parser

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A scanner reads the characters of tokens. What it reads after a fault means nothing.
type scanner struct {
	text  string
	at    int
	fault *Error
}

func (s *scanner) fail(message string) { s.fault = &Error{Syntax, s.at, message} }

// expect fails because the text at hand is not what was wanted.
func (s *scanner) expect(wanted string) {
	s.fail(mismatch(wanted, s.text[s.at:]))
}

// peek gives the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	if s.at < len(s.text) {
		return s.text[s.at]
	}
	return 0
}

func (s *scanner) accept(word string) bool {
	found := strings.HasPrefix(s.text[s.at:], word)
	if found {
		s.at += len(word)
	}
	return found
}

// before reports whether word comes next, after any white space.
func (s *scanner) before(word string) bool {
	ahead := *s
	ahead.skipSpace()
	return ahead.accept(word)
}

func (s *scanner) skipSpace() {
	for c := s.peek(); c == ' ' || c == '\t' || c == '\r' || c == '\n'; c = s.peek() {
		s.at++
	}
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func (s *scanner) atNumber() bool {
	rest := strings.TrimPrefix(s.text[s.at:], ".")
	return rest != "" && isDigit(rest[0])
}

func (s *scanner) number() {
	for isDigit(s.peek()) {
		s.at++
	}
	if s.accept(".") {
		for isDigit(s.peek()) {
			s.at++
		}
	}
}

func (s *scanner) literal() {
	quote := s.text[s.at : s.at+1]
	value, _, closed := strings.Cut(s.text[s.at+1:], quote)
	switch {
	case !closed:
		s.fail("the string that starts here has no closing " + quote)
	case !utf8.ValidString(value):
		s.fail("the string that starts here is not valid UTF-8")
	default:
		s.at += len(value) + 2
	}
}

func (s *scanner) variableReference() {
	s.accept("$")
	if s.name() == "" {
		s.expect("a variable's name after '$'")
	} else if end := s.at; s.accept(":") && s.name() == "" {
		s.at = end
	}
}

// nameTest reads a QName, *, prefix:* or XPath 2.0's *:name.
func (s *scanner) nameTest() string {
	start := s.at
	prefix := s.nameOrStar()
	if !s.before("::") && s.accept(":") {
		if s.name() == "" && (prefix == "*" || !s.accept("*")) {
			s.expect("a name after '" + shorten(prefix) + ":'")
		}
	}
	return s.text[start:s.at]
}

func (s *scanner) nameOrStar() string {
	if s.accept("*") {
		return "*"
	}
	return s.name()
}

func (s *scanner) atName() bool {
	ahead := *s
	return ahead.name() != ""
}

// name reads an NCName, a name without a colon, if there is one.
func (s *scanner) name() string {
	start := s.at
	for s.at < len(s.text) {
		r, size := utf8.DecodeRuneInString(s.text[s.at:])
		if r == utf8.RuneError && size == 1 || !isNameStart(r) && (s.at == start || !isNameRest(r)) {
			break
		}
		s.at += size
	}
	return s.text[start:s.at]
}

// isNameStart and isNameRest follow XML 1.0, fifth edition, without the colon.
func isNameStart(r rune) bool {
	if r < utf8.RuneSelf {
		return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || r == '_'
	}
	return unicode.Is(wideNameStart, r)
}

func isNameRest(r rune) bool {
	return '0' <= r && r <= '9' || r == '-' || r == '.' ||
		r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}

var wideNameStart = &unicode.RangeTable{
	R16: []unicode.Range16{
		{Lo: 0xC0, Hi: 0xD6, Stride: 1}, {Lo: 0xD8, Hi: 0xF6, Stride: 1}, {Lo: 0xF8, Hi: 0x2FF, Stride: 1},
		{Lo: 0x370, Hi: 0x37D, Stride: 1}, {Lo: 0x37F, Hi: 0x1FFF, Stride: 1}, {Lo: 0x200C, Hi: 0x200D, Stride: 1},
		{Lo: 0x2070, Hi: 0x218F, Stride: 1}, {Lo: 0x2C00, Hi: 0x2FEF, Stride: 1}, {Lo: 0x3001, Hi: 0xD7FF, Stride: 1},
		{Lo: 0xF900, Hi: 0xFDCF, Stride: 1}, {Lo: 0xFDF0, Hi: 0xFFFD, Stride: 1},
	},
	R32: []unicode.Range32{{Lo: 0x10000, Hi: 0xEFFFF, Stride: 1}},
}
