package dom

import (
	"slices"
	"strings"

	"github.com/antchfx/xmlquery"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// FromXML indexes top, which is a document or an element, and all below it. The
// options apply to every expression that the Tree compiles.
//
// An element becomes the root element: it keeps the namespaces in scope on it,
// but queries reach nothing outside it, and its parent is a new document node.
// xmlquery applies no DTD, so id() knows only xml:id.
func FromXML(top *xmlquery.Node, opts ...xtwig.CompileOption) (*Tree[*xmlquery.Node], error) {
	if top == nil || top.Type != xmlquery.DocumentNode && top.Type != xmlquery.ElementNode {
		return nil, errNoTop
	}
	m := &mapping[*xmlquery.Node]{byID: []*xmlquery.Node{top}, toNode: xmlNode, toAttribute: xmlAttribute}
	c := xmlCopier{builder: tree.NewBuilder(), nodes: m, scope: newScope()}
	if top.Type == xmlquery.DocumentNode {
		c.document(top)
	} else {
		m.byID[0] = &xmlquery.Node{Type: xmlquery.DocumentNode, FirstChild: top, LastChild: top}
		c.inherit(top.Parent)
		c.element(top, 0)
	}
	copied, err := c.builder.Finish()
	if err != nil {
		return nil, bridge.PublicError(err)
	}
	return newTree(m, copied, opts)
}

func xmlNode(a attribute[*xmlquery.Node]) *xmlquery.Node {
	pair := new([2]xmlquery.Node)
	n, text := &pair[0], &pair[1]
	n.Type, n.Data, n.Prefix, n.NamespaceURI = xmlquery.AttributeNode, a.local, a.prefix, a.uri
	n.Parent, n.FirstChild, n.LastChild = a.element, text, text
	text.Type, text.Data, text.Parent = xmlquery.TextNode, a.value, n
	return n
}

func xmlAttribute(n *xmlquery.Node) (a attribute[*xmlquery.Node], ok bool) {
	if n.Type != xmlquery.AttributeNode || n.Parent == nil {
		return a, false
	}
	return attribute[*xmlquery.Node]{n.Parent, n.Prefix, n.Data, n.NamespaceURI, n.InnerText()}, true
}

type xmlCopier struct {
	builder *tree.Builder
	nodes   *mapping[*xmlquery.Node]
	scope   scope
}

func (c *xmlCopier) document(doc *xmlquery.Node) {
	// Without an XML declaration, xmlquery makes the leading comments siblings
	// of the document node.
	for n := doc.NextSibling; n != nil && doc.Parent == nil; n = n.NextSibling {
		if n.Type == xmlquery.CommentNode {
			c.node(n)
		}
	}
	for n := doc.FirstChild; n != nil; n = n.NextSibling {
		if n.Type != xmlquery.TextNode || strings.Trim(n.Data, " \t\r\n\uFEFF") != "" {
			c.node(n)
		}
	}
}

func (c *xmlCopier) node(n *xmlquery.Node) {
	switch n.Type {
	case xmlquery.DocumentNode: // one that the caller grafted in
		c.document(n)
	case xmlquery.ElementNode:
		c.element(n, len(c.scope.declared))
	case xmlquery.TextNode, xmlquery.CharDataNode:
		c.record(n, c.builder.Text(n.Data))
	case xmlquery.CommentNode:
		c.record(n, c.builder.Comment(n.Data))
	case xmlquery.ProcessingInstruction:
		target, data := n.Data, ""
		if n.ProcInst != nil {
			target, data = n.ProcInst.Target, n.ProcInst.Inst
		}
		c.record(n, c.builder.ProcInst(target, data))
	}
}

func (c *xmlCopier) record(n *xmlquery.Node, id int32) bool {
	if id != tree.None {
		c.nodes.add(n, id)
	}
	return id != tree.None
}

// element copies n, and declares on it all but the first outer bindings of the scope.
func (c *xmlCopier) element(n *xmlquery.Node, outer int) {
	defer c.scope.truncate(outer)
	c.declare(n)
	name := c.scope.elementName(n.Prefix, n.NamespaceURI)
	// The builder's depth limit ends the recursion.
	if !c.record(n, c.builder.Start(name.Prefix, n.Data, name.URI)) {
		return
	}
	for _, a := range n.Attr {
		if _, isDeclaration := declaredPrefix(a); !isDeclaration {
			name := c.scope.attributeName(a.Name.Space, a.NamespaceURI)
			c.builder.Attr(name.Prefix, a.Name.Local, name.URI, a.Value, name.URI == scan.XMLNamespace && a.Name.Local == "id")
		}
	}
	for b := range c.scope.since(outer) {
		c.builder.Declare(b.Prefix, b.URI)
	}
	for child := n.FirstChild; child != nil; child = child.NextSibling {
		c.node(child)
	}
	c.builder.End()
}

// inherit brings into scope what parent and its ancestors declare.
func (c *xmlCopier) inherit(parent *xmlquery.Node) {
	var ancestors []*xmlquery.Node
	for n := parent; n != nil && len(ancestors) < scan.MaxDepth; n = n.Parent {
		ancestors = append(ancestors, n)
	}
	for _, n := range slices.Backward(ancestors) {
		c.declare(n)
	}
}

func (c *xmlCopier) declare(element *xmlquery.Node) {
	for _, a := range element.Attr {
		if prefix, ok := declaredPrefix(a); ok {
			c.scope.bind(prefix, a.Value)
		}
	}
}

func declaredPrefix(a xmlquery.Attr) (prefix string, ok bool) {
	if a.Name.Space == "xmlns" {
		return a.Name.Local, true
	}
	return "", a.Name.Space == "" && a.Name.Local == "xmlns"
}
