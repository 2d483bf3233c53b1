package snapshot

import (
	"math"

	"github.com/xtwig/xtwig/internal/textbuf"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
)

// A TextHeap is all the loaded text nodes, laid end to end. The string-value of
// every element is a part of it, so those of nested elements need neither a copy
// each nor a visit to the nodes inside them.
type TextHeap struct {
	tree   *tree.Tree
	text   string
	starts []uint32 // for each node, the text before it; nil if the text is too long for that
}

// Text returns the string-value of a loaded element, or the root, as it was loaded.
func (h *TextHeap) Text(n labels.NodeID) string {
	if h.starts == nil {
		return h.tree.Text(n)
	}
	last, _ := h.tree.Extent(n)
	return h.text[h.starts[n]:h.starts[last+1]]
}

// TextHeap returns the heap. Unless told to build it, it may be nil.
func (s *Snapshot) TextHeap(build bool) *TextHeap {
	if !build {
		return s.base.text.value.Load()
	}
	return s.base.textHeap()
}

// TextHeapDue notes that an evaluation wants the text of that many nodes joined,
// and reports whether it should build the heap.
func (s *Snapshot) TextHeapDue(evaluation uint64, nodes int) bool {
	return s.base.textDemand.due(evaluation, nodes, s.Tree.Len()/4)
}

func (b *base) textHeap() *TextHeap {
	return b.text.get(func() TextHeap {
		t := b.tree
		starts, size := make([]uint32, t.Len()+1), int64(0)
		for n := range labels.NodeID(t.Len()) {
			if t.Kind(n) == tree.Text {
				piece, _ := t.SimpleText(n)
				size += int64(len(piece))
			}
			starts[n+1] = uint32(size)
		}
		if size > min(math.MaxUint32, math.MaxInt) {
			return TextHeap{tree: t}
		}
		return TextHeap{t, textbuf.View(t.AppendText(make([]byte, 0, size), 0)), starts}
	})
}
