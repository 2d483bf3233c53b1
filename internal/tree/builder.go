package tree

import (
	"errors"
	"fmt"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// Builder makes a Tree that has no XML source, from nodes given in document
// order. It merges adjacent text and drops empty text, and checks nothing but
// the depth. After a fault its methods return None, and Finish reports it.
type Builder struct {
	loader loader
	text   []byte // the text node being gathered, whose id is the next
	place  place  // for the next node
	err    error

	outerDepth int // of a fragment
}

// NewBuilder returns a Builder whose open node is the root.
func NewBuilder() *Builder {
	// A built tree is written from its nodes, so a fragment may use HTML's entities.
	doc := newDocument(scan.Options{HTMLEntities: true})
	doc.source.DTD = &scan.DTD{}
	b := &Builder{text: []byte{}}
	b.loader.begin(doc, &doc.store, 64)
	return b
}

// SetLine gives the position of the next node.
func (b *Builder) SetLine(line, column int) { b.place = place{uint32(line), uint32(column)} }

// Start opens an element.
func (b *Builder) Start(prefix, local, uri string) int32 {
	if b.err == nil && b.outerDepth+len(b.loader.opened) > scan.MaxDepth {
		b.err = &scan.Error{
			Code: scan.Limit, Line: int(b.place.line), Column: int(b.place.column),
			Message: fmt.Sprintf("elements nest deeper than the depth limit of %d", scan.MaxDepth),
		}
	}
	n := b.next()
	if n != None {
		b.loader.Start(b.name(Element, prefix, local, uri), 0)
	}
	return n
}

// Declare binds a prefix on the element just opened. An empty uri undeclares it.
func (b *Builder) Declare(prefix, uri string) {
	if b.inStartTag() {
		b.loader.Declare(prefix, uri)
	}
}

// Attr adds an attribute to the element just opened.
func (b *Builder) Attr(prefix, local, uri, value string, isID bool) int32 {
	if !b.inStartTag() {
		return None
	}
	var traits scan.Traits
	if isID {
		traits = scan.IsID
	}
	return b.leaf(Attribute, traits, b.name(Attribute, prefix, local, uri), value)
}

// End closes the open element.
func (b *Builder) End() {
	if b.err == nil && b.loader.open == 0 {
		b.err = errors.New("an element ends that was never started")
	}
	if b.err == nil {
		b.flush()
		b.loader.End(0)
	}
}

// Text adds text, and returns the node that holds it, or None if s is empty.
func (b *Builder) Text(s string) int32 {
	if s == "" || b.err != nil {
		return None
	}
	if len(b.text) == 0 {
		b.next()
	}
	b.text, b.place = append(b.text, s...), place{}
	return b.loader.count
}

// Comment adds a comment.
func (b *Builder) Comment(s string) int32 { return b.leaf(Comment, 0, CommentName, s) }

// ProcInst adds a processing instruction.
func (b *Builder) ProcInst(target, data string) int32 {
	return b.leaf(ProcInst, 0, b.name(ProcInst, "", target, ""), data)
}

// Finish closes what is still open and returns the tree. The Builder is then spent.
func (b *Builder) Finish() (*Tree, error) {
	if err := b.finish(); err != nil {
		return nil, err
	}
	return b.loader.doc.publish(), nil
}

func (b *Builder) finish() error {
	for b.err == nil && b.loader.open != 0 {
		b.End()
	}
	if b.err != nil {
		return b.err
	}
	b.flush()
	b.err = errors.New("the tree is already finished")
	return b.loader.finish()
}

func (b *Builder) name(kind Kind, prefix, local, uri string) int32 {
	qualified := local
	if prefix != "" {
		qualified = prefix + ":" + local
	}
	return b.loader.doc.names.intern(Name{kind, prefix, local, uri, qualified})
}

func (b *Builder) inStartTag() bool {
	l := &b.loader
	last := l.count - 1
	atStart := last == l.open || l.kind(last) == Attribute && l.parent[last] == l.open
	if b.err == nil && (l.open == 0 || len(b.text) > 0 || !atStart) {
		b.err = errors.New("an attribute or a declaration must come before its element's content")
	}
	return b.err == nil
}

// next ends any gathered text, and returns the id of the node about to be added.
func (b *Builder) next() int32 {
	if b.err != nil {
		return None
	}
	b.flush()
	n := b.loader.count
	if b.place != (place{}) {
		lines := &b.loader.doc.lines
		lines.given = append(lines.given, make([]place, int(n)-len(lines.given))...)
		lines.given, b.place = append(lines.given, b.place), place{}
	}
	return n
}

func (b *Builder) flush() {
	if len(b.text) > 0 {
		b.loader.Leaf(scan.Text, 0, TextName, 0, 0, b.text)
		b.text = b.text[:0]
	}
}

func (b *Builder) leaf(kind Kind, traits scan.Traits, name int32, value string) int32 {
	n := b.next()
	if n != None {
		b.text = append(b.text, value...)
		b.loader.Leaf(scan.Kind(kind), traits, name, 0, 0, b.text)
		b.text = b.text[:0]
	}
	return n
}

// rebuild copies the tree through a Builder.
func (t *Tree) rebuild(keepsAncestors bool) (_ *Tree, err error) {
	defer t.Memory().Guard().Catch(&err)
	b := NewBuilder()
	b.loader.doc.options, b.loader.source.DTD = t.doc.options, t.doc.source.DTD
	b.loader.doc.page = t.doc.page
	if keepsAncestors {
		t.buildChildren(b, t.FirstChild(0))
	} else {
		t.buildChildren(b, t.FirstContent(t.Holder()))
	}
	return b.Finish()
}

// buildChildren copies first and the siblings after it.
func (t *Tree) buildChildren(b *Builder, first int32) {
	for n := first; n != None; n = t.NextSibling(n) {
		b.SetLine(t.Position(n))
		switch name := t.nameOf(n); name.Kind {
		case Element:
			if copied := b.Start(name.Prefix, name.Local, name.URI); n == t.Holder() {
				b.loader.doc.holder = copied
			}
			for _, d := range t.declared(n) {
				binding := t.Namespace(d.binding)
				b.Declare(binding.Prefix, binding.URI)
			}
			t.buildChildren(b, t.FirstChild(n))
			b.End()
		case Attribute:
			traits := scan.Traits(t.flagsOf(n) & (isID | defaulted))
			b.leaf(Attribute, traits, b.name(Attribute, name.Prefix, name.Local, name.URI), t.leafValue(n))
		case Text:
			b.Text(t.leafValue(n))
		case Comment:
			b.Comment(t.leafValue(n))
		default:
			b.ProcInst(name.Local, t.leafValue(n))
		}
	}
}
