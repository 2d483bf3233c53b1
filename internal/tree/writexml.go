package tree

import (
	"io"

	"github.com/xtwig/xtwig/internal/wire"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xml/write"
)

// A Layout says how Write writes. The zero value is plain XML.
type Layout struct {
	// Indent, if not empty, replaces the white space between elements, but never in mixed
	// content or under xml:space="preserve".
	Indent string
	Prune  bool // declare only the prefixes that are used
	HTML   bool // write by HTML's rules
	// KeepsCharset leaves a meta element's charset as it is in HTML, for a caller that encodes the result.
	KeepsCharset bool
	// AsPage says that the nodes are a web page's, as those read from HTML always are. Their
	// XML is then fit for a browser too, and inline content is not indented.
	AsPage bool
}

// Write writes n as UTF-8. An element carries the namespaces in scope, so it parses
// alone to the same data model; an attribute is written as name="value".
func (t *Tree) Write(w io.Writer, n int32, layout Layout) error {
	layout.AsPage = layout.AsPage || layout.HTML || t.doc.page != nil
	p := printer{Tree: t, Layout: layout, out: write.NewPrinter(w, layout.method(t)), top: n}
	if layout.Prune {
		p.used = t.usedPrefixes(n)
	}
	at := position{mayIndent: layout.Indent != "" && !t.preservesSpace(n)}
	if layout.AsPage {
		at = p.positionOf(n, at)
	}
	p.node(n, at)
	return p.out.Close()
}

func (l Layout) method(t *Tree) write.Method {
	switch {
	case l.HTML:
		return write.HTML
	case t.doc.page != nil:
		return write.CoercedXML
	}
	return write.XML
}

// A printer walks the nodes to be written, and chooses where to indent.
type printer struct {
	*Tree
	Layout
	out       write.Printer
	top       int32
	used      map[usedPrefix]bool // under Prune
	asWritten bool                // copies the source of what no edit has touched
}

// A position is what a node's ancestors mean for the way that it is written.
type position struct {
	depth     int
	mayIndent bool
	content   write.Content // for a page
}

func (p *printer) node(n int32, at position) {
	if p.asWritten {
		if markup, ok := p.written(n); ok {
			p.out.Markup(markup)
			return
		}
	}
	switch name := p.nameOf(n); name.Kind {
	case Root:
		wire.Require(n == 0) // or a mapped column is damaged, and this would never end
		if p.HTML && p.doc.page != nil {
			p.out.Markup(p.doc.page.Doctype())
		}
		for child := p.FirstContent(p.Holder()); child != None; child = p.NextSibling(child) {
			if p.node(child, at); at.mayIndent && p.NextSibling(child) != None {
				p.out.NewLine("", 0)
			}
		}
	case Element:
		p.element(n, name, at)
	case Attribute:
		value := p.leafValue(n)
		if p.HTML && !p.KeepsCharset && at.depth > 0 && p.nameOf(p.Parent(n)).Local == "meta" {
			value = write.DeclaringUTF8(name.Local, value)
		}
		p.out.Attribute(p.out.Name(name.Prefix, name.Local, name.Qualified), value, n != p.top)
	case Text:
		if p.HTML {
			p.htmlText(n, at)
		} else {
			p.out.Text(p.leafValue(n))
		}
	case Comment:
		p.out.Comment(p.leafValue(n))
	default:
		p.out.ProcInst(name.Local, p.leafValue(n))
	}
}

func (p *printer) declare(element, id int32) {
	b := p.Namespace(id)
	if p.Prune && !p.used[usedPrefix{element, b.Prefix}] || p.HTML && p.doc.page != nil && (b.URI == b.Prefix || b.Prefix == "xlink") {
		return // a page's prefixes are bound only for XPath's sake
	}
	p.out.Declaration(b.Prefix, b.URI)
}

func (p *printer) element(n int32, name *Name, at position) {
	tag := p.out.Name(name.Prefix, name.Local, name.Qualified)
	p.out.StartTag(tag)
	if n == p.top || p.Parent(n) == p.doc.holder && p.top == 0 && p.doc.holder != 0 {
		for _, id := range p.Namespaces(n)[1:] {
			p.declare(n, id)
		}
	} else {
		for _, d := range p.declared(n) {
			p.declare(n, d.binding)
		}
	}
	child := p.FirstChild(n)
	for ; child != None && p.Kind(child) == Attribute; child = p.NextSibling(child) {
		p.node(child, at)
	}
	inside := position{at.depth + 1, at.mayIndent && p.xmlSpace(n) != "preserve" && p.onlyMarkup(child), at.content}
	if p.AsPage {
		inside = p.within(n, inside)
	}
	if child == None && (!p.AsPage || inside.content == write.Void) {
		p.out.EndEmpty()
		return
	}
	p.out.StartContent()
	indent := inside.mayIndent && (!p.AsPage || p.onlyBlocks(child))
	inside.mayIndent = indent
	for ; child != None; child = p.NextSibling(child) {
		if indent {
			if p.Kind(child) == Text {
				continue
			}
			p.out.NewLine(p.Indent, inside.depth)
		}
		p.node(child, inside)
	}
	if indent {
		p.out.NewLine(p.Indent, at.depth)
	}
	if !p.HTML || inside.content != write.Void && inside.content != write.PlainText {
		p.out.EndTag(tag)
	}
}

// onlyMarkup reports whether the siblings from first on are markup with nothing
// but white space between.
func (t *Tree) onlyMarkup(first int32) bool {
	markup := false
	for n := first; n != None; n = t.NextSibling(n) {
		if t.Kind(n) != Text {
			markup = true
		} else if !IsBlank(t.leafValue(n)) {
			return false
		}
	}
	return markup
}

// IsBlank reports whether a text is only white space. Storing asks it of every text, so it builds no set to trim with.
func IsBlank(text string) bool {
	for i := range len(text) {
		if c := text[i]; c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return false
		}
	}
	return true
}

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
