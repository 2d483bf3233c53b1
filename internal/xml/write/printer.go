// Package write turns nodes and stretches of source into XML. A Printer writes
// nodes afresh, in UTF-8. An Output writes an edited document in its own
// encoding, and copies what it can. Neither knows how nodes are stored.
package write

import (
	"bufio"
	"io"
	"strings"
	"sync"
)

// buffers saves an allocation for each of the many small nodes that a query may print.
var buffers = sync.Pool{New: func() any { return bufio.NewWriter(nil) }}

// A Printer writes markup in the order of its calls. Close reports the first error.
type Printer struct{ out *bufio.Writer }

// NewPrinter returns a Printer to w.
func NewPrinter(w io.Writer) Printer {
	out := buffers.Get().(*bufio.Writer)
	out.Reset(w)
	return Printer{out}
}

// Close writes what is pending. The Printer is then spent.
func (p Printer) Close() error {
	err := p.out.Flush()
	p.out.Reset(nil)
	buffers.Put(p.out)
	return err
}

func (p Printer) print(parts ...string) {
	for _, part := range parts {
		_, _ = p.out.WriteString(part) // Flush reports it
	}
}

// StartTag begins a start tag, which attributes may follow.
func (p Printer) StartTag(name string) { p.print("<", name) }

// Attribute writes name="value", after a space if it is in a tag.
func (p Printer) Attribute(name, value string, inTag bool) {
	if inTag {
		p.print(" ")
	}
	p.print(name, `="`)
	valueEscapes.write(p.out, value)
	p.print(`"`)
}

// EndEmpty ends a start tag, and its element too.
func (p Printer) EndEmpty() { p.print("/>") }

// StartContent ends a start tag.
func (p Printer) StartContent() { p.print(">") }

// EndTag ends an element that has content.
func (p Printer) EndTag(name string) { p.print("</", name, ">") }

// Text writes text.
func (p Printer) Text(text string) { textEscapes.write(p.out, text) }

// Comment writes a comment.
func (p Printer) Comment(text string) { p.print("<!--", safeComment(text), "-->") }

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

// ProcInst writes a processing instruction.
func (p Printer) ProcInst(target, data string) {
	p.print("<?", target)
	if data != "" {
		p.print(" ", strings.ReplaceAll(data, "?>", "? >"))
	}
	p.print("?>")
}

// NewLine starts a line, with indent repeated depth times.
func (p Printer) NewLine(indent string, depth int) {
	p.print("\n")
	for range depth {
		p.print(indent)
	}
}
