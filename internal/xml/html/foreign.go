package html

import (
	"slices"
	"strings"

	"golang.org/x/net/html"
	a "golang.org/x/net/html/atom"
)

// isForeign reports whether the token falls under the rules of SVG and MathML.
func (p *parser) isForeign() bool {
	n, isStart := p.current(), p.Type == html.StartTagToken
	switch {
	case n.Namespace == "" || p.Type == html.ErrorToken:
		return false
	case n.class&holdsText != 0:
		return p.Type != html.TextToken && (!isStart || p.starts(a.Mglyph, a.Malignmark))
	case n.class&holdsHTML != 0:
		return p.Type != html.TextToken && !isStart
	}
	return !p.starts(a.Svg) || n.Namespace != "math" || n.Data != "annotation-xml"
}

// breaksOut reports whether the token shows that SVG or MathML was left unclosed.
func (p *parser) breaksOut() bool {
	if p.starts(a.Font) {
		return slices.ContainsFunc(p.Attr, func(attr html.Attribute) bool {
			return attr.Key == "color" || attr.Key == "face" || attr.Key == "size"
		})
	}
	return p.ends(a.Br, a.P) || p.starts(headings...) || p.starts(a.B, a.Big, a.Blockquote, a.Body, a.Br, a.Center, a.Code,
		a.Dd, a.Div, a.Dl, a.Dt, a.Em, a.Embed, a.Head, a.Hr, a.I, a.Img, a.Li, a.Listing, a.Menu, a.Meta, a.Nobr, a.Ol, a.P,
		a.Pre, a.Ruby, a.S, a.Small, a.Span, a.Strong, a.Strike, a.Sub, a.Sup, a.Table, a.Tt, a.U, a.Ul, a.Var)
}

func (p *parser) inForeignContent() bool {
	switch {
	case p.Type == html.TextToken:
		p.framesetOK = p.framesetOK && strings.TrimLeft(p.Data, space+"\x00") == ""
		p.insertText(strings.ReplaceAll(p.Data, "\x00", "\uFFFD"), p.raw)
	case p.Type == html.CommentToken:
		p.insertComment(p.current())
	case p.breaksOut():
		for n := p.current(); n.Namespace != "" && n.class&(holdsHTML|holdsText) == 0; n = p.current() {
			p.pop()
		}
		return p.mode(p)
	case p.Type == html.StartTagToken:
		p.insertForeign(p.current().Namespace)
	case p.Type == html.EndTagToken:
		mayBeOpen := p.opened[p.Data]+p.opened[p.foreignNames[foreignName{"svg", p.Data, false}]] > 0
		for i := len(p.stack) - 1; mayBeOpen && p.stack[i].Namespace != ""; i-- {
			if strings.EqualFold(p.stack[i].Data, p.Data) {
				p.popTo(i)
				return true
			}
		}
		return p.mode(p)
	}
	return true
}

func (p *parser) insertForeign(namespace string) {
	n := p.element()
	n.Namespace, n.DataAtom, n.Data = namespace, 0, p.adjust(foreignName{namespace, p.Data, false})
	for i, attr := range n.Attr {
		n.Attr[i].Key = p.adjust(foreignName{namespace, attr.Key, true})
	}
	n.class = foreignClass(&n.Node)
	p.tokens.NextIsNotRawText()
	if p.open(n); p.closesItself {
		n.end = stretch{p.raw.to, p.raw.to}
		p.pop()
	}
}

type foreignName struct {
	namespace, name string
	isAttribute     bool
}

// adjust gives a name such as viewbox its capitals back. It asks x/net/html, which has the tables.
func (r *reading) adjust(f foreignName) string {
	adjusted, ok := r.foreignNames[f]
	if ok {
		return adjusted
	}
	adjusted = f.name
	if strings.Trim(f.name, "abcdefghijklmnopqrstuvwxyz") == "" {
		if f.isAttribute {
			adjusted = lastParsed("<" + f.namespace + " " + f.name + ">").Attr[0].Key
		} else if n := lastParsed("<" + f.namespace + "><" + f.name + ">"); strings.EqualFold(n.Data, f.name) {
			adjusted = n.Data
		}
	}
	if r.foreignNames == nil {
		r.foreignNames = map[foreignName]string{}
	}
	r.foreignNames[f] = adjusted
	return adjusted
}
