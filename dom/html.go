package dom

import (
	"golang.org/x/net/html"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	htmltree "github.com/xtwig/xtwig/internal/xml/html"
)

// FromHTML is [FromXML] for a tree of x/net/html, which htmlquery and goquery use.
//
// Unprefixed names match the elements of SVG and MathML too. HTML declares no
// prefixes, so xml and xlink have their usual URIs, and any other is its own URI.
// To write o:p or @xlink:href, give [xtwig.WithNamesAsWritten].
//
// The function id() reads id attributes. An attribute's node lists itself in its
// Attr, so that htmlquery.SelectAttr gives its value.
func FromHTML(top *html.Node, opts ...xtwig.CompileOption) (*Tree[*html.Node], error) {
	if top == nil || top.Type != html.DocumentNode && top.Type != html.ElementNode {
		return nil, errNoTop
	}
	root := top
	if top.Type == html.ElementNode {
		root = &html.Node{Type: html.DocumentNode, FirstChild: top, LastChild: top}
	}
	m := &mapping[*html.Node]{byID: []*html.Node{root}, toNode: htmlNode, toAttribute: htmlAttribute}
	copied, err := htmltree.Build(top, m.add)
	if err != nil {
		return nil, bridge.PublicError(err)
	}
	return newTree(m, copied, opts)
}

// htmlNode gives an element, as htmlquery does, since no node type fits better.
func htmlNode(a attribute[*html.Node]) *html.Node {
	if a.prefix != "" && a.element.Namespace == "" { // the parser splits names only in SVG and MathML
		a.prefix, a.local = "", a.prefix+":"+a.local
	}
	pair := new([2]html.Node)
	n, text := &pair[0], &pair[1]
	*n = html.Node{Type: html.ElementNode, Data: a.local, Namespace: a.prefix, Parent: a.element, FirstChild: text, LastChild: text}
	// htmlquery.SelectAttr reads an attribute node's text only if it has no parent.
	n.Attr = []html.Attribute{{Namespace: a.prefix, Key: a.local, Val: a.value}}
	*text = html.Node{Type: html.TextNode, Data: a.value, Parent: n}
	return n
}

// htmlAttribute knows htmlNode's elements by their not being their parent's children.
func htmlAttribute(n *html.Node) (a attribute[*html.Node], ok bool) {
	if n.Type != html.ElementNode || n.FirstChild == nil || n.Parent == nil || n.PrevSibling != nil || n.Parent.FirstChild == n {
		return a, false
	}
	a = attribute[*html.Node]{element: n.Parent, prefix: n.Namespace, local: n.Data, value: n.FirstChild.Data}
	if a.prefix == "" {
		a.prefix, a.local = htmltree.Split(n.Data)
	}
	return a, true
}
