package tree

import (
	"maps"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/xml/write"
)

// Move deletes n, and inserts its markup at a place. An attribute moves into an element. The nodes get new ids.
func (t *Tree) Move(n, at int32, where Where) (*Tree, Change, error) {
	return t.edit(n, func(e *editor) error {
		if !e.Has(at) {
			return refuse(NoSuchNode, "the place to move to is not in the document; an earlier edit may have deleted it")
		}
		for above := at; above != None; above = e.Parent(above) {
			if above == n {
				return refuse(WrongKind, "a node cannot move into itself, or beside itself")
			}
		}
		if e.Kind(n) == Attribute {
			return e.moveAttribute(n, at, where)
		}
		g, err := e.gapAt(at, where)
		if err != nil {
			return err
		}
		from, needed := e.Parent(n), e.bindingsUsed(n)
		f, err := e.fragmentFor(g, e.markupOf(n), 0, func(prefix string) string { return e.resolve(from, prefix) })
		if err == nil {
			err = e.delete(n)
		}
		if err != nil {
			return err
		}
		if !e.Has(at) {
			return refuse(NoSuchNode, "the place to move to is white space that went with the node")
		}
		g, _ = e.gapAt(at, where)
		f.isMoved = true
		if err := e.place(g, where, f); err != nil {
			return err
		}
		for _, b := range needed {
			if top := e.change.Placed[0]; e.resolve(top, b.Prefix) != b.URI && err == nil {
				err = e.declare(top, b)
			}
		}
		return err
	})
}

// bindingsUsed returns the namespaces that the names and values of an element rely on from above it.
func (e *editor) bindingsUsed(n int32) (used []Binding) {
	if e.Kind(n) != Element {
		return nil
	}
	prefixes := map[string]bool{}
	for use := range e.usedPrefixes(n) {
		prefixes[use.prefix] = prefixes[use.prefix] || use.element == n
	}
	if e.resolve(n, "") == "" { // no namespace is a meaning that it must keep too
		prefixes[""] = slices.ContainsFunc(slices.Collect(e.subtree(n)), func(m int32) bool { return e.Kind(m) == Element && e.nameOf(m).URI == "" })
	}
	for _, prefix := range slices.Sorted(maps.Keys(prefixes)) {
		if prefixes[prefix] {
			used = append(used, Binding{prefix, e.resolve(n, prefix)})
		}
	}
	return used
}

func (e *editor) moveAttribute(n, element int32, where Where) error {
	if where != FirstChild && where != LastChild || e.Kind(element) != Element {
		return refuse(WrongKind, "an attribute can move only into an element")
	}
	if e.Parent(n) == element {
		e.change.Placed = []int32{n}
		return nil
	}
	name, value := *e.nameOf(n), e.leafValue(n)
	var err error
	if name.Prefix != "" {
		name.Prefix, err = e.prefixFor(element, element, Attribute, Binding{name.Prefix, name.URI})
	}
	if err != nil {
		return err
	}
	name, other, err := e.findAttribute(element, qualify(name.Prefix, name.Local))
	switch {
	case err != nil:
		return err
	case other != None && !e.isDefaulted(other):
		return refuse(RepeatedAttribute, "the element already has the attribute %s", name.Qualified)
	}
	if err := e.setAttribute(element, name.Qualified, value); err != nil {
		return err
	}
	_, moved, _ := e.findAttribute(element, name.Qualified)
	e.change.Placed = []int32{moved}
	return e.removeAttribute(n)
}

// markupOf returns a node as XML, as it was written wherever no edit has touched it. It declares only what the node does.
func (e *editor) markupOf(n int32) string {
	var markup strings.Builder
	p := printer{Tree: e.Tree, out: write.NewPrinter(&markup, Layout{}.method(e.Tree)), top: None, asWritten: e.doc.verbatim && e.doc.page == nil}
	p.node(n, position{})
	_ = p.out.Close() // a builder never fails
	return markup.String()
}

// written returns the markup that a node was parsed from, if that is all of it and still true.
func (t *Tree) written(n int32) (string, bool) {
	o := t.originOf(n)
	if t.edits.leaf(n).touched&bit(n) != 0 || t.editedValue(n) != nil || o.store == nil || t.Kind(n) == Attribute || t.flagsOf(n)&inEntity != 0 {
		return "", false
	}
	start, end := (&rewriter{Tree: t}).span(o)
	if start.Expansion() != 0 || end.Expansion() != 0 {
		return "", false
	}
	return o.store.text[start:end], true
}
