package tree

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// Where is a place relative to a node.
type Where uint8

// The places at which to insert.
const (
	Before Where = iota
	After
	FirstChild
	LastChild
	inPlace // of a node that has just been removed
)

var kindNames = [...]string{
	Root: "the root node", Element: "an element", Attribute: "an attribute", Text: "a text node",
	Comment: "a comment", ProcInst: "a processing instruction",
}

// Insert parses xml as content at that place, and inserts its nodes.
func (t *Tree) Insert(at int32, where Where, xml string) (*Tree, Change, error) {
	return t.edit(at, func(e *editor) error {
		g, err := e.gapAt(at, where)
		if err != nil {
			return err
		}
		return e.insert(g, where, xml, 0)
	})
}

func (e *editor) gapAt(at int32, where Where) (gap, error) {
	if at == 0 && where >= FirstChild {
		at = e.Holder()
	}
	switch kind, inside := e.Kind(at), where == FirstChild || where == LastChild; {
	case where > LastChild:
		return gap{}, refuse(WrongKind, "%d is not a position to insert at", where)
	case inside && kind > Element:
		return gap{}, refuse(WrongKind, "%s cannot have children", kindNames[kind])
	case !inside && (kind == Root || kind == Attribute):
		return gap{}, refuse(WrongKind, "%s cannot have siblings", kindNames[kind])
	case where == Before:
		return e.gapBefore(e.Parent(at), at), nil
	case where == After:
		return e.gapAfter(e.Parent(at), at), nil
	case where == FirstChild:
		return e.gapBefore(at, e.FirstContent(at)), nil
	}
	return e.gapBefore(at, None), nil
}

// Replace puts the nodes of xml in the place of n.
func (t *Tree) Replace(n int32, xml string) (*Tree, Change, error) {
	return t.edit(n, func(e *editor) error {
		kind, elements := e.Kind(n), 0
		if kind == Root || kind == Attribute {
			return refuse(WrongKind, "%s cannot be replaced by a fragment", kindNames[kind])
		}
		if e.Tidy && xml == "" {
			return e.delete(n)
		}
		if kind == Element {
			elements = 1
		}
		return e.insert(e.remove(n), inPlace, xml, elements)
	})
}

// Delete removes n and all below it. An attribute with a default gets that back.
func (t *Tree) Delete(n int32) (*Tree, Change, error) {
	return t.edit(n, func(e *editor) error { return e.delete(n) })
}

func (e *editor) delete(n int32) error {
	switch kind := e.Kind(n); {
	case kind == Root:
		return refuse(NoRoot, "the root node cannot be deleted")
	case kind == Element && e.Parent(n) == 0:
		return refuse(NoRoot, "the root element cannot be deleted")
	case kind == Attribute:
		return e.removeAttribute(n)
	case e.Tidy && kind != Text:
		return e.removeTidily(n)
	}
	e.noteSeam(e.remove(n))
	return nil
}

// SetText sets the value of n; for an element, text replaces all its content.
// A text node that is set to "" is deleted.
func (t *Tree) SetText(n int32, text string) (*Tree, Change, error) {
	return t.edit(n, func(e *editor) error {
		if err := CheckText(text); err != nil {
			return err
		}
		switch kind := e.Kind(n); kind {
		case Root:
			return refuse(WrongKind, "the root node cannot hold text")
		case Element:
			return e.setContent(n, text)
		case Attribute:
			return e.writeAttribute(n, *e.nameOf(n), text)
		case Comment, ProcInst:
			if err := e.checkLiteral(kind, text); err != nil {
				return err
			}
		}
		e.setLeaf(n, text)
		return nil
	})
}

// Rename gives an element, an attribute or an instruction a new qualified name.
func (t *Tree) Rename(n int32, name string) (*Tree, Change, error) {
	return t.edit(n, func(e *editor) error {
		switch kind := e.Kind(n); kind {
		case Element, Attribute:
			element, rename := n, e.renameElement
			if kind == Attribute {
				element, rename = e.Parent(n), e.renameAttribute
			}
			name, err := e.respelt(element, kind, name)
			if err != nil {
				return err
			}
			return rename(n, name)
		case ProcInst:
			if prefix, _, ok := scan.SplitName(name); !ok || prefix != "" || strings.EqualFold(name, "xml") {
				return refuse(IllegalName, "%q is not a legal target for a processing instruction", name)
			}
			e.setName(n, Name{Kind: ProcInst, Local: name, Qualified: name})
			return e.checkEncodable(name)
		default:
			return refuse(WrongKind, "%s has no name", kindNames[kind])
		}
	})
}

