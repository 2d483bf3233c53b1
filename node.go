package xtwig

import (
	"cmp"
	"iter"

	"github.com/xtwig/xtwig/internal/mapped"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/wire"
	"github.com/xtwig/xtwig/internal/xdm"
)

// A Node is a node of one [Document]. It is a small value: compare nodes with ==,
// and use them as map keys. The zero Node is no node; its methods give zero
// values and errors.
type Node struct{ node xdm.Node }

func (n Node) inner() xdm.Node { return n.node }

// A NodeKind is one of XPath's seven kinds of node.
type NodeKind uint8

// The kinds of node.
const (
	RootNode NodeKind = iota
	ElementNode
	AttributeNode
	TextNode
	CommentNode
	ProcInstNode
	NamespaceNode
)

// String returns XPath's name for the kind.
func (k NodeKind) String() string {
	if k > NamespaceNode {
		return "invalid"
	}
	return [...]string{"root", "element", "attribute", "text", "comment", "processing-instruction", "namespace"}[k]
}

// stored returns n's place in storage. The zero Node and namespace nodes have none.
func (n Node) stored() (t *tree.Tree, id int32, ok bool) {
	if _, isNamespace := n.inner().Binding(); isNamespace || n == (Node{}) {
		return nil, 0, false
	}
	return n.inner().Document().Tree(), n.inner().ID(), true
}

func (n Node) at(id int32) Node { return Node{n.inner().Document().Node(id)} }

// holder is not 0 if n belongs to a record that has ancestors.
func (n Node) holder() int32 { return n.inner().Document().Tree().Holder() }

// guard begins the reading of a document that may be mapped. A method that meets damage gives zero
// values, and every evaluation after it an error.
func (n Node) guard() mapped.Guard { return n.inner().Memory().Guard() }

// step follows a link from the node with that id.
func (n Node) step(link func(*tree.Tree, int32) int32, id int32) int32 {
	if t := n.inner().Document().Tree(); t.Memory() == nil {
		return link(t, id)
	}
	return n.guardedStep(link, id)
}

func (n Node) guardedStep(link func(*tree.Tree, int32) int32, id int32) (next int32) {
	defer n.guard().Catch(nil)
	next = tree.None
	if found := link(n.inner().Document().Tree(), id); n.inner().Document().Tree().Has(found) {
		next = found
	}
	return next
}

// guardedName returns nil if it meets damage.
func (n Node) guardedName() *tree.Name {
	defer n.guard().Catch(nil)
	t := n.inner().Document().Tree()
	name := t.Name(t.NameID(n.inner().ID()))
	wire.Require(name != nil)
	return name
}

func (n Node) name() *tree.Name {
	if t, id, ok := n.stored(); ok && t.Memory() != nil {
		return cmp.Or(n.guardedName(), &tree.Name{})
	} else if ok {
		return t.Name(t.NameID(id))
	}
	if id, ok := n.inner().Binding(); ok {
		prefix := n.inner().Document().Tree().Namespace(id).Prefix
		return &tree.Name{Kind: tree.Namespace, Local: prefix, Qualified: prefix}
	}
	return &tree.Name{}
}

// Document returns the document that n belongs to.
func (n Node) Document() *Document { return public(n.inner().Document()) }

// Kind returns n's kind.
func (n Node) Kind() NodeKind { return NodeKind(n.name().Kind) }

// Name returns an element's or attribute's name as written, an instruction's
// target, or a namespace node's prefix. Other nodes have none.
func (n Node) Name() string { return n.name().Qualified }

// LocalName returns the name without its prefix.
func (n Node) LocalName() string { return n.name().Local }

// NamespaceURI returns the namespace of an element's or attribute's name.
func (n Node) NamespaceURI() string { return n.name().URI }

// Text returns the string-value: for an element, all the text inside it.
func (n Node) Text() string { return n.inner().Text() }

// Parent returns n's parent, which for an attribute is its element. The root node has none.
func (n Node) Parent() (Node, bool) {
	if _, id, ok := n.stored(); ok && id != 0 {
		return n.at(max(n.step((*tree.Tree).Parent, id), 0)), true
	}
	if _, ok := n.inner().Binding(); ok {
		return n.at(n.inner().ID()), true
	}
	return Node{}, false
}

// Children yields the elements, text, comments and instructions directly in n.
func (n Node) Children() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		if t, id, ok := n.stored(); ok {
			for c := n.step((*tree.Tree).FirstContent, cmp.Or(id, t.Holder())); c != tree.None && yield(n.at(c)); {
				c = n.step((*tree.Tree).NextSibling, c)
			}
		}
	}
}

// Attributes yields an element's attributes. Namespace declarations are not among them.
func (n Node) Attributes() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		if _, id, ok := n.stored(); ok {
			for a := n.step(firstAttribute, id); a != tree.None && yield(n.at(a)); {
				a = n.step(nextAttribute, a)
			}
		}
	}
}

func firstAttribute(t *tree.Tree, n int32) int32 { return ifAttribute(t, t.FirstChild(n)) }

func nextAttribute(t *tree.Tree, n int32) int32 { return ifAttribute(t, t.NextSibling(n)) }

func ifAttribute(t *tree.Tree, n int32) int32 {
	if n == tree.None || t.Kind(n) != tree.Attribute {
		return tree.None
	}
	return n
}

// Attr returns the value of the attribute with that name as written, such as
// "id" or "xml:lang", and whether there is one.
func (n Node) Attr(name string) (string, bool) {
	for a := range n.Attributes() {
		if a.Name() == name {
			return a.Text(), true
		}
	}
	return "", false
}

// Location returns where n starts in the source: its line, and its column in
// characters, both from 1. A node that an edit inserted has 0 and 0.
func (n Node) Location() (line, column int) {
	if n == (Node{}) {
		return 0, 0
	}
	defer n.guard().Catch(nil)
	return n.inner().Document().Tree().Position(n.inner().ID())
}

// Path returns an XPath that selects just this node, and needs no prefix bound:
// a name in a namespace appears as *:name.
func (n Node) Path() string {
	if n == (Node{}) {
		return ""
	}
	return n.inner().Path()
}

// String returns n's [Node.Path], for printing. Its content is [Node.Text].
func (n Node) String() string { return n.Path() }
