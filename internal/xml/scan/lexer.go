package scan

import (
	"math/bits"
	"strings"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/simd"
)

type tokenKind uint8

const (
	textToken     tokenKind = iota
	startToken              // <name ...>, followed by its attributes' tokens
	emptyToken              // <name .../>, likewise
	attrToken               // name="value"
	endToken                // </name>
	cdataToken              // <![CDATA[...]]>
	commentToken            // <!--...-->
	procInstToken           // <?name value?>
	doctypeToken            // just the "<!DOCTYPE"; the lexer stops there
)

// A token is a piece of markup, or the text between two, as byte offsets.
type token struct {
	kind    tokenKind
	coded   bool // text or a value that needs decoding, or text that CDATA continues
	hash    uint32
	start   int
	nameEnd int
	value   int // where the value starts; for a start tag, the number of attributes
	end     int // for an attribute, the closing quote
}

const (
	cdataOpen   = "<![CDATA["
	doctypeOpen = "<!DOCTYPE"

	// lookahead is more than the lexer ever needs to see past a fault or
	// a token to be sure of it.
	lookahead = 16
)

// A lexer cuts text into tokens, and checks all that needs no context.
type lexer struct {
	text    string
	more    bool // text is only the start of the input
	checked bool // its characters are known to be legal
	tokens  []token
}

// lex replaces l.tokens by the tokens that start from pos and before limit.
// It returns where it stopped, and the fault if one stopped it.
func (l *lexer) lex(pos, limit int) (int, *fault) {
	l.tokens = l.tokens[:0]
	text := l.text
	for pos < limit {
		var end int
		var f *fault
		whole := len(l.tokens)
		if text[pos] != '<' {
			end, f = l.charData(pos)
		} else {
			switch byteAt(text, pos+1) {
			case '/':
				end, f = l.endTag(pos)
			case '?':
				end, f = l.procInst(pos)
			case '!':
				if strings.HasPrefix(text[pos:], doctypeOpen) {
					l.tokens = append(l.tokens, token{kind: doctypeToken, start: pos})
					return pos, nil
				}
				end, f = l.commentOrCDATA(pos)
			default:
				end, f = l.startTag(pos)
			}
		}
		if f != nil {
			l.tokens = l.tokens[:whole]
			return pos, f
		}
		pos = end
	}
	return pos, nil
}

// add appends a token, for the caller to fill in place: that is faster than
// building one and copying it.
func (l *lexer) add(kind tokenKind, start, end int) *token {
	l.tokens = append(l.tokens, token{})
	t := &l.tokens[len(l.tokens)-1]
	t.kind, t.start, t.end = kind, start, end
	return t
}

func (l *lexer) charData(start int) (int, *fault) {
	text, i, coded := l.text, start, false
scan:
	for i < len(text) {
		if i+8 <= len(text) {
			// Find the first '<', '>', '&', control character or non-ASCII byte.
			w := simd.Word(text, i)
			angle, amp := (w|2*simd.LowBits)^('>'*simd.LowBits), w^('&'*simd.LowBits)
			stops := (w | (w - ' '*simd.LowBits) | (angle - simd.LowBits) | (amp - simd.LowBits)) & simd.HighBits
			if stops == 0 {
				i += 8
				continue
			}
			i += bits.TrailingZeros64(stops) / 8
		}
		switch c := text[i]; {
		case c == '<':
			break scan
		case c == '\n' || c == '\t':
		case c == '&' || c == '\r':
			coded = true
		case c == '>' && strings.HasSuffix(text[start:i], "]]"):
			return 0, malformed(i-2, `"]]>" is not allowed in text; write "]]&gt;"`)
		case c < ' ' || c >= utf8.RuneSelf:
			next := skipWide(text, i)
			if next == i {
				return 0, badChar(text, i)
			}
			i = next
			continue
		}
		i++
	}
	if l.more && i+len("<![") > len(text) {
		return 0, unclosed(start, "text")
	}
	l.add(textToken, start, i).coded = coded || byteAt(text, i+1) == '!' && byteAt(text, i+2) == '['
	return i, nil
}

func (l *lexer) startTag(start int) (int, *fault) {
	text := l.text
	i, hash := scanName(text, start+1)
	if i == start+1 {
		return 0, expected(text, i, `a name after '<' (write "&lt;" for the character)`)
	}
	index := len(l.tokens)
	tag := l.add(startToken, start, i+1)
	tag.nameEnd, tag.hash = i, hash
	if byteAt(text, i) == '>' {
		return i + 1, nil
	}
	for {
		next := skipSpace(text, i)
		if c := byteAt(text, next); c == '>' || c == '/' {
			tag = &l.tokens[index]
			if c == '/' {
				if next++; byteAt(text, next) != '>' {
					return 0, expected(text, next, "'>' after '/'")
				}
				tag.kind = emptyToken
			}
			tag.value, tag.end = len(l.tokens)-index-1, next+1
			return next + 1, nil
		}
		if next == i {
			return 0, expected(text, i, "white space or the end of the tag")
		}
		var f *fault
		if i, f = l.attribute(next); f != nil {
			return 0, f
		}
	}
}

