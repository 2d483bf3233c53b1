package scan

// A Site is the kind of place where a character is written.
type Site uint8

// The sites. A reference can stand only in text or a value.
const (
	InText    Site = iota
	InCDATA        // a CDATA section
	InValue        // an attribute's value
	InLiteral      // a comment, or an instruction's data
	InMarkup       // a name, or the space in a tag
)

// Sites tells where the characters of well-formed content stand.
type Sites struct{ lexer lexer }

// NewSites costs nothing until At is called.
func NewSites(content string) Sites { return Sites{lexer{text: content}} }

// At returns the site of the character at an offset. Offsets must not decrease.
func (s *Sites) At(offset int) Site {
	l := &s.lexer
	if l.tokens == nil {
		l.lex(0, len(l.text))
	}
	for len(l.tokens) > 1 && l.tokens[1].start <= offset {
		l.tokens = l.tokens[1:]
	}
	switch t := l.tokens[0]; {
	case t.kind == textToken:
		return InText
	case t.kind == cdataToken:
		return InCDATA
	case t.kind == attrToken && offset >= t.value:
		return InValue
	case t.kind == commentToken, t.kind == procInstToken && offset >= t.value:
		return InLiteral
	}
	return InMarkup
}
