package tree

import "slices"

// An outerScope is the namespaces declared on the open elements around a record.
type outerScope struct {
	bindings  []Binding
	assumed   int           // how many of the first are of undeclared prefixes
	counts    []int         // of bindings, before each open element
	inherited []declaration // what a record gets of them, or nil if that must be worked out
}

func (s *outerScope) start() { s.counts = append(s.counts, len(s.bindings)) }

// declare numbers b at once, since a binding's number gives its namespace node's order.
func (s *outerScope) declare(b Binding, table *bindingTable) {
	s.bindings, s.inherited = append(s.bindings, b), nil
	table.intern(b)
}

// assume binds an undeclared prefix outside all elements.
func (s *outerScope) assume(b Binding, table *bindingTable) {
	s.bindings, s.assumed, s.inherited = slices.Insert(s.bindings, s.assumed, b), s.assumed+1, nil
	for i := range s.counts {
		s.counts[i]++
	}
	table.intern(b)
}

// declaredAt returns the bindings of the open element at a depth from 0. The first has the assumed ones.
func (s *outerScope) declaredAt(depth int) []Binding {
	bindings := s.bindings
	if depth+1 < len(s.counts) {
		bindings = bindings[:s.counts[depth+1]]
	}
	if depth > 0 {
		bindings = bindings[s.counts[depth]:]
	}
	return bindings
}

// newTable returns a table that has only the bindings in scope.
func (s *outerScope) newTable() *bindingTable {
	table := &bindingTable{}
	for _, b := range s.bindings {
		table.intern(b)
	}
	s.inherited = nil
	return table
}

func (s *outerScope) end() {
	top := len(s.counts) - 1
	if s.counts[top] < len(s.bindings) {
		s.bindings, s.inherited = s.bindings[:s.counts[top]], nil
	}
	s.counts = s.counts[:top]
}

// declarations returns the scope as declarations on a record's element. Records share them.
func (s *outerScope) declarations(table *bindingTable) []declaration {
	if s.inherited == nil {
		s.inherited = onRecord(s.bindings, table)
	}
	return s.inherited
}

// onRecord declares the last binding of each prefix, in the order of their first.
func onRecord(bindings []Binding, table *bindingTable) []declaration {
	uris := map[string]string{}
	for _, b := range bindings {
		uris[b.Prefix] = b.URI
	}
	declarations := []declaration{}
	for _, b := range bindings {
		if uri := uris[b.Prefix]; uri != "" && b.URI != "" && b != xmlBinding {
			declarations = append(declarations, declaration{1, table.intern(Binding{b.Prefix, uri})})
			delete(uris, b.Prefix)
		}
	}
	return slices.Clip(declarations)
}

// inherit gives a record a copy of its own declarations, and on its element those that it inherits.
func (doc *document) inherit(inherited, own []declaration) {
	onElement := 0
	for onElement < len(own) && own[onElement].element == 1 {
		onElement++
	}
	if onElement > 0 {
		var bindings []Binding
		for _, d := range slices.Concat(inherited, own[:onElement]) {
			bindings = append(bindings, doc.bindings.binding(d.binding))
		}
		inherited = onRecord(bindings, doc.bindings)
	}
	if doc.flags[1] &^= declares; len(inherited) > 0 {
		doc.flags[1] |= declares
	}
	if doc.declarations = inherited; onElement < len(own) {
		doc.declarations = slices.Concat(inherited, own[onElement:])
	}
}
