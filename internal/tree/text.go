package tree

import (
	"strings"

	"github.com/xtwig/xtwig/internal/textbuf"
)

// SimpleText returns the string-value of n if it is stored in one piece: that of
// an attribute, a text, a comment, an instruction, or an element with no content
// or just one text node.
func (t *Tree) SimpleText(n int32) (string, bool) {
	if !t.Untouched(n) {
		return t.editedSimpleText(n)
	}
	if t.kind(n) > Element {
		return t.value(n), true
	}
	// Look from the end, so that many attributes cost nothing.
	last := t.last[n]
	switch kind := t.kind(last); {
	case last == n || kind == Attribute && t.parent[last] == n:
		return "", true
	case kind == Text && (last-1 == n || t.parent[last-1] == n && t.kind(last-1) == Attribute):
		return t.value(last), true
	}
	return "", false
}

// IsLongJoin reports whether SimpleText would have to copy more than a few thousand
// bytes, which edits have joined from pieces.
func (t *Tree) IsLongJoin(n int32) bool {
	const short = 4 << 10
	if t.Kind(n) <= Element {
		n = t.LastChild(n)
	}
	if n == None {
		return false
	}
	value := t.editedValue(n)
	return value != nil && value.size > short
}

func (t *Tree) editedSimpleText(n int32) (string, bool) {
	if t.Kind(n) > Element {
		return t.leafValue(n), true
	}
	last := t.LastChild(n)
	if last == None || t.Kind(last) == Attribute {
		return "", true
	}
	if prev := t.PrevSibling(last); t.Kind(last) == Text && (prev == None || t.Kind(prev) == Attribute) {
		return t.leafValue(last), true
	}
	return "", false
}

// leafValue returns the value of a node that is neither an element nor the root.
func (t *Tree) leafValue(n int32) string {
	r := t.record(n)
	switch {
	case r == nil:
		return t.value(n)
	case r.value != nil:
		return r.value.String()
	}
	return r.origin.value()
}

// Text returns the string-value of n. It allocates only to join several pieces.
func (t *Tree) Text(n int32) string {
	if text, ok := t.SimpleText(n); ok {
		return text
	}
	size, last := 0, ""
	t.TextsBelow(n, func(piece string) bool {
		size, last = size+len(piece), piece
		return true
	})
	if size == len(last) {
		return last
	}
	var joined strings.Builder
	joined.Grow(size)
	t.TextsBelow(n, func(piece string) bool {
		joined.WriteString(piece)
		return true
	})
	return joined.String()
}

// AppendText appends the string-value of n to dst.
func (t *Tree) AppendText(dst []byte, n int32) []byte {
	if t.Kind(n) > Element {
		return textbuf.Append(dst, t.leafValue(n))
	}
	t.TextsBelow(n, func(piece string) bool {
		dst = textbuf.Append(dst, piece)
		return true
	})
	return dst
}

// TextsBelow yields the pieces of the string-value of an element or the root,
// without an iterator's allocations. It reports whether it came to the end.
func (t *Tree) TextsBelow(n int32, yield func(string) bool) bool {
	if t.Untouched(n) {
		for i, f := range t.flags[n : t.last[n]+1] {
			if Kind(f&kindMask) == Text && !yield(t.value(n+int32(i))) {
				return false
			}
		}
		return true
	}
	if t.Kind(n) == Text {
		return yield(t.leafValue(n))
	}
	for child := t.FirstChild(n); child != None; child = t.NextSibling(child) {
		if !t.TextsBelow(child, yield) {
			return false
		}
	}
	return true
}

// Touch loads what SimpleText will read of each node, in a loop whose loads do
// not wait for each other. Its result means nothing, but must not be dropped.
func (t *Tree) Touch(nodes []int32) (sum byte) {
	for _, n := range nodes {
		if uint(n) < uint(len(t.last)) {
			last := t.last[n]
			sum += byte(t.flags[last]) + byte(t.end[last])
			if start := t.start[last]; uint(start) < uint(len(t.text)) {
				sum += t.text[start]
			}
		}
	}
	return sum
}

// TouchNode is Touch for the columns at one node, which a step from it will read.
func (t *Tree) TouchNode(n int32) byte {
	if int(n) >= len(t.last) {
		return 0
	}
	return byte(t.name[n]) + byte(t.last[n]) + byte(t.level[n]) + byte(t.flags[n]) + byte(t.start[n]) + byte(t.end[n]) + byte(t.parent[n])
}
