package xdm

import (
	"cmp"
	"strings"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/mapped"
	"github.com/xtwig/xtwig/internal/nodepath"
	"github.com/xtwig/xtwig/internal/textbuf"
	"github.com/xtwig/xtwig/labels"
)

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

// Memory returns the guard of n's document, if that is mapped.
func (n Node) Memory() *mapped.Memory {
	if n.doc == nil {
		return nil
	}
	return n.doc.Tree().Memory()
}

// Text returns the string-value. That of a mapped document is a copy.
func (n Node) Text() string {
	switch {
	case n.doc == nil:
		return ""
	case n.ns < 0:
		return n.doc.Tree().Namespace(^n.ns).URI
	case n.doc.Tree().Memory() != nil:
		return n.mappedText()
	}
	return n.doc.Tree().Text(n.id)
}

func (n Node) mappedText() string {
	defer n.Memory().Guard().Catch(nil)
	t := n.doc.Tree()
	if text, ok := t.SimpleText(n.id); ok {
		return strings.Clone(text)
	}
	return textbuf.View(t.AppendText(nil, n.id))
}

// Path returns an XPath that selects just n, which is not the zero Node.
func (n Node) Path() string {
	defer n.Memory().Guard().Catch(nil)
	path := n.doc.paths.Path(n.doc.Tree(), n.id)
	if n.ns < 0 {
		return path + nodepath.NamespaceStep(n.doc.Tree().Namespace(^n.ns).Prefix)
	}
	return path
}

// Compare orders nodes in document order, and documents by age.
func (n Node) Compare(m Node) int {
	if n.doc != m.doc || n.doc == nil {
		return cmp.Compare(n.doc.age(), m.doc.age())
	}
	if memory := n.Memory(); memory != nil {
		defer memory.Guard().Catch(nil)
	}
	return ComparePostings(n.doc.snapshot.Order, n.Posting(), m.Posting())
}

// age puts no document before all others.
func (d *Document) age() uint64 {
	if d == nil {
		return 0
	}
	return d.serial
}

// Posting returns n as lists hold it. A namespace node has no label, so its posting
// has its element's. In place of an id it has the complement of its binding's id.
func (n Node) Posting() index.Posting {
	p := n.doc.snapshot.Posting(n.id)
	if n.ns < 0 {
		p.Node = n.ns
	}
	return p
}

// IsNamespace reports whether a posting is that of a namespace node.
func IsNamespace(p index.Posting) bool { return p.Node < 0 }

// ComparePostings is document order. An element's namespace nodes come straight after it.
func ComparePostings(order *labels.Labelling, a, b index.Posting) int {
	if a.Label == b.Label {
		return cmp.Compare(^a.Node, ^b.Node)
	}
	return order.Compare(a.Label, b.Label)
}
