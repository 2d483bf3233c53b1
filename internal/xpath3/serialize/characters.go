package serialize

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xpath3/json"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A site is a kind of place where characters are written, with its own rules for escaping them.
type site uint8

const (
	inPlainText site = iota
	inJSON
	inLiteral // a name, a comment or a script, where no reference can stand
	inText
	inValue
	inHTMLValue
)

// plain writes text that is not escaped.
func (s *serializer) plain(text string) { s.expand(text, inPlainText) }

// expand applies the character map, and normalizes and escapes the characters that it lacks.
func (s *serializer) expand(text string, at site) {
	done := 0
	if len(s.characterMap) > 0 {
		for i, r := range text {
			s.c.Spend(4)
			if mapped, ok := s.characterMap[r]; ok {
				s.escape(s.normalized(text[done:i]), at)
				s.escape(mapped, inPlainText)
				_, size := utf8.DecodeRuneInString(text[i:])
				done = i + size
			}
		}
	}
	s.escape(s.normalized(text[done:]), at)
}

func (s *serializer) normalized(text string) string {
	if s.normalization == "none" {
		return text
	}
	form, _ := s.form()
	return types.Normalized(s.c, form, text)
}

// notable has the printable ASCII characters that some site escapes.
var notable = [utf8.RuneSelf]bool{'"': true, '&': true, '/': true, '<': true, '>': true, '\\': true, 0x7F: true}

func (s *serializer) escape(text string, at site) {
	done := 0
	for i := 0; i < len(text); {
		if b := text[i]; ' ' <= b && b < utf8.RuneSelf && !notable[b] {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		s.c.Spend(4)
		if escaped := s.escaped(r, text[i+size:], at); escaped != "" {
			s.write(text[done:i], escaped)
			done = i + size
		}
		i += size
	}
	s.write(text[done:])
}

// escaped returns what to write for a character that some text follows, or "" for the character itself.
func (s *serializer) escaped(r rune, following string, at site) string {
	if at >= inLiteral {
		s.checkLegal(r, at)
	}
	switch isEncodable := s.encoding.Has(r); {
	case at == inJSON:
		if r == '"' || r == '\\' || r == '/' || json.IsControl(r) || !isEncodable {
			return json.Escape(r)
		}
	case at < inText:
		if !isEncodable {
			types.Raise("SERE0008", "the encoding %s lacks %#U, and no reference can stand where it is", s.encodingName, r)
		}
	case at == inHTMLValue && (r == '<' || r == '&' && strings.HasPrefix(following, "{")):
	case r == '&':
		return "&amp;"
	case r == '<':
		return "&lt;"
	case r == '>':
		return "&gt;"
	case r == '"' && at != inText:
		return "&quot;"
	case r == '\u00A0' && s.method == htmlMethod:
		return "&nbsp;"
	case !isEncodable, wouldNotSurvive(r), (r == '\n' || r == '\t') && at == inValue:
		return s.reference(r)
	}
	return ""
}

// wouldNotSurvive reports whether a parser of some version of XML would change or refuse a literal character.
func wouldNotSurvive(r rune) bool {
	return json.IsControl(r) && r != '\n' && r != '\t' || r == '\u2028'
}

func (s *serializer) reference(r rune) string {
	if s.method == htmlMethod {
		return scan.CharReference(r)
	}
	return "&#x" + strings.ToUpper(strconv.FormatInt(int64(r), 16)) + ";"
}

// checkLegal refuses a character that the version of XML or HTML does not have, or has only as a reference.
func (s *serializer) checkLegal(r rune, at site) {
	isControl := json.IsControl(r) && r != '\n' && r != '\t' && r != '\r'
	switch {
	case !isControl && r != 0xFFFE && r != 0xFFFF:
	case s.method == htmlMethod:
		if s.htmlVersion < 5 {
			types.Raise("SERE0014", "HTML before version 5 has no character %U", r)
		}
	case r == 0, !isControl, s.version == "1.0" && r < ' ', s.version == "1.1" && at == inLiteral && r != 0x85:
		types.Raise("SERE0006", "XML %s cannot have the character %U there", s.version, r)
	}
}

// cdata writes text as CDATA sections. What cannot stand in one is written between two.
func (s *serializer) cdata(text string) {
	text = s.normalized(text)
	done := 0
	section := func(end int) {
		if end > done {
			s.write("<![CDATA[", text[done:end], "]]>")
		}
		done = end
	}
	for i, r := range text {
		s.c.Spend(4)
		if s.checkLegal(r, inText); r == '>' && strings.HasSuffix(text[done:i], "]]") {
			section(i)
		} else if wouldNotSurvive(r) || !s.encoding.Has(r) {
			section(i)
			s.write(s.reference(r))
			_, size := utf8.DecodeRuneInString(text[i:])
			done += size
		}
	}
	section(len(text))
}

// uri writes an attribute's value with all but printable ASCII percent-encoded.
func (s *serializer) uri(value string, at site) {
	const hex = "0123456789ABCDEF"
	value = types.Normalized(s.c, norm.NFC, value)
	done := 0
	for i := range len(value) {
		if b := value[i]; b < ' ' || b > '~' {
			s.escape(value[done:i], at)
			s.write("%", hex[b>>4:][:1], hex[b&0xF:][:1])
			done = i + 1
		}
	}
	s.escape(value[done:], at)
}
