package tree

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/wire"
	"github.com/xtwig/xtwig/internal/xml/write"
)

// A Page is the source of a tree that was read from HTML.
type Page interface {
	// Write writes a snapshot of that tree as HTML.
	Write(w io.Writer, t *Tree) error
	// Reread returns the tree that what Write writes would give.
	Reread(t *Tree) (*Tree, error)
	// Doctype returns the DOCTYPE as it was written, or "".
	Doctype() string
	// Fragment gives b the nodes of a piece of HTML.
	Fragment(html string, b *Builder) error
	// Put writes the page for a store, beside a tree.
	Put(w *wire.Writer, t *Tree)
}

// SetPage says that the tree is read from HTML.
func (b *Builder) SetPage(page Page) { b.loader.doc.page = page }

// IsPage reports whether t was read from HTML.
func (t *Tree) IsPage() bool { return t.doc.page != nil }

// hasSameNodes reports whether an unedited tree has just t's nodes.
func (t *Tree) hasSameNodes(other *Tree) bool {
	if t.Count() != other.Len() {
		return false
	}
	ids, next := map[int32]int32{None: None}, int32(0)
	for n := range t.subtree(0) {
		if *t.nameOf(n) != *other.nameOf(next) || ids[t.Parent(n)] != other.Parent(next) || t.Kind(n) > Element && t.leafValue(n) != other.leafValue(next) {
			return false
		}
		if t.Kind(n) <= Element {
			ids[n] = next
		}
		next++
	}
	return true
}

// parseHTML is parseFragment for a page, and text that is not XML.
func (e *editor) parseHTML(html string, depth int) (*store, error) {
	fragment, b := &store{}, &Builder{text: []byte{}, outerDepth: depth}
	b.loader.begin(e.doc, fragment, 8)
	if err := e.doc.page.Fragment(html, b); err != nil {
		return nil, err
	}
	return fragment, b.finish()
}

// findPageAttribute is findAttribute by HTML's rules, given what XML makes of the name. Case does not
// matter, and a name such as @click is legal.
func (e *editor) findPageAttribute(element int32, qualified string, name Name, err error) (Name, int32, error) {
	if err != nil && (qualified == "" || strings.ContainsAny(qualified, whiteSpace+`"'<>/=`) || CheckText(qualified) != nil) {
		return name, None, err
	} else if err != nil {
		name = Name{Kind: Attribute, Local: qualified, Qualified: qualified}
	}
	for a := range e.attributes(element) {
		if strings.EqualFold(e.nameOf(a).Qualified, qualified) {
			return name, a, nil
		}
	}
	return name, None, nil
}

// positionOf returns the position of a page's node, given its position as XML.
func (p *printer) positionOf(n int32, at position) position {
	var ancestors []int32
	for n = p.Parent(n); n > 0; n = p.Parent(n) {
		ancestors = append(ancestors, n)
	}
	for _, element := range slices.Backward(ancestors) {
		at.content = p.within(element, at).content
		at.mayIndent = at.mayIndent && !write.KeepsSpace(p.nameOf(element).Local)
	}
	return at
}

// within returns the position of the children of a page's element.
func (p *printer) within(element int32, at position) position {
	name := strings.ToLower(p.nameOf(element).Qualified)
	holdsHTML := false
	if name == "annotation-xml" {
		for a := range p.attributes(element) {
			holdsHTML = holdsHTML || p.nameOf(a).Qualified == "encoding" && write.NamesHTML(p.leafValue(a))
		}
	}
	at.content = at.content.Of(name, holdsHTML)
	at.mayIndent = at.mayIndent && write.IsBlock(name) && !write.KeepsSpace(name)
	return at
}

// onlyBlocks reports whether white space between the siblings from first on would not show.
func (p *printer) onlyBlocks(first int32) bool {
	isInHead := p.nameOf(p.Parent(first)).Local == "head"
	for n := first; n != None && !isInHead; n = p.NextSibling(n) {
		if name := p.nameOf(n); name.Kind == Element && !write.IsBlock(strings.ToLower(name.Qualified)) {
			return false
		}
	}
	return true
}

func (p *printer) htmlText(n int32, at position) {
	text, parent := p.leafValue(n), p.Parent(n)
	switch at.content {
	case write.RawText, write.PlainText:
		if element := p.nameOf(parent).Qualified; (p.doc.page == nil || !p.Untouched(n)) && write.EndsEarly(element, text) {
			p.out.Fail(fmt.Errorf("HTML cannot hold the text of a <%s>, since that would change where it ends", element))
		}
		p.out.Markup(text)
	case write.Preformatted:
		if strings.HasPrefix(text, "\n") && n == p.FirstContent(parent) {
			p.out.Markup("\n") // a parser drops the first
		}
		p.out.Text(text)
	default:
		p.out.Text(text)
	}
}
