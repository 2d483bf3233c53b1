package tree

import (
	"errors"
	"strings"

	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xml/write"
)

// insert parses xml and puts its nodes in g. If g is outside the root element,
// they must include just that many elements.
func (e *editor) insert(g gap, where Where, xml string, elements int) error {
	if e.Tidy && g.parent == 0 && where != inPlace {
		xml = strings.Trim(xml, whiteSpace) + "\n"
	}
	f, err := e.fragmentFor(g, xml, elements, func(prefix string) string { return e.meaning(g.parent, prefix) })
	if err == nil {
		err = e.place(g, where, f)
	}
	for i := 0; i < len(e.change.Placed) && err == nil && len(e.Bound) > 0; i++ {
		err = e.respell(e.change.Placed[i])
	}
	return err
}

// A parsedFragment is ready to be grafted.
type parsedFragment struct {
	*store
	shift   int32 // from its nodes' numbers to their ids
	isMoved bool
}

func (e *editor) fragmentFor(g gap, xml string, elements int, resolve func(prefix string) string) (parsedFragment, error) {
	fragment, err := e.parseFragment(g.parent, xml, resolve)
	if err == nil && g.parent == 0 {
		err = checkTopLevel(fragment, elements)
	}
	if err != nil {
		return parsedFragment{}, err
	}
	first, err := e.reserve(len(fragment.flags) - 1)
	fragment.id = first
	return parsedFragment{store: fragment, shift: first - 1}, err
}

func (e *editor) place(g gap, where Where, f parsedFragment) error {
	if e.Tidy {
		if isPlaced, err := e.placeTidily(g, where, f); isPlaced {
			return err
		}
	}
	for n := f.firstChild(0); n != None; n = f.nextSibling(n) {
		if f.kind(n) == Text && g.parent == 0 {
			continue // white space is no node there
		}
		node := e.graft(f.store, n, f.shift, g.parent)
		e.noteSeam(gap{g.parent, g.prev, node})
		g, e.change.Placed = e.attach(g, node), append(e.change.Placed, node)
	}
	e.noteSeam(g)
	return nil
}

// graft makes records for a subtree of a fragment, with ids shifted by shift.
func (e *editor) graft(s *store, top, shift, parent int32) int32 {
	id := func(n int32) int32 {
		if n == None {
			return None
		}
		return n + shift
	}
	records := make([]record, s.last[top]-top+1)
	for i := range records {
		n := top + int32(i)
		r := &records[i]
		*r = record{
			parent: id(s.parent[n]), first: id(s.firstChild(n)), last: None, prev: None, next: id(s.nextSibling(n)),
			name: s.name[n], flags: s.flags[n], origin: origin{s, n}, declared: s.declaredOn(n),
		}
		if n == top {
			r.parent = parent
		} else {
			above := &records[s.parent[n]-top]
			r.prev, above.last = above.last, id(n)
		}
		e.put(id(n), r)
	}
	return id(top)
}

func (e *editor) parseFragment(parent int32, xml string, resolve func(prefix string) string) (*store, error) {
	context := scan.Context{
		DTD: e.doc.source.DTD, Options: *e.doc.options,
		Resolve: resolve,
	}
	for n := parent; n != 0; n = e.Parent(n) {
		context.Depth++
	}
	parse := func() (*store, error) {
		fragment := &store{}
		scanner, err := scan.NewFragment(xml, context)
		if err != nil {
			return nil, err
		}
		return fragment, e.doc.parse(fragment, scanner)
	}
	fragment, err := parse()
	if scan.IsDamage(err) && e.doc.page != nil && CheckText(xml) == nil {
		fragment, err = e.parseHTML(xml, context.Depth)
	}
	if err == nil && e.doc.verbatim && context.Options.HTMLEntities && strings.Contains(xml, "&") {
		// The fragment will be written as it is, where an undeclared &nbsp; would
		// spoil the file for every other parser.
		context.Options.HTMLEntities = false
		_, err = parse()
	}
	if err == nil {
		return fragment, unencodable(write.CheckFragment(e.doc.source.Encoding, xml))
	}
	code := BadFragment
	if cause, ok := errors.AsType[*scan.Error](err); ok && cause.Code == scan.Limit {
		code = Limit
	} else if ok && cause.Code == scan.UnboundPrefix {
		code = UnboundPrefix
	}
	return nil, &EditError{Code: code, Message: "in the fragment", Err: err}
}

// checkTopLevel checks a fragment that is to stand outside the root element.
func checkTopLevel(fragment *store, elements int) error {
	for n := fragment.firstChild(0); n != None; n = fragment.nextSibling(n) {
		switch kind := fragment.kind(n); {
		case kind == Element:
			elements--
		case kind == Text && !IsBlank(fragment.value(n)):
			return refuse(WrongKind, "text cannot stand outside the root element")
		}
		if fragment.flags[n]&inEntity != 0 {
			return refuse(WrongKind, "an entity reference cannot stand outside the root element")
		}
	}
	switch {
	case elements < 0:
		return refuse(SecondRoot, "a document cannot have a second root element")
	case elements > 0:
		return refuse(NoRoot, "the root element can be replaced only by another element")
	}
	return nil
}
