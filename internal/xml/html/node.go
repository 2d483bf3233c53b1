package html

import (
	"unsafe"

	"golang.org/x/net/html"
	a "golang.org/x/net/html/atom"

	"github.com/xtwig/xtwig/internal/xml/write"
)

// A stretch is a range of offsets in a page's text. The zero one is none.
type stretch struct{ from, to int }

func (s stretch) exists() bool { return s.to > 0 }

// A written is where a node's own markup or text stands. An implied element has none.
type written struct {
	start, end stretch   // an element's tags; start is also a comment, or a text's first piece
	pieces     []stretch // a text's others
}

// A node is one of a page's. Only an HTML element that the standard's rules apply to has a DataAtom.
type node struct {
	html.Node
	written
	class
	isOpen bool
	sorted []html.Attribute // its attributes by name, once they have been compared
	text   []byte           // of a text node that has several pieces
}

// nodeOf returns the node that n is the first field of.
func nodeOf(n *html.Node) *node { return (*node)(unsafe.Pointer(n)) }

// A class is a set of the categories in which the standard puts elements.
type class uint16

const (
	special     class = 1 << iota
	endsScope         // "has an element in scope" looks no further
	endsList          // nor, in list item scope
	endsButton        // in button scope
	endsTable         // in table scope, which ignores endsScope
	impliesEnd        // its end tag may be left out
	fosters           // what does not belong in it goes before its table
	holdsHTML         // an HTML integration point
	holdsText         // a MathML text integration point
	isStray           // the standard would have dropped its tag
	listScope   = endsScope | endsList
	buttonScope = endsScope | endsButton
)

func classOf(name a.Atom) class {
	switch name {
	case a.Html, a.Template:
		return special | endsScope | endsTable
	case a.Table:
		return special | endsScope | endsTable | fosters
	case a.Applet, a.Caption, a.Td, a.Th, a.Marquee, a.Object, a.Select:
		return special | endsScope
	case a.Tbody, a.Tfoot, a.Thead, a.Tr:
		return special | fosters
	case a.Ol, a.Ul:
		return special | endsList
	case a.Button:
		return special | endsButton
	case a.Dd, a.Dt, a.Li, a.P:
		return special | impliesEnd
	case a.Optgroup, a.Option, a.Rb, a.Rp, a.Rt, a.Rtc:
		return impliesEnd
	case a.Address, a.Area, a.Article, a.Aside, a.Base, a.Basefont, a.Bgsound, a.Blockquote, a.Body, a.Br, a.Center,
		a.Col, a.Colgroup, a.Details, a.Dir, a.Div, a.Dl, a.Embed, a.Fieldset, a.Figcaption, a.Figure, a.Footer, a.Form,
		a.Frame, a.Frameset, a.H1, a.H2, a.H3, a.H4, a.H5, a.H6, a.Head, a.Header, a.Hgroup, a.Hr, a.Iframe, a.Img,
		a.Input, a.Keygen, a.Link, a.Listing, a.Main, a.Menu, a.Meta, a.Nav, a.Noembed, a.Noframes, a.Noscript, a.Param,
		a.Plaintext, a.Pre, a.Script, a.Search, a.Section, a.Source, a.Style, a.Summary, a.Textarea, a.Title, a.Track,
		a.Wbr, a.Xmp:
		return special
	}
	return 0
}

func foreignClass(n *html.Node) class {
	switch n.Namespace + " " + n.Data {
	case "svg desc", "svg foreignObject", "svg title":
		return special | endsScope | holdsHTML
	case "math mi", "math mn", "math mo", "math ms", "math mtext":
		return special | endsScope | holdsText
	case "math annotation-xml":
		if write.NamesHTML(attribute(n.Attr, "encoding")) {
			return special | endsScope | holdsHTML
		}
		return special | endsScope
	}
	return 0
}

func attribute(attrs []html.Attribute, name string) string {
	for _, attr := range attrs {
		if attr.Key == name {
			return attr.Val
		}
	}
	return ""
}

// The groups of names that several rules share.
var (
	headings      = []a.Atom{a.H1, a.H2, a.H3, a.H4, a.H5, a.H6}
	cells         = []a.Atom{a.Td, a.Th}
	tableSections = []a.Atom{a.Tbody, a.Tfoot, a.Thead}
)

func isTablePart(name a.Atom) bool {
	switch name {
	case a.Caption, a.Col, a.Colgroup, a.Tbody, a.Td, a.Tfoot, a.Th, a.Thead, a.Tr:
		return true
	}
	return false
}

func isMetadata(name a.Atom) bool {
	switch name {
	case a.Base, a.Basefont, a.Bgsound, a.Link, a.Meta, a.Noframes, a.Script, a.Style, a.Template, a.Title:
		return true
	}
	return false
}

// isPlainBlock reports whether an element's tags only end a paragraph, and itself.
func isPlainBlock(name a.Atom) bool {
	switch name {
	case a.Address, a.Article, a.Aside, a.Blockquote, a.Center, a.Details, a.Dialog, a.Dir, a.Div, a.Dl, a.Fieldset,
		a.Figcaption, a.Figure, a.Footer, a.Header, a.Hgroup, a.Main, a.Menu, a.Nav, a.Ol, a.Search, a.Section, a.Summary, a.Ul:
		return true
	}
	return false
}

func isFormatting(name a.Atom) bool {
	switch name {
	case a.A, a.B, a.Big, a.Code, a.Em, a.Font, a.I, a.Nobr, a.S, a.Small, a.Strike, a.Strong, a.Tt, a.U:
		return true
	}
	return false
}
