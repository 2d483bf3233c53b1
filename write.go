package xtwig

import (
	"io"
	"strings"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// WriteXML writes n in UTF-8. An element parses alone: the namespaces that it
// needs are declared on it. An attribute or a namespace node is name="value".
func (n Node) WriteXML(w io.Writer) error { return n.write(w, layout{}) }

// Write is [Node.WriteXML] with options.
func (n Node) Write(w io.Writer, opts ...WriteOption) error {
	var l layout
	for _, option := range opts {
		if option != nil {
			option(&l)
		}
	}
	return n.write(w, l)
}

func (n Node) write(w io.Writer, l layout) (err error) {
	defer n.guard().Catch(&err)
	if t, id, ok := n.stored(); ok {
		return t.Write(w, id, l)
	}
	if n == (Node{}) {
		return errNoNode
	}
	name := scan.DeclaringName(n.Name())
	_, err = io.WriteString(w, name+`="`+attributeEscaper.Replace(n.Text())+`"`)
	return err
}

var attributeEscaper = strings.NewReplacer(
	"&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#9;", "\n", "&#10;", "\r", "&#13;")

// A WriteOption changes how [Node.Write] writes.
type WriteOption func(*layout)

type layout = tree.Layout

// Indent puts each element on a line of its own, after indent once for each level. It leaves
// mixed content and xml:space="preserve" alone, and in HTML also pre and inline content.
func Indent(indent string) WriteOption { return func(l *layout) { l.Indent = indent } }

// PruneNamespaces declares only the prefixes that are used: in a name, as a word of an
// attribute's value, or before a colon in text.
func PruneNamespaces() WriteOption { return func(l *layout) { l.Prune = true } }

// AsHTML writes by HTML's rules: a void element has no end tag, and a script's text is not
// escaped. Text that would end its script or style early is an error.
func AsHTML() WriteOption { return func(l *layout) { l.HTML = true } }
