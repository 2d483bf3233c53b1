package exec

import (
	"errors"
	"math"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/budget"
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
	if limit != 0 && op.Scope == physical.Local {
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
	r.foresight = int(min(int64(r.foresight)*int64(left/int(cuts[1])), math.MaxInt32))
	kept.items = r.appendKept(kept.items, op, contexts[:cuts[1]])
	r.foresight = 0
	if cuts = cuts[1:]; r.shouldFork(r.Work()-before, len(cuts)-1) {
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
	r.halving(contexts, shareFor(op.Scope), func(part []posting) {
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
	if cuts[0] = 0; scope != physical.Local && len(contexts) > size {
		level = math.MaxInt
		for i := range contexts {
			level = min(level, r.order.Level(contexts[i].Label))
		}
		r.Spend(len(contexts))
		level -= scope
	}
	for end := 0; end < len(contexts); cuts = append(cuts, int32(end)) {
		switch end = min(end+size, len(contexts)); {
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

// keepEnough pulls batches that grow, from one end, until enough contexts have passed.
func (r *run) keepEnough(op *operator, in index.List, limit int) index.List {
	const growth = 4
	var kept index.List
	m, wanted := r.mark(), max(limit, -limit)
	for seen, size := 0, min(wanted, in.Len())+3; seen < in.Len() && kept.Len() < wanted; size = growth * min(size, in.Len()/growth+1) {
		start, end := seen, seen+min(size, in.Len()-seen)
		if seen = end; limit < 0 {
			start, end = in.Len()-end, in.Len()-start
		}
		kept = r.union(kept, r.batches(op, r.part(in, start, end), 0))
		r.retain(m, kept)
	}
	return kept
}

// The shares of the free memory, as divisors, that a batch may use before it is
// halved. Halving contexts that share work repeats that work.
const (
	shareOfFew  = 32
	shareOfMany = 4
)

func shareFor(scope int) int64 {
	if scope == physical.Local {
		return shareOfFew
	}
	return shareOfMany
}

func (r *run) ceilingFor(share int64) int64 { return r.Used() + (r.Memory-r.Used())/share }

// halving calls do for the contexts or, if that needs too much memory, for each half
// of them in turn. do must have no effect until it is sure to finish. Only the
// scratch of a call for all the contexts outlives it.
func (r *run) halving(contexts []posting, share int64, do func([]posting)) {
	// A caller's function is not called twice for one context. And a batch inside another
	// with no more room leaves the halving to that, or nested retries would multiply.
	ceiling := r.ceilingFor(share)
	if len(contexts) == 1 || r.program.callsCustom || ceiling >= r.Ceiling {
		do(contexts)
		return
	}
	m := r.mark()
	err := r.attempt(ceiling, func() { do(contexts) })
	if err == nil {
		return
	}
	if !errors.Is(err, budget.ErrOverflow) && !errors.Is(err, budget.ErrMemory) {
		budget.Abort(err)
	}
	for _, half := range [...][]posting{contexts[:len(contexts)/2], contexts[len(contexts)/2:]} {
		r.release(m)
		r.halving(half, share, do)
	}
	r.release(m)
}

// attempt does something under another ceiling of memory, and returns what ended it, if anything.
func (r *run) attempt(ceiling int64, do func()) (err error) {
	outer := r.Ceiling
	r.Ceiling = ceiling
	defer func() { r.Ceiling = outer }()
	defer budget.Catch(&err)
	do()
	return nil
}

// affordable returns a count of items that may be too large for an int32, if it is not.
func (r *run) affordable(count int64) int {
	if count > math.MaxInt32 {
		budget.Abort(budget.ErrMemory)
	}
	return int(count)
}
