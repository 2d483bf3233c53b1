package serialize

import (
	"strings"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xml/write"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

const (
	xhtmlNamespace  = "http://www.w3.org/1999/xhtml"
	svgNamespace    = "http://www.w3.org/2000/svg"
	mathMLNamespace = "http://www.w3.org/1998/Math/MathML"
)

func (p *parameters) knowsHTML() bool { return p.method == htmlMethod || p.method == xhtmlMethod }

// isHTMLNamespace reports whether elements in a namespace are HTML's. Before version 5, each method knows only its own.
func (p *parameters) isHTMLNamespace(uri string) bool {
	return p.knowsHTML() && (uri == "" || uri == xhtmlNamespace) && (p.htmlVersion >= 5 || (uri == "") == (p.method == htmlMethod))
}

// htmlName returns the name of one of HTML's elements in lower case, and "" for any other node.
func (p *parameters) htmlName(n xdm.Node) string {
	if !p.knowsHTML() || types.NodeKind(n) != tree.Element || !p.isHTMLNamespace(types.NodeName(n).URI) {
		return ""
	}
	return strings.ToLower(types.NodeName(n).Local)
}

// dropsPrefix reports whether the elements of a namespace are written without a prefix, as HTML5 needs.
func (p *parameters) dropsPrefix(uri string) bool {
	return p.knowsHTML() && p.htmlVersion >= 5 && (uri == xhtmlNamespace || uri == svgNamespace || uri == mathMLNamespace)
}

func (p *parameters) isVoid(html string) bool {
	switch html {
	case "area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "param":
		return true
	case "basefont", "frame", "isindex":
		return p.htmlVersion < 5 || p.method == htmlMethod
	case "keygen", "source", "track", "wbr":
		return p.htmlVersion >= 5
	}
	return false
}

// isBlock reports whether white space may stand around a node without showing.
func (p *parameters) isBlock(n xdm.Node) bool {
	html := p.htmlName(n)
	return html == "" || write.IsBlock(html)
}

func isFormatted(html string) bool {
	return write.KeepsSpace(html) || html == "script" || html == "style" || html == "title"
}

// contentType writes the meta element that names the encoding.
func (s *serializer) contentType(head types.QName) {
	tag := types.QName{Prefix: head.Prefix, Local: "meta"}
	s.name("<", tag)
	s.write(` http-equiv="Content-Type" content="`)
	s.escape(s.mediaType, inValue)
	s.write("; charset=", s.encodingName, `"`)
	s.endEmpty(tag, tag.Local)
}

func (s *serializer) isContentType(n xdm.Node) bool {
	return s.htmlName(n) == "meta" && strings.EqualFold(types.TrimSpace(s.attributeValue(n, "", "http-equiv")), "Content-Type")
}

func isBooleanAttribute(name string) bool {
	switch strings.ToLower(name) {
	case "allowfullscreen", "async", "autofocus", "autoplay", "checked", "compact", "controls", "declare", "default", "defer",
		"disabled", "formnovalidate", "hidden", "ismap", "itemscope", "loop", "multiple", "muted", "nohref", "noresize",
		"noshade", "novalidate", "nowrap", "open", "readonly", "required", "reversed", "scoped", "seamless", "selected", "typemustmatch":
		return true
	}
	return false
}

func isURIAttribute(html, name string) bool {
	var elements string
	switch strings.ToLower(name) {
	case "action":
		elements = " form "
	case "archive", "classid", "data":
		elements = " object "
	case "background":
		elements = " body "
	case "cite":
		elements = " blockquote del ins q "
	case "codebase":
		elements = " applet object "
	case "datasrc":
		elements = " button div input object select span table textarea "
	case "for":
		elements = " script "
	case "formaction":
		elements = " button input "
	case "href":
		elements = " a area base link "
	case "icon":
		elements = " command "
	case "longdesc":
		elements = " frame iframe img "
	case "manifest":
		elements = " html "
	case "name":
		elements = " a "
	case "poster":
		elements = " video "
	case "profile":
		elements = " head "
	case "src":
		elements = " audio embed frame iframe img input script source track video "
	case "usemap":
		elements = " img input object "
	case "value":
		elements = " input "
	}
	return strings.Contains(elements, " "+html+" ")
}
