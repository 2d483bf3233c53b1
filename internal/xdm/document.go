// Package xdm is the data model: documents, their nodes, and the values of
// expressions. It knows nothing of how an expression is evaluated.
package xdm

import (
	"sync/atomic"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/nodepath"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
)

// A Document is a snapshot, as queries and callers see it.
type Document struct {
	// Bindings is where the executor keeps the plans that it has bound to the
	// document. In a query, they would keep the document alive.
	Bindings atomic.Value
	// Origin may be set only before the document is shared.
	Origin *Origin

	snapshot   snapshot.Snapshot
	tuning     Tuning
	serial     uint64
	relabelled int // by the edit that made it
	paths      nodepath.Cache
}

var documents atomic.Uint64

// NewDocument labels an unedited tree.
func NewDocument(t *tree.Tree, scheme *labels.Scheme, tuning Tuning) (*Document, error) {
	s, err := snapshot.New(t, scheme, tuning.BlockSize)
	if err != nil {
		return nil, err
	}
	return &Document{snapshot: s, tuning: tuning, serial: documents.Add(1)}, nil
}

// Successor returns the document for a snapshot that edits made from d's.
func (d *Document) Successor(s snapshot.Snapshot, relabelled int) *Document {
	return &Document{Origin: d.Origin, snapshot: s, tuning: d.tuning, relabelled: relabelled, serial: documents.Add(1)}
}

// Snapshot returns d's tree, labels and indexes.
func (d *Document) Snapshot() *snapshot.Snapshot { return &d.snapshot }

// Tree returns d's nodes.
func (d *Document) Tree() *tree.Tree { return d.snapshot.Tree }

// Relabelled returns how many labels the edit that made d changed.
func (d *Document) Relabelled() int { return d.relabelled }

// Tuning returns the tuning that d was made with. The caller must not change it.
func (d *Document) Tuning() *Tuning { return &d.tuning }

// Node returns the node with that id.
func (d *Document) Node(id labels.NodeID) Node { return Node{doc: d, id: id} }

// NodeAt returns the node of a posting.
func (d *Document) NodeAt(p *index.Posting) Node {
	if p.Node < 0 {
		return Node{d, d.snapshot.Order.Node(p.Label), p.Node}
	}
	return Node{doc: d, id: p.Node}
}
