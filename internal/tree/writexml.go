package tree

import (
	"bufio"
	"io"
	"strings"
	"sync"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// An escapeTable gives the reference for each ASCII byte that needs one.
type escapeTable ['>' + 1]string

// Besides markup, these escape the white space that parsing would normalise.
var (
	textEscapes   = &escapeTable{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;"}
	valueEscapes  = &escapeTable{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;", '\n': "&#10;", '\t': "&#9;", '"': "&quot;"}
	singleEscapes = &escapeTable{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;", '\n': "&#10;", '\t': "&#9;", '\'': "&apos;"}
)

func (table *escapeTable) write(w io.StringWriter, text string) {
	done := 0
	for i := range len(text) {
		if c := text[i]; int(c) < len(table) && table[c] != "" {
			_, _ = w.WriteString(text[done:i]) // every writer here keeps its error for the end
			_, _ = w.WriteString(table[c])
			done = i + 1
		}
	}
	_, _ = w.WriteString(text[done:])
}

func (table *escapeTable) escape(text string) string {
	var escaped strings.Builder
	table.write(&escaped, text)
	return escaped.String()
}

// buffers saves an allocation for each of the many small nodes that a query may print.
var buffers = sync.Pool{New: func() any { return bufio.NewWriter(nil) }}

// WriteXML writes n as UTF-8. An element carries every namespace in scope, so it
// parses alone to the same data model; an attribute is written as name="value".
// If indent is not empty, it replaces the white space between elements, but never
// in mixed content or under xml:space="preserve".
func (t *Tree) WriteXML(w io.Writer, n int32, indent string) error {
	out := buffers.Get().(*bufio.Writer)
	out.Reset(w)
	p := printer{Tree: t, out: out, top: n, indent: indent}
	p.node(n, 0, indent != "" && !t.preservesSpace(n))
	err := out.Flush()
	out.Reset(nil)
	buffers.Put(out)
	return err
}

// A printer writes nodes from the data model alone.
type printer struct {
	*Tree
	out    *bufio.Writer
	top    int32
	indent string
}

func (p *printer) print(parts ...string) {
	for _, part := range parts {
		_, _ = p.out.WriteString(part) // Flush reports it
	}
}

func (p *printer) node(n int32, depth int, mayIndent bool) {
	switch name := p.nameOf(n); name.Kind {
	case Root:
		for child := p.FirstChild(n); child != None; child = p.NextSibling(child) {
			if p.node(child, 0, mayIndent); mayIndent && p.NextSibling(child) != None {
				p.print("\n")
			}
		}
	case Element:
		p.element(n, name.Qualified, depth, mayIndent)
	case Attribute:
		p.attribute(name.Qualified, p.leafValue(n))
	case Text:
		textEscapes.write(p.out, p.leafValue(n))
	case Comment:
		p.print("<!--", safeComment(p.leafValue(n)), "-->")
	default:
		p.print("<?", name.Local)
		if value := p.leafValue(n); value != "" {
			p.print(" ", strings.ReplaceAll(value, "?>", "? >"))
		}
		p.print("?>")
	}
}

// safeComment spaces out the hyphens that XML forbids in a comment and HTML allows.
func safeComment(text string) string {
	for strings.Contains(text, "--") {
		text = strings.ReplaceAll(text, "--", "- -")
	}
	if strings.HasSuffix(text, "-") {
		return text + " "
	}
	return text
}

func (p *printer) attribute(name, value string) {
	p.print(name, `="`)
	valueEscapes.write(p.out, value)
	p.print(`"`)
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
	p.print(" ")
	p.attribute(b.attributeName(), b.URI)
}

func (p *printer) element(n int32, name string, depth int, mayIndent bool) {
	p.print("<", name)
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
		p.print(" ")
		p.node(child, depth, false)
	}
	if child == None {
		p.print("/>")
		return
	}
	p.print(">")
	indent := mayIndent && p.xmlSpace(n) != "preserve" && p.onlyMarkup(child)
	for ; child != None; child = p.NextSibling(child) {
		if indent {
			if p.Kind(child) == Text {
				continue
			}
			p.newLine(depth + 1)
		}
		p.node(child, depth+1, indent)
	}
	if indent {
		p.newLine(depth)
	}
	p.print("</", name, ">")
}

func (p *printer) newLine(depth int) {
	p.print("\n")
	for range depth {
		p.print(p.indent)
	}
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
