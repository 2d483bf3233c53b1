package exec

import (
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/labels"
)

// A Value is the value of an expression. The zero Value is an empty node-set.
type Value struct {
	kind   algebra.Type
	number float64 // a boolean is 0 or 1
	text   string
	first  Node   // of a node-set; a set of one needs nothing else
	many   *nodes // all the nodes, if there are several
}

// nodes has one of its two forms.
type nodes struct {
	ids  []labels.NodeID // a copy of a join's output, a quarter of its size
	list index.List      // an index's own list, or one with namespace nodes
}

// StringValue makes a string.
func StringValue(s string) Value { return Value{kind: algebra.String, text: s} }

// NumberValue makes a number.
func NumberValue(f float64) Value { return Value{kind: algebra.Number, number: f} }

// BooleanValue makes a boolean.
func BooleanValue(b bool) Value { return Value{kind: algebra.Boolean, number: oneIf(b)} }

// NodesValue makes a node-set of nodes in any order, leaving out zero Nodes.
func NodesValue(set ...Node) (Value, error) {
	var doc *Document
	postings := make([]posting, 0, len(set))
	for _, n := range set {
		if n.doc == nil {
			continue
		}
		if doc != nil && n.doc != doc {
			return Value{}, errors.New("its nodes are from different documents")
		}
		doc, postings = n.doc, append(postings, n.posting())
	}
	if doc == nil {
		return Value{}, nil
	}
	return doc.shared(index.Sorted(sortByLabel(doc.snapshot.Order, postings))), nil
}

// shared makes a node-set of a list that will never change.
func (d *Document) shared(l index.List) (v Value) {
	if l.Len() > 0 {
		first := l.First()
		v.first = d.NodeAt(&first)
	}
	if l.Len() > 1 {
		v.many = &nodes{list: l}
	}
	return v
}

// export makes a node-set that outlives the run.
func (r *run) export(l index.List, kinds snapshot.Kinds) Value {
	if l.Len() <= 1 || !r.owns(l) {
		return r.doc.shared(l)
	}
	postings := snapshot.Flatten(l)
	if hasNamespaces(l, kinds) {
		return r.doc.shared(index.Sorted(slices.Clone(postings)))
	}
	ids := make([]labels.NodeID, len(postings))
	for i := range ids {
		ids[i] = postings[i].Node
	}
	return Value{first: r.doc.Node(ids[0]), many: &nodes{ids: ids}}
}

// postings is the reverse of export.
func (r *run) postings(v Value) index.List {
	switch {
	case v.first.doc == nil:
		return index.List{}
	case v.many == nil:
		return r.single(v.first.posting())
	case v.many.ids == nil:
		return v.many.list
	}
	r.spend(len(v.many.ids))
	out := r.buffer()
	for _, n := range v.many.ids {
		*out = append(*out, r.posting(n))
	}
	return index.Sorted(*out)
}

// Type returns the value's type.
func (v Value) Type() algebra.Type { return v.kind }

// First returns the first node of a node-set, or the zero Node.
func (v Value) First() Node { return v.first }

// Len returns the number of nodes.
func (v Value) Len() int {
	switch {
	case v.many != nil:
		return len(v.many.ids) + v.many.list.Len()
	case v.first.doc != nil:
		return 1
	}
	return 0
}

// An Iterator gives the nodes of a value a run at a time, so that the caller's
// loop over each run is plain code. A run is in IDs or in Postings.
type Iterator struct {
	Document *Document
	IDs      []labels.NodeID
	Postings []posting

	cursor index.Cursor
}

// Iterator returns an iterator at the first run of a value with several nodes.
func (v Value) Iterator() Iterator {
	it := Iterator{Document: v.first.doc, IDs: v.many.ids}
	if run, ok := v.many.list.Contiguous(); ok {
		it.Postings = run
	} else {
		it.cursor = v.many.list.Cursor(it.Document.snapshot.Order)
		it.Next()
	}
	return it
}

// Next moves to the next run, and reports whether there is one.
func (it *Iterator) Next() bool {
	it.IDs, it.Postings = nil, it.cursor.Block()
	it.cursor.Move(len(it.Postings))
	return len(it.Postings) > 0
}

// String converts as XPath's string() does.
func (v Value) String() string {
	switch v.kind {
	case algebra.NodeSet:
		return v.first.Text()
	case algebra.Number:
		return funcs.FormatNumber(v.number)
	case algebra.Boolean:
		return strconv.FormatBool(v.number != 0)
	}
	return v.text
}

// Number converts as XPath's number() does.
func (v Value) Number() float64 {
	if v.kind == algebra.Number || v.kind == algebra.Boolean {
		return v.number
	}
	return funcs.ParseNumber(v.String())
}

// Bool converts as XPath's boolean() does.
func (v Value) Bool() bool {
	return v.first.doc != nil || v.text != "" || isTrue(v.number)
}

func isTrue(f float64) bool { return f != 0 && !math.IsNaN(f) }

func oneIf(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
