package html

import (
	"cmp"
	"slices"

	"golang.org/x/net/html"
	a "golang.org/x/net/html/atom"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// activeFormatting returns the place in the list of the last element of a name since the last marker, or -1.
func (p *parser) activeFormatting(name a.Atom) int {
	for i, n := range slices.Backward(p.formatting) {
		if n == nil {
			break
		} else if n.DataAtom == name {
			return i
		}
	}
	return -1
}

func (p *parser) formattingIndex(n *node) int {
	i := len(p.formatting) - 1
	for i >= 0 && p.formatting[i] != n {
		i--
	}
	return i
}

func (p *parser) deactivate(n *node) {
	if i := p.formattingIndex(n); i >= 0 {
		p.formatting = slices.Delete(p.formatting, i, i+1)
	}
}

// activate adds an element to the list, which keeps three of a kind.
func (p *parser) activate(n *node) {
	const mostAlike = 3
	alike := 0
	for i, other := range slices.Backward(p.formatting) {
		if other == nil {
			break
		}
		if other.DataAtom == n.DataAtom && haveSameAttributes(n, other) {
			if alike++; alike == mostAlike {
				p.formatting = slices.Delete(p.formatting, i, i+1)
				break
			}
		}
	}
	p.formatting = append(p.formatting, n)
}

func haveSameAttributes(n, other *node) bool {
	if len(n.Attr) != len(other.Attr) || len(n.Attr) < 2 {
		return slices.Equal(n.Attr, other.Attr)
	}
	for _, element := range []*node{n, other} {
		if element.sorted == nil {
			element.sorted = slices.SortedFunc(slices.Values(element.Attr), func(x, y html.Attribute) int { return cmp.Compare(x.Key, y.Key) })
		}
	}
	return slices.Equal(n.sorted, other.sorted)
}

func (p *parser) clearFormatting() {
	p.formatting = p.formatting[:max(p.formattingIndex(nil), 0)]
}

// clone returns another element like n. Each paragraph may reopen thousands, so they count against a limit.
func (p *parser) clone(n *node) *node {
	const perNode = 16 // about what its tags would take
	p.added += perNode
	for _, attr := range n.Attr {
		p.added += int64(perNode + len(attr.Val))
	}
	if limit := scan.ExpansionLimit(int64(len(p.source.text))); p.added > limit {
		p.refuse("reopened formatting elements add more than the expansion limit of %d bytes", limit)
	}
	clone := p.newNode(html.ElementNode, n.Data)
	clone.DataAtom, clone.Attr, clone.sorted = n.DataAtom, n.Attr, n.sorted
	return clone
}

// reopenFormatting is "reconstruct the active formatting elements".
func (p *parser) reopenFormatting() {
	first := len(p.formatting)
	for first > 0 && p.formatting[first-1] != nil && !p.formatting[first-1].isOpen {
		first--
	}
	for i := first; i < len(p.formatting); i++ {
		p.formatting[i] = p.open(p.clone(p.formatting[i]))
	}
}

// adopt is the adoption agency algorithm, which ends a formatting element that others overlap.
func (p *parser) adopt() {
	const mostRounds = 8
	if n := p.current(); n.DataAtom == p.DataAtom && p.formattingIndex(n) < 0 {
		p.popTo(len(p.stack) - 1)
		return
	}
	for range mostRounds {
		active := p.activeFormatting(p.DataAtom)
		if active < 0 {
			p.endOther()
			return
		}
		element := p.formatting[active]
		if !element.isOpen {
			p.deactivate(element)
			return
		}
		at := p.indexOf(element)
		if slices.ContainsFunc(p.stack[at:], func(n *node) bool { return n.class&endsScope != 0 }) {
			return
		}
		distance := slices.IndexFunc(p.stack[at:], func(n *node) bool { return n.class&special != 0 })
		if distance < 0 {
			p.popTo(at)
			p.deactivate(element)
			return
		}
		p.moveOut(at, at+distance)
	}
}

// moveOut takes the block at one place on the stack out of the formatting element at another,
// and gives the block a copy of that.
func (p *parser) moveOut(at, blockAt int) {
	const mostCopied = 3
	element, block, ancestor := p.stack[at], p.stack[blockAt], p.stack[at-1]
	last, bookmark := block, element
	for i := blockAt - 1; i > at; i-- {
		n := p.stack[i]
		if p.remove(i); blockAt-i > mostCopied {
			p.deactivate(n)
		}
		active := p.formattingIndex(n)
		if active < 0 {
			continue
		}
		n = p.clone(n)
		if p.formatting[active] = n; last == block {
			bookmark = n
		}
		p.push(i, n)
		detach(last)
		n.AppendChild(&last.Node)
		last = n
	}
	detach(last)
	p.attach(last, ancestor)

	inner := p.clone(element)
	for child := block.FirstChild; child != nil; child = block.FirstChild {
		block.RemoveChild(child)
		inner.AppendChild(child)
	}
	block.AppendChild(&inner.Node)
	p.formatting = slices.Insert(p.formatting, p.formattingIndex(bookmark)+1, inner)
	p.deactivate(element)
	p.remove(at)
	p.push(p.indexOf(block)+1, inner)
}

func detach(n *node) {
	if n.Parent != nil {
		n.Parent.RemoveChild(&n.Node)
	}
}
