package types

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/xdm"
)

// DocumentOrder sorts a sequence of nodes, and drops its duplicates.
func DocumentOrder(c *Context, nodes Sequence) Sequence {
	if !nodes.IsMany() {
		return nodes
	}
	l := nodes.Nodes()
	if l.Sorted {
		return nodes
	}
	if l.Document == nil {
		items := ToItems(c, nodes)
		slices.SortFunc(items, func(a, b Item) int {
			c.Spend(4)
			return a.Node().Compare(b.Node())
		})
		var sorted Builder
		for _, item := range slices.Compact(items) {
			sorted.Add(c, item)
		}
		return sorted.Sequence()
	}
	order := l.Document.Snapshot().Order
	compare := func(a, b index.Posting) int {
		c.Spend(1)
		return xdm.ComparePostings(order, a, b)
	}
	l.Sorted = true
	for i := 1; i < len(l.Postings); i++ {
		if compare(l.Postings[i-1], l.Postings[i]) >= 0 {
			l.Postings = append(grow[index.Posting](c, nil, len(l.Postings)), l.Postings...)
			slices.SortFunc(l.Postings, compare)
			l.Postings = slices.Compact(l.Postings)
			return Nodes(l)
		}
	}
	return Nodes(l)
}

// A SetOperator says which nodes of two sets to keep.
type SetOperator uint8

const (
	onlyLeft SetOperator = 1 << iota
	inBoth
	onlyRight
)

// The operators on sets of nodes.
const (
	Union     = onlyLeft | inBoth | onlyRight
	Intersect = inBoth
	Except    = onlyLeft
)

// Combine applies an operator to two sequences of nodes.
func Combine(c *Context, left Sequence, op SetOperator, right Sequence) Sequence {
	left, right = DocumentOrder(c, left), DocumentOrder(c, right)
	if a, b := left.Nodes(), right.Nodes(); a.Document != nil && a.Document == b.Document {
		return Nodes(combineLists(c, a, op, b))
	}
	var kept Builder
	i, j := 0, 0
	for i < left.Len() && j < right.Len() {
		c.Spend(4)
		side, item := inBoth, left.At(i)
		switch order := item.Node().Compare(right.At(j).Node()); {
		case order < 0:
			side, i = onlyLeft, i+1
		case order > 0:
			side, item, j = onlyRight, right.At(j), j+1
		default:
			i, j = i+1, j+1
		}
		if op&side != 0 {
			kept.Add(c, item)
		}
	}
	if op&onlyLeft != 0 {
		kept.Append(c, left.Slice(i, left.Len()))
	}
	if op&onlyRight != 0 {
		kept.Append(c, right.Slice(j, right.Len()))
	}
	return kept.Sequence()
}

// combineLists is Combine for sorted lists of one document.
func combineLists(c *Context, left xdm.List, op SetOperator, right xdm.List) xdm.List {
	as, bs, order := left.Postings, right.Postings, left.Document.Snapshot().Order
	size := len(as)
	if op == Union {
		if size += len(bs); left.Shape != right.Shape {
			left.Shape = nil
		}
	}
	kept := grow[index.Posting](c, nil, size)
	for len(as) > 0 && len(bs) > 0 {
		c.Spend(1)
		side, node := inBoth, as[0]
		switch {
		case node == bs[0]:
			as, bs = as[1:], bs[1:]
		case order.Before(node.Label, bs[0].Label), node.Label == bs[0].Label && ^node.Node < ^bs[0].Node:
			side, as = onlyLeft, as[1:]
		default:
			side, node, bs = onlyRight, bs[0], bs[1:]
		}
		if op&side != 0 {
			kept = append(kept, node)
		}
	}
	if op&onlyLeft != 0 {
		kept = append(kept, as...)
	}
	if op&onlyRight != 0 {
		kept = append(kept, bs...)
	}
	left.Postings = kept
	return left
}
