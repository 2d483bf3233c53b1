package tree

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xml/write"
)

// WriteTo writes the source bytes, in their own encoding, changed only where they
// were edited. A record or a built tree has no such source, and is written by Write.
func (t *Tree) WriteTo(w io.Writer) (_ int64, err error) {
	if err := t.Memory().Verify(); err != nil { // damage must not pass for the source
		return 0, err
	}
	defer t.Memory().Guard().Catch(&err)
	counter := &countingWriter{w: w}
	switch {
	case t.doc.page != nil:
		err = t.doc.page.Write(counter, t)
	case !t.doc.verbatim:
		err = t.Write(counter, 0, Layout{})
	case t.Untouched(0):
		_, err = counter.Write(t.doc.source.Raw)
	default:
		r := rewriter{t, write.NewOutput(counter, &t.doc.source)}
		r.content(0, origin{&t.doc.store, 0}, 0, scan.Pos(len(t.text)))
		err = r.out.Close()
	}
	return counter.count, err
}

type countingWriter struct {
	w     io.Writer
	count int64
}

func (c *countingWriter) Write(p []byte) (int, error) {
	n, err := c.w.Write(p)
	c.count += int64(n)
	return n, err
}

// Reload returns an unedited tree with the same nodes in the same order.
func (t *Tree) Reload() (*Tree, error) { return t.ReloadInto(nil) }

// ReloadInto is Reload for a store: spill may hold a large document, and a record keeps its ancestors.
func (t *Tree) ReloadInto(spill scan.Spill) (*Tree, error) {
	if t.doc.page != nil {
		// Only a tree that was read knows where its nodes are written.
		if reread, err := t.doc.page.Reread(t); err == nil && t.hasSameNodes(reread) {
			return reread, nil
		}
	}
	if !t.doc.verbatim {
		return t.rebuild(spill != nil)
	}
	o := *t.doc.options
	o.MaxSize = 0 // the caller's limit was for input, and edits may have passed it
	var reloaded *Tree
	var err error
	if spill != nil && int64(t.SourceSize()) > spill.Threshold() {
		o.Spill = spill
		source := t.Reader()
		defer source.Close()
		reloaded, err = Read(source, o)
	} else {
		src := bytes.NewBuffer(make([]byte, 0, t.SourceSize()+t.SourceSize()/64))
		if _, err = t.WriteTo(src); err == nil {
			reloaded, err = Parse(src.Bytes(), o)
		}
	}
	if err == nil {
		reloaded.doc.options = t.doc.options
	}
	return reloaded, err
}

// Reader gives what WriteTo writes. It must be closed.
func (t *Tree) Reader() io.ReadCloser {
	r, w := io.Pipe()
	go func() {
		_, err := t.WriteTo(w)
		w.CloseWithError(err)
	}()
	return r
}

// A rewriter writes an edited tree. Wherever it can, it copies the text that a
// node was parsed from, be that the document or an inserted fragment.
type rewriter struct {
	*Tree
	out *write.Output
}

func (r *rewriter) copy(s *store, from, to scan.Pos) { r.out.Copy(&s.source, from, to) }

// span returns where a node other than an attribute is written.
func (r *rewriter) span(o origin) (start, end scan.Pos) {
	start, end = o.store.offsets(o.node)
	kind := o.store.kind(o.node)
	offset := markupStart(o.store.source.TextAt(start), start.Offset(), kind, r.Name(o.store.name[o.node]))
	switch kind {
	case Comment:
		end += scan.Pos(len("-->"))
	case ProcInst:
		end += scan.Pos(len("?>"))
	}
	return scan.At(start.Expansion(), offset), end
}

func (r *rewriter) copyNode(o origin) {
	start, end := r.span(o)
	r.copy(o.store, start, end)
}

// A cursor goes through the children that an element had when it was parsed, and
// copies what lies between them: at the top, the DOCTYPE and white space.
type cursor struct {
	*rewriter
	parent origin
	next   int32 // the first child not yet passed
	pos    scan.Pos
}

// seek copies up to where child starts, leaving out the children before it.
func (c *cursor) seek(child int32) {
	for s := c.parent.store; c.next != None; c.next = s.nextSibling(c.next) {
		start, end := c.span(origin{s, c.next})
		c.copy(s, c.pos, start)
		if c.pos = start; c.next == child {
			return
		}
		c.pos = end
		if c.parent.node == 0 && c.edits.dropsLines && !c.Has(c.next) && s.kind(c.next) != Element {
			c.pos += scan.Pos(restOfLines(s.text[:start], s.text[end:]))
		}
	}
}

