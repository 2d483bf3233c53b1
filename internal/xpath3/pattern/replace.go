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

// A part of a replacement is some text, then what a group captured.
type part struct {
	text  string
	group int // or noGroup
}

const noGroup = -1

// Replacement parses the third argument of fn:replace. The error is an [*Error]:
// FORX0004, or FORX0003 if p matches the empty string.
func (p *Pattern) Replacement(text string) (*Replacement, error) {
	if p.MatchesEmpty() {
		return nil, &Error{emptyMatch, "the regular expression matches the empty string"}
	}
	r := &Replacement{pattern: p}
	var plain strings.Builder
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
				r.parts = append(r.parts, part{plain.String(), group})
				plain.Reset()
			}
		case c == '$':
			return nil, faultAt(badReplacement, "replacement", text, at, `$ must be followed by a digit, or be written \$`)
		default:
			return nil, faultAt(badReplacement, "replacement", text, at, `\ must be followed by \ or $`)
		}
	}
	if plain.Len() > 0 {
		r.parts = append(r.parts, part{plain.String(), noGroup})
	}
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
		for ; len(s)-done >= p.minLength && b.find(done); done = b.registers[1] {
			dst = r.appendMatch(m, dst, s, done, b.registers)
		}
		b.release()
	} else {
		for start, end := p.findSimple(m, s, 0); start >= 0; start, end = p.findSimple(m, s, end) {
			dst, done = r.appendMatch(m, dst, s, done, []int{start, end}), end
		}
	}
	if done == 0 {
		return dst, false
	}
	return appendCharged(m, dst, s[done:]), true
}

// appendMatch appends the text from done up to a match, and then what replaces the match.
func (r *Replacement) appendMatch(m *budget.Meter, dst []byte, s string, done int, places []int) []byte {
	m.Spend(len(r.parts))
	dst = appendCharged(m, dst, s[done:places[0]])
	for _, part := range r.parts {
		dst = appendCharged(m, dst, part.text)
		if part.group != noGroup && places[2*part.group] >= 0 {
			dst = appendCharged(m, dst, s[places[2*part.group]:places[2*part.group+1]])
		}
	}
	return dst
}

func appendCharged(m *budget.Meter, dst []byte, s string) []byte {
	if s == "" {
		return dst
	}
	m.Charge(int64(len(s)))
	return m.Append(dst, s)
}
