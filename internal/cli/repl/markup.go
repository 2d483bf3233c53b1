package repl

import (
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// Everything here works a small piece at a time, so that showing the start of a
// huge element or text costs no more than showing a small one.
const (
	pieceSize = 256 // in bytes, before escaping
	// maxLine, in bytes, is where a line is broken, so that it can be paged.
	maxLine = 1 << 10
	// mixedLookahead is how many children decide whether an element is indented.
	mixedLookahead = 200
)

const whiteSpace = " \t\r\n"

// chunks splits text into pieces, between characters.
func chunks(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for rest := text; ; {
			end := min(pieceSize, len(rest))
			for end < len(rest) && !utf8.RuneStart(rest[end]) {
				end++
			}
			if !yield(rest[:end]) || end == len(rest) {
				return
			}
			rest = rest[end:]
		}
	}
}

// lines joins pieces, and splits them at each newline.
func lines(pieces iter.Seq[string]) iter.Seq[string] {
	return func(yield func(string) bool) {
		line := ""
		for piece := range pieces {
			if len(line) >= maxLine && !strings.HasPrefix(piece, "\n") {
				piece = "\n" + piece
			}
			for line += piece; strings.Contains(line, "\n"); {
				var whole string
				if whole, line, _ = strings.Cut(line, "\n"); !yield(whole) {
					return
				}
			}
		}
		yield(line)
	}
}

// preview gives the start of a node as one line of that many columns.
func preview(n xtwig.Node, columns int) string {
	if line := oneLine(markup(n, false), columns); line != "" {
		return line
	}
	return "(white space)"
}

// oneLine joins pieces with their white space collapsed, as far as the columns go.
func oneLine(pieces iter.Seq[string], columns int) string {
	var line strings.Builder
	width, gap := 0, false
	for piece := range pieces {
		for _, r := range piece {
			if strings.ContainsRune(whiteSpace, r) {
				gap = width > 0
				continue
			}
			if gap {
				line.WriteByte(' ')
			}
			line.WriteRune(r)
			width, gap = width+1, false
		}
		if width > columns {
			return show.Cut(line.String()+"…", columns)
		}
	}
	return show.Cut(line.String(), columns)
}

// markup gives a node as XML for reading: white space between elements is
// dropped or turned into indentation, and a namespace is declared only where the
// document declares it.
func markup(n xtwig.Node, indent bool) iter.Seq[string] {
	return func(yield func(string) bool) { (&printer{yield: yield}).node(n, 0, indent) }
}

// A printer's methods return false once the reader has seen enough.
type printer struct{ yield func(string) bool }

var (
	textEscaper  = strings.NewReplacer("&", "&amp;", "<", "&lt;", "]]>", "]]&gt;", "\r", "&#13;")
	valueEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#9;", "\n", "&#10;", "\r", "&#13;")
	noEscaper    = strings.NewReplacer()
)

func (p *printer) text(open, text string, escaper *strings.Replacer, end string) bool {
	if !p.yield(open) {
		return false
	}
	for chunk := range chunks(text) {
		if !p.yield(escaper.Replace(chunk)) {
			return false
		}
	}
	return p.yield(end)
}

func (p *printer) attribute(name, value string) bool {
	return p.text(name+`="`, value, valueEscaper, `"`)
}

func (p *printer) node(n xtwig.Node, depth int, indent bool) bool {
	switch n.Kind() {
	case xtwig.RootNode:
		separator := ""
		for child := range n.Children() {
			if !p.yield(separator) || !p.node(child, depth, indent) {
				return false
			}
			separator = "\n"
		}
		return true
	case xtwig.ElementNode:
		return p.startTag(n) && p.content(n, depth, indent)
	case xtwig.AttributeNode:
		return p.attribute(n.Name(), n.Text())
	case xtwig.NamespaceNode:
		return p.attribute(scan.DeclaringName(n.Name()), n.Text())
	case xtwig.CommentNode:
		return p.text("<!--", n.Text(), noEscaper, "-->")
	case xtwig.ProcInstNode:
		return p.text("<?"+n.Name()+" ", n.Text(), noEscaper, "?>")
	}
	return p.text("", n.Text(), textEscaper, "")
}

func (p *printer) startTag(n xtwig.Node) bool {
	if !p.yield("<" + n.Name()) {
		return false
	}
	t := treeOf(n)
	inherited := t.Namespaces(t.Parent(idOf(n)))
	for _, id := range t.Namespaces(idOf(n)) {
		b := t.Namespace(id)
		if _, old := slices.BinarySearch(inherited, id); old || b.Prefix == "xml" {
			continue
		}
		if !p.attribute(" "+scan.DeclaringName(b.Prefix), b.URI) {
			return false
		}
	}
	for a := range n.Attributes() {
		if !p.attribute(" "+a.Name(), a.Text()) {
			return false
		}
	}
	return true
}

// content ends an element's start tag, and writes the rest.
func (p *printer) content(n xtwig.Node, depth int, indent bool) bool {
	if treeOf(n).FirstContent(idOf(n)) < 0 {
		return p.yield("/>")
	}
	if !p.yield(">") {
		return false
	}
	structured := isStructured(n)
	indent = indent && structured
	newLine := func(depth int) bool { return !indent || p.yield("\n"+strings.Repeat("  ", depth)) }
	for child := range n.Children() {
		if structured && isBlankText(child) {
			continue
		}
		if !newLine(depth+1) || !p.node(child, depth+1, indent) {
			return false
		}
	}
	return newLine(depth) && p.yield("</"+n.Name()+">")
}

// isStructured reports whether an element holds markup with only white space between.
func isStructured(n xtwig.Node) bool {
	if space, _ := n.Attr("xml:space"); space == "preserve" {
		return false
	}
	seen, structured := 0, false
	for child := range n.Children() {
		if child.Kind() != xtwig.TextNode {
			structured = true
		} else if !isBlankText(child) {
			return false
		}
		if seen++; seen == mixedLookahead {
			break
		}
	}
	return structured
}

func isBlankText(n xtwig.Node) bool {
	return n.Kind() == xtwig.TextNode && strings.TrimLeft(n.Text(), whiteSpace) == ""
}
