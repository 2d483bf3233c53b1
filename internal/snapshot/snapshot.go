// Package snapshot joins a tree, its labels and its indexes into one snapshot, and
// keeps the three in step through edits.
//
// Every index is built on first use, once, over the nodes as they were loaded,
// and shared by all snapshots. A snapshot adds only what its edits changed.
package snapshot

import (
	"sync/atomic"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
)

// A Snapshot is one version of a document. It never changes, and goroutines may
// share it.
type Snapshot struct {
	Tree  *tree.Tree
	Order *labels.Labelling

	base  *base
	edits *edits // nil until the first edit
}

// base holds the indexes of the loaded nodes.
type base struct {
	tree      *tree.Tree
	order     *labels.Labelling
	blockSize int
	tables    ValueTables // nil unless a store has them

	outline     lazy[outline]
	paths       lazy[map[summary.Entry]summary.Path]
	ids         lazy[idIndex]
	text        lazy[TextHeap]
	textDemand  demand
	evaluations atomic.Uint64
	joined      atomic.Int64 // the nodes whose text columns have joined for want of the heap
	lists       catalogue
	joins       joins
}

// New labels an unedited tree. A blockSize of 0 leaves it to the index.
func New(t *tree.Tree, scheme *labels.Scheme, blockSize int) (Snapshot, error) {
	order, err := scheme.Label(t)
	if err != nil {
		return Snapshot{}, err
	}
	b := &base{tree: t, order: order, blockSize: blockSize}
	return Snapshot{Tree: t, Order: order, base: b}, nil
}

// Posting returns a node's entry in any list.
func (s *Snapshot) Posting(n labels.NodeID) index.Posting {
	return index.Posting{Label: s.Order.Of(n), Node: n}
}

// IsEdited reports whether the snapshot differs from what was loaded.
func (s *Snapshot) IsEdited() bool { return s.edits != nil }

// Related reports whether both snapshots come from one load, so that a node's
// id means the same in each.
func (s *Snapshot) Related(other *Snapshot) bool { return s.base == other.base }
