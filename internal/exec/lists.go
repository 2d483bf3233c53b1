package exec

import (
	"cmp"
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/join"
	"github.com/xtwig/xtwig/labels"
)

// A node-set is an index.List: often a part of an index's own, and after an edit
// then in blocks. This file has what operators do with any of them.

func (r *run) single(p posting) index.List {
	nodes := r.postings.take(r, 1)
	nodes[0] = p
	return index.Sorted(nodes)
}

// flatten returns a list as one slice, which the caller must not change. Blocks are
// copied to scratch, so it is for a batch, and not for a whole index.
func (r *run) flatten(l index.List) []posting {
	if nodes, ok := l.Contiguous(); ok {
		return nodes
	}
	return l.AppendTo(r.postings.take(r, l.Len())[:0])
}

// part returns the nodes of l from one place up to another.
func (r *run) part(l index.List, start, end int) index.List {
	if nodes, ok := l.Contiguous(); ok {
		return index.Sorted(nodes[start:end])
	}
	if start == end {
		return index.List{}
	}
	from := r.cursor(l)
	if start > l.Len()-start {
		from.SeekPast(r.order.Of(0))
		start, end = start-l.Len(), end-l.Len()
	}
	const postingsPerWork = 64 // a cursor moves a block at a time
	r.Spend(max(end, -start) / postingsPerWork)
	from.Move(start)
	to := from
	to.Move(end - start)
	return l.Between(&from, &to)
}

func (r *run) last(l index.List) posting { return r.part(l, l.Len()-1, l.Len()).First() }

// between returns the nodes from one cursor up to another. If they are all of l, that is l.
func (r *run) between(l index.List, from, to *index.Cursor) index.List {
	if !from.Valid() {
		return index.List{}
	}
	if !to.Valid() && from.Posting() == l.First() {
		return l
	}
	part := l.Between(from, to)
	if _, ok := part.Contiguous(); !ok {
		const typicalBlock, workPerBlock = 512, 16 // each is put in the part's tree
		r.Spend(workPerBlock * (part.Len() / cmp.Or(r.tuning.BlockSize, typicalBlock)))
	}
	return part
}

// where returns the nodes of l that pass a test.
func (r *run) where(l index.List, test func(posting) bool) index.List {
	out := r.postings.open()
	passed := out.items
	for c := r.cursor(l); c.Valid(); {
		block := c.Block()
		block = block[:min(len(block), r.tuning.Batch)]
		for _, p := range block {
			if test(p) {
				passed = append(passed, p)
			}
		}
		r.Spend(2 * len(block))
		c.Move(len(block))
	}
	return index.Sorted(out.set(r, passed))
}

// A merger is one of the set operations or semi-joins of package join.
type merger func(dst []posting, a, b index.Cursor) []posting

// merge applies a merger that will do about so much work.
func (r *run) merge(m merger, a, b index.List, work int) index.List {
	out := r.postings.open()
	r.Spend(work)
	if r.isLong(work) {
		return index.Sorted(out.set(r, r.mergeAside(m, out.items, a, b)))
	}
	merged := out.set(r, m(out.items, r.cursor(a), r.cursor(b)))
	r.Spend(len(merged))
	return index.Sorted(merged)
}

func (r *run) mergeAside(m merger, dst []posting, a, b index.List) []posting {
	x, y := r.cursor(a), r.cursor(b)
	r.aside(func() { dst = m(dst, x, y) })
	return dst
}

// seeking is the work of a merge that seeks in the longer list.
func seeking(a, b index.List) int {
	const workPerSeek = 16
	return min(a.Len()+b.Len(), workPerSeek*min(a.Len(), b.Len(), 1<<26))
}

func (r *run) union(a, b index.List) index.List {
	switch {
	case a.Len() == 0:
		return b
	case b.Len() == 0:
		return a
	case r.sawNamespaces.Load():
		return r.ordered(b.AppendTo(a.AppendTo(r.postings.take(r, a.Len()+b.Len())[:0])))
	}
	return r.merge(join.Union, a, b, a.Len()+b.Len())
}

// intersection needs one of the lists to be free of namespace nodes.
func (r *run) intersection(a, b index.List) index.List {
	if r.sawNamespaces.Load() {
		a, b = r.where(a, isStored), r.where(b, isStored)
	}
	return r.merge(join.Intersection, a, b, seeking(a, b))
}

func isStored(p posting) bool { return !xdm.IsNamespace(p) }

func (r *run) noteNamespace(p posting) {
	if xdm.IsNamespace(p) {
		r.sawNamespaces.Store(true)
	}
}

// hasNamespaces reports whether a list whose nodes have those kinds holds a namespace node.
func (r *run) hasNamespaces(l index.List, kinds snapshot.Kinds) bool {
	if kinds&snapshot.Namespaces == 0 || !r.sawNamespaces.Load() {
		return false
	}
	nodes, _ := l.Contiguous() // an index's list has none
	r.Spend(len(nodes))
	return slices.ContainsFunc(nodes, xdm.IsNamespace)
}

// stepsBeforeGallop are taken one by one, which is quicker for a short way.
const stepsBeforeGallop = 8

// firstAfter returns the first place in nodes, from one on, that is after a label.
func firstAfter(order *labels.Labelling, nodes []posting, place int, label labels.Label) int {
	for near := min(place+stepsBeforeGallop, len(nodes)); place < near; place++ {
		if order.Before(label, nodes[place].Label) {
			return place
		}
	}
	return gallop(nodes, place, func(l labels.Label) bool { return order.Before(label, l) })
}

// firstPast goes on from a place after a label to the first that is not under it.
func firstPast(order *labels.Labelling, nodes []posting, place int, label labels.Label) int {
	for near := min(place+stepsBeforeGallop, len(nodes)); place < near; place++ {
		if !order.IsAncestor(label, nodes[place].Label) {
			return place
		}
	}
	return gallop(nodes, place, func(l labels.Label) bool { return !order.IsAncestor(label, l) })
}

// gallop returns the first place, from one on, that is found, given that all later
// ones are too. Its time depends on the distance, and not on the list.
func gallop(nodes []posting, low int, found func(labels.Label) bool) int {
	high := low
	for stride := 1; high < len(nodes) && !found(nodes[high].Label); stride *= 2 {
		low, high = high+1, high+stride
	}
	for high = min(high, len(nodes)); low < high; {
		if middle := int(uint(low+high) / 2); found(nodes[middle].Label) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low
}
