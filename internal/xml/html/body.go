package html

import (
	"slices"
	"strings"

	"golang.org/x/net/html"
	a "golang.org/x/net/html/atom"
)

func inBody(p *parser) bool {
	switch p.Type {
	case html.TextToken:
		if text := strings.ReplaceAll(p.Data, "\x00", ""); text != "" {
			p.reopenFormatting()
			p.insertText(text, p.raw)
			p.framesetOK = p.framesetOK && isBlank(text)
		}
	case html.CommentToken:
		p.insertComment(p.current())
	case html.StartTagToken:
		return p.startBlock() || p.startInline()
	case html.EndTagToken:
		return p.endInBody()
	case html.ErrorToken:
		return !p.isInTemplate() || inTemplate(p)
	}
	return true
}

// startBlock takes the start tags before which no formatting is reopened, and reports whether this was one.
func (p *parser) startBlock() bool {
	switch name := p.DataAtom; {
	case isPlainBlock(name), name == a.P, name == a.Plaintext:
		p.closeParagraph()
		p.insert()
	case isMetadata(name):
		inHead(p)
	case slices.Contains(headings, name):
		if p.closeParagraph(); slices.Contains(headings, p.current().DataAtom) {
			p.pop()
		}
		p.insert()
	case name == a.Li:
		p.startItem(a.Li)
	case name == a.Dd, name == a.Dt:
		p.startItem(a.Dd, a.Dt)
	case name == a.Pre, name == a.Listing:
		p.closeParagraph()
		p.insert()
		p.dropsFirstBreak, p.framesetOK = true, false
	case name == a.Table:
		if !p.isQuirky {
			p.closeParagraph()
		}
		p.insert()
		p.framesetOK, p.mode = false, inTable
	case name == a.Form:
		p.startForm()
	case name == a.Hr:
		if p.closeParagraph(); p.inScope(endsScope, a.Select) >= 0 {
			p.closeImplied(0)
		}
		p.insertVoid()
		p.framesetOK = false
	case name == a.Param, name == a.Source, name == a.Track:
		p.insertVoid()
	case name == a.Textarea, name == a.Iframe:
		p.insertRaw()
		p.dropsFirstBreak, p.framesetOK = name == a.Textarea, false
	case name == a.Noembed, name == a.Noscript && !p.isFragment:
		p.insertRaw()
	case name == a.Rb, name == a.Rtc:
		p.startRuby(0)
	case name == a.Rp, name == a.Rt:
		p.startRuby(a.Rtc)
	case name == a.Html, name == a.Head, name == a.Body:
		p.startAgain()
	case name == a.Frameset:
		p.startFrameset()
	case name == a.Frame, isTablePart(name):
		p.insertStray()
	default:
		return false
	}
	return true
}

func (p *parser) startItem(names ...a.Atom) {
	p.framesetOK = false
	if p.opened[names[0].String()]+p.opened[names[len(names)-1].String()] > 0 {
		for i, n := range slices.Backward(p.stack) {
			if slices.Contains(names, n.DataAtom) {
				p.popTo(i)
			}
			if n.class&special != 0 && n.DataAtom != a.Address && n.DataAtom != a.Div && n.DataAtom != a.P {
				break
			}
		}
	}
	p.closeParagraph()
	p.insert()
}

func (p *parser) startRuby(except a.Atom) {
	if p.inScope(endsScope, a.Ruby) >= 0 {
		p.closeImplied(except)
	}
	p.insert()
}

func (p *parser) startForm() {
	if p.form != nil && p.form.isOpen && !p.isInTemplate() {
		p.insertStray()
		return
	}
	p.closeParagraph()
	p.noteForm(p.insert())
}

func (p *parser) noteForm(form *node) {
	if !p.isInTemplate() {
		p.isStandard, p.form = p.isStandard && p.form == nil, form
	}
}

