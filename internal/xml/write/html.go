package write

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

var (
	htmlTextEscapes  = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\u00A0", "&nbsp;", "\r", "&#13;")
	htmlValueEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\u00A0", "&nbsp;", "\r", "&#13;", `"`, "&quot;")
)

// EscapeHTMLValue returns an attribute's value as HTML has it between two of that quote.
func EscapeHTMLValue(value string, quote byte) string {
	if value = htmlValueEscapes.Replace(value); quote == '\'' {
		return strings.ReplaceAll(value, "'", "&#39;")
	}
	return value
}

// Content is the way that HTML reads what is inside an element.
type Content uint8

// The kinds of content.
const (
	Normal       Content = iota
	Void                 // none, and no end tag
	RawText              // text with no references
	PlainText            // the same, to the end of the page
	Preformatted         // a first line end is dropped
	SVG
	MathML
)

// Of returns the content of an element that stands in c. Its name is in lower case.
// holdsHTML is whether it has an encoding attribute that NamesHTML.
func (c Content) Of(name string, holdsHTML bool) Content {
	switch {
	case c == SVG && (name == "foreignobject" || name == "desc" || name == "title"):
		return Normal
	case c == MathML && (name == "mi" || name == "mo" || name == "mn" || name == "ms" || name == "mtext" || holdsHTML):
		return Normal
	case name == "svg":
		return SVG
	case c == SVG || c == MathML:
		return c
	}
	switch name {
	case "math":
		return MathML
	case "area", "base", "basefont", "bgsound", "br", "col", "embed", "frame", "hr", "img", "input", "keygen",
		"link", "meta", "param", "source", "track", "wbr":
		return Void
	case "iframe", "noembed", "noframes", "script", "style", "xmp":
		return RawText
	case "plaintext":
		return PlainText
	case "listing", "pre", "textarea":
		return Preformatted
	}
	return Normal
}

// NamesHTML reports whether the encoding attribute of MathML's annotation-xml says that it holds HTML.
func NamesHTML(encoding string) bool {
	return strings.EqualFold(encoding, "text/html") || strings.EqualFold(encoding, "application/xhtml+xml")
}

// DeclaringUTF8 returns the value for an attribute of a meta element, in a page that is written in UTF-8.
func DeclaringUTF8(attribute, value string) string {
	kind, name, isContentType := strings.Cut(strings.ToLower(value), "charset")
	switch {
	case attribute == "charset" && !strings.EqualFold(value, "utf-8"):
		return "utf-8"
	case attribute == "content" && isContentType && strings.Contains(kind, "html") && strings.HasSuffix(strings.TrimSpace(kind), ";") && name != "=utf-8":
		return kind + "charset=utf-8"
	}
	return value
}

// KeepsSpace reports whether white space shows as it is, anywhere inside an element.
func KeepsSpace(name string) bool {
	return name == "pre" || name == "listing" || name == "textarea" || name == "xmp" || name == "plaintext"
}

// IsBlock reports whether, by default, white space around an element's tags does not show.
func IsBlock(name string) bool {
	switch name {
	case "address", "article", "aside", "blockquote", "body", "caption", "center", "col", "colgroup", "dd", "details",
		"dialog", "dir", "div", "dl", "dt", "fieldset", "figcaption", "figure", "footer", "form", "frame", "frameset",
		"h1", "h2", "h3", "h4", "h5", "h6", "head", "header", "hgroup", "hr", "html", "legend", "li", "main", "menu", "nav",
		"ol", "p", "pre", "search", "section", "summary", "table", "tbody", "td", "tfoot", "th", "thead", "tr", "ul":
		return true
	}
	return false
}

// EndsEarly reports whether raw text would move the end of its element.
func EndsEarly(element, text string) bool {
	text, element = strings.ToLower(text), strings.ToLower(element)
	if strings.Contains(text, "</"+element) {
		return true
	}
	// In a script, "<!--" and then "<script" hide the end tag until a "-->".
	_, escaped, _ := strings.Cut(text[max(strings.LastIndex(text, "-->"), 0):], "<!--")
	return element == "script" && strings.Contains(escaped, "<script")
}

// CoerceName writes each character that a name cannot have as _xHHHH_, as SQL/XML does.
func CoerceName(name string) string {
	if prefix, _, ok := scan.SplitName(name); ok && prefix == "" && !strings.Contains(name, "_x") {
		return name
	}
	var coerced strings.Builder
	for i, r := range name {
		trial := string(r)
		if i > 0 {
			trial = "a" + trial
		}
		if _, _, ok := scan.SplitName(trial); ok && !looksCoerced(name[i:]) {
			coerced.WriteRune(r)
		} else {
			fmt.Fprintf(&coerced, "_x%04X_", r)
		}
	}
	return coerced.String()
}

func looksCoerced(name string) bool {
	digits, ok := strings.CutPrefix(name, "_x")
	return ok && len(digits)-len(strings.TrimLeft(digits, "0123456789ABCDEF")) >= 4
}

// coerceText replaces the characters that XML forbids.
func coerceText(text string) string {
	if scan.IllegalChar(text) < 0 {
		return text
	}
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\f':
			return ' '
		case scan.IllegalChar(string(r)) >= 0:
			return utf8.RuneError
		}
		return r
	}, text)
}
