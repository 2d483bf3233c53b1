package tree

import "slices"

// A record describes an inserted node, or a loaded one that an edit has changed
// or given a new neighbour. Once its edit is over it never changes.
type record struct {
	parent, first, last, prev, next int32
	name                            int32
	flags                           flags
	origin                          origin // its store is nil if nothing of the node is written from there
	value                           *rope  // nil while the value is the origin's
	declared                        []declaration
	linesUp                         bool // a new attribute is written as the one before it is
}

// absent stands for an inserted node that has been deleted, so that a caller's
// scheme that asks about one comes to no harm.
var absent = record{parent: None, first: None, last: None, prev: None, next: None}

// An origin is a node as it was parsed.
type origin struct {
	store *store
	node  int32
}

func (o origin) value() string { return o.store.value(o.node) }

const (
	fanBits = 5
	fanOut  = 1 << fanBits
)

// An overlay is a persistent radix trie from node ids to what edits have done
// to them. A snapshot copies only the paths that its edit changes.
type overlay struct {
	top      []*branch[branch[branch[leaf]]]
	count    int          // live nodes
	loaded   int32        // the number of loaded nodes
	reserved int32        // the ids below it were taken when its edit ended
	prefixes *prefixCache // nil while the declarations are those loaded
	// dropsLines says that a deleted child of the root node takes its line with it. White space there is no node.
	dropsLines bool
}

type branch[T any] [fanOut]*T

type leaf struct {
	records          [fanOut]*record
	touched, deleted uint32 // a bit for each node; touched covers its subtree, and only loaded nodes are deleted
}

var emptyLeaf leaf

func bit(n int32) uint32 { return 1 << (uint32(n) % fanOut) }

// digit returns the index of n in a branch at the given height above the leaves.
func digit(n int32, height int) uint32 { return uint32(n) >> (height * fanBits) % fanOut }

func (b *branch[T]) child(i uint32) *T {
	if b == nil {
		return nil
	}
	return b[i]
}

func (o *overlay) trunk(n int32) *branch[branch[branch[leaf]]] {
	if i := int(n >> (4 * fanBits)); i < len(o.top) {
		return o.top[i]
	}
	return nil
}

func (o *overlay) leaf(n int32) *leaf {
	if l := o.trunk(n).child(digit(n, 3)).child(digit(n, 2)).child(digit(n, 1)); l != nil {
		return l
	}
	return &emptyLeaf
}

// The next four are kept out of line so that their callers in Tree are inlined.

//go:noinline
func (o *overlay) record(n int32) *record {
	if r := o.leaf(n).records[digit(n, 0)]; r != nil || n < o.loaded {
		return r
	}
	return &absent
}

//go:noinline
func (o *overlay) kind(n int32) Kind { return Kind(o.record(n).flags & kindMask) }

//go:noinline
func (o *overlay) parent(n int32) int32 { return o.record(n).parent }

//go:noinline
func (o *overlay) untouched(n int32) bool {
	l := o.leaf(n)
	return n < o.loaded && (l.touched|l.deleted)&bit(n) == 0
}

// fork returns an overlay to edit, which shares all of o's branches.
func (o *overlay) fork() *overlay {
	fork := *o
	fork.top = slices.Clone(o.top)
	return &fork
}

// ownLeaf returns n's leaf for writing. It first copies whatever on the path is
// still shared with base, from which o was forked.
func (o *overlay) ownLeaf(n int32, base *overlay) *leaf { return own(o.leafSlot(n, base)) }

func (o *overlay) leafSlot(n int32, base *overlay) (slot **leaf, shared *leaf) {
	i := int(n >> (4 * fanBits))
	for len(o.top) <= i {
		o.top = append(o.top, nil)
	}
	shared3 := base.trunk(n)
	shared2 := shared3.child(digit(n, 3))
	shared1 := shared2.child(digit(n, 2))
	own3 := own(&o.top[i], shared3)
	own2 := own(&own3[digit(n, 3)], shared2)
	own1 := own(&own2[digit(n, 2)], shared1)
	return &own1[digit(n, 1)], shared1.child(digit(n, 1))
}

// drop deletes n and its record, which may be all that holds a fragment. An
// inserted node leaves no trace, so a chain of edits takes no more than its live nodes.
func (o *overlay) drop(n int32, base *overlay) {
	l := o.ownLeaf(n, base)
	l.records[digit(n, 0)] = nil
	if n < o.loaded {
		l.deleted |= bit(n)
		return
	}
	l.touched &^= bit(n)
	slot3 := &o.top[n>>(4*fanBits)]
	slot2 := &(*slot3)[digit(n, 3)]
	slot1 := &(*slot2)[digit(n, 2)]
	_ = prune(&(*slot1)[digit(n, 1)]) && prune(slot1) && prune(slot2) && prune(slot3)
}

// prune clears *slot if that is empty, and reports whether it was.
func prune[T comparable](slot **T) bool {
	var empty T
	if **slot == empty {
		*slot = nil
	}
	return *slot == nil
}

// own makes sure that *slot exists and is not shared.
func own[T any](slot **T, shared *T) *T {
	switch *slot {
	case nil:
		*slot = new(T)
	case shared:
		*slot = new(*shared)
	}
	return *slot
}
