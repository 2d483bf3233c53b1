package tree

import (
	"strings"
)

// Tidy edits change only text that is all white space, and look only at a node's neighbours, so
// that their cost does not grow with its siblings.

// A spacing is the text between two nodes that are not text. Until an edit ends, it may be several nodes.
type spacing struct {
	gap   // around it
	nodes []int32
	text  string
}

// spacingAt returns the spacing that holds a gap.
func (e *editor) spacingAt(g gap) spacing {
	for e.isText(g.prev) {
		g.prev = e.PrevSibling(g.prev)
	}
	s := spacing{gap: e.gapAfter(g.parent, g.prev)}
	for ; e.isText(s.next); s.next = e.NextSibling(s.next) {
		s.nodes, s.text = append(s.nodes, s.next), s.text+e.leafValue(s.next)
	}
	return s
}

func (e *editor) spacingBefore(n int32) spacing { return e.spacingAt(e.gapBefore(e.Parent(n), n)) }

func (e *editor) spacingAfter(n int32) spacing { return e.spacingAt(e.gapAfter(e.Parent(n), n)) }

func (s spacing) lineEnds() int { return strings.Count(s.text, "\n") }

// indent returns what follows the last line end.
func (s spacing) indent() string { return s.text[strings.LastIndexByte(s.text, '\n')+1:] }

func (e *editor) isContent(n int32) bool { return n != None && e.Kind(n) != Attribute }

// respace gives a spacing another text.
func (e *editor) respace(s spacing, text string) (err error) {
	if text == s.text {
		return nil
	}
	for _, n := range s.nodes {
		e.remove(n)
	}
	if text != "" {
		_, err = e.addLeaf(s.gap, flags(Text), TextName, text)
	}
	return err
}

// indentOf returns the white space between the start of a line and n, and whether n starts one.
func (e *editor) indentOf(n int32) (string, bool) {
	if e.Parent(n) == 0 {
		return "", true
	}
	s := e.spacingBefore(n)
	return s.indent(), s.lineEnds() > 0 && IsBlank(s.text)
}

// nearby bounds the search among siblings for an example to follow.
const nearby = 64

// example returns a child that starts a line, near a spacing: an element if it can, and best one with a name.
func (e *editor) example(s spacing, name int32) int32 {
	best, bestRank := None, 0
	consider := func(n int32, step func(int32) int32) {
		for seen := 0; e.isContent(n) && seen < nearby; n, seen = step(n), seen+1 {
			rank := 1
			if e.Kind(n) == Element {
				if rank = 2; e.NameID(n) == name {
					rank = 3
				}
			}
			if rank > bestRank && !e.isText(n) {
				if _, startsLine := e.indentOf(n); startsLine {
					best, bestRank = n, rank
				}
			}
		}
	}
	consider(s.prev, e.PrevSibling)
	consider(s.next, e.NextSibling)
	return best
}

// isProse reports whether a spacing is in mixed content, or where else white space counts.
func (e *editor) isProse(s spacing) bool {
	hasWords := func(n int32, step func(int32) int32) bool {
		for seen := 0; e.isContent(n) && seen < nearby; n, seen = step(n), seen+1 {
			if e.isText(n) && !IsBlank(e.leafValue(n)) {
				return true
			}
		}
		return false
	}
	return !IsBlank(s.text) || hasWords(s.prev, e.PrevSibling) || hasWords(s.next, e.NextSibling) || e.preservesSpace(s.parent)
}

// unitAt returns the file's own step of indentation, at or above an element.
func (e *editor) unitAt(element int32) string {
	for n, tries := element, 0; n != 0 && tries < nearby; n, tries = e.Parent(n), tries+1 {
		child := e.example(e.spacingAt(e.gapBefore(n, e.FirstContent(n))), -1)
		if outer, startsLine := e.indentOf(n); startsLine && child != None {
			inner, _ := e.indentOf(child)
			if unit, ok := strings.CutPrefix(inner, outer); ok {
				return unit
			}
		}
	}
	return "  "
}

// A layout is how inserted nodes are to be set in a spacing.
type layout struct {
	before, between, after string
	indent, unit           string
	hasLines               bool
	example                int32
}

