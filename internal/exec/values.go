package exec

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/labels"
)

// This file turns what lies in a run's scratch into values that outlive it, and back.

// value returns an operator's for one context.
func (r *run) value(op *operator, b batch) xdm.Value {
	if op.Type() != algebra.NodeSet {
		return r.scalar(r.vector(op, b), 0)
	}
	l := r.nodes(op, b, 0)
	if l.Len() <= 1 || !r.isScratch(l) {
		return r.doc.ValueOfList(l)
	}
	nodes := r.flatten(l)
	if r.hasNamespaces(l, op.Shape.Kinds) {
		return r.doc.ValueOfList(index.Sorted(slices.Clone(nodes)))
	}
	return r.doc.ValueOfIDs(idsOf(nodes))
}

func idsOf(nodes []posting) []labels.NodeID {
	ids := make([]labels.NodeID, len(nodes))
	for i := range nodes {
		ids[i] = nodes[i].Node
	}
	return ids
}

func (r *run) scalar(v funcs.Vector, i int) xdm.Value {
	switch {
	case v.Texts != nil:
		return xdm.StringValue(r.Lasting(v.Texts[i&funcs.Mask(v.Texts)]))
	case v.Numbers != nil:
		return xdm.NumberValue(v.Numbers[i&funcs.Mask(v.Numbers)])
	}
	return xdm.BooleanValue(v.Booleans[i&funcs.Mask(v.Booleans)])
}

// values returns an operator's for each context. Sets that overlap share their nodes.
func (r *run) values(op *operator, b batch) []xdm.Value {
	r.Charge(bytesOf[xdm.Value](b.size))
	r.Spend(8 * b.size)
	values := make([]xdm.Value, b.size)
	if op.Type() != algebra.NodeSet {
		v := r.vector(op, b)
		for i := range values {
			if i > 0 && v.Texts != nil && r.sameString(v.Texts, i) {
				values[i] = values[i-1]
			} else {
				values[i] = r.scalar(v, i)
			}
		}
		return values
	}
	g := r.covered(r.sorted(r.groups(op, b)))
	arranged := g.nodes
	if g.rows != nil {
		arranged = pick(r, &r.postings, g.nodes, g.rows)
	}
	var ids []labels.NodeID
	if r.hasNamespaces(index.Sorted(g.nodes), op.Shape.Kinds) {
		arranged = slices.Clone(arranged)
	} else {
		ids = idsOf(arranged)
	}
	for i, lo := range g.lo {
		if ids != nil {
			values[i] = r.doc.ValueOfIDs(ids[lo:g.hi[i]])
		} else {
			values[i] = r.doc.ValueOfList(index.Sorted(arranged[lo:g.hi[i]]))
		}
	}
	return values
}

// sameString reports whether a context has the text of the one before, which need not
// then be copied again.
func (r *run) sameString(texts []string, i int) bool {
	if len(texts) == 1 {
		return true
	}
	if !r.IsScratch(texts[i]) {
		return false
	}
	if texts[i] == texts[i-1] {
		return true
	}
	r.Charge(int64(len(texts[i])))
	return false
}

// imported returns the nodes of a value from outside.
func (r *run) imported(v xdm.Value) index.List {
	if v.Len() == 0 {
		return index.List{}
	}
	if v.Len() == 1 {
		p := v.First().Posting()
		r.noteNamespace(p)
		return r.single(p)
	}
	ids, l := v.Several()
	r.Spend(v.Len())
	if ids == nil {
		if nodes, _ := l.Contiguous(); slices.ContainsFunc(nodes, xdm.IsNamespace) {
			r.sawNamespaces.Store(true)
		}
		return l
	}
	nodes := r.postings.take(r, len(ids))
	for i, n := range ids {
		nodes[i] = r.posting(n)
	}
	return index.Sorted(nodes)
}
