package snapshot

import (
	"strings"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/tree"
)

// A Column has the values of a list's nodes, side by side and in its order. Read
// from storage, each would cost several cache misses. Like a value index, it
// leaves out the elements whose text is in several pieces.
type Column[V any] struct {
	values []V
	// gaps counts the nodes left out before each place. It is nil if there are none.
	gaps []int32
}

// Range returns the values of a range of the list, unless one is left out.
func (c *Column[V]) Range(start, end int) ([]V, bool) {
	return c.values[start:end], c.gaps == nil || c.gaps[start] == c.gaps[end]
}

func newColumn[V any](length int, value func(i int) (V, bool)) Column[V] {
	c := Column[V]{values: make([]V, length)}
	for i := range c.values {
		v, whole := value(i)
		if c.values[i] = v; !whole && c.gaps == nil {
			c.gaps = make([]int32, length+1)
		}
		if c.gaps != nil {
			if c.gaps[i+1] = c.gaps[i]; !whole {
				c.gaps[i+1]++
			}
		}
	}
	return c
}

// Numbers returns what the nodes of a list convert to. The nodes are the list's, flattened.
func (s *Snapshot) Numbers(k Key, nodes []index.Posting) *Column[float64] {
	loaded := s.base.numberColumns.slot(k).get(func() Column[float64] {
		return readColumn(s.base.tree, Flatten(s.base.list(k)), funcs.ParseNumber)
	})
	return currentColumn(s, k, nodes, loaded, funcs.ParseNumber)
}

// Texts is Numbers for their string-values.
func (s *Snapshot) Texts(k Key, nodes []index.Posting) *Column[string] {
	asItIs := func(text string) string { return text }
	loaded := s.base.textColumns.slot(k).get(func() Column[string] {
		c := readColumn(s.base.tree, Flatten(s.base.list(k)), asItIs)
		pack(c.values)
		return c
	})
	return currentColumn(s, k, nodes, loaded, asItIs)
}

func readColumn[V any](t *tree.Tree, nodes []index.Posting, convert func(string) V) Column[V] {
	return newColumn(len(nodes), func(i int) (V, bool) {
		text, simple := t.SimpleText(nodes[i].Node)
		return convert(text), simple
	})
}

// maxPacked is the longest text that takes less time to read than to fetch.
const maxPacked = 64

// pack replaces short texts by copies that lie side by side.
func pack(texts []string) {
	size := 0
	for _, text := range texts {
		if len(text) <= maxPacked {
			size += len(text)
		}
	}
	var copies strings.Builder
	copies.Grow(size)
	for i, text := range texts {
		if start := copies.Len(); len(text) <= maxPacked {
			copies.WriteString(text)
			texts[i] = copies.String()[start:]
		}
	}
}

// currentColumn brings a column of the loaded nodes up to date. After an edit that
// is a copy, for which only the nodes that were touched are read again.
func currentColumn[V any](s *Snapshot, k Key, nodes []index.Posting, loaded *Column[V], convert func(string) V) *Column[V] {
	if !s.IsEdited() {
		return loaded
	}
	before, at := Flatten(s.base.list(k)), 0
	return new(newColumn(len(nodes), func(i int) (V, bool) {
		n := nodes[i].Node
		if int(n) < s.base.tree.Len() && s.Tree.Untouched(n) {
			for at < len(before) && before[at].Node < n { // edits never reorder loaded nodes
				at++
			}
			if at < len(before) && before[at].Node == n {
				values, whole := loaded.Range(at, at+1)
				return values[0], whole
			}
		}
		text, simple := s.Tree.SimpleText(n)
		return convert(text), simple
	}))
}
