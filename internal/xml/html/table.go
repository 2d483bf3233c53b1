package html

import (
	"slices"
	"strings"

	"golang.org/x/net/html"
	a "golang.org/x/net/html/atom"
)

// clearTo closes elements until the current one has one of the names, or bounds a table's scope.
func (p *parser) clearTo(names ...a.Atom) {
	for n := p.current(); n.class&endsTable == 0 && !slices.Contains(names, n.DataAtom); n = p.current() {
		p.pop()
	}
}

func (p *parser) startsTablePart() bool {
	return p.Type == html.StartTagToken && isTablePart(p.DataAtom)
}

// isIgnoredInTable reports whether an end tag means nothing, unless the mode has a rule for it.
func (p *parser) isIgnoredInTable() bool {
	return p.Type == html.EndTagToken && isTablePart(p.DataAtom) || p.ends(a.Body, a.Html)
}

// leave closes a part of a table, and goes on in another mode. It reports whether the token is
// spent: if that was the part's own end tag, or if no such part is open, as in a template.
func (p *parser) leave(next mode, names ...a.Atom) bool {
	if p.Type == html.EndTagToken && p.inScope(endsTable, p.DataAtom) < 0 && p.DataAtom != a.Table {
		return true
	}
	i := p.inScope(endsTable, names...)
	if i < 0 {
		if p.Type == html.StartTagToken {
			p.insertStray()
		}
		return true
	}
	if p.stack[i].class&endsScope != 0 {
		p.clearFormatting()
	}
	p.popTo(i)
	p.mode = next
	return p.ends(names...)
}

func inTable(p *parser) bool {
	if p.Type == html.TextToken {
		p.Data = strings.ReplaceAll(p.Data, "\x00", "")
	}
	switch {
	case p.Type == html.TextToken && isBlank(p.Data) && (p.current().class&fosters != 0 || p.current().DataAtom == a.Template):
		p.insertText(p.Data, p.raw)
	case p.startsTablePart():
		return p.startTablePart()
	case p.starts(a.Table) && p.inScope(endsTable, a.Table) < 0:
		p.isStandard = false
		return inBody(p)
	case p.starts(a.Table), p.ends(a.Table):
		if p.close(endsTable, a.Table) {
			p.resetMode()
		}
		return p.Type == html.EndTagToken
	case p.isIgnoredInTable():
		p.closeStray()
	case p.starts(a.Script, a.Style, a.Template):
		return inHead(p)
	case p.starts(a.Input) && p.isHiddenInput():
		p.insertVoid()
	case p.starts(a.Form):
		form := p.insert()
		if p.pop(); p.isInTemplate() || p.form != nil && p.form.isOpen {
			p.isStandard = false
		} else {
			p.noteForm(form)
		}
	case p.Type == html.ErrorToken:
		return inBody(p)
	default:
		p.fostering = true
		done := inBody(p)
		p.fostering = false
		return done
	}
	return true
}

func (p *parser) startTablePart() bool {
	switch p.clearTo(); p.DataAtom {
	case a.Col:
		p.imply(a.Colgroup)
		return p.again(inColumnGroup)
	case a.Td, a.Th, a.Tr:
		p.imply(a.Tbody)
		return p.again(inTableBody)
	case a.Caption:
		p.formatting = append(p.formatting, nil)
	}
	p.insert()
	p.mode = modeWithin(p.DataAtom)
	return true
}

func inCaption(p *parser) bool {
	switch {
	case p.startsTablePart(), p.ends(a.Caption, a.Table):
		return p.leave(inTable, a.Caption)
	case p.isIgnoredInTable():
		return true
	}
	return inBody(p)
}

func inColumnGroup(p *parser) bool {
	switch {
	case p.tookFiller(), p.ends(a.Col):
	case p.starts(a.Html), p.Type == html.ErrorToken:
		return inBody(p)
	case p.starts(a.Col):
		p.insertVoid()
	case p.starts(a.Template), p.ends(a.Template):
		return inHead(p)
	case p.current().DataAtom == a.Colgroup:
		p.popTo(len(p.stack) - 1)
		p.mode = inTable
		return p.ends(a.Colgroup)
	case p.Type != html.EndTagToken: // in a template
		p.isStandard, p.templateModes[len(p.templateModes)-1] = false, inBody
		return p.again(inBody)
	}
	return true
}

func inTableBody(p *parser) bool {
	switch {
	case p.starts(a.Tr):
		p.clearTo(tableSections...)
		p.insert()
		p.mode = inRow
		return true
	case p.starts(cells...):
		p.clearTo(tableSections...)
		p.imply(a.Tr)
		return p.again(inRow)
	case p.startsTablePart(), p.ends(a.Table), p.ends(tableSections...):
		return p.leave(inTable, tableSections...)
	}
	return inTable(p)
}

func inRow(p *parser) bool {
	switch {
	case p.starts(cells...):
		p.clearTo(a.Tr)
		p.insert()
		p.formatting, p.mode = append(p.formatting, nil), inCell
		return true
	case p.startsTablePart(), p.ends(a.Table, a.Tr), p.ends(tableSections...):
		return p.leave(inTableBody, a.Tr)
	}
	return inTable(p)
}

func inCell(p *parser) bool {
	switch {
	case p.ends(a.Table) && p.inScope(endsTable, a.Table) < 0:
		return true
	case p.startsTablePart(), p.ends(a.Table, a.Td, a.Th, a.Tr), p.ends(tableSections...):
		return p.leave(inRow, cells...)
	case p.isIgnoredInTable():
		return true
	}
	return inBody(p)
}
