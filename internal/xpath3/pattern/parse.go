package pattern

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// These limits bound the time, the memory and the stack of Compile, which has no meter.
const (
	maxLength = 1 << 18 // bytes in a pattern
	maxDepth  = 1000    // groups or classes within one another
	maxRanges = 1 << 20 // ranges in all its classes
)

type parser struct {
	flags
	text    string
	at      int
	inClass bool // where the x flag leaves white space alone
	depth   int
	ranges  int
	parents []int
	closed  []bool           // whether each group has ended
	classes map[string]*node // by their text, so that equal classes share a set
}

// parse returns the tree of a pattern, and the parent of each of its groups.
func parse(text string, f flags) (root *node, parents []int, err error) {
	if len(text) > maxLength {
		return nil, nil, &Error{badPattern, fmt.Sprintf("the regular expression is longer than %d bytes", maxLength)}
	}
	defer func() {
		switch recovered := recover().(type) {
		case nil:
		case *Error:
			err = recovered
		default:
			panic(recovered)
		}
	}()
	p := &parser{flags: f, text: text, parents: []int{0}, closed: []bool{false}, classes: map[string]*node{}}
	if f.quoted {
		return p.quotation(), p.parents, nil
	}
	root = p.branches(0)
	if p.peek() == ')' {
		p.fail(p.at, "this ) closes no group")
	}
	return root, p.parents, nil
}

func (p *parser) fail(at int, cause string) {
	panic(faultAt(badPattern, "regular expression", p.text, at, cause))
}

// faultAt describes a fault at a byte offset of a pattern or a replacement.
func faultAt(code, what, text string, at int, cause string) *Error {
	const shown = 60
	place := utf8.RuneCountInString(text[:at]) + 1
	if utf8.RuneCountInString(text) > shown {
		text = fmt.Sprintf("%.*s…", shown, text)
	}
	return &Error{code, fmt.Sprintf("%s, at character %d of the %s %#q", cause, place, what, text)}
}

// peek returns the next character, or edge.
func (p *parser) peek() rune {
	if p.spaced && !p.inClass {
		p.at = len(p.text) - len(strings.TrimLeft(p.text[p.at:], " \t\n\r"))
	}
	if p.at == len(p.text) {
		return edge
	}
	c, _ := utf8.DecodeRuneInString(p.text[p.at:])
	return c
}

func (p *parser) next() rune {
	c := p.peek()
	_, size := utf8.DecodeRuneInString(p.text[p.at:])
	p.at += size
	return c
}

func (p *parser) accept(c rune) bool {
	if p.peek() != c {
		return false
	}
	p.next()
	return true
}

func (p *parser) descend(at int) {
	if p.depth++; p.depth > maxDepth {
		p.fail(at, fmt.Sprintf("the nesting is deeper than %d", maxDepth))
	}
}

func (p *parser) quotation() *node {
	var parts []*node
	for _, c := range p.text {
		parts = append(parts, p.literal(c))
	}
	return newSequence(parts)
}

// branches reads up to the end of the pattern or of a group, within a capturing group.
func (p *parser) branches(within int) *node {
	var branches, pieces []*node
	for {
		if c := p.peek(); c != '|' && c != ')' && c != edge {
			pieces = append(pieces, p.quantified(p.atom(within)))
			continue
		}
		branches, pieces = append(branches, newSequence(pieces)), nil
		if !p.accept('|') {
			return newChoice(branches)
		}
	}
}

func (p *parser) atom(within int) *node {
	start := p.at
	c := p.next()
	switch c {
	case '(':
		return p.group(start, within)
	case '[':
		return p.shared(start, p.classExpression(start))
	case '.':
		if p.dotAll {
			return p.shared(start, ranges{{0, unicode.MaxRune}})
		}
		return p.shared(start, ranges{{'\n', '\n'}, {'\r', '\r'}}.complement())
	case '^':
		return p.assertion(textStart, lineStart)
	case '$':
		return p.assertion(textEnd, lineEnd)
	case '\\':
		if digit := p.peek(); '1' <= digit && digit <= '9' {
			return p.backReference(start)
		}
		single, class := p.escape(start)
		if class != nil {
			return p.shared(start, class)
		}
		return p.literal(single)
	case '?', '*', '+', '{':
		p.fail(start, fmt.Sprintf("%c has nothing to repeat", c))
	case ']', '}':
		p.fail(start, fmt.Sprintf(`%c must be written \%[1]c`, c))
	}
	return p.literal(c)
}

func (p *parser) assertion(ofText, ofLine anchor) *node {
	if p.multiline {
		return &node{kind: assertion, anchor: ofLine, size: 1}
	}
	return &node{kind: assertion, anchor: ofText, size: 1}
}

func (p *parser) group(start, within int) *node {
	p.descend(start)
	capturing := !p.accept('?')
	if capturing {
		p.parents, p.closed = append(p.parents, within), append(p.closed, false)
		within = len(p.parents) - 1
	} else if !p.accept(':') {
		p.fail(start, "only : may follow (?; flags such as 'i' are the last argument, and there is no lookahead or lookbehind")
	}
	body := p.branches(within)
	if !p.accept(')') {
		p.fail(start, "this ( is never closed")
	}
	p.depth--
	if !capturing {
		return body
	}
	p.closed[within] = true
	return newCapture(within, body)
}

func isDigit(c rune) bool { return '0' <= c && c <= '9' }

// backReference takes further digits for as long as they name a group that has begun.
func (p *parser) backReference(start int) *node {
	group := int(p.next() - '0')
	for isDigit(p.peek()) && group*10+int(p.peek()-'0') < len(p.closed) {
		group = group*10 + int(p.next()-'0')
	}
	if group >= len(p.closed) || !p.closed[group] {
		p.fail(start, fmt.Sprintf(`\%d refers to no group that ends before it`, group))
	}
	return &node{kind: backReference, group: group, size: 1}
}

func (p *parser) quantified(atom *node) *node {
	least, most := 0, unbounded
	switch {
	case p.accept('*'):
	case p.accept('+'):
		least = 1
	case p.accept('?'):
		most = 1
	case p.accept('{'):
		least, most = p.quantity(p.at - 1)
	default:
		return atom
	}
	return newRepeat(atom, least, most, p.accept('?'))
}

func (p *parser) quantity(start int) (least, most int) {
	low := p.digits()
	high := low
	if p.accept(',') {
		high = p.digits()
	}
	if low == "" || !p.accept('}') {
		p.fail(start, "a count must be {n}, {n,} or {n,m}")
	}
	if high == "" {
		return count(low), unbounded
	}
	if cmp.Or(len(low)-len(high), strings.Compare(low, high)) > 0 {
		p.fail(start, "the count's minimum is above its maximum")
	}
	return count(low), count(high)
}

// digits reads a number of any size, and drops its leading zeros.
func (p *parser) digits() string {
	var digits []byte
	for isDigit(p.peek()) {
		if string(digits) == "0" {
			digits = digits[:0]
		}
		digits = append(digits, byte(p.next()))
	}
	return string(digits)
}

func count(digits string) int {
	n, _ := strconv.ParseInt(digits, 10, 32) // too large a number comes back as unbounded
	return int(n)
}