// restOfLines returns how much of the white space after a deleted node goes with it: up to the last
// line end, if the node began a line.
func restOfLines(before, after string) int {
	if before = strings.TrimRight(before, " \t"); before != "" && !strings.HasSuffix(before, "\n") {
		return 0
	}
	return strings.LastIndexByte(after[:len(after)-len(strings.TrimLeft(after, whiteSpace))], '\n') + 1
}

// makeWay moves to the place for a node that was parsed as o.
func (c *cursor) makeWay(o origin) {
	if o.store != c.parent.store {
		c.seek(c.next)
		return
	}
	c.seek(o.node)
	_, c.pos = c.span(o)
	c.next = o.store.nextSibling(o.node)
}

// content writes the children of n, which was parsed as o with its content from start to end.
func (r *rewriter) content(n int32, o origin, start, end scan.Pos) {
	c := cursor{r, o, o.store.afterAttributes(o.node), start}
	if c.next > o.store.last[o.node] {
		c.next = None
	}
	for child := r.FirstContent(n); child != None; child = r.NextSibling(child) {
		parsed := r.originOf(child)
		switch value := r.editedValue(child); {
		case value != nil && r.Kind(child) == Text:
			c.text(value)
		case n == 0 && parsed.store != o.store:
			c.insertedAtTop(child, parsed)
		default:
			c.makeWay(parsed)
			r.node(child, parsed)
		}
	}
	c.seek(None)
	r.copy(o.store, c.pos, end)
}

func (c *cursor) text(value *rope) {
	for piece := range value.parts(func(*rope) bool { return false }) {
		switch c.makeWay(piece.origin); {
		case piece.origin.store != nil:
			c.copyNode(piece.origin)
		case piece.written != "":
			c.out.Copy(&scan.Source{Text: piece.written}, 0, scan.Pos(len(piece.written)))
		default:
			c.out.Write(piece.markup())
		}
	}
}

// insertedAtTop writes a new child of the root node, with the white space that
// its fragment had around it.
func (c *cursor) insertedAtTop(n int32, o origin) {
	place := c.next
	if c.Kind(n) == Element {
		for c.kind(place) != Element { // a new root element must follow the DOCTYPE, as the old did
			place = c.nextSibling(place)
		}
	}
	c.seek(place)
	start, end := c.span(o)
	text := o.store.text
	if IsBlank(text[:start]) {
		c.copy(o.store, 0, start)
	}
	c.node(n, o)
	c.copy(o.store, end, scan.Pos(len(text)-len(strings.TrimLeft(text[end:], whiteSpace))))
}

func (r *rewriter) node(n int32, o origin) {
	switch name := r.nameOf(n); {
	case r.edits.leaf(n).touched&bit(n) == 0:
		r.copyNode(o)
	case name.Kind == Element:
		r.element(n, o)
	case name.Kind == Comment:
		r.out.Markup("<!--" + r.leafValue(n) + "-->")
	case r.leafValue(n) == "":
		r.out.Markup("<?" + name.Local + "?>")
	default:
		r.out.Markup("<?" + name.Local + " " + r.leafValue(n) + "?>")
	}
}

// A tag is the text of an element as it was parsed.
type tag struct {
	*rewriter
	store *store
	text  string
	base  scan.Pos // of text[0]
}

func (t *tag) keep(from, to int) { t.copy(t.store, t.at(from), t.at(to)) }

func (t *tag) at(offset int) scan.Pos { return t.base + scan.Pos(offset) }

// name writes a name in the place of text[from:to].
func (t *tag) name(from, to int, name string) {
	if t.text[from:to] == name {
		t.keep(from, to)
	} else {
		t.out.Write(name)
	}
}

func (r *rewriter) element(n int32, o origin) {
	start, end := o.store.offsets(o.node)
	t := &tag{r, o.store, o.store.source.TextAt(start)[start.Offset():end.Offset()], start}
	name, oldSize := r.nameOf(n).Qualified, len(r.Name(o.store.name[o.node]).Qualified)
	t.keep(0, 1)
	t.name(1, 1+oldSize, name)
	pos := t.attributes(n, o, 1+oldSize)
	bracket := pos + strings.IndexByte(t.text[pos:], '>')
	switch {
	case t.text[bracket-1] != '/':
		endTag := strings.LastIndexByte(t.text, '<')
		t.keep(pos, bracket+1)
		from := bracket + 1
		if first := r.FirstContent(n); first != None && r.wasEmptyCDATA(n) && r.editedValue(first) != nil && r.editedValue(first).written != "" {
			from = endTag // the section that was empty has been filled
		}
		r.content(n, o, t.at(from), t.at(endTag))
		t.keep(endTag, endTag+2)
		t.name(endTag+2, endTag+2+oldSize, name)
		t.keep(endTag+2+oldSize, len(t.text))
	case r.FirstContent(n) == None:
		t.keep(pos, len(t.text))
	default:
		r.out.Write(">")
		r.content(n, o, end, end)
		r.out.Write("</" + name + ">")
	}
}

