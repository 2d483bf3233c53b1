package snapshot

import (
	"iter"
	"math"

	"github.com/google/btree"

	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
)

// revalued yields the changed nodes and their parents, some more than once. Elements further
// up have an element child, so they are filed as compound already.
func revalued(old, now *tree.Tree, change tree.Change) iter.Seq[labels.NodeID] {
	return func(yield func(labels.NodeID) bool) {
		for i, nodes := range [...][]labels.NodeID{change.Deleted, change.Inserted, change.Renamed, change.Revalued} {
			t := now
			if i == 0 {
				t = old
			}
			for _, n := range nodes {
				if !yield(n) || t.Kind(n) != tree.Attribute && !yield(t.Parent(n)) {
					return
				}
			}
		}
	}
}

func (s *Snapshot) updateValues(old *Snapshot, change tree.Change) {
	seen := map[labels.NodeID]bool{}
	for n := range revalued(old.Tree, s.Tree, change) {
		if !seen[n] {
			seen[n] = true
			s.edits.file(old.Tree, n, (*btree.BTreeG[valueEntry]).Delete)
			s.edits.file(s.Tree, n, (*btree.BTreeG[valueEntry]).ReplaceOrInsert)
		}
	}
}

// file adds or removes the entries that a node has in a tree.
func (e *edits) file(t *tree.Tree, n labels.NodeID, op func(*btree.BTreeG[valueEntry], valueEntry) (valueEntry, bool)) {
	if !t.Has(n) {
		return
	}
	for hash := range hashesOf(t, n) {
		if op(e.values, valueEntry{hash, t.NameID(n), n}); t.IsID(n) {
			op(e.ids, valueEntry{hash, t.NameID(n), n})
		}
	}
}

// hashesOf yields those under which a node is filed.
func hashesOf(t *tree.Tree, n labels.NodeID) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		text, simple := "", false
		if !t.IsLongJoin(n) { // or each edit that adds to a text would copy all of it
			text, simple = t.SimpleText(n)
		}
		if !simple {
			yield(compoundHash)
		} else if number := funcs.ParseNumber(text); yield(hashText(text)) && !math.IsNaN(number) {
			yield(hashNumber(number))
		}
	}
}
