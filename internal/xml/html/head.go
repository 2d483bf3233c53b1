package html

import (
	"strings"

	"golang.org/x/net/html"
	a "golang.org/x/net/html/atom"
)

// These are the modes outside the body.

func initial(p *parser) bool {
	switch p.Type {
	case html.TextToken:
		if p.leadingSpace(); p.Data == "" {
			return true
		}
	case html.CommentToken:
		return p.insertComment(p.root)
	case html.DoctypeToken:
		p.doctype, p.mode = p.raw, beforeHTML
		p.isQuirky = isQuirky(p.source.text[p.raw.from:p.raw.to])
		return true
	}
	p.isQuirky = true
	return p.again(beforeHTML)
}

// isQuirky asks x/net/html, which has the list of old DOCTYPEs. Under those, a table does not end a paragraph.
func isQuirky(doctype string) bool {
	return !strings.EqualFold(doctype, "<!doctype html>") && lastParsed(doctype+"<p><table>").Parent.DataAtom == a.P
}

// lastParsed returns the last node that x/net/html makes of a page.
func lastParsed(page string) *html.Node {
	n, _ := html.Parse(strings.NewReader(page)) // only a deep one fails
	for n.LastChild != nil {
		n = n.LastChild
	}
	return n
}

// isIgnoredEarly reports whether the token means nothing before the body.
func (p *parser) isIgnoredEarly() bool {
	return p.Type == html.DoctypeToken || p.Type == html.EndTagToken && !p.ends(a.Head, a.Body, a.Html, a.Br)
}

func beforeHTML(p *parser) bool { return p.before(a.Html, beforeHead) }

func beforeHead(p *parser) bool {
	if p.starts(a.Html) {
		return inBody(p)
	}
	done := p.before(a.Head, inHead)
	if p.current().DataAtom == a.Head {
		p.head = p.current()
	}
	return done
}

// before waits for an element, and implies it if something else comes.
func (p *parser) before(name a.Atom, next mode) bool {
	if p.Type == html.TextToken {
		p.leadingSpace()
	}
	switch {
	case p.isIgnoredEarly(), p.Type == html.TextToken && p.Data == "":
		return true
	case p.Type == html.CommentToken:
		return p.insertComment(p.current())
	case p.starts(name):
		p.insert()
		p.mode = next
		return true
	}
	p.imply(name)
	return p.again(next)
}

// tookFiller sees to comments and white space, and reports whether the token was no more.
func (p *parser) tookFiller() bool {
	switch p.Type {
	case html.TextToken:
		p.insertText(p.leadingSpace())
		return p.Data == ""
	case html.CommentToken:
		return p.insertComment(p.current())
	}
	return p.Type == html.DoctypeToken
}

func inHead(p *parser) bool {
	switch {
	case p.tookFiller():
	case p.starts(a.Html, a.Head):
		return inBody(p)
	case p.starts(a.Base, a.Basefont, a.Bgsound, a.Link, a.Meta):
		p.insertVoid()
	case p.starts(a.Noframes, a.Noscript, a.Script, a.Style, a.Title):
		p.insertRaw()
	case p.starts(a.Template):
		p.insert()
		p.formatting, p.framesetOK = append(p.formatting, nil), false
		p.mode, p.templateModes = inTemplate, append(p.templateModes, inTemplate)
	case p.ends(a.Template):
		p.closeTemplate()
	case p.isIgnoredEarly():
	default:
		p.popTo(len(p.stack) - 1)
		p.mode = afterHead
		return p.ends(a.Head)
	}
	return true
}

func (p *parser) closeTemplate() bool {
	if !p.close(0, a.Template) {
		return false
	}
	p.clearFormatting()
	p.templateModes = p.templateModes[:len(p.templateModes)-1]
	p.resetMode()
	return true
}

// insertRaw opens an element whose content the tokenizer gives as one text.
func (p *parser) insertRaw() {
	p.insert()
	p.mode, p.afterText = inText, p.mode
}

