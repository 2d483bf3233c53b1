package scan

import (
	"encoding/binary"
	"math/bits"
	"strings"

	"github.com/xtwig/xtwig/internal/simd"
)

// charData gathers a text or CDATA token.
func (s *Scanner) charData(text string, t *token) *fault {
	pos, end := t.start, t.end
	if len(s.open) == 0 && s.fragment == nil {
		if pos = skipSpace(text[:end], pos); s.isBetweenDocuments() {
			pos = end - len(strings.TrimLeft(text[pos:end], byteOrderMark+" \t\r\n"))
		}
		if pos < end {
			return malformed(pos, "text is not allowed outside the root element")
		}
		return nil
	}
	s.beginText(pos)
	if t.kind == cdataToken {
		s.gather(text[t.value : end-len("]]>")])
		return nil
	}
	return s.gatherText(text[:end], pos)
}

// gatherText appends text[pos:] to the buffer as an element's content.
func (s *Scanner) gatherText(text string, pos int) *fault {
	for pos = s.gatherSimple(text, pos); pos < len(text); pos = s.gatherSimple(text, pos) {
		switch c := text[pos]; {
		case c == '&':
			var f *fault
			if pos, f = s.contentReference(text, pos); f != nil {
				return f
			}
			s.beginText(pos)
			continue
		case c != '\r' || s.base != 0: // see gather
			s.buffer = append(s.buffer, c)
		case byteAt(text, pos+1) != '\n':
			s.buffer = append(s.buffer, '\n')
		}
		pos++
	}
	return nil
}

// gatherValue appends text[pos:] to the buffer as an attribute value. In raw
// text, whose line ends are not yet normalised, CR LF is one space.
func (s *Scanner) gatherValue(text string, pos int, raw bool) *fault {
	for pos = s.gatherSimple(text, pos); pos < len(text); pos = s.gatherSimple(text, pos) {
		switch c := text[pos]; {
		case c == '&':
			var f *fault
			if pos, f = s.valueReference(text, pos); f != nil {
				return f
			}
			continue
		case c == '<':
			return lessThanInValue(pos)
		case c == '\r' && raw && byteAt(text, pos+1) == '\n':
		default:
			s.buffer = append(s.buffer, ' ')
		}
		pos++
	}
	return nil
}

// gatherSimple appends what means the same in content and in a value, and returns where
// that ends: at a control character, a '<', or a reference other than the commonest.
func (s *Scanner) gatherSimple(text string, pos int) int {
	const low = simd.LowBits
	buffer := s.buffer
	for pos < len(text) {
		if pos+8 <= len(text) {
			w := simd.Word(text, pos)
			stops := ((w - ' '*low) | (w ^ '&'*low - low) | (w ^ '<'*low - low)) &^ w & simd.HighBits
			if buffer = binary.LittleEndian.AppendUint64(buffer, w); stops == 0 {
				pos += 8
				continue
			}
			simple := bits.TrailingZeros64(stops) / 8
			buffer, pos = buffer[:len(buffer)-8+simple], pos+simple
		}
		c, size := text[pos], 1
		if c == '&' && len(s.active) == 0 { // in an entity, resolve has to count it
			c, size = commonReference(text[pos:])
		} else if c < ' ' || c == '<' || c == '&' {
			size = 0
		}
		if size == 0 {
			break
		}
		buffer, pos = append(buffer, c), pos+size
	}
	s.buffer = buffer
	return pos
}

// commonReference returns the character that text starts with a reference to, and the
// reference's length. That is 0 for all but the four that serialisers write.
func commonReference(text string) (byte, int) {
	switch {
	case strings.HasPrefix(text, "&lt;"):
		return '<', len("&lt;")
	case strings.HasPrefix(text, "&gt;"):
		return '>', len("&gt;")
	case strings.HasPrefix(text, "&quot;"):
		return '"', len("&quot;")
	case strings.HasPrefix(text, "&amp;"):
		return '&', len("&amp;")
	}
	return 0, 0
}

func (s *Scanner) beginText(offset int) {
	if !s.gathering {
		s.gathering, s.textStart, s.buffer = true, s.at(offset), s.buffer[:0]
	}
}

// gather appends literal text to the buffer. An entity's line ends were
// normalised when it was declared: a CR in it came from a reference, and stays.
func (s *Scanner) gather(text string) {
	if s.base == 0 {
		s.buffer = appendLines(s.buffer, text)
	} else {
		s.buffer = append(s.buffer, text...)
	}
}

func (s *Scanner) endText(end Pos) {
	if s.gathering {
		s.flushText(end)
	}
}

func (s *Scanner) flushText(end Pos) {
	s.gathering = false
	s.flushes++
	if len(s.buffer) > 0 {
		s.handler.Leaf(Text, 0, 0, s.textStart, end, s.buffer)
	}
}

// literal gives a comment or an instruction, whose value has no references.
func (s *Scanner) literal(kind Kind, name int32, text string, t *token, end int) {
	s.endText(s.at(t.start))
	var decoded []byte
	if value := text[t.value:end]; s.base != 0 || strings.IndexByte(value, '\r') >= 0 {
		s.buffer = s.buffer[:0]
		s.gather(value)
		decoded = s.buffer
	}
	s.handler.Leaf(kind, 0, name, s.at(t.value), s.at(end), decoded)
}
