package tree

import "github.com/xtwig/xtwig/internal/xml/scan"

// Only XPath 3.1 calls these. They are no methods, since a linker may keep those for other programs too.

// ParseEntity loads an external parsed entity. Its root node may have any children, text too.
func ParseEntity(text string, o scan.Options) (*Tree, error) {
	scanner, err := scan.NewParsedEntity(text, o)
	if err != nil {
		return nil, err
	}
	doc := newDocument(o)
	if err := doc.parse(&doc.store, scanner); err != nil {
		return nil, err
	}
	return doc.publish(), nil
}

// IsIDRef reports whether an attribute has the DTD's type IDREF or IDREFS.
func IsIDRef(t *Tree, attr int32) bool {
	decl := t.doc.source.DTD.Attlist(t.nameOf(t.Parent(attr)).Qualified).Find(t.nameOf(attr).Qualified)
	return decl != nil && decl.Refers
}

// Declared yields the bindings that an element itself makes. One with an empty URI undeclares.
func Declared(t *Tree, element int32) func(yield func(Binding) bool) {
	return func(yield func(Binding) bool) {
		for _, d := range t.declared(element) {
			if !yield(t.Namespace(d.binding)) {
				return
			}
		}
	}
}

// IsRecord reports whether the tree is only a part of what was read.
func (t *Tree) IsRecord() bool { return !t.doc.verbatim && t.doc.page == nil }
