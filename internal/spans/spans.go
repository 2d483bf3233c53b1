// Package spans lets a store keep the labels that the scheme span gave to inserted nodes, which spares
// it replaying each edit. Through it, package labels need export nothing for that.
package spans

import "iter"

// A Label is that of an inserted node.
type Label struct {
	Gap        uint32 // the number of loaded tags before it
	Level      int32
	Start, End string // the rest of its tags' codes
}

// Access is the way in. Its parameters are the types of package labels, which imports this one.
type Access[Labelling, Tree any] struct {
	// Of returns the label of an inserted node in one of span's labellings.
	Of func(l Labelling, n int32) Label
	// Restore returns span's labelling of an edited tree, given the labels of its inserted nodes.
	Restore func(t Tree, inserted iter.Seq2[int32, Label]) Labelling
}

var access any

// Offer is for package labels to call, once.
func Offer[Labelling, Tree any](a Access[Labelling, Tree]) { access = a }

// Take returns what was offered.
func Take[Labelling, Tree any]() Access[Labelling, Tree] { return access.(Access[Labelling, Tree]) }
