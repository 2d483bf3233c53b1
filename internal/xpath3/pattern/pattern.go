// Package pattern matches the regular expressions of XPath 3.1: those of XML Schema,
// with anchors, reluctant quantifiers, capturing groups and back-references.
//
// A pattern is parsed into a tree and compiled into a program. A prefilter skips
// to the places where a match might start. From there a lazy DFA tells whether
// there is a match, and a backtracker tells where it and its groups lie. Both take
// time linear in the text, unless the pattern has back-references or huge counts.
//
// Go's regexp lacks those two and XPath's line anchors, cannot resume inside a text
// or be cancelled, and is several times slower: the benchmarks compare the two.
package pattern

import (
	"fmt"
	"sync/atomic"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/budget"
)

// An Error is a fault in a pattern, its flags or a replacement.
type Error struct{ Code, Message string }

func (e *Error) Error() string { return e.Code + ": " + e.Message }

const (
	badFlags       = "FORX0001"
	badPattern     = "FORX0002"
	emptyMatch     = "FORX0003"
	badReplacement = "FORX0004"
)

// window is the most text, in bytes, that a loop reads between two calls on the meter.
const window = 1 << 16

type flags struct {
	dotAll, multiline, caseless, spaced, quoted bool
}

func parseFlags(letters string) (f flags, err error) {
	for _, letter := range letters {
		switch letter {
		case 's':
			f.dotAll = true
		case 'm':
			f.multiline = true
		case 'i':
			f.caseless = true
		case 'x':
			f.spaced = true
		case 'q':
			f.quoted = true
		default:
			return f, &Error{badFlags, fmt.Sprintf("%q is not a flag of a regular expression: use s, m, i, x or q", letter)}
		}
	}
	return f, nil
}

// A Pattern is a compiled regular expression. It is safe for concurrent use.
type Pattern struct {
	program
	flags     flags
	parents   []int // of each group, from group 0
	minLength int   // no match has fewer bytes
	anchored  bool  // a match can only start where the text does
	shape     shape
	prefilter prefilter
	dfa       atomic.Pointer[dfa] // made when first needed
}

// Compile parses a pattern under its flags. The error is an [*Error].
func Compile(pattern, flags string) (*Pattern, error) {
	f, err := parseFlags(flags)
	if err != nil {
		return nil, err
	}
	root, parents, err := parse(pattern, f)
	if err != nil {
		return nil, err
	}
	p := &Pattern{flags: f, parents: parents, minLength: root.minLength, anchored: root.isAnchored()}
	p.program = compile(root, len(parents), len(pattern))
	if !p.anchored {
		p.prefilter = newPrefilter(p.code)
	}
	p.shape = p.findShape()
	return p, nil
}

// MatchesEmpty reports whether p matches the empty string. If not, none of its matches is empty.
func (p *Pattern) MatchesEmpty() bool { return p.minLength == 0 }

// Groups returns the number of capturing groups.
func (p *Pattern) Groups() int { return len(p.parents) - 1 }

// Parent returns the capturing group that encloses a group, or 0.
func (p *Pattern) Parent(group int) int { return p.parents[group] }

// Matches reports whether p matches any part of s.
func (p *Pattern) Matches(m *budget.Meter, s string) bool {
	if len(s) < p.minLength {
		return false
	}
	if p.shape != literal && p.regular {
		d := p.dfa.Load()
		if d == nil {
			d = newDFA(m, p)
			p.dfa.Store(d)
		}
		if outcome := d.run(m, s); outcome != unknown {
			return outcome == matched
		}
	}
	return p.Find(m, s, 0, nil)
}

// Find looks for the first match that starts at or after the byte offset from.
// Anchors see the whole of s. It fills places with the start and end of the match
// and then of as many groups as fit, with -1 for a group that took no part.
// It leaves them alone if there is no match.
// A repeated group keeps its last capture, which may lie outside its parent's.
func (p *Pattern) Find(m *budget.Meter, s string, from int, places []int) bool {
	if len(s)-from < p.minLength {
		return false
	}
	if p.shape == general {
		b := newBacktracker(p, m, s)
		found := b.find(from)
		if found {
			fill(places, b.registers[:2*len(p.parents)])
		}
		b.release()
		return found
	}
	var registers fewRegisters
	found := p.findStraight(m, s, from, &registers)
	if found {
		fill(places, registers[:2*len(p.parents)])
	}
	return found
}

// Split yields the parts of s between the matches of a pattern that does not match the empty string.
func (p *Pattern) Split(m *budget.Meter, s string, yield func(part string)) {
	var match [2]int
	for done := 0; ; done = match[1] {
		if !p.findNear(m, s, done, &match) && !p.Find(m, s, done, match[:]) {
			yield(s[done:])
			return
		}
		yield(s[done:match[0]])
	}
}

// findNear finds a set that follows within a word's length of ASCII, as most separators do.
func (p *Pattern) findNear(m *budget.Meter, s string, from int, match *[2]int) bool {
	if p.shape != class {
		return false
	}
	first := p.code[0].set
	for at, end := from, min(from+32, len(s)); at < end && s[at] < utf8.RuneSelf; at++ {
		if first.hasASCIIAt(s, at) {
			match[0], match[1] = at, at+1
			if run := p.code[1].set; run != nil && at+1 < len(s) && (s[at+1] >= utf8.RuneSelf || run.hasASCIIAt(s, at+1)) {
				match[1] = run.span(m, s, at+1)
			}
			return true
		}
	}
	return false
}

func fill(places, found []int) {
	for i := range places {
		if places[i] = -1; i < len(found) {
			places[i] = found[i]
		}
	}
}