// layoutAt plans an insertion into a spacing. It reports false for mixed content, which is left as it is.
func (e *editor) layoutAt(s spacing, where Where, name int32) (l layout, ok bool) {
	if e.isProse(s) {
		return l, false
	}
	outer, isOnOwnLine := e.indentOf(s.parent)
	l.example = e.example(s, name)
	isEmpty := !e.isContent(s.prev) && s.next == None
	switch {
	case isEmpty && isOnOwnLine && (s.lineEnds() > 0 || e.Parent(s.parent) != 0):
		l.unit, l.hasLines = e.unitAt(e.Parent(s.parent)), true
		l.indent = outer + l.unit
		l.before, l.between, l.after = "\n"+l.indent, "\n"+l.indent, "\n"+outer
		return l, true
	case l.example != None:
		l.indent, _ = e.indentOf(l.example)
		l.unit, l.between, l.hasLines = e.unitAt(s.parent), "\n"+l.indent, true
	case e.isContent(s.prev) && s.next != None:
		l.between = s.text
	case e.isContent(s.prev) && IsBlank(e.spacingBefore(s.prev).text):
		l.between = e.spacingBefore(s.prev).text
	}
	if l.before, l.after = l.between, s.text; where == Before || where == FirstChild {
		l.before, l.after = s.text, l.between
	}
	return l, true
}

// pastRemarks moves a spacing past the comments that end the line before it, so that they stay with that line.
func (e *editor) pastRemarks(s spacing) spacing {
	for past := s; past.next != None && e.Kind(past.next) == Comment && past.lineEnds() == 0 && IsBlank(past.text); {
		if past = e.spacingAfter(past.next); past.lineEnds() > 0 {
			return past
		}
	}
	return s
}

// placeTidily is place for a tidy edit. It reports false if the fragment or its neighbours are text.
func (e *editor) placeTidily(g gap, where Where, f parsedFragment) (bool, error) {
	var tops []int32
	for n := f.firstChild(0); n != None; n = f.nextSibling(n) {
		if f.kind(n) != Text {
			tops = append(tops, n)
		} else if !IsBlank(f.value(n)) {
			return false, nil
		}
	}
	if len(tops) == 0 || g.parent == 0 {
		return false, nil
	}
	s := e.spacingAt(g)
	if where == After || where == FirstChild {
		if past := e.pastRemarks(s); past.next != s.next {
			s, where = past, After
		}
	}
	l, ok := e.layoutAt(s, where, f.name[tops[0]])
	if !ok {
		return false, nil
	}
	if where == inPlace {
		l.before, l.after = e.textBefore(g), e.textAfter(g)
	}
	if err := e.respace(s, l.before); err != nil {
		return true, err
	}
	g = e.gapBefore(s.parent, s.next)
	for i, top := range tops {
		n := e.graft(f.store, top, f.shift, g.parent)
		g, e.change.Placed = e.attach(g, n), append(e.change.Placed, n)
		following := l.between
		if i == len(tops)-1 {
			following = l.after
		}
		err := e.respace(spacing{gap: g}, following)
		if g = e.gapBefore(s.parent, s.next); err == nil && l.hasLines {
			err = e.layOut(n, l.indent, l.unit, !f.isMoved && e.opensUp(n, l.example))
		}
		if err != nil {
			return true, err
		}
	}
	return true, nil
}

func (e *editor) textBefore(g gap) (text string) {
	for n := g.prev; e.isText(n); n = e.PrevSibling(n) {
		text = e.leafValue(n) + text
	}
	return text
}

func (e *editor) textAfter(g gap) (text string) {
	for n := g.next; e.isText(n); n = e.NextSibling(n) {
		text += e.leafValue(n)
	}
	return text
}

// opensUp reports whether an element that came on one line is to have a line for each child. It is
// not if a sibling of its name keeps to one, or in a page, where white space shows.
func (e *editor) opensUp(n, example int32) bool {
	if example == None || e.NameID(example) != e.NameID(n) || e.FirstContent(example) == None {
		return e.doc.page == nil
	}
	inside := e.spacingAt(e.gapBefore(example, e.FirstContent(example)))
	return inside.lineEnds() > 0 && IsBlank(inside.text)
}

