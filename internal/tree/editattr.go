package tree

import (
	"slices"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// An element's attributes stay in the order that parsing gives: those written,
// then those defaulted, in the DTD's order. So writing an edited document and
// loading it again gives the same nodes in the same order.

// SetAttr gives an element an attribute, or a new value for the one it has. The
// names xmlns and xmlns:p declare a namespace, which the names below then follow.
func (t *Tree) SetAttr(element int32, name, value string) (*Tree, Change, error) {
	return t.edit(element, func(e *editor) error {
		name, err := e.respelt(element, Attribute, name)
		if err != nil {
			return err
		}
		return e.setAttribute(element, name, value)
	})
}

func (e *editor) setAttribute(element int32, name, value string) error {
	attr, n, err := e.findAttribute(element, name)
	if err == nil {
		err = CheckText(value)
	}
	if err != nil {
		return err
	}
	if prefix, ok := scan.DeclaredPrefix(name); ok {
		return e.declare(element, Binding{prefix, normalise(value, e.attlist(element).Find(name))})
	}
	if n != None {
		return e.writeAttribute(n, *e.nameOf(n), value)
	}
	if n, err = e.addAttribute(e.afterWritten(element), attr, value, 0); err == nil {
		e.own(n).linesUp = e.Tidy
	}
	return err
}

// RemoveAttr removes an attribute or a namespace declaration, if the element has
// it. One with a default gets that back.
func (t *Tree) RemoveAttr(element int32, name string) (*Tree, Change, error) {
	return t.edit(element, func(e *editor) error {
		_, n, err := e.findAttribute(element, name)
		if prefix, local, _ := scan.SplitName(name); prefix != "" && e.Bound[prefix] != "" && e.Kind(element) == Element {
			n, err = e.attributeNamed(element, e.Bound[prefix], local), nil
		}
		if prefix, ok := scan.DeclaredPrefix(name); ok && err == nil {
			return e.undeclare(element, prefix, e.attlist(element).Find(name))
		}
		if n == None {
			return err
		}
		return e.removeAttribute(n)
	})
}

func (t *Tree) attlist(element int32) *scan.Attlist {
	return t.doc.source.DTD.Attlist(t.nameOf(element).Qualified)
}

func (t *Tree) isDefaulted(n int32) bool { return n != None && t.flagsOf(n)&defaulted != 0 }

func normalise(value string, decl *scan.AttrDecl) string {
	if decl != nil && decl.Tokenized {
		return string(scan.CollapseSpaces([]byte(value)))
	}
	return value
}

// splitName checks a name that is to be written, and splits it.
func (e *editor) splitName(kind Kind, qualified string) (Name, error) {
	prefix, local, ok := scan.SplitName(qualified)
	if !ok {
		return Name{}, refuse(IllegalName, "%q is not a legal name", qualified)
	}
	return Name{Kind: kind, Prefix: prefix, Local: local, Qualified: qualified}, e.checkEncodable(qualified)
}

// resolveName returns what a qualified name means on an element.
func (e *editor) resolveName(element int32, kind Kind, qualified string) (Name, error) {
	name, err := e.splitName(kind, qualified)
	if err != nil || kind == Attribute && name.Prefix == "" {
		return name, err
	}
	if name.URI = e.resolve(element, name.Prefix); name.URI == "" && name.Prefix != "" {
		return name, refuse(UnboundPrefix, "the prefix %s of %s is not declared", name.Prefix, name.Qualified)
	}
	return name, nil
}

// findAttribute returns the element's attribute of the same namespace and local
// name as qualified, or None. A namespace declaration is no attribute.
func (e *editor) findAttribute(element int32, qualified string) (Name, int32, error) {
	if kind := e.Kind(element); kind != Element {
		return Name{}, None, refuse(WrongKind, "%s cannot have attributes", kindNames[kind])
	}
	if _, ok := scan.DeclaredPrefix(qualified); ok {
		name, err := e.splitName(Attribute, qualified)
		return name, None, err
	}
	name, err := e.resolveName(element, Attribute, qualified)
	if e.doc.page != nil {
		return e.findPageAttribute(element, qualified, name, err)
	}
	if err != nil {
		return name, None, err
	}
	return name, e.attributeNamed(element, name.URI, name.Local), nil
}

func (e *editor) attributeNamed(element int32, uri, local string) int32 {
	for a := range e.attributes(element) {
		if other := e.nameOf(a); other.Local == local && other.URI == uri {
			return a
		}
	}
	return None
}

// afterWritten returns the gap between an element's written and defaulted attributes.
func (e *editor) afterWritten(element int32) gap {
	prev := None
	for a := range e.attributes(element) {
		if e.isDefaulted(a) {
			break
		}
		prev = a
	}
	return e.gapAfter(element, prev)
}

func (e *editor) addAttribute(g gap, name Name, value string, f flags) (int32, error) {
	id, decl := e.doc.names.intern(name), e.attlist(g.parent).Find(name.Qualified)
	if decl != nil && decl.ID {
		f |= isID
		e.doc.names.markID(id)
	}
	return e.addLeaf(g, flags(Attribute)|f, id, normalise(value, decl))
}

// writeAttribute makes n a written attribute of that name and value.
func (e *editor) writeAttribute(n int32, name Name, value string) error {
	element := e.Parent(n)
	if e.isDefaulted(n) {
		if g := e.afterWritten(element); g.next != n {
			e.remove(n) // it has to move, and a node never moves
			_, err := e.addAttribute(g, name, value, 0)
			return err
		}
		r := e.alter(n)
		r.flags, r.value, r.origin = r.flags&^defaulted, &rope{text: e.leafValue(n)}, origin{}
	}
	old := e.attlist(element).Find(e.nameOf(n).Qualified)
	e.setName(n, name)
	e.retype(n, old, value)
	return nil
}

// retype gives attribute n its value under its present declaration, which was old.
func (e *editor) retype(n int32, old *scan.AttrDecl, value string) {
	decl := e.attlist(e.Parent(n)).Find(e.nameOf(n).Qualified)
	if value = normalise(value, decl); value != e.leafValue(n) {
		e.setValue(n, &rope{text: value})
	} else if old != nil && old.Tokenized && old != decl && e.flagsOf(n)&isDecoded != 0 {
		e.alter(n).value = &rope{text: value} // as written, it has spaces that may no longer collapse
	}
	id := decl != nil && decl.ID
	if id {
		e.doc.names.markID(e.NameID(n))
	}
	if id != e.IsID(n) {
		e.alter(n).flags ^= isID
		e.change.Revalued = append(e.change.Revalued, n)
	}
}

func (e *editor) removeAttribute(n int32) error {
	if e.isDefaulted(n) {
		return nil
	}
	return e.restoreDefaults(e.remove(n).parent)
}

// restoreDefaults adds the defaulted attributes that an element lacks.
func (e *editor) restoreDefaults(element int32) error {
	defaults := e.attlist(element).Defaults()
	if len(defaults) == 0 {
		return nil
	}
	present := map[string]int32{}
	for a := range e.attributes(element) {
		present[e.nameOf(a).Qualified] = a
	}
	prev := e.afterWritten(element).prev
	for _, decl := range defaults {
		_, isDeclaration := scan.DeclaredPrefix(decl.Name)
		if a, ok := present[decl.Name]; ok || isDeclaration {
			if ok && e.isDefaulted(a) {
				prev = a
			}
			continue
		}
		name, err := e.resolveName(element, Attribute, decl.Name)
		if err == nil {
			prev, err = e.addAttribute(e.gapAfter(element, prev), name, decl.Default, defaulted)
		}
		if err != nil {
			return err
		}
	}
	return e.checkDistinct(element)
}

func (e *editor) checkDistinct(element int32) error {
	seen := map[[2]string]bool{}
	for a := range e.attributes(element) {
		name := e.nameOf(a)
		key := [2]string{name.URI, name.Local}
		if seen[key] {
			return repeated(name.Qualified)
		}
		seen[key] = true
	}
	return nil
}

func repeated(name string) error {
	return refuse(RepeatedAttribute, "the element would have the attribute %s twice", name)
}

func (e *editor) renameAttribute(n int32, qualified string) error {
	if _, ok := scan.DeclaredPrefix(qualified); ok {
		return refuse(IllegalName, "%s names a namespace declaration, not an attribute", qualified)
	}
	element := e.Parent(n)
	name, other, err := e.findAttribute(element, qualified)
	switch {
	case err != nil, name == *e.nameOf(n):
		return err
	case other != None && other != n:
		return repeated(qualified)
	}
	if err := e.writeAttribute(n, name, e.leafValue(n)); err != nil {
		return err
	}
	return e.restoreDefaults(element)
}

// renameElement swaps the old name's defaults and attribute types for the new
// one's. Namespace declarations stay, even defaulted ones: names may rely on them.
func (e *editor) renameElement(n int32, qualified string) error {
	if _, err := e.splitName(Element, qualified); err != nil {
		return err
	}
	old, attlist := e.attlist(n), e.doc.source.DTD.Attlist(qualified)
	if old != attlist {
		for a := e.afterWritten(n).next; e.isDefaulted(a); {
			a = e.remove(a).next
		}
	}
	for _, decl := range attlist.Defaults() {
		if prefix, ok := scan.DeclaredPrefix(decl.Name); ok && e.declarationOf(e.declared(n), prefix) < 0 {
			if err := e.declare(n, Binding{prefix, decl.Default}); err != nil {
				return err
			}
		}
	}
	name, err := e.resolveName(n, Element, qualified)
	if err != nil {
		return err
	}
	if e.setName(n, name); old == attlist {
		return nil
	}
	for a := range e.attributes(n) {
		e.retype(a, old.Find(e.nameOf(a).Qualified), e.leafValue(a))
	}
	return e.restoreDefaults(n)
}

// declarationOf returns the index of prefix among declared, or -1.
func (t *Tree) declarationOf(declared []declaration, prefix string) int {
	return slices.IndexFunc(declared, func(d declaration) bool { return t.Namespace(d.binding).Prefix == prefix })
}

func (e *editor) declare(element int32, b Binding) error {
	if why := scan.BindingFault(b.Prefix, b.URI); why != "" {
		return refuse(IllegalName, "%s", why)
	}
	declared, d := slices.Clone(e.declared(element)), declaration{element, e.doc.bindings.intern(b)}
	if i := e.declarationOf(declared, b.Prefix); i >= 0 {
		declared[i] = d
	} else {
		declared = append(declared, d)
	}
	return e.redeclare(element, b.Prefix, declared)
}

func (e *editor) undeclare(element int32, prefix string, decl *scan.AttrDecl) error {
	if decl != nil && decl.HasDefault {
		return e.declare(element, Binding{prefix, decl.Default})
	}
	declared := e.declared(element)
	if i := e.declarationOf(declared, prefix); i >= 0 {
		return e.redeclare(element, prefix, slices.Concat(declared[:i], declared[i+1:]))
	}
	return nil
}

// redeclare sets an element's declarations, of which only that of prefix has changed.
func (e *editor) redeclare(element int32, prefix string, declared []declaration) error {
	old := e.resolve(element, prefix)
	e.alter(element).declared, e.redeclared = declared, true
	// No name can have used a prefix that was unbound.
	if uri := e.resolve(element, prefix); uri != old && (old != "" || prefix == "") {
		return e.rebind(element, Binding{prefix, uri})
	}
	return nil
}

// rebind moves the names that use b's prefix, from n down, to b's namespace.
func (e *editor) rebind(n int32, b Binding) error {
	if name := *e.nameOf(n); name.Prefix == b.Prefix && (name.Kind == Element || b.Prefix != "") {
		if b.URI == "" && b.Prefix != "" {
			return refuse(UnboundPrefix, "%s still uses the prefix %s", name.Qualified, name.Prefix)
		}
		name.URI = b.URI
		e.setName(n, name)
	}
	for child := e.FirstChild(n); child != None; child = e.NextSibling(child) {
		if e.Kind(child) <= Attribute && e.declarationOf(e.declared(child), b.Prefix) < 0 {
			if err := e.rebind(child, b); err != nil {
				return err
			}
		}
	}
	return e.checkDistinct(n)
}
