package xtwig

import (
	"iter"

	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/plan"
)

// A Value is the result of an expression. The zero Value is an empty node-set.
type Value struct{ value xdm.Value }

// A ValueKind is one of XPath's four types.
type ValueKind uint8

// The kinds of value.
const (
	NodeSetValue ValueKind = iota
	StringValue
	NumberValue
	BooleanValue
)

// String returns XPath's name for the type.
func (k ValueKind) String() string {
	if k > BooleanValue {
		return "invalid"
	}
	return plan.Type(k).String()
}

// Kind returns v's type.
func (v Value) Kind() ValueKind { return ValueKind(v.value.Type()) }

// Nodes yields the nodes of a node-set in document order. Other kinds have none.
func (v Value) Nodes() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		if v.value.Len() < 2 {
			if n, ok := v.First(); ok {
				yield(n)
			}
			return
		}
		for it, more := v.value.Iterator(), true; more; more = it.Next() {
			doc := it.Document
			for _, id := range it.IDs {
				if !yield(Node{doc.Node(id)}) {
					return
				}
			}
			for i := range it.Postings {
				if !yield(Node{doc.NodeAt(&it.Postings[i])}) {
					return
				}
			}
		}
	}
}

// First returns the first node of a node-set, and whether there is one.
func (v Value) First() (Node, bool) {
	n := Node{v.value.First()}
	return n, n != Node{}
}

// Len returns the number of nodes that Nodes yields.
func (v Value) Len() int { return v.value.Len() }

// String converts as XPath's string() does: a node-set gives its first node's text.
func (v Value) String() string { return v.value.String() }

// Number converts as XPath's number() does.
func (v Value) Number() float64 { return v.value.Number() }

// Bool converts as XPath's boolean() does.
func (v Value) Bool() bool { return v.value.Bool() }
