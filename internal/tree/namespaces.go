package tree

import (
	"cmp"
	"slices"
	"sync"

	"github.com/xtwig/xtwig/internal/xml/scan"
)

// Binding is a prefix and its namespace. The default namespace has the prefix "".
type Binding struct{ Prefix, URI string }

// xmlBinding has the id 0 in every document, and onlyXML is the scope of most elements.
var (
	xmlBinding = Binding{"xml", scan.XMLNamespace}
	onlyXML    = []int32{0}
)

// A declaration is a binding made on an element. With an empty URI it undeclares.
type declaration struct{ element, binding int32 }

// A bindingTable numbers a document's distinct bindings from 1. It only grows.
type bindingTable struct {
	list growing[Binding]
	mu   sync.Mutex
	ids  map[Binding]int32
}

func (table *bindingTable) intern(b Binding) int32 {
	if b == xmlBinding {
		return 0
	}
	table.mu.Lock()
	defer table.mu.Unlock()
	id, ok := table.ids[b]
	if !ok {
		if table.ids == nil {
			table.ids = map[Binding]int32{}
		}
		id = table.list.add(b) + 1
		table.ids[b] = id
	}
	return id
}

func (table *bindingTable) binding(id int32) Binding {
	if id == 0 {
		return xmlBinding
	}
	return table.list.all()[id-1]
}

// Namespace returns the binding that has the given id.
func (t *Tree) Namespace(id int32) Binding { return t.doc.bindings.binding(id) }

// declaredOn returns the declarations that element n had when it was parsed.
func (s *store) declaredOn(n int32) []declaration {
	if s.flags[n]&declares == 0 {
		return nil
	}
	byElement := func(d declaration, n int32) int { return cmp.Compare(d.element, n) }
	from, _ := slices.BinarySearchFunc(s.declarations, n, byElement)
	to, _ := slices.BinarySearchFunc(s.declarations, n+1, byElement)
	return s.declarations[from:to:to]
}

// declareAssumed puts on the root element the bindings of the prefixes that the source leaves undeclared.
func (doc *document) declareAssumed(s *store) {
	if len(s.source.Assumed) == 0 {
		return
	}
	root := int32(slices.IndexFunc(s.flags, func(f flags) bool { return Kind(f&kindMask) == Element }))
	var assumed []declaration
	for _, b := range s.source.Assumed {
		assumed = append(assumed, declaration{root, doc.bindings.intern(Binding(b))})
	}
	s.declarations = slices.Insert(s.declarations, len(s.declaredOn(root)), assumed...)
	s.flags[root] |= declares
}

// declared returns the declarations made on n. Only their bindings have meaning.
func (t *Tree) declared(n int32) []declaration {
	if r := t.record(n); r != nil {
		return r.declared
	}
	return t.doc.declaredOn(n)
}

// BindingsOf returns the ids of a prefix's bindings anywhere, in ascending order.
func (t *Tree) BindingsOf(prefix string) (ids []int32) {
	for id := range int32(len(t.doc.bindings.list.all()) + 1) {
		if t.Namespace(id).Prefix == prefix {
			ids = append(ids, id)
		}
	}
	return ids
}

// resolve returns the namespace that prefix has on n, or "".
func (t *Tree) resolve(n int32, prefix string) string {
	if prefix == xmlBinding.Prefix {
		return xmlBinding.URI
	}
	for ; n != None; n = t.Parent(n) {
		for _, d := range t.declared(n) {
			if b := t.Namespace(d.binding); b.Prefix == prefix {
				return b.URI
			}
		}
	}
	return ""
}

// A prefixCache is shared by the snapshots that have the same declarations. It
// refers to none of them, since a later one would then keep that alive.
type prefixCache struct {
	once  sync.Once
	first []Binding
}

// Prefixes returns the first binding of each prefix that the document declares,
// in document order. The caller must not change the slice.
func (t *Tree) Prefixes() []Binding {
	if t.edits != nil && t.edits.prefixes != nil {
		edited := t.edits.prefixes
		edited.once.Do(func() { edited.first = t.editedPrefixes() })
		return edited.first
	}
	loaded := &t.doc.prefixes
	loaded.once.Do(func() { loaded.first = t.firstBindings(t.doc.declarations) })
	return loaded.first
}

// editedPrefixes is Prefixes for a snapshot whose edits changed the declarations.
func (t *Tree) editedPrefixes() []Binding {
	var all []declaration
	for n := range t.subtree(0) {
		all = append(all, t.declared(n)...)
	}
	return t.firstBindings(all)
}

func (t *Tree) firstBindings(declarations []declaration) []Binding {
	var first []Binding
	seen := map[string]bool{}
	for _, d := range declarations {
		if b := t.Namespace(d.binding); b.URI != "" && !seen[b.Prefix] {
			seen[b.Prefix] = true
			first = append(first, b)
		}
	}
	return slices.Clip(first)
}
