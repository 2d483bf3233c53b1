package picture

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A Date is a picture of fn:format-dateTime, fn:format-date or fn:format-time.
type Date struct {
	markers []marker
	end     string // the text after the last marker
	size    int64  // about that of a result
	// The first components that need a date and a time of day, or 0.
	datePart, timePart byte
}

// A marker is a part of a picture in brackets.
type marker struct {
	before    string // the text since the last marker
	component byte
	numbering
	traditional bool
	least, most int // characters
}

const (
	// maxWidth bounds the least width of a marker, so that a short picture cannot ask for a huge result.
	maxWidth  = 10_000
	unlimited = math.MaxInt32 / 2
)

// The letters of the components.
const (
	dateComponents  = "YMDdFWwE"
	timeComponents  = "HhPmsf"
	otherComponents = "ZzC"
)

// ParseDate reads literal text and markers.
func ParseDate(picture string) *Date {
	p := &Date{size: int64(len(picture))}
	var literal []byte
	for rest := picture; rest != ""; {
		switch {
		case strings.HasPrefix(rest, "[["), strings.HasPrefix(rest, "]]"):
			literal, rest = append(literal, rest[0]), rest[2:]
		case rest[0] == ']':
			types.Raise("FOFD1340", "the picture %s has a ] that closes nothing; write ]] for the bracket itself", types.Quote(picture))
		case rest[0] == '[':
			inside, after, closed := strings.Cut(rest[1:], "]")
			if !closed {
				types.Raise("FOFD1340", "the picture %s has a [ that is not closed; write [[ for the bracket itself", types.Quote(picture))
			}
			m := marker{before: string(literal)}
			if fault := m.read(withoutSpace(inside)); fault != "" {
				types.Raise("FOFD1340", "the marker %s %s", types.Quote("["+inside+"]"), fault)
			}
			p.add(m)
			literal, rest = literal[:0], after
		default:
			literal, rest = append(literal, rest[0]), rest[1:]
		}
	}
	p.end = string(literal)
	return p
}

func (p *Date) add(m marker) {
	p.markers = append(p.markers, m)
	p.size += int64(4 + m.least*utf8.RuneLen(m.digits.zero))
	if strings.IndexByte(dateComponents, m.component) >= 0 {
		p.datePart = cmp.Or(p.datePart, m.component)
	} else if strings.IndexByte(timeComponents, m.component) >= 0 {
		p.timePart = cmp.Or(p.timePart, m.component)
	}
}

func withoutSpace(text string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(" \t\n\r", r) {
			return -1
		}
		return r
	}, text)
}

// read returns what is wrong with the marker, if anything is.
func (m *marker) read(text string) (fault string) {
	const components = dateComponents + timeComponents + otherComponents
	if text == "" || strings.IndexByte(components, text[0]) < 0 {
		return "does not start with one of the components " + components
	}
	m.component, m.most = text[0], unlimited
	token, width := cutLast(text[1:], ',')
	hasWidth := len(token) < len(text[1:])
	if hasWidth && !m.readWidth(width) {
		return "has a faulty width after its last comma, which is written as 2, 2-4 or *-4"
	}

	var second byte
	if last := len(token) - 1; last > 0 && strings.IndexByte("atco", token[last]) >= 0 {
		token, second = token[:last], token[last]
	}
	s := side(m.component == 'f')
	if m.numbering, fault = readToken(token, s); fault != "" {
		return fault
	}
	if !m.suitsStyle() {
		m.numbering, _ = readToken(defaultToken(m.component), s)
	}
	m.ordinal, m.traditional = second == 'o', second == 't'

	// Several digits bound a year or a fraction, where no width says otherwise.
	switch digits := m.digits.width; {
	case m.component == 'f' && hasWidth:
		m.most = max(m.most, digits)
	case digits > 1 && m.most == unlimited:
		m.most = max(m.least, digits)
	}
	if m.style == decimal && !m.isZone() {
		m.digits.mandatory = max(m.digits.mandatory, m.least)
	}
	return ""
}

func (m *marker) readWidth(text string) (ok bool) {
	least, most, hasMost := strings.Cut(text, "-")
	if m.least, m.most = readBound(least, 1), unlimited; hasMost {
		m.most = readBound(most, unlimited)
	}
	if ok = 1 <= m.least && m.least <= m.most; ok && m.least > maxWidth {
		types.Raise(types.LimitCode, "the width %s is more than the limit of %d", types.Quote(least), maxWidth)
	}
	if least == "*" {
		m.least = 0
	}
	return ok
}

// readBound returns what a star stands for, or else the number, or else 0.
func readBound(text string, star int) int {
	if text == "*" {
		return star
	}
	if strings.Trim(text, "0123456789") != "" {
		return 0
	}
	n, _ := strconv.Atoi(text) // which gives the largest int for any that is larger
	return min(n, unlimited)
}

func (m *marker) isZone() bool { return m.component == 'Z' || m.component == 'z' }

// suitsStyle reports whether the component can be written in the marker's style.
func (m *marker) suitsStyle() bool {
	switch m.component {
	case 'P', 'C', 'E':
		return m.style == named
	case 'f':
		return m.style == decimal
	case 'Z', 'z':
		return m.style == decimal || m.style == named || m.style == military
	case 'M', 'F':
		return m.style != unknown && m.style != military
	}
	return m.style != unknown && m.style != military && m.style != named
}

func defaultToken(component byte) string {
	switch component {
	case 'F', 'P':
		return "n"
	case 'C', 'E':
		return "N"
	case 'm', 's':
		return "01"
	case 'Z', 'z':
		return "01:01"
	}
	return "1"
}
