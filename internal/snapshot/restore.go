package snapshot

import (
	"iter"
	"slices"
	"sync"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
)

// Advance returns the snapshot for a later tree, as if one edit had made that.
func (s *Snapshot) Advance(t *tree.Tree) (Snapshot, error) {
	next, _, err := (&Batch{from: s, current: t, changes: tree.Difference(s.Tree, t)}).Commit()
	return next, err
}

// Restore is Advance for an unedited snapshot and a tree whose labels are known. The change's
// nodes are in document order. It leaves the new values to be filed when they are looked for.
func (s *Snapshot) Restore(t *tree.Tree, order *labels.Labelling, change tree.Change) Snapshot {
	next := Snapshot{Tree: t, Order: order, base: s.base, edits: s.edits.clone()}
	next.edits.backlog = &backlog{tree: t, change: change, added: next.updateLists(s, change)}
	return next
}

// A backlog has the values that a store's edits have changed. It is of one snapshot, so for a later one it may give too much.
type backlog struct {
	tree   *tree.Tree
	change tree.Change
	added  map[Key][]index.Posting

	leaves, elements lazy[map[int32][]labels.NodeID] // by name, what added may lack
	byName           sync.Map                        // of a *lazy[nodesByHash]
}

// nodesByHash is a chained hash table in two arrays, which is built several times faster than a map of slices.
type nodesByHash struct {
	heads   []int32 // 1 + an index in entries, or 0
	entries []hashedNode
}

type hashedNode struct {
	hash uint64
	node labels.NodeID
	next int32 // as in heads
}

func newNodesByHash(t *tree.Tree, nodes []labels.NodeID) nodesByHash {
	x := nodesByHash{make([]int32, len(nodes)+1), make([]hashedNode, 0, len(nodes))}
	for _, n := range slices.Backward(nodes) {
		for hash := range hashesOf(t, n) {
			head := &x.heads[hash%uint64(len(x.heads))]
			x.entries = append(x.entries, hashedNode{hash, n, *head})
			*head = int32(len(x.entries))
		}
	}
	return x
}

func (x *nodesByHash) find(hash uint64) (nodes []labels.NodeID) {
	for i := x.heads[hash%uint64(len(x.heads))]; i != 0; i = x.entries[i-1].next {
		if e := x.entries[i-1]; e.hash == hash {
			nodes = append(nodes, e.node)
		}
	}
	return nodes
}

// others returns the nodes of a name whose values have changed, though they may not be new.
func (b *backlog) others(name int32) []labels.NodeID {
	groups, nodes := &b.leaves, slices.Values(b.change.Revalued)
	if b.tree.Name(name).Kind <= tree.Element {
		groups, nodes = &b.elements, revalued(b.tree.Loaded(), b.tree, b.change)
	}
	return (*groups.get(func() map[int32][]labels.NodeID {
		byName := map[int32][]labels.NodeID{}
		for n := range nodes {
			if b.tree.Has(n) {
				byName[b.tree.NameID(n)] = append(byName[b.tree.NameID(n)], n)
			}
		}
		return byName
	}))[name]
}

// find returns the nodes that have a name and a hash.
func (b *backlog) find(hash uint64, name int32) []labels.NodeID {
	known, ok := b.byName.Load(name)
	if !ok {
		known, _ = b.byName.LoadOrStore(name, new(lazy[nodesByHash]))
	}
	return known.(*lazy[nodesByHash]).get(func() nodesByHash {
		nodes := slices.Clone(b.others(name))
		for _, p := range b.added[NameKey(name)] {
			nodes = append(nodes, p.Node)
		}
		slices.Sort(nodes)
		return newNodesByHash(b.tree, slices.Compact(nodes))
	}).find(hash)
}

// valued yields the edited nodes that may have a hash, of those with a name or anyName.
func (s *Snapshot) valued(hash uint64, name int32) iter.Seq[labels.NodeID] {
	return func(yield func(labels.NodeID) bool) {
		for n := range filed(s.edits.values, hash, name) {
			if !yield(n) {
				return
			}
		}
		first, last := name, name
		if name == anyName {
			first, last = 0, int32(s.Tree.NameCount()-1)
		}
		for name := first; name <= last && s.edits.backlog != nil; name++ {
			for _, n := range s.edits.backlog.find(hash, name) {
				if s.Tree.Has(n) && !yield(n) {
					return
				}
			}
		}
	}
}