// A writtenAttr is the offsets in a tag of: the space before an attribute, its
// name, the name's end, and its two quotes.
type writtenAttr struct{ space, name, nameEnd, open, close int }

// attributeAt reads the attribute after pos in a well-formed tag, if there is one.
func (t *tag) attributeAt(pos int) (a writtenAttr, ok bool) {
	rest := strings.TrimLeft(t.text[pos:], whiteSpace)
	if rest[0] == '>' || rest[0] == '/' {
		return a, false
	}
	a.space, a.name = pos, len(t.text)-len(rest)
	a.nameEnd = a.name + strings.IndexAny(rest, whiteSpace+"=")
	a.open = a.name + strings.IndexAny(rest, `"'`)
	a.close = a.open + 1 + strings.IndexByte(t.text[a.open+1:], t.text[a.open])
	return a, true
}

// rewrite writes a under a name, and with a new value unless that is nil.
func (t *tag) rewrite(a writtenAttr, name string, value *rope) {
	t.keep(a.space, a.name)
	t.name(a.name, a.nameEnd, name)
	t.keep(a.nameEnd, a.open+1)
	if value == nil {
		t.keep(a.open+1, a.close)
	} else {
		t.out.Write(write.EscapeValue(value.String(), t.text[a.open]))
	}
	t.keep(a.close, a.close+1)
}

func (t *tag) add(space, name, value string, quote byte) {
	t.out.Write(space + name + "=" + string(quote) + write.EscapeValue(value, quote) + string(quote))
}

// attributes writes n's attributes and declarations in the place of those from
// pos on, new ones last. It returns where the old ones end.
func (t *tag) attributes(n int32, o origin, pos int) int {
	was, unwritten := t.bindingsOf(o.store.declaredOn(o.node)), t.bindingsOf(t.declared(n))
	attr, parsed := t.FirstChild(n), o
	space, quote := " ", byte('"') // of the last that was written
	for a, ok := t.attributeAt(pos); ok; a, ok = t.attributeAt(pos) {
		pos, space, quote = a.close+1, " ", t.text[a.open]
		if end := strings.LastIndexByte(t.text[a.space:a.name], '\n'); end >= 0 {
			space = t.text[a.space+end : a.name]
		}
		name := t.text[a.name:a.nameEnd]
		if prefix, ok := scan.DeclaredPrefix(name); !ok {
			if parsed.node++; attr != None && t.originOf(attr) == parsed {
				t.rewrite(a, t.nameOf(attr).Qualified, t.editedValue(attr))
				attr = t.NextSibling(attr)
			}
		} else if uri, ok := unwritten[prefix]; ok {
			var value *rope
			if uri != was[prefix] {
				value = &rope{text: uri}
			}
			t.rewrite(a, name, value)
			delete(unwritten, prefix)
		}
	}
	for _, d := range t.declared(n) {
		b := t.Namespace(d.binding)
		decl := t.attlist(n).Find(scan.DeclaringName(b.Prefix))
		isAssumed := was[b.Prefix] == b.URI && slices.Contains(o.store.source.Assumed, scan.Binding(b))
		if _, ok := unwritten[b.Prefix]; ok && !isAssumed && (decl == nil || !decl.HasDefault || decl.Default != b.URI) {
			t.add(" ", scan.DeclaringName(b.Prefix), b.URI, '"')
		}
	}
	for ; attr != None && t.Kind(attr) == Attribute && !t.isDefaulted(attr); attr = t.NextSibling(attr) {
		if r := t.record(attr); r != nil && r.linesUp {
			t.add(space, t.nameOf(attr).Qualified, t.leafValue(attr), quote)
		} else {
			t.add(" ", t.nameOf(attr).Qualified, t.leafValue(attr), '"')
		}
	}
	return pos
}

// bindingsOf returns declarations as a map from prefix to namespace.
func (t *Tree) bindingsOf(declared []declaration) map[string]string {
	if len(declared) == 0 {
		return nil
	}
	uris := make(map[string]string, len(declared))
	for _, d := range declared {
		b := t.Namespace(d.binding)
		uris[b.Prefix] = b.URI
	}
	return uris
}
