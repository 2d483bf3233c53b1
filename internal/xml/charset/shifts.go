package charset

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
)

// A shift is an escape sequence, and the state that it puts a decoder in.
type shift struct {
	escape string
	width  int // of a character, in bytes
}

// endsAt reports whether b returns to ASCII: x/text forgives a missing escape at a line's end.
func (s shift) endsAt(b byte) bool { return b == '\n' && s.width == 2 }

// leadingShift returns the shift that raw starts with, if any.
func leadingShift(shifts []shift, raw string) (shift, bool) {
	for _, s := range shifts {
		if strings.HasPrefix(raw, s.escape) {
			return s, true
		}
	}
	return shift{}, false
}

// shiftsOf has the encodings in which a byte's meaning depends on the escapes
// before it. Each starts in its first shift, which is to ASCII.
var shiftsOf = map[encoding.Encoding][]shift{
	japanese.ISO2022JP: {
		{"\x1b(B", 1}, {"\x1b(J", 1}, {"\x1b(I", 1}, {"\x1b$@", 2}, {"\x1b$B", 2}, {"\x1b$(D", 2},
	},
	simplifiedchinese.HZGB2312: {{"~}", 1}, {"~{", 2}},
}

// A splicer joins stretches of such an encoding, with an escape between two
// wherever the first ends in another state than the second starts in.
type splicer struct {
	shifts  []shift
	written shift // the output's state
	source  shift // the source's state at passed
	passed  int
}

func newSplicer(codec encoding.Encoding) *splicer {
	shifts := shiftsOf[codec]
	if shifts == nil {
		return nil
	}
	return &splicer{shifts: shifts, written: shifts[0], source: shifts[0]}
}

// scan reads raw from a state. It returns where the last character ends, the
// state there, and the state after any escapes that follow.
func (s *splicer) scan(raw string, state shift) (end int, atEnd, after shift) {
	atEnd = state
	for i := 0; i < len(raw); {
		if next, ok := leadingShift(s.shifts, raw[i:]); ok {
			i, state = i+len(next.escape), next
			continue
		}
		switch {
		case raw[i] == '~' && s.shifts[0].escape[0] == '~': // HZ's "~~" and "~\n"
			i += 2
		case raw[i] == '\x1b' || raw[i] >= utf8.RuneSelf: // a web page may have bad bytes
			i++
		case state.endsAt(raw[i]):
			i, state = i+1, s.shifts[0]
		default:
			i += state.width
		}
		end, atEnd = min(i, len(raw)), state
	}
	return end, atEnd, state
}

// added returns what to write for bytes that were encoded on their own.
func (s *splicer) added(raw string) string {
	if first, ok := leadingShift(s.shifts, raw); ok {
		return s.splice(raw[len(first.escape):], first)
	}
	return s.splice(raw, s.shifts[0])
}

// copied returns what to write for a stretch of the source. They must come in order.
func (s *splicer) copied(source string, from, to int) string {
	_, _, s.source = s.scan(source[s.passed:from], s.source)
	s.passed = from
	raw := s.splice(source[from:to], s.source)
	if to == len(source) { // a file may end with a return to ASCII
		end, _, after := s.scan(source[from:], s.source)
		raw, s.written = raw+source[from+end:], after
	}
	return raw
}

// splice leaves out raw's last escapes, which are for whatever followed it.
func (s *splicer) splice(raw string, state shift) string {
	end, atEnd, _ := s.scan(raw, state)
	if raw = raw[:end]; state != s.written {
		raw = state.escape + raw
	}
	s.written = atEnd
	return raw
}
