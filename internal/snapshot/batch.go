package snapshot

import (
	"slices"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
)

// A Batch gathers the changes of one edit, so that the scheme and the indexes see
// only their net effect, once. Otherwise a static scheme would relabel for each
// change, and renaming nested elements would refile each subtree over and over.
type Batch struct {
	from    *Snapshot
	current *tree.Tree
	changes tree.Change // all of them, in no order
}

// Begin starts a batch of changes to s.
func (s *Snapshot) Begin() *Batch { return &Batch{from: s, current: s.Tree} }

// Tree returns the tree with the changes so far.
func (b *Batch) Tree() *tree.Tree { return b.current }

// Add takes the outcome of a change to Tree, and returns its error.
func (b *Batch) Add(t *tree.Tree, c tree.Change, err error) error {
	if err != nil {
		return err
	}
	all := &b.changes
	b.current, all.Seams = t, append(all.Seams, c.Seams...)
	all.Deleted, all.Inserted = append(all.Deleted, c.Deleted...), append(all.Inserted, c.Inserted...)
	all.Renamed, all.Revalued = append(all.Renamed, c.Renamed...), append(all.Revalued, c.Revalued...)
	return nil
}

// Finish merges neighbouring text, and returns the tree with all the changes. It leaves labels and indexes to Commit.
func (b *Batch) Finish() (*tree.Tree, error) {
	err := b.Add(b.current.MergeText(b.changes.Seams))
	b.changes.Seams = nil
	return b.current, err
}

// Cost returns about how many nodes Commit would file anew.
func (b *Batch) Cost() int {
	cost, loaded := len(b.changes.Deleted)+len(b.changes.Inserted)+len(b.changes.Revalued), b.current.Loaded()
	for _, n := range b.changes.Renamed {
		if cost++; int(n) < loaded.Len() {
			last, _ := loaded.Extent(n)
			cost += int(last - n)
		}
	}
	return cost
}

// Commit is Finish, and returns the snapshot.
func (b *Batch) Commit() (Snapshot, labels.Report, error) {
	if _, err := b.Finish(); err != nil {
		return Snapshot{}, labels.Report{}, err
	}
	old, now, all := b.from.Tree, b.current, &b.changes
	survives := func(n labels.NodeID) bool { return old.Has(n) && now.Has(n) }
	net := tree.Change{
		Deleted:  b.from.sorted(those(all.Deleted, old.Has)),
		Inserted: b.inOrder(those(all.Inserted, now.Has)),
		Renamed:  those(all.Renamed, func(n labels.NodeID) bool { return survives(n) && old.NameID(n) != now.NameID(n) }),
		Revalued: those(all.Revalued, survives),
	}
	return b.from.apply(now, net)
}

// those returns the nodes that pass a test, once each.
func those(nodes []labels.NodeID, test func(labels.NodeID) bool) []labels.NodeID {
	nodes = slices.DeleteFunc(nodes, func(n labels.NodeID) bool { return !test(n) })
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// sorted puts nodes in document order.
func (s *Snapshot) sorted(nodes []labels.NodeID) []labels.NodeID {
	slices.SortFunc(nodes, func(a, b labels.NodeID) int { return s.Order.Compare(s.Order.Of(a), s.Order.Of(b)) })
	return nodes
}

// A gap holds a run of new siblings. They have no labels yet, so its place is
// told by an old node: just inside that node's start, or just after its end.
type gap struct {
	first    labels.NodeID
	beside   labels.Label
	afterEnd bool
}

// inOrder puts all the inserted nodes in document order.
func (b *Batch) inOrder(inserted []labels.NodeID) []labels.NodeID {
	old, now, order := b.from.Tree, b.current, b.from.Order
	var gaps []gap
	for _, n := range inserted {
		if left := now.PrevSibling(n); left != labels.None && old.Has(left) {
			gaps = append(gaps, gap{n, order.Of(left), true})
		} else if left == labels.None && old.Has(now.Parent(n)) {
			gaps = append(gaps, gap{n, order.Of(now.Parent(n)), false})
		}
	}
	slices.SortFunc(gaps, func(g, h gap) int {
		switch {
		case g.afterEnd && (order.IsAncestor(g.beside, h.beside) || g.beside == h.beside && !h.afterEnd):
			return +1
		case h.afterEnd && (order.IsAncestor(h.beside, g.beside) || g.beside == h.beside && !g.afterEnd):
			return -1
		}
		return order.Compare(g.beside, h.beside)
	})
	inserted = inserted[:0]
	for _, g := range gaps {
		for n := g.first; n != labels.None && !old.Has(n); n = now.NextSibling(n) {
			inserted = appendSubtree(inserted, now, n)
		}
	}
	return inserted
}

func appendSubtree(nodes []labels.NodeID, t *tree.Tree, top labels.NodeID) []labels.NodeID {
	for n, entering := range labels.Tags(t, top) {
		if entering {
			nodes = append(nodes, n)
		}
	}
	return nodes
}
