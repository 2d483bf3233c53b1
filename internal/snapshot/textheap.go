package snapshot

import (
	"math"

	"github.com/xtwig/xtwig/internal/cores"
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

// TextHeapDue notes a need, and reports whether the heap should be built.
func (s *Snapshot) TextHeapDue(need Need) bool {
	return s.base.textDemand.due(need, s.Tree.Len())
}

func (b *base) textHeap() *TextHeap {
	return b.text.get(func() TextHeap {
		t := b.tree
		if t.Memory() != nil && t.SourceSize() > mostMappedHeap {
			return TextHeap{tree: t}
		}
		texts := func(part int, visit func(n labels.NodeID, text string)) {
			for n := labels.NodeID(part * nodesPerPart); int(n) < min((part+1)*nodesPerPart, t.Len()); n++ {
				text := ""
				if t.Kind(n) == tree.Text {
					text, _ = t.SimpleText(n)
				}
				visit(n, text)
			}
		}
		ends := make([]int64, (t.Len()-1)/nodesPerPart+2) // of each part's text, after a first 0
		cores.Each(len(ends)-1, func(part int) {
			size := int64(0)
			texts(part, func(_ labels.NodeID, text string) { size += int64(len(text)) })
			ends[part+1] = size
		})
		for part := range ends[1:] {
			ends[part+1] += ends[part]
		}
		size := ends[len(ends)-1]
		if size > min(math.MaxUint32, math.MaxInt) {
			return TextHeap{tree: t}
		}
		heap, starts := make([]byte, size), make([]uint32, t.Len()+1)
		cores.Each(len(ends)-1, func(part int) {
			filled := heap[:ends[part]]
			texts(part, func(n labels.NodeID, text string) {
				filled = textbuf.Append(filled, text)
				starts[n+1] = uint32(len(filled))
			})
		})
		return TextHeap{t, textbuf.View(heap), starts}
	})
}

const nodesPerPart = 1 << 16

// mostMappedHeap keeps a copy of the text from being made of a stored document that may not fit in memory.
const mostMappedHeap = 512 << 20