// CheckText refuses what no XML can hold.
func CheckText(text string) error {
	i := scan.IllegalChar(text)
	if i < 0 {
		return nil
	}
	if r, size := utf8.DecodeRuneInString(text[i:]); r != utf8.RuneError || size > 1 {
		return refuse(IllegalText, "character %U is not allowed in XML", r)
	}
	return refuse(IllegalText, "byte 0x%02X is not valid UTF-8", text[i])
}

// checkLiteral checks the value of a comment or an instruction, which cannot be escaped.
func (e *editor) checkLiteral(kind Kind, text string) error {
	switch {
	case strings.Contains(text, "\r"):
		return refuse(IllegalText, "%s cannot hold a carriage return", kindNames[kind])
	case kind == Comment && strings.Contains(text+"-", "--"):
		return refuse(IllegalText, `a comment cannot hold "--" or end in "-"`)
	case kind == ProcInst && (strings.Contains(text, "?>") || strings.TrimLeft(text, whiteSpace) != text):
		return refuse(IllegalText, `a processing instruction cannot hold "?>" or start with white space`)
	}
	return e.checkEncodable(text)
}

func (e *editor) checkEncodable(text string) error {
	return unencodable(e.doc.source.Encoding.CheckLiteral(text))
}

func unencodable(err error) error {
	if err == nil {
		return nil
	}
	return &EditError{Code: Unencodable, Message: err.Error()}
}

func (e *editor) setLeaf(n int32, text string) {
	if text == "" && e.Kind(n) == Text {
		e.noteSeam(e.remove(n))
	} else if text != e.leafValue(n) {
		value := &rope{text: text}
		if e.Tidy && e.Kind(n) == Text && e.isCDATA(n) {
			value.written = asCDATA(text)
		}
		e.setValue(n, value)
	}
}

func (e *editor) setContent(element int32, text string) error {
	child := e.FirstContent(element)
	if e.isText(child) && e.NextSibling(child) == None {
		e.setLeaf(child, text)
		return nil
	}
	for child != None {
		child = e.remove(child).next
	}
	if text == "" {
		return nil
	}
	n, err := e.addLeaf(e.gapBefore(element, None), flags(Text), TextName, text)
	if err == nil && e.Tidy && e.wasEmptyCDATA(element) {
		e.setValue(n, &rope{text: text, written: asCDATA(text)})
	}
	return err
}

// MergeText ends a series of edits, given their Seams: it joins each run of
// neighbouring text nodes into the oldest of them. Until then each node keeps its
// meaning, so that deleting a text node takes no other text with it.
func (t *Tree) MergeText(seams []int32) (*Tree, Change, error) {
	if len(seams) == 0 {
		return t, Change{}, nil
	}
	return t.edit(0, func(e *editor) error {
		for _, n := range seams {
			if e.Has(n) {
				e.mergeRun(n)
			}
		}
		return nil
	})
}

// mergeRun joins the text node n and the text nodes next to it.
func (e *editor) mergeRun(n int32) {
	for e.isText(e.PrevSibling(n)) {
		n = e.PrevSibling(n)
	}
	if !e.isText(e.NextSibling(n)) {
		return
	}
	run, value := []int32{n}, e.ropeOf(n)
	for n = e.NextSibling(n); e.isText(n); n = e.NextSibling(n) {
		run, value = append(run, n), join(value, e.ropeOf(n))
	}
	oldest := slices.Min(run)
	for _, n := range run {
		if n != oldest {
			e.remove(n)
		} else {
			e.setValue(n, value)
		}
	}
}

// noteSeam notes the nodes on the two sides of g if both are text.
func (e *editor) noteSeam(g gap) {
	if e.isText(g.prev) && e.isText(g.next) {
		e.change.Seams = append(e.change.Seams, g.prev, g.next)
	}
}
