package snapshot

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
)

// ValueTables are a store's index of the attributes and the text nodes on each path. They stand in for
// the value indexes and the ID index, which would have to be built. They leave out blank texts, as half of all are.
type ValueTables interface {
	// Find appends some loaded nodes of a path, among which are all that have a value.
	Find(nodes []labels.NodeID, p summary.Path, v Value) []labels.NodeID
}

// A Value is a text that is not blank, or else a number.
type Value struct {
	Text   string
	Number float64
}

func (v Value) isOf(text string) bool {
	if v.Text != "" {
		return text == v.Text
	}
	return funcs.ParseNumber(text) == v.Number
}

// UseTables may be called only before the snapshot is shared.
func (s *Snapshot) UseTables(tables ValueTables) { s.base.tables = tables }

// tabledPaths say where the tables have the values of a list's nodes.
type tabledPaths struct {
	isUsable bool
	leaves   []summary.Path // its own
	texts    []summary.Path // of the text in its elements
	others   []summary.Path // of the other children of those, which make them compound
	compound *lazy[[]index.Posting]
}

func (x *indexes) tabledPaths() *tabledPaths {
	return x.tabled.get(func() (paths tabledPaths) {
		b, e := x.base, x.entry
		o, others := b.summary(), 0
		entries := o.Loaded()
		has := func(p summary.Path) bool {
			switch e.key.class {
			case byPath:
				return p == summary.Path(e.key.id)
			case byName:
				return entries[p].Name == e.key.id
			case byKinds:
				return Kinds(e.key.id).Has(b.tree.Name(entries[p].Name).Kind)
			}
			_, found := slices.BinarySearch(e.paths, p)
			return found
		}
		for i, entry := range entries {
			p, kind := summary.Path(i), b.tree.Name(entry.Name).Kind
			if has(p) && (kind == tree.Attribute || kind == tree.Text) {
				paths.leaves = append(paths.leaves, p)
			} else if has(p) && kind != tree.Element {
				return paths
			}
			if isChild := kind != tree.Attribute && has(entry.Parent); isChild && kind == tree.Text {
				paths.texts = append(paths.texts, p)
			} else if isChild {
				paths.others, others = append(paths.others, p), others+o.Count(p)
			}
		}
		paths.isUsable, paths.compound = others <= e.count/2, new(lazy[[]index.Posting])
		return paths
	})
}

// usesTables reports whether a lookup is to use the tables. An index that has been built is quicker.
func (x *indexes) usesTables(numbers bool) bool {
	isBuilt := x.byText.built()
	if numbers {
		isBuilt = x.byNumber.built()
	}
	return x.base.tables != nil && !isBuilt && x.tabledPaths().isUsable
}

func (x *indexes) findInTables(v Value) Matches {
	b, paths := x.base, x.tabledPaths()
	var nodes []labels.NodeID
	for _, p := range paths.leaves {
		nodes = b.tables.Find(nodes, p, v)
	}
	leaves := len(nodes)
	for _, p := range paths.texts {
		nodes = b.tables.Find(nodes, p, v)
	}
	for i, n := range nodes[leaves:] {
		nodes[leaves+i] = b.tree.Parent(n)
	}
	nodes = slices.DeleteFunc(nodes, func(n labels.NodeID) bool {
		text, isSimple := b.tree.SimpleText(n)
		return !isSimple || !v.isOf(text)
	})
	return Matches{b.postings(nodes), *paths.compound.get(func() []index.Posting {
		var children []labels.NodeID
		for _, p := range paths.others {
			children = b.summary().AppendNodes(children, p)
		}
		for i, n := range children {
			children[i] = b.tree.Parent(n)
		}
		return b.postings(children)
	})}
}

// postings makes a list of loaded nodes in any order.
func (b *base) postings(nodes []labels.NodeID) []index.Posting {
	slices.Sort(nodes)
	nodes = slices.Compact(nodes)
	postings := make([]index.Posting, len(nodes))
	for i, n := range nodes {
		postings[i] = index.Posting{Label: b.order.Of(n), Node: n}
	}
	return postings
}

// findIDInTables returns the first loaded attribute that has an ID.
func (b *base) findIDInTables(id string) (first identified, found bool) {
	o := b.summary()
	for _, name := range b.tree.IDNames() {
		if int(name) >= len(o.named) {
			continue
		}
		for p := o.named[name].last; p != summary.Root; p = o.sameTip[p] {
			for _, n := range b.tables.Find(make([]labels.NodeID, 0, 16), p, Value{Text: id}) {
				if (!found || n < first.attribute) && b.tree.IsID(n) && b.tree.Text(n) == id {
					element := b.tree.Parent(n)
					first, found = identified{index.Posting{Label: b.order.Of(element), Node: element}, n}, true
				}
			}
		}
	}
	return first, found
}
