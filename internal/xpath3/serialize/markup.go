package serialize

import (
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xml/write"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// This file has the methods xml, xhtml and html, and html.go what only the last two know.
// They recur only as deep as a tree can be.

// A position is what a node's ancestors in the output mean for the way that it is written.
type position struct {
	depth     int
	mayIndent bool
	isCDATA   bool // the parent's text is written so
	isRaw     bool // it is in one of HTML's scripts or styles
}

// document writes the document that a sequence stands for.
func (s *serializer) document(value types.Sequence) {
	var elements int
	var hasText, hasWords bool
	mayBreak := s.declaration() // a line may start here
	s.normalize(value, func(text string) {
		if text != "" {
			hasText, hasWords, mayBreak = true, hasWords || types.TrimSpace(text) != "", false
			s.expand(text, inText)
		}
	}, func(n xdm.Node) {
		isBlock := s.isBlock(n)
		s.newLineIf(s.indent && mayBreak && isBlock, 0)
		if types.NodeKind(n) == tree.Element {
			if elements++; elements == 1 && s.doctype(n, hasWords) {
				s.newLineIf(s.indent, 0)
			}
		}
		s.node(n, position{mayIndent: s.indent})
		mayBreak = isBlock
	})
	if s.method != htmlMethod && (s.doctypeSystem != "" || s.standalone != "") && (hasText || elements > 1) {
		types.Raise("SEPM0004", "doctype-system and standalone are for a document, which has one element at the top and no text")
	}
}

func (s *serializer) newLineIf(indents bool, depth int) {
	if indents {
		s.out.NewLine(s.c, depth)
	}
}

// declaration writes the XML declaration, and reports whether there is one.
func (s *serializer) declaration() bool {
	if s.omitDeclaration || s.method == htmlMethod {
		return false
	}
	if s.write(`<?xml version="`, s.version, `" encoding="`, s.encodingName); s.standalone != "" {
		s.write(`" standalone="`, s.standalone)
	}
	s.write(`"?>`)
	return true
}

// doctype writes the declaration that goes before the first element, and reports whether there is one.
func (s *serializer) doctype(first xdm.Node, followsText bool) bool {
	public, system, name := s.doctypePublic, s.doctypeSystem, s.tagOf(first).String()
	if s.method == htmlMethod {
		name = "html"
	} else if system == "" {
		public = ""
	}
	if isPage := s.htmlVersion == 5 && s.htmlName(first) == "html" && !followsText; public == "" && system == "" && !isPage {
		return false
	}
	if s.write("<!DOCTYPE ", name); public != "" {
		s.write(` PUBLIC "`, public, `"`)
	} else if system != "" {
		s.write(" SYSTEM")
	}
	if strings.Contains(system, `"`) {
		s.escape(" '"+system+"'", inLiteral)
	} else if system != "" {
		s.escape(` "`+system+`"`, inLiteral)
	}
	s.write(">")
	return true
}

func (s *serializer) node(n xdm.Node, at position) {
	s.c.Spend(8)
	switch kind := types.NodeKind(n); {
	case kind == tree.Element:
		s.element(n, at)
	case kind == tree.Comment:
		s.write("<!--")
		s.escape(scan.SpaceHyphens(n.Text()), inLiteral) // a page's may have what XML forbids
		s.write("-->")
	case kind == tree.ProcInst:
		s.instruction(n)
	case at.isRaw:
		s.expand(n.Text(), inLiteral)
	case at.isCDATA:
		s.cdata(n.Text())
	default:
		s.expand(n.Text(), inText)
	}
}

func (s *serializer) instruction(n xdm.Node) {
	s.write("<?")
	if s.escape(types.NodeName(n).Local, inLiteral); n.Text() != "" {
		s.write(" ")
		s.escape(n.Text(), inLiteral)
	}
	if s.method != htmlMethod {
		s.write("?")
	} else if strings.Contains(n.Text(), ">") {
		types.Raise("SERE0015", "in HTML a processing instruction ends at the first >, and %s has one inside", types.Node(n).Describe())
	}
	s.write(">")
}

// nameOf returns the name of an element or an attribute. Those of a page may need changes to be XML's.
func (s *serializer) nameOf(n xdm.Node) types.QName {
	name := types.NodeName(n)
	if s.method != htmlMethod && n.Document().Tree().IsPage() {
		if name.Local = write.CoerceName(name.Local); name.Prefix != "" {
			name.Prefix = write.CoerceName(name.Prefix)
		}
	}
	return name
}

// tagOf returns an element's name as it is written.
func (s *serializer) tagOf(element xdm.Node) types.QName {
	name := s.nameOf(element)
	if s.dropsPrefix(name.URI) {
		name.Prefix = ""
	}
	return name
}

func (s *serializer) name(before string, name types.QName) {
	if s.write(before); name.Prefix != "" {
		s.escape(name.Prefix, inLiteral)
		s.write(":")
	}
	s.escape(name.Local, inLiteral)
}

func (s *serializer) element(n xdm.Node, at position) {
	tag, html, outer := s.tagOf(n), s.htmlName(n), s.scope.mark()
	s.name("<", tag)
	s.namespaces(n, tag, at.depth == 0)
	for a := range types.Attributes(n) {
		s.write(" ")
		s.attribute(a, html, at)
	}
	addsMeta := html == "head" && s.includeContentType
	if n.Document().Tree().FirstContent(n.ID()) == tree.None && !addsMeta {
		s.endEmpty(tag, html)
	} else {
		s.write(">")
		s.content(n, html, addsMeta, at)
		// A browser would read </br> as a second break.
		if s.method != htmlMethod || !s.isVoid(html) {
			s.endTag(tag)
		}
	}
	s.scope.restore(outer)
}

func (s *serializer) endTag(tag types.QName) {
	s.name("</", tag)
	s.write(">")
}

// endEmpty ends the start tag of an element that has no children, and the element too.
func (s *serializer) endEmpty(tag types.QName, html string) {
	switch isVoid := s.isVoid(html); {
	case isVoid && s.method == htmlMethod:
		s.write(">")
	case isVoid && s.htmlVersion < 5:
		s.write(" />")
	case isVoid, html == "" && s.method != xhtmlMethod:
		s.write("/>")
	default:
		s.write(">")
		s.endTag(tag)
	}
}

// attribute writes an attribute of an element that has an HTML name, or else "".
func (s *serializer) attribute(a xdm.Node, html string, at position) {
	name, value, site := s.nameOf(a), a.Text(), inValue
	s.c.Spend(8)
	s.name("", name)
	isHTML := html != "" && name.URI == ""
	if s.method == htmlMethod {
		if site = inHTMLValue; isHTML && strings.EqualFold(value, name.Local) && isBooleanAttribute(name.Local) {
			return
		}
	}
	switch s.write(`="`); {
	case at.isRaw:
		s.expand(value, inLiteral)
	case isHTML && s.escapeURIs && isURIAttribute(html, name.Local):
		s.uri(value, site)
	default:
		s.expand(value, site)
	}
	s.write(`"`)
}

func (s *serializer) content(parent xdm.Node, html string, addsMeta bool, at position) {
	s.c.Spend(len(s.cdataElements))
	inside := position{
		depth:     at.depth + 1,
		mayIndent: at.mayIndent && s.mayIndent(parent, html),
		isCDATA:   (html == "" || s.method != htmlMethod) && slices.Contains(s.cdataElements, types.NodeName(parent).Expanded()),
		isRaw:     at.isRaw || s.method == htmlMethod && (html == "script" || html == "style"),
	}
	if addsMeta {
		s.newLineIf(inside.mayIndent, inside.depth)
		s.contentType(s.tagOf(parent))
	}
	for child := range types.Children(parent) {
		if s.c.Spend(2); inside.mayIndent && types.NodeKind(child) == tree.Text || addsMeta && s.isContentType(child) {
			continue
		}
		s.newLineIf(inside.mayIndent, inside.depth)
		s.node(child, inside)
	}
	s.newLineIf(inside.mayIndent, at.depth)
}

// mayIndent reports whether the white space in an element means nothing: it has only that and other elements.
func (s *serializer) mayIndent(element xdm.Node, html string) bool {
	if s.keepsSpace(element, html) {
		return false
	}
	hasElements := html == "head" && s.includeContentType
	for child := range types.Children(element) {
		s.c.Spend(4)
		kind := types.NodeKind(child)
		if kind == tree.Text && types.TrimSpace(child.Text()) != "" || html != "head" && !s.isBlock(child) {
			return false
		}
		hasElements = hasElements || kind == tree.Element
	}
	return hasElements
}

func (s *serializer) keepsSpace(element xdm.Node, html string) bool {
	name := types.NodeName(element).Expanded()
	s.c.Spend(4 * len(s.unindented))
	return slices.ContainsFunc(s.unindented, func(listed types.QName) bool {
		return listed == name || html != "" && s.isHTMLNamespace(listed.URI) && strings.EqualFold(listed.Local, html)
	}) || s.attributeValue(element, types.XMLNamespace, "space") == "preserve" || isFormatted(html) || !s.isBlock(element)
}

func (s *serializer) attributeValue(element xdm.Node, uri, local string) string {
	for a := range types.Attributes(element) {
		s.c.Spend(2)
		if name := types.NodeName(a); name.URI == uri && (name.Local == local || uri == "" && strings.EqualFold(name.Local, local)) {
			return a.Text()
		}
	}
	return ""
}
