// Package write turns nodes and stretches of source into XML or HTML. A Printer writes
// nodes afresh, in UTF-8. An Output writes an edited document in its own
// encoding, and copies what it can. Neither knows how nodes are stored.
package write

import (
	"bufio"
	"cmp"
	"io"
	"strings"
	"sync"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// buffers saves an allocation for each of the many small nodes that a query may print.
var buffers = sync.Pool{New: func() any { return bufio.NewWriter(nil) }}

// A Method is a set of rules for writing.
type Method uint8

// The methods.
const (
	XML        Method = iota
	CoercedXML        // of nodes from HTML, whose names and characters XML may not allow
	HTML
)

// A Printer writes markup in the order of its calls. Close reports the first error.
type Printer struct {
	out    *bufio.Writer
	method Method
	err    error
}

// NewPrinter returns a Printer to w.
func NewPrinter(w io.Writer, method Method) Printer {
	out := buffers.Get().(*bufio.Writer)
	out.Reset(w)
	return Printer{out: out, method: method}
}

// Fail makes Close report err. Nothing more is written.
func (p *Printer) Fail(err error) {
	p.err = cmp.Or(p.err, err)
	p.out.Reset(io.Discard)
}

// Close writes what is pending. The Printer is then spent.
func (p *Printer) Close() error {
	err := p.out.Flush()
	p.out.Reset(nil)
	buffers.Put(p.out)
	return cmp.Or(p.err, err)
}

// Markup writes its parts as they are.
func (p *Printer) Markup(parts ...string) {
	for _, part := range parts {
		_, _ = p.out.WriteString(part) // Flush reports it
	}
}

// Name returns a name as the method can write it.
func (p *Printer) Name(prefix, local, qualified string) string {
	switch {
	case p.method != CoercedXML:
		return qualified
	case prefix == "":
		return CoerceName(local)
	case prefix == "xmlns":
		return CoerceName(qualified)
	}
	return CoerceName(prefix) + ":" + CoerceName(local)
}

// StartTag begins a start tag, which attributes may follow.
func (p *Printer) StartTag(name string) { p.Markup("<", name) }

// Declaration writes the attribute that binds a prefix, or with none the default namespace.
func (p *Printer) Declaration(prefix, uri string) {
	if p.method == CoercedXML && prefix != "" {
		if uri == prefix {
			uri = CoerceName(uri)
		}
		prefix = CoerceName(prefix)
	}
	if p.Markup(" xmlns"); prefix != "" {
		p.Markup(":")
	}
	p.Attribute(prefix, uri, false)
}

// Attribute writes name="value", after a space if it is in a tag.
func (p *Printer) Attribute(name, value string, inTag bool) {
	if inTag {
		p.Markup(" ")
	}
	if p.Markup(name, `="`); p.method == HTML {
		_, _ = htmlValueEscapes.WriteString(p.out, value)
	} else {
		valueEscapes.write(p.out, p.legal(value))
	}
	p.Markup(`"`)
}

func (p *Printer) legal(text string) string {
	if p.method == CoercedXML {
		return coerceText(text)
	}
	return text
}

// EndEmpty ends a start tag, and its element too.
func (p *Printer) EndEmpty() {
	if p.method != HTML {
		p.Markup("/")
	}
	p.Markup(">")
}

// StartContent ends a start tag.
func (p *Printer) StartContent() { p.Markup(">") }

// EndTag ends an element that has content.
func (p *Printer) EndTag(name string) { p.Markup("</", name, ">") }

// Text writes text.
func (p *Printer) Text(text string) {
	if p.method == HTML {
		_, _ = htmlTextEscapes.WriteString(p.out, text)
	} else {
		textEscapes.write(p.out, p.legal(text))
	}
}

// Comment writes a comment, with spaces in whatever would end it early.
func (p *Printer) Comment(text string) {
	switch {
	case p.method != HTML:
		text = scan.SpaceHyphens(p.legal(text))
	case strings.HasPrefix(text, ">") || strings.HasPrefix(text, "->"):
		text = " " + text
	}
	if p.method == HTML && (strings.Contains(text, "-->") || strings.Contains(text, "--!>")) {
		text = scan.SpaceHyphens(text)
	}
	p.Markup("<!--", text, "-->")
}

// ProcInst writes a processing instruction. HTML has none, and reads one as a comment.
func (p *Printer) ProcInst(target, data string) {
	if data != "" {
		target += " " + strings.ReplaceAll(data, "?>", "? >")
	}
	if p.method == HTML {
		p.Comment("?" + target + "?")
	} else {
		p.Markup("<?", target, "?>")
	}
}

// NewLine starts a line, with indent repeated depth times.
func (p *Printer) NewLine(indent string, depth int) {
	p.Markup("\n")
	for range depth {
		p.Markup(indent)
	}
}
