package xdm

import (
	"errors"
	"slices"
	"strconv"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/labels"
)

// A Value is the value of an expression. The zero Value is an empty node-set.
type Value struct {
	kind   funcs.Type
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
func StringValue(s string) Value { return Value{kind: funcs.String, text: s} }

// NumberValue makes a number.
func NumberValue(f float64) Value { return Value{kind: funcs.Number, number: f} }

// BooleanValue makes a boolean.
func BooleanValue(b bool) Value { return Value{kind: funcs.Boolean, number: funcs.OneIf(b)} }

// NodesValue makes a node-set of nodes in any order, leaving out zero Nodes.
func NodesValue(set ...Node) (_ Value, err error) {
	i := slices.IndexFunc(set, func(n Node) bool { return n.doc != nil })
	if i < 0 {
		return Value{}, nil
	}
	doc := set[i].doc
	defer set[i].Memory().Guard().Catch(&err)
	postings := make([]index.Posting, 0, len(set))
	for _, n := range set {
		if n.doc == nil {
			continue
		}
		if n.doc != doc {
			return Value{}, errors.New("its nodes are from different documents")
		}
		postings = append(postings, n.Posting())
	}
	slices.SortFunc(postings, func(a, b index.Posting) int { return ComparePostings(doc.snapshot.Order, a, b) })
	return doc.ValueOfList(index.Sorted(slices.Compact(postings))), nil
}

// ValueOfList makes a node-set of a list that will never change.
func (d *Document) ValueOfList(l index.List) (v Value) {
	if l.Len() > 0 {
		first := l.First()
		v.first = d.NodeAt(&first)
	}
	if l.Len() > 1 {
		v.many = &nodes{list: l}
	}
	return v
}

// ValueOfIDs makes a node-set of nodes in document order. The slice must never change.
func (d *Document) ValueOfIDs(ids []labels.NodeID) (v Value) {
	if len(ids) > 0 {
		v.first = d.Node(ids[0])
	}
	if len(ids) > 1 {
		v.many = &nodes{ids: ids}
	}
	return v
}

// Own returns a value of d with a string that outlasts any mapping of d.
func (d *Document) Own(v Value) Value {
	v.text = d.Tree().Memory().Own(v.text)
	return v
}

// Value returns the node-set of n alone.
func (n Node) Value() Value { return Value{first: n} }

// Several returns the nodes of a value that has more than one, in one of two forms.
func (v Value) Several() ([]labels.NodeID, index.List) { return v.many.ids, v.many.list }

// Type returns the value's type.
func (v Value) Type() funcs.Type { return v.kind }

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
	Postings []index.Posting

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
	case funcs.NodeSet:
		return v.first.Text()
	case funcs.Number:
		return funcs.FormatNumber(v.number)
	case funcs.Boolean:
		return strconv.FormatBool(v.number != 0)
	}
	return v.text
}

// Number converts as XPath's number() does.
func (v Value) Number() float64 {
	if v.kind == funcs.Number || v.kind == funcs.Boolean {
		return v.number
	}
	return funcs.ParseNumber(v.String())
}

// Bool converts as XPath's boolean() does.
func (v Value) Bool() bool {
	return v.first.doc != nil || v.text != "" || funcs.IsTrue(v.number)
}

// Nodes yields the nodes of a node-set in document order.
func (v Value) Nodes(yield func(Node) bool) {
	if v.many == nil {
		_ = v.first.doc == nil || yield(v.first)
		return
	}
	for it, more := v.Iterator(), true; more; more = it.Next() {
		for _, id := range it.IDs {
			if !yield(it.Document.Node(id)) {
				return
			}
		}
		for i := range it.Postings {
			if !yield(it.Document.NodeAt(&it.Postings[i])) {
				return
			}
		}
	}
}
