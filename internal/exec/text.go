package exec

import (
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/labels"
)

// This file reads string-values from storage. That of an element with children lies
// there in pieces, which are joined in scratch until the text heap is worth building.

// readTexts sets the string-values of nodes. One that is longer than is enough may
// be cut short, but stays longer.
func (r *run) readTexts(texts []string, nodes []posting, enough int) {
	compound, under := r.ints.take(r, len(nodes))[:0], int64(0)
	var ahead [32]labels.NodeID
	for i, p := range nodes {
		// A mapped document is seldom in the cache, so wait for many nodes at once.
		if i%len(ahead) == 0 && len(nodes)-i >= len(ahead) && r.tree.Memory() != nil {
			for k := range ahead {
				ahead[k] = nodes[i+k].Node
			}
			r.touched += r.tree.Touch(ahead[:])
		}
		r.Spend(stepCost)
		if xdm.IsNamespace(p) {
			texts[i] = r.tree.Namespace(^p.Node).URI
			continue
		}
		text, simple := r.tree.SimpleText(p.Node)
		texts[i] = text
		if !simple {
			compound, under = append(compound, int32(i)), under+int64(r.extent(p.Node))
		}
	}
	if len(compound) == 0 {
		return
	}
	heap := r.snapshot.TextHeap(false)
	if heap == nil && enough == wholeText {
		heap = r.heapIfDue(nodes[compound[0]].Node, nodes[compound[len(compound)-1]].Node, under)
	}
	for _, i := range compound {
		if n := nodes[i].Node; heap != nil && r.tree.Untouched(n) {
			texts[i] = heap.Text(n)
		} else {
			texts[i] = r.joinText(n, enough)
		}
	}
}

// heapIfDue is told of elements from first to last, with so many nodes under them all.
// If those are nested, joining their texts would take the square of their length.
func (r *run) heapIfDue(first, last labels.NodeID, under int64) *snapshot.TextHeap {
	const nested, notable = 4, 1 << 14
	span := int64(max(r.extent(first), int(last-first)+r.extent(last)))
	repeats := under > notable && under > nested*span
	if s := r.snapshot; repeats || r.tuning.Eager || s.TextHeapDue(r.need(int(min(under, int64(r.tree.Len()))))) {
		r.build(r.sizeWithText(), func() { s.TextHeap(true) })
	}
	return r.snapshot.TextHeap(false)
}

func (r *run) readNumbers(numbers []float64, nodes []posting, _ int) {
	for start := 0; start < len(nodes); start += r.tuning.Batch {
		m, some := r.mark(), nodes[start:min(start+r.tuning.Batch, len(nodes))]
		texts := r.texts.take(r, len(some))
		r.readTexts(texts, some, wholeText)
		for i, text := range texts {
			numbers[start+i] = funcs.ReadNumber(&r.Meter, text)
		}
		r.release(m)
	}
}

// textOf returns one node's string-value.
func (r *run) textOf(n labels.NodeID) string {
	if text, simple := r.tree.SimpleText(n); simple {
		return text
	}
	return r.joinText(n, wholeText)
}

func (r *run) numberOf(n labels.NodeID) float64 { return funcs.ReadNumber(&r.Meter, r.textOf(n)) }

// joinText builds an element's string-value from its pieces.
func (r *run) joinText(n labels.NodeID, enough int) string {
	const aFew = 64
	if enough == wholeText {
		r.Spend(r.extent(n))
	} else {
		r.Spend(min(r.extent(n), aFew))
	}
	size, pieces, last := 0, 0, ""
	r.tree.TextsBelow(n, func(piece string) bool {
		r.Spend(2)
		size, pieces, last = size+len(piece), pieces+1, piece
		return size <= enough
	})
	if pieces <= 1 {
		return last
	}
	if size > enough {
		size = enough + 1
	}
	buffer := r.Room(size)
	r.tree.TextsBelow(n, func(piece string) bool {
		buffer = r.Append(buffer, piece[:min(len(piece), size-len(buffer))])
		return len(buffer) < size
	})
	return r.Built(buffer)
}

// stringJoin runs a StringJoin.
func (r *run) stringJoin(op *operator, b batch) []string {
	g := r.sorted(r.groups(op.Args[0], b))
	parts, separators := groupValues(r, textDomain, op.Args[0].Shape.List, &g, wholeText), r.vector(op.Args[1], b).Texts
	out := r.texts.take(r, b.size)
	for i := range out {
		own, separator := parts[g.lo[i]:g.hi[i]], separators[i&funcs.Mask(separators)]
		size := int64(len(separator)) * int64(max(len(own)-1, 0))
		for _, part := range own {
			size += int64(len(part))
		}
		if size > int64(r.stringLimit()) {
			budget.Abort(op.Expr.Refusal(funcs.TooLong(r.stringLimit())))
		}
		buffer := r.Room(int(size))
		for j, part := range own {
			r.Spend(2)
			if j > 0 {
				buffer = r.Append(buffer, separator)
			}
			buffer = r.Append(buffer, part)
		}
		out[i] = r.Built(buffer)
	}
	return out
}