func (l *lexer) attribute(start int) (int, *fault) {
	text := l.text
	nameEnd, hash := scanName(text, start)
	if nameEnd == start {
		return 0, expected(text, start, "an attribute or the end of the tag")
	}
	i := skipSpace(text, nameEnd)
	if byteAt(text, i) != '=' {
		return 0, expected(text, i, "'=' after the attribute's name")
	}
	i = skipSpace(text, i+1)
	quote := byteAt(text, i)
	if quote != '"' && quote != '\'' {
		return 0, expected(text, i, "a quoted attribute value")
	}
	value, coded := i+1, false
	for i = value; i < len(text); i++ {
		switch c := text[i]; {
		case classes[c]&plainValue != 0:
		case c == quote:
			t := l.add(attrToken, start, i)
			t.coded, t.hash, t.nameEnd, t.value = coded, hash, nameEnd, value
			return i + 1, nil
		case c == '&' || isSpace(c):
			coded = true
		case c == '<':
			return 0, lessThanInValue(i)
		case c < ' ' || c >= utf8.RuneSelf:
			next := skipWide(text, i)
			if next == i {
				return 0, badChar(text, i)
			}
			i = next - 1
		}
	}
	return 0, unclosed(value-1, "the attribute value")
}

func lessThanInValue(offset int) *fault {
	return malformed(offset, `'<' is not allowed in an attribute value; write "&lt;"`)
}

func (l *lexer) endTag(start int) (int, *fault) {
	nameEnd, _ := scanName(l.text, start+2)
	if nameEnd == start+2 {
		return 0, expected(l.text, nameEnd, `a name after "</"`)
	}
	i := skipSpace(l.text, nameEnd)
	if byteAt(l.text, i) != '>' {
		return 0, expected(l.text, i, "'>' to finish the end tag")
	}
	l.add(endToken, start, i+1).nameEnd = nameEnd
	return i + 1, nil
}

// until checks the characters from pos up to the next closer, and returns its offset.
func (l *lexer) until(start, pos int, closer, what string) (int, *fault) {
	length := simd.Index(l.text[pos:], closer)
	if length < 0 {
		return 0, unclosed(start, what)
	}
	if l.checked {
		return pos + length, nil
	}
	return pos + length, checkChars(l.text, pos, pos+length)
}

func (l *lexer) commentOrCDATA(start int) (int, *fault) {
	kind, opener, closer, what := commentToken, "<!--", "--", "the comment"
	if strings.HasPrefix(l.text[start:], cdataOpen) {
		kind, opener, closer, what = cdataToken, cdataOpen, "]]>", "the CDATA section"
	} else if !strings.HasPrefix(l.text[start:], opener) {
		return 0, malformed(start, `"<!" must begin a comment, a CDATA section or the DOCTYPE`)
	}
	value := start + len(opener)
	end, f := l.until(start, value, closer, what)
	if f != nil {
		return 0, f
	}
	if byteAt(l.text, end+2) != '>' {
		return 0, malformed(end, `"--" is not allowed inside a comment`)
	}
	l.add(kind, start, end+3).value = value
	return end + 3, nil
}

func (l *lexer) procInst(start int) (int, *fault) {
	text := l.text
	nameEnd, hash := scanName(text, start+2)
	value := skipSpace(text, nameEnd)
	switch target := text[start+2 : nameEnd]; {
	case target == "":
		return 0, expected(text, nameEnd, `a target after "<?"`)
	case target == "xml":
		return 0, malformed(start, "the XML declaration is allowed only at the very start of a document")
	case strings.EqualFold(target, "xml"):
		return 0, malformed(start, "the target %s is reserved", target)
	case value == nameEnd && !strings.HasPrefix(text[value:], "?>"):
		return 0, expected(text, value, `white space or "?>" after the target`)
	case strings.Contains(target, ":"):
		return 0, malformed(start, "the target %s must not contain a colon", target)
	}
	end, f := l.until(start, value, "?>", "the processing instruction")
	if f != nil {
		return 0, f
	}
	t := l.add(procInstToken, start, end+2)
	t.hash, t.nameEnd, t.value = hash, nameEnd, value
	return end + 2, nil
}
