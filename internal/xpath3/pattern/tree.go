package pattern

import (
	"math"
	"slices"
	"unicode/utf8"
)

// unbounded is the count of * and +. Larger counts, lengths and sizes stop at it.
const unbounded = math.MaxInt32

type kind uint8

const (
	character kind = iota
	assertion
	backReference
	capture
	sequence
	choice
	repeat
)

// A node is a part of a parsed pattern.
type node struct {
	kind      kind
	anchor    anchor // of an assertion
	reluctant bool
	parts     []*node
	set       *set // of a character
	group     int  // of a capture or a back-reference
	min, max  int  // of a repeat

	optional  bool // it can match nothing, wherever it is
	minLength int  // no match has fewer bytes
	size      int  // about how many instructions it takes, with its counts written out
}

// An anchor is ^ or $, in either mode.
type anchor uint8

const (
	textStart anchor = iota
	textEnd
	lineStart
	lineEnd
)

// edge stands for the character before the start of a text, or after its end.
const edge = -1

// holds reports whether a place between two characters is at the anchor.
// A newline at the very end of a text does not start another line.
func (a anchor) holds(before, after rune) bool {
	switch a {
	case textStart:
		return before == edge
	case textEnd:
		return after == edge
	case lineStart:
		return before == edge || before == '\n' && after != edge
	}
	return after == '\n' || after == edge && before != '\n'
}

// byteAt is enough of a character for an anchor.
func byteAt(s string, at int) rune {
	if uint(at) < uint(len(s)) {
		return rune(s[at])
	}
	return edge
}

func saturate(n int64) int { return int(min(n, unbounded)) }

func newCharacter(class ranges) *node {
	n := &node{kind: character, set: newSet(class), minLength: 1, size: 1}
	if len(class) > 0 {
		n.minLength = max(utf8.RuneLen(class[0].first), 1)
	}
	return n
}

func newCapture(group int, body *node) *node {
	return &node{
		kind: capture, group: group, parts: []*node{body},
		optional: body.optional, minLength: body.minLength, size: saturate(int64(body.size) + 2),
	}
}

func newSequence(parts []*node) *node {
	if len(parts) == 1 {
		return parts[0]
	}
	optional, length, size := true, int64(0), int64(0)
	for _, part := range parts {
		optional, length, size = optional && part.optional, length+int64(part.minLength), size+int64(part.size)
	}
	return &node{kind: sequence, parts: parts, optional: optional, minLength: saturate(length), size: saturate(size)}
}

func newChoice(branches []*node) *node {
	if len(branches) == 1 {
		return branches[0]
	}
	optional, length, size := false, unbounded, int64(0)
	for _, branch := range branches {
		optional, length, size = optional || branch.optional, min(length, branch.minLength), size+int64(branch.size)+2
	}
	return &node{kind: choice, parts: branches, optional: optional, minLength: length, size: saturate(size)}
}

func newRepeat(body *node, least, most int, reluctant bool) *node {
	copies := most
	if most == unbounded {
		copies = max(least, 1)
	}
	return &node{
		kind: repeat, parts: []*node{body}, min: least, max: most, reluctant: reluctant,
		optional:  least == 0 || body.optional,
		minLength: saturate(int64(least) * int64(body.minLength)),
		size:      saturate(int64(copies) * (int64(body.size) + 1)),
	}
}

// isAnchored reports whether every match of n must start where the text does.
func (n *node) isAnchored() bool {
	switch n.kind {
	case assertion:
		return n.anchor == textStart
	case capture, sequence:
		return len(n.parts) > 0 && n.parts[0].isAnchored()
	case choice:
		return !slices.ContainsFunc(n.parts, func(branch *node) bool { return !branch.isAnchored() })
	}
	return false
}
