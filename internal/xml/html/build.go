package html

import (
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// Build copies top and all below it. It calls copied, in document order, with
// each element, comment and piece of text, and the id that it gets.
func Build(top *html.Node, copied func(n *html.Node, id int32)) (*tree.Tree, error) {
	c := copier{builder: tree.NewBuilder(), copied: copied}
	c.node(top)
	return c.builder.Finish()
}

type copier struct {
	builder *tree.Builder
	copied  func(*html.Node, int32)
	// keepsDeclarations is set for a fragment, whose xmlns attributes have no source to be written from.
	keepsDeclarations bool
}

func (c copier) node(n *html.Node) {
	switch n.Type {
	case html.DocumentNode:
		c.children(n)
	case html.ElementNode:
		// The builder's depth limit ends the recursion.
		if prefix, local := Split(n.Data); c.record(n, c.builder.Start(prefix, local, uriOf(prefix))) {
			c.startTag(n, prefix)
			c.children(n)
			c.builder.End()
		}
	case html.TextNode, html.RawNode:
		c.record(n, c.builder.Text(n.Data))
	case html.CommentNode:
		c.record(n, c.builder.Comment(n.Data))
	}
}

func (c copier) record(n *html.Node, id int32) bool {
	if id != tree.None {
		c.copied(n, id)
	}
	return id != tree.None
}

func (c copier) children(parent *html.Node) {
	for n := range parent.ChildNodes() {
		c.node(n)
	}
}

// startTag adds the attributes, and declares the prefixes that they and the element use.
func (c copier) startTag(element *html.Node, elementPrefix string) {
	prefixes := append(make([]string, 0, 4), elementPrefix)
	var declared []string
	for _, a := range element.Attr {
		if prefix, ok := scan.DeclaredPrefix(a.Key); ok && c.keepsDeclarations && scan.BindingFault(prefix, a.Val) == "" {
			c.builder.Declare(prefix, a.Val)
			declared = append(declared, prefix)
		}
		prefix, local := a.Namespace, a.Key
		if prefix == "" {
			prefix, local = Split(a.Key)
		}
		if prefix != "xmlns" && a.Key != "xmlns" {
			c.builder.Attr(prefix, local, uriOf(prefix), a.Val, local == "id" && (prefix == "" || prefix == "xml"))
			prefixes = append(prefixes, prefix)
		}
	}
	slices.Sort(prefixes)
	for _, prefix := range slices.Compact(prefixes) {
		if prefix != "" && prefix != "xml" && prefix != "xmlns" && !slices.Contains(declared, prefix) {
			c.builder.Declare(prefix, uriOf(prefix))
		}
	}
}

// Split cuts a name at its first colon, if that has text on both sides.
func Split(name string) (prefix, local string) {
	if prefix, local, _ = strings.Cut(name, ":"); prefix == "" || local == "" {
		return "", name
	}
	return prefix, local
}

func uriOf(prefix string) string {
	switch prefix {
	case "xml":
		return scan.XMLNamespace
	case "xlink":
		return "http://www.w3.org/1999/xlink"
	}
	return prefix
}