func inText(p *parser) bool {
	n := p.current()
	switch {
	case p.Type == html.TextToken && n.DataAtom == a.Noscript:
		// No script runs, so this is markup. Reading it by itself leaves the rest of the page
		// as a browser has it, where the standard would end the head at an image.
		p.isStandard = false
		p.fill(n, p.raw, true)
		return true
	case p.Type == html.TextToken:
		p.insertText(p.Data, p.raw)
		return true
	case p.Type == html.ErrorToken && n.FirstChild != nil && n.DataAtom != a.Noscript:
		p.raw = n.start
		p.warn("<%s> is never closed, so the rest of the page is its text", n.Data)
	}
	p.popTo(len(p.stack) - 1)
	p.mode = p.afterText
	return p.Type == html.EndTagToken
}

func afterHead(p *parser) bool {
	switch {
	case p.tookFiller():
	case p.starts(a.Html, a.Head):
		return inBody(p)
	case p.starts(a.Body):
		p.insert()
		p.framesetOK, p.mode = false, inBody
	case p.starts(a.Frameset):
		p.insert()
		p.hasFrameset, p.mode = true, inFrameset
	case p.Type == html.StartTagToken && isMetadata(p.DataAtom):
		p.push(len(p.stack), p.head)
		inHead(p)
		p.remove(p.indexOf(p.head))
	case p.isIgnoredEarly(), p.ends(a.Head):
	default:
		p.imply(a.Body)
		p.framesetOK = true
		return p.again(inBody)
	}
	return true
}

func inTemplate(p *parser) bool {
	next := inBody
	switch {
	case p.Type == html.ErrorToken:
		return !p.closeTemplate()
	case p.Type == html.EndTagToken:
		return !p.ends(a.Template) || inHead(p)
	case p.Type != html.StartTagToken:
		return inBody(p)
	case isMetadata(p.DataAtom):
		return inHead(p)
	case p.starts(a.Col):
		next = inColumnGroup
	case p.starts(a.Tr):
		next = inTableBody
	case p.starts(cells...):
		next = inRow
	case isTablePart(p.DataAtom):
		next = inTable
	}
	p.templateModes[len(p.templateModes)-1] = next
	return p.again(next)
}

func afterBody(p *parser) bool {
	if p.ends(a.Html) {
		p.noteEndTag(p.stack[0])
		p.mode = afterHTML
		return true
	}
	return p.after(p.stack[0], inBody)
}

func afterHTML(p *parser) bool {
	if p.hasFrameset && p.starts(a.Noframes) {
		return inHead(p)
	} else if p.hasFrameset {
		return p.after(p.root, inFrameset)
	}
	return p.after(p.root, inBody)
}

// after gives comments to an ancestor, and goes back inside for all that has content.
func (p *parser) after(ancestor *node, inside mode) bool {
	switch {
	case p.Type == html.CommentToken:
		return p.insertComment(ancestor)
	case p.Type == html.DoctypeToken, p.Type == html.ErrorToken, p.starts(a.Html), p.Type == html.TextToken && isBlank(p.Data):
		return inBody(p)
	}
	return p.again(inside)
}

// inFrameset is also the mode after one. The standard drops all but frames there.
func inFrameset(p *parser) bool {
	switch {
	case p.starts(a.Frameset):
		p.isStandard = p.isStandard && len(p.stack) > 1
		p.insert()
	case p.starts(a.Frame):
		p.isStandard = p.isStandard && len(p.stack) > 1
		p.insertVoid()
	case p.starts(a.Body):
		p.insertStray()
	case p.ends(a.Frameset):
		p.close(0, a.Frameset)
	case p.ends(a.Body):
		p.closeStray()
	case p.ends(a.Html):
		if p.inScope(0, a.Frameset) < 0 {
			p.noteEndTag(p.stack[0])
			p.mode = afterHTML
		}
	default:
		isFiller := p.Type != html.StartTagToken && p.Type != html.EndTagToken && (p.Type != html.TextToken || isBlank(p.Data))
		p.isStandard = p.isStandard && (isFiller || p.starts(a.Html, a.Noframes))
		return inBody(p)
	}
	return true
}