func (p *parser) startInline() bool {
	switch name := p.DataAtom; name {
	case a.Image:
		p.DataAtom, p.Data = a.Img, "img"
		return false
	case a.A:
		if i := p.activeFormatting(a.A); i >= 0 {
			link := p.formatting[i]
			if p.adopt(); link.isOpen {
				p.remove(p.indexOf(link))
			}
			p.deactivate(link)
		}
	case a.Nobr:
		if p.reopenFormatting(); p.inScope(endsScope, name) >= 0 {
			p.adopt()
		}
	case a.Button:
		p.close(endsScope, name)
	case a.Input:
		p.close(endsScope, a.Select)
	case a.Select:
		p.isStandard = !p.close(endsScope, name) && p.isStandard // the standard stops there
	case a.Option, a.Optgroup:
		p.endOption()
	case a.Xmp:
		p.closeParagraph()
	}
	p.reopenFormatting()
	p.insertInline()
	return true
}

// endOption closes what the start of an option or of a group of them ends.
func (p *parser) endOption() {
	switch inSelect := p.inScope(endsScope, a.Select) >= 0; {
	case inSelect && p.DataAtom == a.Option:
		p.closeImplied(a.Optgroup)
	case inSelect:
		p.closeImplied(0)
	case p.current().DataAtom == a.Option:
		p.pop()
	}
}

func (p *parser) insertInline() {
	switch name := p.DataAtom; name {
	case a.Area, a.Br, a.Embed, a.Img, a.Input, a.Keygen, a.Wbr:
		p.insertVoid()
		p.framesetOK = p.framesetOK && p.isHiddenInput()
	case a.Applet, a.Marquee, a.Object:
		p.insert()
		p.formatting, p.framesetOK = append(p.formatting, nil), false
	case a.Button, a.Select:
		p.insert()
		p.framesetOK = false
	case a.Xmp:
		p.insertRaw()
		p.framesetOK = false
	case a.Math, a.Svg:
		p.insertForeign(p.Data)
	case a.Noscript:
		p.insert()
		p.tokens.NextIsNotRawText()
	default:
		if n := p.insert(); isFormatting(name) {
			p.activate(n)
		}
	}
}

func (p *parser) isHiddenInput() bool {
	return p.DataAtom == a.Input && strings.EqualFold(attribute(p.Attr, "type"), "hidden")
}

func (p *parser) endInBody() bool {
	switch name := p.DataAtom; {
	case isPlainBlock(name), p.ends(a.Button, a.Dd, a.Dt, a.Listing, a.Pre, a.Select):
		p.close(endsScope, name)
	case isFormatting(name):
		p.adopt()
	case name == a.Li:
		p.close(listScope, name)
	case name == a.P:
		if p.inScope(buttonScope, name) < 0 {
			p.imply(name)
		}
		p.closeParagraph()
	case slices.Contains(headings, name):
		p.close(endsScope, headings...)
	case p.isFragment && p.ends(a.Html, a.Head, a.Body):
		p.closeStray()
	case name == a.Body, name == a.Html:
		if i := p.inScope(endsScope, a.Body); i >= 0 {
			p.noteEndTag(p.stack[i])
			p.mode = afterBody
			return name == a.Body
		}
	case name == a.Form:
		p.endForm()
	case p.ends(a.Applet, a.Marquee, a.Object):
		if p.close(endsScope, name) {
			p.clearFormatting()
		}
	case name == a.Br:
		p.Type, p.Attr = html.StartTagToken, nil
		return false
	case name == a.Template:
		p.closeTemplate()
	case isTablePart(name), name == a.Frameset:
		p.closeStray()
	default:
		p.endOther()
	}
	return true
}

func (p *parser) endForm() {
	if p.closeStray() {
		return
	}
	if p.isInTemplate() {
		p.close(endsScope, a.Form)
		return
	}
	if i := p.inScope(endsScope, a.Form); i >= 0 && p.stack[i] == p.form {
		p.closeImplied(0)
		p.noteEndTag(p.form)
		p.remove(i)
	}
	p.form = nil
}

// endOther closes the element of the token's name, unless a special one is in the way.
func (p *parser) endOther() {
	if p.opened[p.Data] == 0 {
		return
	}
	for i, n := range slices.Backward(p.stack) {
		if n.Data == p.Data && n.Namespace == "" && n != p.root {
			p.popTo(i)
			return
		} else if n.class&special != 0 {
			return
		}
	}
}
