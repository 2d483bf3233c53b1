package html

import (
	"slices"

	"golang.org/x/net/html"
	a "golang.org/x/net/html/atom"
)

// The standard ignores a start tag that is out of place: a row or a cell with no table, a
// form in a form, a frame in a body. Here it makes a stray element, to which no other rule
// applies, so the rest of the page stays as a browser has it.

// strayRank orders the parts of a page and of a table from the outside in. Other names have 0.
func strayRank(name string) int {
	switch name {
	case "head", "body":
		return 1
	case "caption", "colgroup", "tbody", "tfoot", "thead":
		return 2
	case "tr":
		return 3
	case "td", "th":
		return 4
	}
	return 0
}

// outermostStray returns the place on the stack of the outermost stray element that the
// token ends, or -1. It looks no further than a stray one for which stops holds.
func (p *parser) outermostStray(ends, stops func(*node) bool) int {
	found := -1
	for i, n := range slices.Backward(p.stack) {
		if n.class&isStray != 0 && ends(n) {
			found = i
		}
		if n.class&endsScope != 0 || n.class&isStray != 0 && stops(n) {
			break
		}
	}
	return found
}

func (p *parser) insertStray() {
	if rank := strayRank(p.Data); rank > 0 && p.hasStrays {
		ends := func(n *node) bool { return strayRank(n.Data) >= rank }
		if i := p.outermostStray(ends, func(n *node) bool { return !ends(n) }); i >= 0 {
			p.popTo(i)
		}
	}
	n := p.element()
	n.DataAtom, n.class, p.isStandard, p.hasStrays = 0, isStray, false, true
	if p.open(n); p.starts(a.Col, a.Frame) {
		p.pop()
	}
}

// closeStray reports whether the end tag was that of a stray element.
func (p *parser) closeStray() bool {
	if !p.hasStrays || p.opened[p.Data] == 0 {
		return false
	}
	isNamed := func(n *node) bool { return n.Data == p.Data }
	i := p.outermostStray(isNamed, isNamed)
	if i >= 0 {
		p.popTo(i)
	}
	return i >= 0
}

// startAgain takes a second html, head or body tag, whose new attributes go to the first.
func (p *parser) startAgain() {
	var first *node
	switch {
	case p.isFragment:
		p.insertStray()
		return
	case p.isInTemplate():
	case p.DataAtom == a.Html:
		first = p.stack[0]
	case p.DataAtom == a.Body && len(p.stack) > 1 && p.stack[1].DataAtom == a.Body:
		first, p.framesetOK = p.stack[1], false
	}
	values := map[string]string{}
	if first != nil && len(p.Attr) > 0 {
		if values = p.merged[first]; values == nil {
			values = map[string]string{}
			for _, attr := range first.Attr {
				values[attr.Key] = attr.Val
			}
			p.merged[first] = values
		}
	}
	for _, attr := range p.Attr {
		switch value, has := values[attr.Key]; {
		case first != nil && !has:
			first.Attr, values[attr.Key] = append(first.Attr, attr), attr.Val
		case value != attr.Val:
			p.warn("a second <%s> is ignored, and its attribute %.40s with it", p.Data, attr.Key)
		}
	}
}

// startFrameset takes a frameset after the body has begun. It replaces a body that has nothing to lose.
func (p *parser) startFrameset() {
	if !p.framesetOK || len(p.stack) != 2 || p.stack[1].DataAtom != a.Body || holdsMarkup(p.stack[1]) {
		p.insertStray()
		return
	}
	p.stack[0].RemoveChild(&p.stack[1].Node)
	p.pop()
	p.insert()
	p.hasFrameset, p.mode = true, inFrameset
}

func holdsMarkup(parent *node) bool {
	for n := range parent.ChildNodes() {
		if n.Type != html.TextNode {
			return true
		}
	}
	return false
}
