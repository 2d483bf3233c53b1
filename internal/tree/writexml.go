package tree

import (
	"io"
	"strings"

	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xml/write"
)

// WriteXML writes n as UTF-8. An element carries every namespace in scope, so it
// parses alone to the same data model; an attribute is written as name="value".
// If indent is not empty, it replaces the white space between elements, but never
// in mixed content or under xml:space="preserve".
func (t *Tree) WriteXML(w io.Writer, n int32, indent string) error {
	p := printer{Tree: t, out: write.NewPrinter(w), top: n, indent: indent}
	p.node(n, 0, indent != "" && !t.preservesSpace(n))
	return p.out.Close()
}

// A printer walks the nodes to be written, and chooses where to indent.
type printer struct {
	*Tree
	out    write.Printer
	top    int32
	indent string
}

func (p *printer) node(n int32, depth int, mayIndent bool) {
	switch name := p.nameOf(n); name.Kind {
	case Root:
		for child := p.FirstChild(n); child != None; child = p.NextSibling(child) {
			if p.node(child, 0, mayIndent); mayIndent && p.NextSibling(child) != None {
				p.out.NewLine("", 0)
			}
		}
	case Element:
		p.element(n, name.Qualified, depth, mayIndent)
	case Attribute:
		p.out.Attribute(name.Qualified, p.leafValue(n), n != p.top)
	case Text:
		p.out.Text(p.leafValue(n))
	case Comment:
		p.out.Comment(p.leafValue(n))
	default:
		p.out.ProcInst(name.Local, p.leafValue(n))
	}
}

// attributeName returns the name of the attribute that declares b.
func (b Binding) attributeName() string {
	if b.Prefix == "" {
		return "xmlns"
	}
	return "xmlns:" + b.Prefix
}

func (p *printer) declare(id int32) {
	b := p.Namespace(id)
	p.out.Attribute(b.attributeName(), b.URI, true)
}

func (p *printer) element(n int32, name string, depth int, mayIndent bool) {
	p.out.StartTag(name)
	if n == p.top {
		for _, id := range p.Namespaces(n)[1:] {
			p.declare(id)
		}
	} else {
		for _, d := range p.declared(n) {
			p.declare(d.binding)
		}
	}
	child := p.FirstChild(n)
	for ; child != None && p.Kind(child) == Attribute; child = p.NextSibling(child) {
		p.node(child, depth, false)
	}
	if child == None {
		p.out.EndEmpty()
		return
	}
	p.out.StartContent()
	indent := mayIndent && p.xmlSpace(n) != "preserve" && p.onlyMarkup(child)
	for ; child != None; child = p.NextSibling(child) {
		if indent {
			if p.Kind(child) == Text {
				continue
			}
			p.out.NewLine(p.indent, depth+1)
		}
		p.node(child, depth+1, indent)
	}
	if indent {
		p.out.NewLine(p.indent, depth)
	}
	p.out.EndTag(name)
}

// onlyMarkup reports whether the siblings from first on are markup with nothing
// but white space between.
func (t *Tree) onlyMarkup(first int32) bool {
	markup := false
	for n := first; n != None; n = t.NextSibling(n) {
		if t.Kind(n) != Text {
			markup = true
		} else if !isBlank(t.leafValue(n)) {
			return false
		}
	}
	return markup
}

func isBlank(text string) bool { return strings.TrimLeft(text, whiteSpace) == "" }

// xmlSpace returns the value of n's own xml:space attribute, or "".
func (t *Tree) xmlSpace(n int32) string {
	for a := range t.attributes(n) {
		if name := t.nameOf(a); name.Local == "space" && name.URI == scan.XMLNamespace {
			return t.leafValue(a)
		}
	}
	return ""
}

func (t *Tree) preservesSpace(n int32) bool {
	for ; n != None; n = t.Parent(n) {
		if mode := t.xmlSpace(n); mode != "" {
			return mode == "preserve"
		}
	}
	return false
}
