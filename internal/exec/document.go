// Package exec binds plans to documents and runs them.
//
// Binding turns each operator of a plan into a closure or a step, and uses the
// path summary to choose the lists that it reads. A bound operator has two ways
// to run: over a set of context nodes, by structural joins, and from one node,
// by seeking in a list or stepping through storage. The size of its input
// decides. Either way nodes come out in document order without duplicates.
package exec

import (
	"cmp"
	"sync/atomic"

	"github.com/xtwig/xtwig/internal/nodepath"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/tree"
	xmlscan "github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/labels"
)

// Tuning holds the sizes at which the engine changes method. Answers never
// depend on it; tests shrink it so that small documents take every path.
type Tuning struct {
	// BlockSize is the length of an index block, or 0 for the index's own choice.
	BlockSize int
	// SmallSet is the most context nodes that are taken one by one.
	SmallSet int
	// Walk is how many nodes a step looks at in storage before it turns to an index.
	Walk int
	// Small is the size in nodes below which a document's first few queries walk
	// it, since indexes would cost more to build than they could save.
	Small int
	// Large is the size in nodes from which a document's queries may use goroutines.
	Large int
	// Costly is the work, in nodes, past which a value is remembered for a node's neighbours.
	Costly int
	// Eager takes the methods that pay only on large sets, whatever the size.
	Eager bool
}

// DefaultTuning comes from the benchmarks.
var DefaultTuning = Tuning{SmallSet: 12, Walk: 128, Small: 500, Large: 20_000, Costly: 48}

// Config says how to load a document.
type Config struct {
	XML    xmlscan.Options
	Scheme *labels.Scheme
	Tuning Tuning
	Err    error // an option's own fault
}

var defaultScheme = labels.All()[0]

// Configure applies options to the defaults.
func Configure[Option ~func(*Config)](options []Option) *Config {
	c := &Config{Scheme: defaultScheme, Tuning: DefaultTuning}
	for _, option := range options {
		if option != nil {
			option(c)
		}
	}
	return c
}

// A Document is a snapshot, and the queries that are bound to it.
type Document struct {
	snapshot   snapshot.Snapshot
	tuning     Tuning
	serial     uint64
	relabelled int          // by the edit that made it
	walked     atomic.Int32 // evaluations that walked a small document
	paths      nodepath.Cache
	// bound holds the latest binding of each query that falls in a slot. It is
	// here and not in the query, which would otherwise keep the document alive.
	bound [64]atomic.Pointer[binding]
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

// isLarge reports whether one join, or one pass over the text, may take milliseconds.
func (d *Document) isLarge() bool {
	return max(d.Tree().Len(), d.Tree().SourceSize()/bytesPerWork) >= d.tuning.Large
}

// walksBeforeIndexing is about how many walks of a document cost what its indexes do.
const walksBeforeIndexing = 16

// isCold reports whether the next evaluation should do without indexes.
func (d *Document) isCold() bool {
	return d.snapshot.Tree.Count() < d.tuning.Small && d.walked.Load() < walksBeforeIndexing && d.walked.Add(1) > 0
}

// Successor returns the document for a snapshot that edits made from d's.
func (d *Document) Successor(s snapshot.Snapshot, relabelled int) *Document {
	return &Document{snapshot: s, tuning: d.tuning, relabelled: relabelled, serial: documents.Add(1)}
}

// Snapshot returns d's tree, labels and indexes.
func (d *Document) Snapshot() *snapshot.Snapshot { return &d.snapshot }

// Tree returns d's nodes.
func (d *Document) Tree() *tree.Tree { return d.snapshot.Tree }

// Relabelled returns how many labels the edit that made d changed.
func (d *Document) Relabelled() int { return d.relabelled }

// Tuning returns the tuning that d was made with.
func (d *Document) Tuning() Tuning { return d.tuning }

// Node returns the node with that id.
func (d *Document) Node(id labels.NodeID) Node { return Node{doc: d, id: id} }

// A Node is a node of one document. The zero Node is none.
type Node struct {
	doc *Document
	id  labels.NodeID // for a namespace node, its element's
	ns  int32         // for a namespace node, the complement of its binding's id; else 0
}

// Document returns n's document, or nil for the zero Node.
func (n Node) Document() *Document { return n.doc }

// ID returns n's id in its tree; for a namespace node, its element's.
func (n Node) ID() labels.NodeID { return n.id }

// Binding returns the id of a namespace node's binding, and whether n is one.
func (n Node) Binding() (int32, bool) { return ^n.ns, n.ns < 0 }

// WithBinding returns the namespace node of the element n for a binding.
func (n Node) WithBinding(id int32) Node { return Node{n.doc, n.id, ^id} }

// Text returns the string-value.
func (n Node) Text() string {
	switch {
	case n.doc == nil:
		return ""
	case n.ns < 0:
		return n.doc.Tree().Namespace(^n.ns).URI
	}
	return n.doc.Tree().Text(n.id)
}

// Path returns an XPath that selects just n, which is not the zero Node.
func (n Node) Path() string {
	path := n.doc.paths.Path(n.doc.Tree(), n.id)
	if n.ns < 0 {
		return path + nodepath.NamespaceStep(n.doc.Tree().Namespace(^n.ns).Prefix)
	}
	return path
}

// Compare orders nodes in document order, and documents by age.
func (n Node) Compare(m Node) int {
	switch {
	case n.doc == nil || m.doc == nil:
		return cmp.Compare(oneIf(n.doc != nil), oneIf(m.doc != nil))
	case n.doc != m.doc:
		return cmp.Compare(n.doc.serial, m.doc.serial)
	}
	return comparePostings(n.doc.snapshot.Order, n.posting(), m.posting())
}

// A namespace node has no label, so its posting has its element's. In place of
// a node id it has the complement of its binding's id, which is negative.

func (n Node) posting() posting {
	p := n.doc.snapshot.Posting(n.id)
	if n.ns < 0 {
		p.Node = n.ns
	}
	return p
}

// NodeAt returns the node of a posting.
func (d *Document) NodeAt(p *posting) Node {
	if p.Node < 0 {
		return Node{d, d.snapshot.Order.Node(p.Label), p.Node}
	}
	return Node{doc: d, id: p.Node}
}

func isNamespace(p posting) bool { return p.Node < 0 }
