package exec

import (
	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
)

// identified returns the elements that some nodes refer to by ID.
func (r *run) identified(op *operator, references []posting) index.List {
	found := r.postings.open()
	for start := 0; start < len(references); start += r.tuning.Batch {
		m, before := r.mark(), len(found.items)
		some := references[start:min(start+r.tuning.Batch, len(references))]
		for _, ids := range valuesOf(r, textDomain, op.Args[0].Shape.List, some, whole) {
			r.addIdentified(found, ids)
		}
		r.release(m)
		r.Charge(2 * bytesOf[posting](len(found.items)-before))
	}
	return r.ordered(found.items)
}

func (r *run) addIdentified(found *buffer[posting], ids string) {
	if s := r.snapshot; !s.HasIDs() {
		r.build(r.tree.Len(), func() { s.WithID("") })
	}
	r.using(byIDIndex)
	for id := range funcs.Tokens(ids) {
		r.Spend(16)
		if p, ok := r.snapshot.WithID(id); ok {
			found.add(r, p)
		}
	}
}

func (r *run) identifiedGroups(op *operator, b batch) groups {
	arg := op.Args[0]
	if arg.Type() != algebra.NodeSet {
		ids := r.vector(arg, b).Texts
		found := r.collect(len(ids), func(i int, found *buffer[posting]) { r.addIdentified(found, ids[i]) })
		if len(ids) < b.size {
			return r.scatterGroups(found, r.ints.filled(r, b.size, 0))
		}
		return found
	}
	references := r.covered(r.groups(arg, b))
	ids := valuesOf(r, textDomain, arg.Shape.List, references.nodes, whole)
	return r.compose(references, r.collect(len(ids), func(i int, found *buffer[posting]) { r.addIdentified(found, ids[i]) }), op.Bag)
}

// lca needs only each group's first node and its last: the others lie between them.
func (r *run) lca(g groups) groups {
	return r.collect(len(g.lo), func(i int, out *buffer[posting]) {
		switch r.Spend(stepCost); g.size(i) {
		case 0:
		case 1:
			out.add(r, g.node(g.lo[i]))
		default:
			first := g.node(g.lo[i]).Label
			common := r.order.LCA(first, g.node(g.hi[i]-1).Label)
			r.Spend(r.order.Level(first) - r.order.Level(common))
			out.add(r, posting{Label: common, Node: r.order.Node(common)})
		}
	})
}

// unique keeps the first node of each group with each string-value.
func (r *run) unique(op *operator, b batch) groups {
	g := r.covered(r.sorted(r.groups(op.Args[0], b)))
	kinds, numbered := r.ints.take(r, len(g.nodes)), map[string]int32{}
	for row, text := range valuesOf(r, textDomain, op.Args[0].Shape.List, g.nodes, whole) {
		r.Spend(16)
		r.Read(len(text))
		kind, seen := numbered[text]
		if !seen {
			r.Charge(bytesPerEntry)
			kind, numbered[text] = int32(len(numbered)), int32(len(numbered))
		}
		kinds[row] = kind
	}
	seenIn, out := r.ints.filled(r, len(numbered), -1), r.newGroups(g.nodes, b.size, g.total())
	for i := range b.size {
		start := len(out.rows)
		for place := g.lo[i]; place < g.hi[i]; place++ {
			if row := g.row(place); seenIn[kinds[row]] != int32(i) {
				seenIn[kinds[row]], out.rows = int32(i), append(out.rows, row)
			}
		}
		r.Spend(g.size(i))
		r.endGroup(&out, i, start)
	}
	return out
}

// closure applies its step to each wave of new nodes as a set, until none is new.
func (r *run) closure(op *operator, wave index.List) index.List {
	found, seen := r.postings.open(), map[posting]bool{}
	for wave.Len() > 0 {
		m, before := r.mark(), len(found.items)
		for _, p := range r.slice(r.closureStep(op, r.slice(wave))) {
			if r.Spend(16); !seen[p] {
				seen[p] = true
				found.add(r, p)
			}
		}
		r.release(m)
		r.Charge(int64(len(found.items)-before) * bytesPerEntry)
		wave = index.Sorted(found.items[before:])
	}
	return r.ordered(found.items)
}

type closureKey struct {
	op   *operator
	from posting
}

func (r *run) closureStep(op *operator, wave []posting) index.List {
	if !op.Memoize {
		return r.nodes(op.Args[1], batch{size: len(wave), nodes: wave}, 0)
	}
	if r.closures == nil {
		r.closures = map[closureKey][]posting{}
	}
	return index.Sorted(r.collect(1, func(_ int, reached *buffer[posting]) {
		for i, p := range wave {
			own, known := r.closures[closureKey{op, p}]
			if !known {
				m := r.mark()
				own = r.nodes(op.Args[1], batch{size: 1, nodes: wave[i : i+1]}, 0).AppendTo(nil)
				r.release(m)
				r.Keep(bytesPerEntry + bytesOf[posting](len(own)))
				r.closures[closureKey{op, p}] = own
			}
			r.Spend(len(own))
			reached.add(r, own...)
		}
	}).nodes)
}

func (r *run) closureGroups(op *operator, b batch) groups {
	starts := r.sorted(r.groups(op.Args[0], b))
	return r.collect(b.size, func(i int, reached *buffer[posting]) {
		reached.add(r, r.slice(r.closure(op, r.listOf(&starts, i)))...)
	})
}

// listOf returns the nodes of one ordered group.
func (r *run) listOf(g *groups, i int) index.List {
	if g.rows == nil {
		return index.Sorted(g.nodes[g.lo[i]:g.hi[i]])
	}
	return index.Sorted(pick(r, &r.postings, g.nodes, g.rows[g.lo[i]:g.hi[i]]))
}
