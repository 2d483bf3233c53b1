package tree

import (
	"slices"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// Holder returns the node whose children count as the root node's. That is 0, the root node
// itself, unless t is a record with ancestors. Those and their attributes come first, and
// the holder is the innermost.
func (t *Tree) Holder() int32 {
	if t.doc.holder == 0 || !t.Has(t.doc.holder) {
		return 0
	}
	return t.doc.holder
}

// checkRecord refuses the edit at a node if it has left a record with ancestors other than a whole document.
func (e *editor) checkRecord(at int32) error {
	holder, elements := e.doc.holder, 0
	if holder == 0 {
		return nil
	} else if at > 0 && at < e.Loaded().FirstContent(holder) || !e.Has(holder) {
		return refuse(WrongKind, "a record's ancestors cannot be edited")
	}
	for n := e.FirstContent(holder); n != None; n = e.NextSibling(n) {
		if kind := e.Kind(n); kind == Element {
			elements++
		} else if kind == Text && !IsBlank(e.leafValue(n)) {
			return refuse(WrongKind, "text cannot stand outside the root element")
		}
	}
	if elements > 1 {
		return refuse(SecondRoot, "a record cannot have a second root element")
	} else if elements == 0 {
		return refuse(NoRoot, "a record's root element cannot be deleted")
	}
	return nil
}

// A lineage is the open elements outside any record, each followed by its attributes.
type lineage struct {
	nodes  []outerNode
	starts []int      // of the elements in nodes
	built  *ancestors // from nodes, or nil
}

type outerNode struct {
	name  *Name
	value string
	place scan.Place
}

func (l *lineage) start(name *Name, at scan.Place) {
	l.starts = append(l.starts, len(l.nodes))
	l.add(name, "", at)
}

func (l *lineage) add(name *Name, value string, at scan.Place) {
	l.nodes, l.built = append(l.nodes, outerNode{name, value, at}), nil
}

func (l *lineage) end() {
	top := len(l.starts) - 1
	l.nodes, l.starts, l.built = l.nodes[:l.starts[top]], l.starts[:top], nil
}

// place returns that of the innermost element.
func (l *lineage) place() scan.Place { return l.nodes[l.starts[len(l.starts)-1]].place }

// ancestors are a lineage as the first nodes of a store. Sibling records share them.
type ancestors struct {
	store
	places     []place
	holder     int32
	hasDefault bool // some ancestor declares a default namespace
}

// ancestors returns nil if no element is open. No attribute is an ID, since id() does not step up.
func (l *lineage) ancestors(shared *document, scope *outerScope) *ancestors {
	if l.built != nil || len(l.nodes) == 0 {
		return l.built
	}
	a := &ancestors{places: []place{{1, 1}}}
	var load loader
	load.begin(shared, &a.store, 1+len(l.nodes))
	for _, n := range l.nodes {
		name := shared.names.intern(*n.name)
		if a.places = append(a.places, place{uint32(n.place.Line), uint32(n.place.Column)}); n.name.Kind == Attribute {
			load.Leaf(scan.Attribute, 0, name, 0, 0, append([]byte{}, n.value...))
			continue
		}
		load.Start(name, 0)
		for _, b := range scope.declaredAt(len(load.opened) - 2) {
			load.Declare(b.Prefix, b.URI)
			a.hasDefault = a.hasDefault || b.Prefix == ""
		}
	}
	a.holder, l.built = load.open, a
	return a
}

// around returns a copy of a record, inside the ancestors.
func (a *ancestors) around(record *document) *document {
	outer, inner := len(a.flags), len(record.flags)-1
	with := stamp{record.names, record.bindings, record.options, record.source.DTD}
	doc := with.newRecord(outer+inner, record.text, len(record.decoded)+len(a.decoded), record.lines.origin)
	first, second := a.memory(0, outer), record.memory(1, inner)
	for i, column := range doc.memory(0, outer+inner) {
		copy(column[copy(column, first[i]):], second[i])
	}
	copy(doc.decoded[copy(doc.decoded, record.decoded):], a.decoded)

	shift := int32(outer - 1)
	for n := range outer {
		if doc.kind(int32(n)) == Attribute {
			doc.end[n] += uint32(len(record.decoded))
		} else {
			doc.last[n] = shift + int32(inner)
		}
	}
	for n := outer; n < outer+inner; n++ {
		doc.parent[n], doc.last[n], doc.level[n] = doc.parent[n]+shift, doc.last[n]+shift, doc.level[n]+a.level[a.holder]
	}
	doc.parent[outer], doc.holder, doc.lines.given = a.holder, a.holder, a.places

	doc.declarations = slices.Clone(a.declarations)
	isDefault := func(d declaration) bool { return doc.bindings.binding(d.binding).Prefix == "" }
	if a.hasDefault && !slices.ContainsFunc(record.declaredOn(1), isDefault) {
		doc.flags[outer] |= declares
		doc.declarations = append(doc.declarations, declaration{int32(outer), doc.bindings.intern(Binding{})})
	}
	for _, d := range record.declarations {
		doc.declarations = append(doc.declarations, declaration{d.element + shift, d.binding})
	}
	return doc
}
