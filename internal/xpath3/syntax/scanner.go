package syntax

import (
	"strings"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// A scanner reads the characters of tokens. What it reads after a fault means nothing.
type scanner struct {
	text  string
	at    int
	fault *Error
}

func (s *scanner) fail(offset int, message string) { s.fault = &Error{syntaxCode, offset, message} }

// peek gives the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	if s.at < len(s.text) {
		return s.text[s.at]
	}
	return 0
}

func (s *scanner) sees(word string) bool { return strings.HasPrefix(s.text[s.at:], word) }

func (s *scanner) accept(word string) bool {
	found := s.sees(word)
	if found {
		s.at += len(word)
	}
	return found
}

// skip passes any run of the bytes in set, and reports whether there was one.
func (s *scanner) skip(set string) bool {
	start := s.at
	for strings.IndexByte(set, s.peek()) >= 0 {
		s.at++
	}
	return s.at > start
}

// ahead returns a scanner at the next token.
func (s scanner) ahead() scanner {
	s.skipSeparators()
	return s
}

const (
	whiteSpace = " \t\r\n"
	digits     = "0123456789"
)

// skipSeparators passes white space and comments.
func (s *scanner) skipSeparators() {
	for s.skip(whiteSpace); s.sees("(:"); s.skip(whiteSpace) {
		s.comment()
	}
}

// comment reads a [121] Comment, with those inside it.
func (s *scanner) comment() {
	start := s.at
	for depth := 0; s.at < len(s.text); {
		switch {
		case s.accept("(:"):
			depth++
		case s.accept(":)"):
			if depth--; depth == 0 {
				return
			}
		default:
			s.at++
		}
	}
	s.fail(start, "the comment that starts here has no closing :)")
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func (s *scanner) atNumber() bool {
	rest := strings.TrimPrefix(s.text[s.at:], ".")
	return rest != "" && isDigit(rest[0])
}

// number reads a [58] NumericLiteral, which no name or point may touch.
func (s *scanner) number() lexer.TokenType {
	start, kind := s.at, integerToken
	if s.skip(digits); s.accept(".") {
		s.skip(digits)
		kind = decimalToken
	}
	if exponent := *s; exponent.accept("e") || exponent.accept("E") {
		if _ = exponent.accept("+") || exponent.accept("-"); exponent.skip(digits) {
			s.at, kind = exponent.at, doubleToken
		}
	}
	if s.atName() || s.peek() == '.' {
		s.fail(s.at, mismatch("a space or a sign after the number "+shorten(s.text[start:s.at]), s.text[s.at:]))
	}
	return kind
}

func isQuote(c byte) bool { return c == '"' || c == '\'' }

// stringLiteral reads a [116] StringLiteral, in which a doubled quote stands for one.
func (s *scanner) stringLiteral() {
	start, quote := s.at, s.text[s.at:s.at+1]
	for s.accept(quote) {
		length := strings.Index(s.text[s.at:], quote)
		if length < 0 {
			s.fail(start, "the string that starts here has no closing "+quote)
			return
		}
		s.at += length + 1
	}
}

// eqName reads an [112] EQName, or with wild also a [48] Wildcard. It takes a colon only if
// more of the name follows at once, since any other may be that of a map's entry.
func (s *scanner) eqName(wild bool) string {
	start := s.at
	switch {
	case s.sees("Q{"):
		s.uriQualifiedName(wild)
	case wild && s.accept("*"):
		s.localPart(false)
	default:
		s.ncName()
		s.localPart(wild)
	}
	return s.text[start:s.at]
}

func (s *scanner) localPart(wild bool) {
	if end := s.at; s.accept(":") && !s.nameOrStar(wild) {
		s.at = end
	}
}

func (s *scanner) nameOrStar(wild bool) bool { return s.ncName() != "" || wild && s.accept("*") }

func (s *scanner) uriQualifiedName(wild bool) {
	start := s.at
	s.accept("Q{")
	s.at += max(0, strings.IndexAny(s.text[s.at:], "{}"))
	if !s.accept("}") {
		s.fail(start, "the URI that starts here has no closing }, or has a { inside")
	} else if !s.nameOrStar(wild) {
		s.fail(s.at, mismatch("a name straight after Q{...}", s.text[s.at:]))
	}
}

func (s *scanner) atName() bool {
	r, _ := utf8.DecodeRuneInString(s.text[s.at:])
	return s.at < len(s.text) && isNameStart(r)
}

// ncName reads a name without a colon, if there is one.
func (s *scanner) ncName() string {
	if !s.atName() {
		return ""
	}
	rest := s.text[s.at:]
	name := rest[:len(rest)-len(strings.TrimLeftFunc(rest, isNamePart))]
	s.at += len(name)
	return name
}

func isNameStart(r rune) bool {
	if r < utf8.RuneSelf {
		return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || r == '_'
	}
	return isXMLName(string(r))
}

func isNamePart(r rune) bool {
	if r < utf8.RuneSelf {
		return isNameStart(r) || isDigit(byte(r)) || r == '-' || r == '.'
	}
	return isXMLName("_" + string(r))
}

func isXMLName(text string) bool {
	_, _, ok := scan.SplitName(text)
	return ok
}
