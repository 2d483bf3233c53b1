package serialize

import (
	"slices"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A scope is the prefixes that the open tags have declared.
type scope struct {
	uris     map[string]string
	shadowed []tree.Binding // what each declaration replaced
}

func (s *scope) mark() int { return len(s.shadowed) }

// restore undoes the declarations since a mark.
func (s *scope) restore(mark int) {
	for _, b := range slices.Backward(s.shadowed[mark:]) {
		s.uris[b.Prefix] = b.URI
	}
	s.shadowed = s.shadowed[:mark]
}

// bind reports whether a binding needs a declaration, and notes that it has one.
func (s *scope) bind(b tree.Binding) bool {
	if b.Prefix == "xml" || s.uris[b.Prefix] == b.URI {
		return false
	}
	if s.uris == nil {
		s.uris = map[string]string{}
	}
	s.shadowed = append(s.shadowed, tree.Binding{Prefix: b.Prefix, URI: s.uris[b.Prefix]})
	s.uris[b.Prefix] = b.URI
	return true
}

// namespaces writes an element's declarations. The outermost one brings all that it has in scope.
func (s *serializer) namespaces(element xdm.Node, tag types.QName, isOutermost bool) {
	t := element.Document().Tree()
	// A page's prefixes are bound only for XPath's sake. XML needs those that its names use.
	if t.IsPage() && s.method == htmlMethod {
		return
	}
	declare := func(b tree.Binding) {
		if s.c.Spend(4); s.scope.bind(b) {
			s.write(" ")
			s.binding(b)
		}
	}
	copyBinding := func(b tree.Binding) {
		if b.Prefix == tag.Prefix {
			declare(tree.Binding{Prefix: tag.Prefix, URI: tag.URI})
		} else if !s.dropsPrefix(b.URI) && !t.IsPage() {
			declare(b)
		}
	}
	if isOutermost {
		for _, id := range t.Namespaces(element.ID()) {
			copyBinding(t.Namespace(id))
		}
	} else {
		for b := range tree.Declared(t, element.ID()) {
			copyBinding(b)
		}
	}
	declare(tree.Binding{Prefix: tag.Prefix, URI: tag.URI})
	for a := range types.Attributes(element) {
		if types.NodeName(a).Prefix != "" {
			name := s.nameOf(a)
			declare(tree.Binding{Prefix: name.Prefix, URI: name.URI})
		}
	}
}

// binding writes the attribute that declares a binding.
func (s *serializer) binding(b tree.Binding) {
	if s.write("xmlns"); b.Prefix != "" {
		s.name(":", types.QName{Local: b.Prefix})
	}
	s.write(`="`)
	s.escape(b.URI, inValue)
	s.write(`"`)
}
