package snapshot

import (
	"math/bits"
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/wire"
	"github.com/xtwig/xtwig/labels"
)

// A Key names a posting list.
type Key struct {
	class class
	id    int32
}

type class uint8

const (
	byPath class = iota
	byName
	byKinds
	byPaths // several paths; the id is 0, and the catalogue knows which
)

// PathKey names the nodes on one path of the summary.
func PathKey(p summary.Path) Key { return Key{byPath, int32(p)} }

// NameKey names the nodes with one NameID.
func NameKey(name int32) Key { return Key{byName, name} }

// KindsKey names the smallest list that has every node of those kinds. They may
// not mix attributes with others.
func KindsKey(kinds Kinds) Key {
	i := slices.IndexFunc(kindLists, func(listed Kinds) bool { return kinds&^listed == 0 })
	return Key{byKinds, int32(kindLists[i])}
}

// Kinds is a set of node kinds.
type Kinds uint8

// The kinds alone, and the sets that the axes can reach.
const (
	Root       Kinds = 1 << tree.Root
	Elements   Kinds = 1 << tree.Element
	Attributes Kinds = 1 << tree.Attribute
	Texts      Kinds = 1 << tree.Text
	Comments   Kinds = 1 << tree.Comment
	ProcInsts  Kinds = 1 << tree.ProcInst
	Namespaces Kinds = 1 << tree.Namespace

	Parents  = Root | Elements
	Children = Elements | Texts | Comments | ProcInsts
)

var kindLists = []Kinds{Elements, Attributes, ProcInsts, Parents, Root | Children}

// Has reports whether k is in the set.
func (ks Kinds) Has(k tree.Kind) bool { return ks&(1<<k) != 0 }

// Count returns the length of a list without building it.
func (s *Snapshot) Count(k Key) int {
	if edited := s.edits.list(k); edited != nil {
		return edited.count
	}
	return s.base.count(k)
}

func (b *base) count(k Key) (count int) {
	o := b.summary()
	switch {
	case k.class == byPath:
		count = o.Count(summary.Path(k.id))
	case k.class == byKinds:
		for kind, n := range o.kinds {
			if Kinds(k.id).Has(tree.Kind(kind)) {
				count += n
			}
		}
	case int(k.id) < len(o.named):
		count = int(o.named[k.id].nodes)
	}
	return count
}

// List returns the nodes that a key names.
func (s *Snapshot) List(k Key) index.List {
	edited := s.edits.list(k)
	if edited == nil {
		return s.base.list(k)
	}
	return *edited.whole.get(func() index.List {
		kept := s.base.list(k).Delete(s.base.order, flatten(edited.removed))
		return kept.Insert(s.Order, flatten(edited.added))
	})
}

// Sample returns some node on a path that has nodes. It builds no list, unless
// edits have changed that path's.
func (s *Snapshot) Sample(p summary.Path) labels.NodeID {
	if s.edits.list(PathKey(p)) != nil {
		return s.List(PathKey(p)).First().Node
	}
	return s.Summary().First(p)
}

// HasList reports whether List will return at once.
func (s *Snapshot) HasList(k Key) bool {
	if edited := s.edits.list(k); edited != nil {
		return edited.whole.built()
	}
	entry := s.base.lists.find(k)
	return entry != nil && entry.indexes.Load().postings.built()
}

// flatten returns a list as one slice, which the caller must not change.
func flatten(l index.List) []index.Posting {
	if postings, ok := l.Contiguous(); ok {
		return postings
	}
	return l.AppendTo(nil)
}

func (b *base) list(k Key) index.List { return b.entry(k).indexes.Load().list() }

// newList makes the list of an entry's loaded nodes.
func (b *base) newList(e *entry) index.List {
	var nodes []labels.NodeID
	switch o := b.summary(); {
	case e.count == 0:
		return index.List{}
	case e.key.class == byPath:
		nodes = o.AppendNodes(make([]labels.NodeID, 0, e.count), summary.Path(e.key.id))
	case e.key.class == byKinds:
		nodes = b.nodesOfKinds(Kinds(e.key.id), e.count)
	case e.key.class == byPaths:
		nodes = b.nodesOn(e.paths, e.count)
	case e.count == o.Count(o.named[e.key.id].last):
		return b.list(PathKey(o.named[e.key.id].last))
	default:
		var paths []summary.Path
		for p := o.named[e.key.id].last; p != summary.Root; p = o.sameTip[p] {
			paths = append(paths, p)
		}
		nodes = b.nodesOn(paths, e.count)
	}
	postings := make([]index.Posting, len(nodes))
	for i, n := range nodes {
		postings[i] = index.Posting{Label: b.order.Of(n), Node: n}
	}
	// An inserted node is placed by the tags before it, which a damaged level would put out of order.
	for i := 1; i < len(postings) && b.tree.Memory() != nil; i++ {
		wire.Require(b.order.Level(postings[i].Label)-b.order.Level(postings[i-1].Label) <= int(nodes[i]-nodes[i-1]))
	}
	return index.New(b.order, postings, b.blockSize)
}

func (b *base) nodesOfKinds(kinds Kinds, count int) []labels.NodeID {
	nodes := make([]labels.NodeID, 0, count)
	for n := labels.NodeID(0); len(nodes) < count; n++ {
		if kinds.Has(b.tree.Kind(n)) {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// nodesOn merges the nodes of some paths: by sorting if they are few, and
// else through a bitmap of the document.
func (b *base) nodesOn(paths []summary.Path, count int) []labels.NodeID {
	o, nodes := b.summary(), make([]labels.NodeID, 0, count)
	for _, p := range paths {
		nodes = o.AppendNodes(nodes, p)
	}
	words := b.tree.Len()/64 + 1
	if count < words/16 {
		slices.Sort(nodes)
		return nodes
	}
	bitmap := make([]uint64, words)
	for _, n := range nodes {
		bitmap[n/64] |= 1 << (n % 64)
	}
	nodes = nodes[:0]
	for i, word := range bitmap {
		for ; word != 0; word &= word - 1 {
			nodes = append(nodes, labels.NodeID(i*64+bits.TrailingZeros64(word)))
		}
	}
	return nodes
}
