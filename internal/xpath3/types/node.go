package types

import (
	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
)

var kindNames = [...]string{
	tree.Root: "document", tree.Element: "element", tree.Attribute: "attribute", tree.Text: "text", tree.Comment: "comment",
	tree.ProcInst: "processing-instruction", tree.Namespace: "namespace",
}

// NodeKind returns the kind of a node.
func NodeKind(n xdm.Node) tree.Kind {
	if _, isNamespace := n.Binding(); isNamespace {
		return tree.Namespace
	}
	return n.Document().Tree().Kind(n.ID())
}

// NodeName returns the name of a node, which is the zero QName if it has none.
func NodeName(n xdm.Node) QName {
	t := n.Document().Tree()
	if binding, isNamespace := n.Binding(); isNamespace {
		return QName{Local: t.Namespace(binding).Prefix}
	}
	name := t.Name(t.NameID(n.ID()))
	return QName{name.Prefix, name.URI, name.Local}
}

// NodeText returns the string value of a node, and charges for it if it must be put together.
func (c *Context) NodeText(n xdm.Node) string {
	if _, isNamespace := n.Binding(); isNamespace {
		return n.Text()
	}
	t := n.Document().Tree()
	if text, ok := t.SimpleText(n.ID()); ok {
		return text
	}
	if heap := n.Document().Snapshot().TextHeap(false); heap != nil && t.Untouched(n.ID()) {
		return heap.Text(n.ID())
	}
	size := 0
	t.TextsBelow(n.ID(), func(piece string) bool {
		c.Spend(4)
		size += len(piece)
		return true
	})
	text := c.Buffer(size)
	t.TextsBelow(n.ID(), func(piece string) bool {
		text = c.Append(text, piece)
		return true
	})
	return c.Finish(text)
}

// typedValue is the node's string value, which is untyped since no document is validated.
func (c *Context) typedValue(n xdm.Node) Item {
	if NodeKind(n) >= tree.Comment {
		return String(c.NodeText(n))
	}
	return Text(UntypedAtomicType, c.NodeText(n))
}

// Children yields the children of a node. Those of a record's root node pass by the record's ancestors.
func Children(n xdm.Node) func(yield func(xdm.Node) bool) {
	return func(yield func(xdm.Node) bool) {
		if NodeKind(n) > tree.Element {
			return
		}
		doc, parent := n.Document(), n.ID()
		if parent == 0 {
			parent = doc.Tree().Holder()
		}
		for child := doc.Tree().FirstContent(parent); child != tree.None && yield(doc.Node(child)); {
			child = doc.Tree().NextSibling(child)
		}
	}
}

// Attributes yields the attributes of a node.
func Attributes(n xdm.Node) func(yield func(xdm.Node) bool) {
	return func(yield func(xdm.Node) bool) {
		if NodeKind(n) != tree.Element {
			return
		}
		t := n.Document().Tree()
		for a := t.FirstChild(n.ID()); a != tree.None && t.Kind(a) == tree.Attribute && yield(n.Document().Node(a)); {
			a = t.NextSibling(a)
		}
	}
}

// Parent returns the parent of a node, if it has one.
func Parent(n xdm.Node) (xdm.Node, bool) {
	if _, isNamespace := n.Binding(); isNamespace {
		return n.Document().Node(n.ID()), true
	}
	if n.ID() == 0 {
		return xdm.Node{}, false
	}
	return n.Document().Node(n.Document().Tree().Parent(n.ID())), true
}

// FromXPath1 returns the sequence that a value of XPath 1.0 is.
func FromXPath1(c *Context, v xdm.Value) Sequence {
	switch v.Type() {
	case algebra.Boolean:
		return Boolean(v.Bool()).Sequence()
	case algebra.Number:
		return Double(v.Number()).Sequence()
	case algebra.String:
		return String(v.String()).Sequence()
	}
	l := xdm.List{Document: v.First().Document(), Postings: grow[index.Posting](c, nil, v.Len()), Sorted: true}
	for n := range v.Nodes {
		l.Postings = append(l.Postings, n.Posting())
	}
	return Nodes(l)
}
