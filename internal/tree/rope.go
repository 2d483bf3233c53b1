package tree

import (
	"iter"
	"strings"
	"sync/atomic"

	"github.com/xtwig/xtwig/internal/xml/write"
)

// A rope is a value that edits have made. Its pieces remember where they were
// written, and joining two costs the same however long they are.
type rope struct {
	left, right *rope  // both, or neither for a piece
	text        string // of a piece
	origin      origin // of a piece that is written from where it was parsed
	written     string // else its markup, or "" if that is just text escaped
	size        int    // in bytes, unless it is a piece
	joined      atomic.Pointer[string]
}

func (r *rope) String() string {
	if r.left == nil {
		return r.text
	}
	if joined := r.joined.Load(); joined != nil {
		return *joined
	}
	var text strings.Builder
	for part := range r.parts(func(part *rope) bool { return part.joined.Load() != nil }) {
		text.WriteString(part.String())
		part.joined.Store(nil) // or a long run of merges would keep a copy of each stage
	}
	r.joined.Store(new(text.String()))
	return text.String()
}

// parts yields the pieces in order, but does not split a part that whole accepts.
func (r *rope) parts(whole func(*rope) bool) iter.Seq[*rope] {
	return func(yield func(*rope) bool) {
		for stack := []*rope{r}; len(stack) > 0; {
			top := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if top.left != nil && !whole(top) {
				stack = append(stack, top.right, top.left)
			} else if !yield(top) {
				return
			}
		}
	}
}

// mostFused is the size up to which pieces are copied into one. A piece and its
// join cost about as much, so a text that grows by single letters stays small.
const mostFused = 256

// join returns a followed by b.
func join(a, b *rope) *rope {
	switch {
	case canFuse(a, b):
		return fuse(a, b)
	case a.left != nil && canFuse(a.right, b):
		return pair(a.left, fuse(a.right, b))
	case b.left != nil && canFuse(a, b.left):
		return pair(fuse(a, b.left), b.right)
	}
	return pair(a, b)
}

func pair(a, b *rope) *rope {
	return &rope{left: a, right: b, size: a.size + len(a.text) + b.size + len(b.text)}
}

func canFuse(a, b *rope) bool {
	isLoose := func(r *rope) bool { return r.left == nil && r.origin.store == nil }
	if !isLoose(a) || !isLoose(b) || len(a.text)+len(b.text) > mostFused {
		return false
	}
	// Between pieces, the output keeps "]]>" from forming, and CR LF from becoming one line end.
	left, right := a.markup(), b.markup()
	closes := strings.HasSuffix(left, "]") && (strings.HasPrefix(right, ">") || strings.HasPrefix(right, "]>"))
	return !closes && (!strings.HasSuffix(left, "\r") || !strings.HasPrefix(right, "\n"))
}

func fuse(a, b *rope) *rope { return &rope{text: a.text + b.text, written: a.markup() + b.markup()} }

// markup returns a piece that has no origin as XML.
func (r *rope) markup() string {
	if r.written == "" {
		return write.EscapeText(r.text)
	}
	return r.written
}

// ropeOf returns the value of a text node as a rope. Text that came in another
// fragment than its parent is copied out, so that the rest of that can be freed.
func (t *Tree) ropeOf(n int32) *rope {
	if value := t.editedValue(n); value != nil {
		return value
	}
	o := t.originOf(n)
	if !t.isGraft(n) || o.store.flags[o.node]&inEntity != 0 {
		return &rope{text: o.value(), origin: o}
	}
	start, end := o.store.offsets(o.node)
	written := strings.Clone(o.store.text[start:end])
	if o.value() == written {
		return &rope{text: written, written: written}
	}
	return &rope{text: strings.Clone(o.value()), written: written}
}
