package exec

import (
	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
)

// identified returns the elements that some nodes refer to by ID.
func (r *run) identified(op *operator, references []posting) index.List {
	if g, ok := r.indexedIDs(op, references); ok {
		return index.Sorted(r.nodesOf(g))
	}
	found := r.postings.open()
	for start := 0; start < len(references); start += r.tuning.Batch {
		m, before := r.mark(), len(found.items)
		some := references[start:min(start+r.tuning.Batch, len(references))]
		for _, ids := range valuesOf(r, textDomain, op.Args[0].Shape.List, some, wholeText) {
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
	found, ok := r.indexedIDs(op, references.nodes)
	if !ok {
		found = r.groupByID(op, references.nodes)
	}
	return r.compose(references, found, op.Bag)
}

// groupByID returns the elements that each node refers to.
func (r *run) groupByID(op *operator, references []posting) groups {
	ids := valuesOf(r, textDomain, op.Args[0].Shape.List, references, wholeText)
	return r.collect(len(ids), func(i int, found *buffer[posting]) { r.addIdentified(found, ids[i]) })
}

// indexedIDs is groupByID, if a join index has the answer.
func (r *run) indexedIDs(op *operator, references []posting) (groups, bool) {
	list := op.Args[0].Shape.List
	if list == nil || len(references) <= r.tuning.Few {
		return groups{}, false
	}
	slot := list.Join(nil, 0)
	if r.isDue(slot, len(references)) {
		r.buildJoinIndex(list, slot, func(builder *run, all []posting) groups { return builder.groupByID(op, all) })
	}
	return r.groupsIn(slot, list, references)
}
