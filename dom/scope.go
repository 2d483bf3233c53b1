package dom

import (
	"cmp"
	"iter"
	"slices"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// A scope holds the namespaces in force, to repair xmlquery's names. Its parser
// gets each URI right, but guesses the prefix from a table that has no scopes.
// Nodes made by hand tend to have a prefix and no URI.
type scope struct {
	uris     map[string]string // by prefix
	declared []declaration     // the outermost first
}

type declaration struct{ prefix, hiddenURI string }

func newScope() scope { return scope{uris: map[string]string{"xml": scan.XMLNamespace}} }

func (s *scope) bind(prefix, uri string) {
	s.declared = append(s.declared, declaration{prefix, s.uris[prefix]})
	s.uris[prefix] = uri
}

// truncate undoes all but the first count declarations.
func (s *scope) truncate(count int) {
	for _, d := range slices.Backward(s.declared[count:]) {
		s.uris[d.prefix] = d.hiddenURI
	}
	s.declared = s.declared[:count]
}

// since yields each prefix declared after the first count, once, as it stands now.
func (s *scope) since(count int) iter.Seq[tree.Binding] {
	return func(yield func(tree.Binding) bool) {
		seen := map[string]bool{}
		for _, d := range s.declared[count:] {
			if !seen[d.prefix] && !yield(tree.Binding{Prefix: d.prefix, URI: s.uris[d.prefix]}) {
				return
			}
			seen[d.prefix] = true
		}
	}
}

// elementName returns the prefix and URI that an element has when written out.
func (s *scope) elementName(prefix, uri string) tree.Binding {
	switch inScope := s.uris[prefix]; uri {
	case "", inScope:
		// As in encoding/xml, a prefix that nothing binds stands for itself.
		return tree.Binding{Prefix: prefix, URI: cmp.Or(inScope, prefix)}
	case s.uris[""]:
		return tree.Binding{URI: uri}
	}
	return tree.Binding{Prefix: cmp.Or(s.prefixOf(uri), prefix), URI: uri}
}

// attributeName is elementName without the default namespace.
func (s *scope) attributeName(prefix, uri string) tree.Binding {
	switch {
	case prefix == "" && uri == "":
		return tree.Binding{}
	case prefix != "" && (uri == "" || uri == s.uris[prefix]):
		return s.elementName(prefix, uri)
	}
	return tree.Binding{Prefix: cmp.Or(s.prefixOf(uri), prefix), URI: uri}
}

// prefixOf returns the innermost prefix that is bound to uri, or "".
func (s *scope) prefixOf(uri string) string {
	for _, d := range slices.Backward(s.declared) {
		if d.prefix != "" && s.uris[d.prefix] == uri {
			return d.prefix
		}
	}
	return ""
}
