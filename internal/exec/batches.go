package exec

import (
	"math"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/physical"
)

// A batch is some contexts, which are either nodes or pairs.
type batch struct {
	size  int
	nodes []posting // in document order, without duplicates; each has position and size 1
	pairs *pairs
}

// batchesPerSegment bounds the part of a list that is dealt out at once, and so the
// copy that an edited list's blocks need.
const batchesPerSegment = 128

// batches runs a filter on a part of the contexts at a time.
func (r *run) batches(op *operator, in index.List, limit int) index.List {
	foresight := r.foresight
	r.nesting++
	defer func() { r.nesting, r.foresight = r.nesting-1, foresight }()
	if limit != 0 && (op.Scope == physical.Local || r.pulling < maxPulling) {
		return r.keepEnough(op, in, limit)
	}
	kept, segment := r.postings.open(), batchesPerSegment*r.tuning.Batch
	if op.Scope != physical.Local {
		segment = in.Len()
	}
	for c, left := r.cursor(in), in.Len(); left > 0; left -= segment {
		m, before := r.mark(), len(kept.items)
		kept.grow(r, min(left, segment))
		r.foresight = foresight
		r.keepInBatches(op, r.read(&c, min(left, segment)), left, kept)
		r.release(m)
		r.Charge(bytesOf[posting](len(kept.items) - before))
	}
	if len(kept.items) == in.Len() {
		return in
	}
	return index.Sorted(kept.items)
}

// read returns the next n nodes of a cursor as one slice.
func (r *run) read(c *index.Cursor, n int) []posting {
	if block := c.Block(); len(block) >= n {
		c.Move(n)
		return block[:n]
	}
	nodes := r.postings.take(r, n)[:0]
	for len(nodes) < n {
		block := c.Block()
		block = block[:min(len(block), n-len(nodes))]
		nodes = append(nodes, block...)
		c.Move(len(block))
	}
	return nodes
}

// keepInBatches adds the contexts that pass to kept, which has room for them all. They
// are the first of so many that are left. The first batch shows which indexes the rest
// will want, and whether it is worth sharing among the cores.
func (r *run) keepInBatches(op *operator, contexts []posting, left int, kept *buffer[posting]) {
	cuts, before := r.cuts(op.Scope, contexts), r.Work()
	r.foresee(r.foresight, left, int(cuts[1]))
	kept.items = r.appendKept(kept.items, op, contexts[:cuts[1]])
	r.foresight = 0
	cuts = cuts[1:]
	if r.shouldFork(r.Work()-before, len(cuts)-1) {
		kept.items = r.fork(kept.items, op, contexts, cuts)
		return
	}
	for i := 1; i < len(cuts); i++ {
		kept.items = r.appendKept(kept.items, op, contexts[cuts[i-1]:cuts[i]])
	}
}

// appendKept adds the contexts of one batch that pass a Batches to dst, which has room.
func (r *run) appendKept(dst []posting, op *operator, contexts []posting) []posting {
	m := r.mark()
	r.halving(0, len(contexts), shareFor(op.Scope), func(start, end int) {
		part := contexts[start:end]
		if test := op.Args[0]; test.Kind == physical.SemiJoin && len(test.Args[0].Predicates) > 0 {
			dst = r.keep(test, index.Sorted(part), 0).AppendTo(dst)
		} else {
			dst = r.chosen(part, r.vector(test, batch{size: len(part), nodes: part}).Booleans).AppendTo(dst)
		}
	})
	r.release(m)
	return dst
}

// cuts returns where each batch starts, and then where the last ends.
func (r *run) cuts(scope int, contexts []posting) []int32 {
	size := r.tuning.Batch
	if r.nesting <= 1 {
		// Few contexts may still be much work, and the cores need a part each.
		const parts, least = 16, 8
		size = min(max(len(contexts)/parts, size/least, 1), size)
	}
	cuts, level := r.ints.take(r, len(contexts)/size+2)[:1], 0
	cuts[0] = 0
	if scope != physical.Local && len(contexts) > size {
		level = math.MaxInt
		for i := range contexts {
			level = min(level, r.order.Level(contexts[i].Label))
		}
		r.Spend(len(contexts))
		level -= scope
	}
	for end := 0; end < len(contexts); cuts = append(cuts, int32(end)) {
		end = min(end+size, len(contexts))
		switch {
		case scope == physical.Local || end == len(contexts):
		case level <= 0:
			end = len(contexts)
		default:
			shared := r.order.Node(contexts[end-1].Label)
			for range r.order.Level(contexts[end-1].Label) - level {
				shared = r.tree.Parent(shared)
			}
			end = firstPast(r.order, contexts, end, r.order.Of(shared))
		}
	}
	return cuts
}

// maxPulling bounds the nesting of pulls whose batches share work. Each repeats that
// work, so their costs multiply.
const maxPulling = 2

// keepEnough pulls batches that grow, from one end, until enough contexts have passed.
func (r *run) keepEnough(op *operator, in index.List, limit int) index.List {
	const growth = 4
	r.pulling++
	defer func() { r.pulling-- }()
	var kept index.List
	m, wanted := r.mark(), max(limit, -limit)
	for seen, size := 0, min(wanted, in.Len())+3; seen < in.Len() && kept.Len() < wanted; size = growth * min(size, in.Len()/growth+1) {
		start, end := seen, seen+min(size, in.Len()-seen)
		seen = end
		if limit < 0 {
			start, end = in.Len()-end, in.Len()-start
		}
		kept = r.union(kept, r.batches(op, r.part(in, start, end), 0))
		r.retain(m, kept)
	}
	return kept
}
