package pattern

import (
	"strings"

	"github.com/xtwig/xtwig/internal/budget"
)

// A Replacement rewrites the matches of a pattern. It is safe for concurrent use.
type Replacement struct {
	pattern *Pattern
	parts   []part
}

// A part of a replacement is some text, or else what a group captured.
type part struct {
	text  string
	group int
}

// Replacement parses the third argument of fn:replace. The error is an [*Error]:
// FORX0004, or FORX0003 if p matches the empty string.
func (p *Pattern) Replacement(text string) (*Replacement, error) {
	if p.MatchesEmpty() {
		return nil, &Error{emptyMatch, "the regular expression matches the empty string"}
	}
	r := &Replacement{pattern: p}
	var plain strings.Builder
	endText := func() {
		if plain.Len() > 0 {
			r.parts = append(r.parts, part{text: plain.String()})
			plain.Reset()
		}
	}
	for at := 0; at < len(text); at++ {
		switch c, next := text[at], byteAt(text, at+1); {
		case p.flags.quoted || c != '\\' && c != '$':
			plain.WriteByte(c)
		case c == '\\' && (next == '\\' || next == '$'):
			plain.WriteRune(next)
			at++
		case c == '$' && isDigit(next):
			group, digits := p.groupNumber(text[at+1:])
			if at += digits; group <= p.Groups() {
				endText()
				r.parts = append(r.parts, part{group: group})
			}
		case c == '$':
			return nil, faultAt(badReplacement, "replacement", text, at, `$ must be followed by a digit, or be written \$`)
		default:
			return nil, faultAt(badReplacement, "replacement", text, at, `\ must be followed by \ or $`)
		}
	}
	endText()
	return r, nil
}

// groupNumber reads the most digits that make the number of a group, or a number below ten.
func (p *Pattern) groupNumber(text string) (group, digits int) {
	for ; isDigit(byteAt(text, digits)); digits++ {
		longer := group*10 + int(text[digits]-'0')
		if longer > max(p.Groups(), 9) {
			break
		}
		group = longer
	}
	return group, digits
}

// Apply appends s to dst with every match replaced, and charges m for each byte
// that it appends. It appends nothing if there is no match.
func (r *Replacement) Apply(m *budget.Meter, dst []byte, s string) (_ []byte, matched bool) {
	p, done := r.pattern, 0
	if p.shape == general {
		b := newBacktracker(p, m, s)
		for ; b.find(done); done = b.registers[1] {
			dst = r.appendMatch(m, dst, s, done, b.registers)
		}
		b.release()
	} else {
		var registers fewRegisters
		for ; p.findStraight(m, s, done, &registers); done = registers[1] {
			dst = r.appendMatch(m, dst, s, done, registers[:])
		}
	}
	if done == 0 {
		return dst, false
	}
	if done < len(s) {
		dst = appendCharged(m, dst, s[done:])
	}
	return dst, true
}

// appendMatch appends the text from done up to a match, and then what replaces the match.
func (r *Replacement) appendMatch(m *budget.Meter, dst []byte, s string, done int, places []int) []byte {
	m.Spend(1 + len(r.parts))
	if done < places[0] {
		dst = appendCharged(m, dst, s[done:places[0]])
	}
	for _, part := range r.parts {
		text := part.text
		if text == "" && places[2*part.group] >= 0 {
			text = s[places[2*part.group]:places[2*part.group+1]]
		}
		if len(text) == 1 { // a call would cost more than the copy
			m.Charge(1)
			dst = append(dst, text[0])
		} else {
			dst = appendCharged(m, dst, text)
		}
	}
	return dst
}

func appendCharged(m *budget.Meter, dst []byte, s string) []byte {
	m.Charge(int64(len(s)))
	if len(s) < window {
		m.Read(len(s))
		return append(dst, s...)
	}
	return m.Append(dst, s)
}