// layOut indents the lines inside an inserted element. If it is to open up, each child starts one.
func (e *editor) layOut(n int32, indent, unit string, opensUp bool) error {
	if e.Kind(n) != Element || !e.onlyMarkup(e.FirstContent(n)) || e.xmlSpace(n) == "preserve" {
		return nil
	}
	s := e.spacingAt(e.gapBefore(n, e.FirstContent(n)))
	for opensUp = opensUp && s.lineEnds() == 0 && !e.partsWords(s); ; s = e.spacingAfter(s.next) {
		own, lines := indent+unit, s.lineEnds()
		if s.next == None {
			own = indent
		}
		if opensUp {
			lines = max(lines, 1)
		}
		var err error
		if lines > 0 {
			if err = e.respace(s, strings.Repeat("\n", lines)+own); err == nil && s.next != None {
				err = e.layOut(s.next, own, unit, opensUp)
			}
		}
		if err != nil || s.next == None {
			return err
		}
	}
}

// partsWords reports whether an element, given the spacing at its start, has children that are set
// apart as words are: <p><b>a</b> <i>b</i></p>.
func (e *editor) partsWords(s spacing) bool {
	for isFlush := s.text == ""; isFlush && s.next != None; {
		if s = e.spacingAfter(s.next); s.text != "" && s.lineEnds() == 0 && s.next != None {
			return true
		}
	}
	return false
}

// removeTidily removes a node other than text, and the white space that set it apart.
func (e *editor) removeTidily(n int32) error {
	if e.Parent(n) == 0 {
		e.edits.dropsLines = true
		e.remove(n)
		return nil
	}
	before, after := e.spacingBefore(n), e.spacingAfter(n)
	g := e.remove(n)
	if e.isProse(e.spacingAt(g)) {
		e.noteSeam(g)
		return nil
	}
	// One of the two stays as it is, so that the lines around keep their bytes.
	stays, goes := after, before
	switch isFirst, isLast := !e.isContent(before.prev), after.next == None; {
	case !isLast && after.lineEnds() == 0 && (before.lineEnds() > 0 || isFirst || after.text == ""):
		stays, goes = before, after // the next node moves up to where this one was
	case isLast || before.lineEnds() == 0:
	case isFirst && after.lineEnds() > before.lineEnds(), !isFirst && after.lineEnds() < before.lineEnds():
		// A blank line parts siblings, and does not follow a start tag.
		return e.respace(e.spacingAt(g), before.text[:len(before.text)-len(before.indent())]+after.indent())
	}
	for _, text := range goes.nodes {
		e.remove(text)
	}
	e.change.Seams = append(e.change.Seams, stays.nodes...)
	return nil
}

// isCDATA reports whether a text node is written as CDATA, with no more than white space around it.
func (e *editor) isCDATA(n int32) bool {
	written := ""
	if value, o := e.editedValue(n), e.originOf(n); value != nil {
		written = value.written
	} else if start, end := o.store.offsets(o.node); start.Expansion() == 0 && end.Expansion() == 0 && int(end) <= len(o.store.text) {
		written = strings.Trim(o.store.text[start:end], whiteSpace)
	}
	return strings.HasPrefix(written, "<![CDATA[") && strings.HasSuffix(written, "]]>")
}

// wasEmptyCDATA reports whether an element was written with just an empty CDATA section, which is no node.
func (t *Tree) wasEmptyCDATA(element int32) bool {
	o := t.originOf(element)
	if o.store == nil || !t.doc.verbatim || t.doc.page != nil || o.store.afterAttributes(o.node) <= o.store.last[o.node] {
		return false
	}
	start, end := o.store.offsets(o.node)
	return strings.Contains(o.store.source.TextAt(start)[start.Offset():end.Offset()], "><![CDATA[]]></")
}

// asCDATA ends the section wherever text has what one cannot hold.
func asCDATA(text string) string {
	return "<![CDATA[" + strings.NewReplacer("]]>", "]]]]><![CDATA[>", "\r", "]]>&#13;<![CDATA[").Replace(text) + "]]>"
}
