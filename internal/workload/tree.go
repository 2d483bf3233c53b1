// Package workload has a plain mutable tree, and the patterns of insertion that
// labelling schemes are checked and compared under.
package workload

import (
	"math/rand/v2"
	"slices"
)

const none = -1

// A Tree is a labels.Tree that is edited in place. So an edit spoils every older
// labelling of it: to keep one, edit a [Tree.Clone].
type Tree struct {
	nodes   []node
	extents []extent // of the loaded nodes
}

type node struct{ parent, first, last, prev, next, name int32 }

type extent struct{ last, level int32 }

// A Change says what an edit did. It converts to labels.Change.
type Change struct{ Deleted, Inserted, Renamed []int32 }

// A Shape lists the levels of a forest's nodes in preorder, from 0.
type Shape []int32

// Star returns the shape of a node with so many leaves for children.
func Star(leaves int) Shape { return append(Shape{0}, slices.Repeat(Shape{1}, leaves)...) }

// Chain returns the shape of n nodes, each the only child of the one before.
func Chain(n int) Shape {
	shape := make(Shape, n)
	for i := range shape {
		shape[i] = int32(i)
	}
	return shape
}

// Random returns the shape of one tree of n nodes, at most depth below its root.
func Random(rng *rand.Rand, n int, depth int32) Shape {
	shape := make(Shape, n)
	for i := 1; i < n; i++ {
		shape[i] = min(max(shape[i-1]+1-rng.Int32N(3), 1), depth)
	}
	return shape
}

// New returns a loaded tree of the given shape, whose names are all 0.
func New(shape Shape) *Tree {
	t := &Tree{nodes: make([]node, 0, len(shape)), extents: make([]extent, len(shape))}
	t.Insert(none, none, shape)
	for n := int32(len(shape)) - 1; n >= 0; n-- {
		t.extents[n] = extent{n, shape[n]}
		if last := t.nodes[n].last; last != none {
			t.extents[n].last = t.extents[last].last
		}
	}
	return t
}

// A Source is a labels.Tree.
type Source interface {
	FirstChild(n int32) int32
	NextSibling(n int32) int32
	NameID(n int32) int32
}

// Copy returns the subtree of root as a loaded tree of its own, without the
// subtrees of the nodes that keep rejects; nil keeps all. It also gives the id
// that each node has in src.
func Copy(src Source, root int32, keep func(n int32) bool) (t *Tree, origins []int32) {
	var shape Shape
	var visit func(n, level int32)
	visit = func(n, level int32) {
		shape, origins = append(shape, level), append(origins, n)
		for c := src.FirstChild(n); c != none; c = src.NextSibling(c) {
			if keep == nil || keep(c) {
				visit(c, level+1)
			}
		}
	}
	visit(root, 0)
	t = New(shape)
	for n, origin := range origins {
		t.nodes[n].name = src.NameID(origin)
	}
	return t, origins
}

// Clone returns a copy that can be edited without changing t.
func (t *Tree) Clone() *Tree { return &Tree{slices.Clone(t.nodes), t.extents} }

// These methods make a labels.Tree. A deleted node keeps its Parent.

func (t *Tree) Len() int                           { return len(t.extents) }
func (t *Tree) Extent(n int32) (last, level int32) { return t.extents[n].last, t.extents[n].level }
func (t *Tree) Parent(n int32) int32               { return t.nodes[n].parent }
func (t *Tree) FirstChild(n int32) int32           { return t.nodes[n].first }
func (t *Tree) LastChild(n int32) int32            { return t.nodes[n].last }
func (t *Tree) NextSibling(n int32) int32          { return t.nodes[n].next }
func (t *Tree) PrevSibling(n int32) int32          { return t.nodes[n].prev }
func (t *Tree) NameID(n int32) int32               { return t.nodes[n].name }

// Children returns the children of n.
func (t *Tree) Children(n int32) (children []int32) {
	for c := t.FirstChild(n); c != none; c = t.NextSibling(c) {
		children = append(children, c)
	}
	return children
}

// Subtree returns n and its descendants in document order.
func (t *Tree) Subtree(n int32) []int32 { return t.appendSubtree(nil, n) }

func (t *Tree) appendSubtree(nodes []int32, n int32) []int32 {
	nodes = append(nodes, n)
	for c := t.FirstChild(n); c != none; c = t.NextSibling(c) {
		nodes = t.appendSubtree(nodes, c)
	}
	return nodes
}

// Insert puts a forest under parent, after its child left or first if that is -1.
// Each new node is named as the sibling beside it, or failing one as its parent.
func (t *Tree) Insert(parent, left int32, shape Shape) Change {
	inserted := make([]int32, len(shape))
	open := []int32{parent, left} // the latest node of each level, from the parent's
	for i, level := range shape {
		inserted[i] = t.link(open[level], open[level+1])
		open = append(open[:level+1], inserted[i], none)
	}
	return Change{Inserted: inserted}
}

func (t *Tree) link(parent, left int32) int32 {
	n := int32(len(t.nodes))
	t.nodes = append(t.nodes, node{parent: parent, first: none, last: none, prev: none, next: none})
	if parent == none {
		return n
	}
	right := t.FirstChild(parent)
	if left != none {
		right = t.NextSibling(left)
	}
	t.join(parent, left, n)
	t.join(parent, n, right)
	for _, model := range [...]int32{parent, right, left} {
		if model != none {
			t.nodes[n].name = t.NameID(model)
		}
	}
	return n
}

// join makes two children of parent adjacent; either may be absent.
func (t *Tree) join(parent, left, right int32) {
	if left == none {
		t.nodes[parent].first = right
	} else {
		t.nodes[left].next = right
	}
	if right == none {
		t.nodes[parent].last = left
	} else {
		t.nodes[right].prev = left
	}
}

// Delete removes the subtree of n, which is not the root.
func (t *Tree) Delete(n int32) Change {
	t.join(t.Parent(n), t.PrevSibling(n), t.NextSibling(n))
	return Change{Deleted: t.Subtree(n)}
}

// Rename gives n another name.
func (t *Tree) Rename(n, name int32) Change {
	t.nodes[n].name = name
	return Change{Renamed: []int32{n}}
}

// SkipIDs leaves n ids unused, as edits to other snapshots of a document do.
func (t *Tree) SkipIDs(n int) { t.nodes = append(t.nodes, make([]node, n)...) }
