package tree

import (
	"strconv"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// A Manner says how edits are made.
type Manner struct {
	// Tidy lays out what is inserted like its siblings, takes a deleted node's line with it, and keeps CDATA.
	Tidy bool
	// Bound are prefixes that may be used in fragments and names, whatever the document declares.
	Bound map[string]string
}

// In returns the same snapshot, whose next edit is made in a manner.
func (t *Tree) In(m *Manner) *Tree {
	if !m.Tidy && len(m.Bound) == 0 {
		return t
	}
	return &Tree{columns: t.columns, edits: t.edits, doc: t.doc, manner: m}
}

// meaning returns the namespace of a prefix that the caller uses at a node.
func (e *editor) meaning(at int32, prefix string) string {
	if uri := e.Bound[prefix]; uri != "" && prefix != "" {
		return uri
	}
	return e.resolve(at, prefix)
}

// prefixFor returns the prefix under which an element has a namespace in scope. If there is
// none, it declares one on host, which is the element or an ancestor.
func (e *editor) prefixFor(element, host int32, kind Kind, wanted Binding) (string, error) {
	if e.resolve(element, wanted.Prefix) == wanted.URI {
		return wanted.Prefix, nil
	}
	for n := element; n != None; n = e.Parent(n) {
		for _, d := range e.declared(n) {
			if b := e.Namespace(d.binding); b.URI == wanted.URI && (b.Prefix != "" || kind == Element) && e.resolve(element, b.Prefix) == b.URI {
				return b.Prefix, nil
			}
		}
	}
	free := wanted
	for i := 1; e.resolve(element, free.Prefix) != ""; i++ {
		free.Prefix = wanted.Prefix + strconv.Itoa(i)
	}
	return free.Prefix, e.declare(host, free)
}

// respelt returns a name that is to be written on an element, with the document's own prefix in place of the caller's.
func (e *editor) respelt(element int32, kind Kind, qualified string) (string, error) {
	prefix, local, ok := scan.SplitName(qualified)
	if !ok || prefix == "" || e.Bound[prefix] == "" || e.Kind(element) != Element {
		return qualified, nil
	}
	prefix, err := e.prefixFor(element, element, kind, Binding{prefix, e.Bound[prefix]})
	return qualify(prefix, local), err
}

func qualify(prefix, local string) string {
	if prefix == "" {
		return local
	}
	return prefix + ":" + local
}

// respell does the same for the names in an inserted subtree.
func (e *editor) respell(top int32) error {
	for n := range e.subtree(top) {
		name, element := *e.nameOf(n), n
		if name.Kind == Attribute {
			element = e.Parent(n)
		}
		if name.Prefix == "" || e.Bound[name.Prefix] != name.URI {
			continue
		}
		prefix, err := e.prefixFor(element, top, name.Kind, Binding{name.Prefix, name.URI})
		if err != nil {
			return err
		}
		name.Prefix, name.Qualified = prefix, qualify(prefix, name.Local)
		e.setName(n, name)
	}
	return nil
}
