package exec

import (
	"slices"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
)

// A matcher is a node test bound to a document's names.
type matcher struct {
	kinds snapshot.Kinds // empty if nothing can match
	names []int32        // the NameIDs that match, ascending; nil if any of those kinds does
	// bindings are those that a namespace node may have, ascending; nil if any.
	bindings []int32
}

// reachable returns the kinds of node that an axis can reach from the given ones.
func reachable(axis parser.Axis, from snapshot.Kinds) snapshot.Kinds {
	switch axis {
	case parser.Self:
		return from
	case parser.Attribute:
		return snapshot.Attributes
	case parser.Namespace:
		return snapshot.Namespaces
	case parser.Parent, parser.Ancestor:
		return snapshot.Parents
	case parser.AncestorOrSelf:
		return snapshot.Parents | from
	case parser.DescendantOrSelf:
		return snapshot.Children | from
	}
	return snapshot.Children
}

func (b *binder) matcher(s *algebra.Step, from snapshot.Kinds) matcher {
	var m matcher
	switch s.Test.Kind {
	case parser.AnyNode:
		m.kinds = ^m.kinds
	case parser.TextTest:
		m = matcher{kinds: snapshot.Texts, names: []int32{tree.TextName}}
	case parser.CommentTest:
		m = matcher{kinds: snapshot.Comments, names: []int32{tree.CommentName}}
	case parser.ProcInstTest:
		m.kinds = snapshot.ProcInsts
	case parser.TargetTest:
		m = b.named(tree.ProcInst, b.tree.NamesWithLocal(s.Test.Local), func(*tree.Name) bool { return true })
	case parser.NameTest:
		m = b.nameMatcher(s)
	}
	m.kinds &= reachable(s.Axis, from)
	return m
}

func (b *binder) nameMatcher(s *algebra.Step) matcher {
	test, kind := s.Test, tree.Element
	accepts := b.namespaceTest(s)
	switch s.Axis {
	case parser.Attribute:
		kind = tree.Attribute
	case parser.Namespace:
		m := matcher{bindings: b.tree.BindingsOf(test.Local)}
		if accepts(&tree.Name{}) && (test.Local == "*" || m.bindings != nil) {
			m.kinds = snapshot.Namespaces
		}
		return m
	}
	switch {
	case test.Local != "*":
		return b.named(kind, b.tree.NamesWithLocal(test.Local), accepts)
	case test.Match == algebra.AnyNamespace:
		return matcher{kinds: 1 << kind}
	}
	all := make([]int32, b.tree.NameCount())
	for id := range all {
		all[id] = int32(id)
	}
	return b.named(kind, all, accepts)
}

func (b *binder) named(kind tree.Kind, candidates []int32, accepts func(*tree.Name) bool) (m matcher) {
	b.run.spend(len(candidates))
	for _, id := range candidates {
		if name := b.tree.Name(id); name.Kind == kind && accepts(name) {
			m.kinds, m.names = 1<<kind, append(m.names, id)
		}
	}
	slices.Sort(m.names)
	return m
}

func (b *binder) namespaceTest(s *algebra.Step) func(*tree.Name) bool {
	prefix, uri := s.Test.Prefix, s.Test.URI
	switch s.Test.Match {
	case algebra.AnyNamespace:
		return func(*tree.Name) bool { return true }
	case algebra.AsWritten:
		return func(n *tree.Name) bool { return n.Prefix == prefix }
	case algebra.RootNamespace:
		uri = RootNamespace(b.tree)
		return func(n *tree.Name) bool { return n.URI == "" || n.URI == uri }
	case algebra.DocumentPrefix:
		bindings := b.tree.Prefixes()
		i := slices.IndexFunc(bindings, func(d tree.Binding) bool { return d.Prefix == prefix })
		if i < 0 {
			fail(parser.UnboundPrefix, s.Offset, "the namespace prefix %q is not bound, here or in the document", prefix)
		}
		// A document may bind one prefix to several URIs.
		return func(n *tree.Name) bool { return n.URI == bindings[i].URI || n.Prefix == prefix }
	}
	return func(n *tree.Name) bool { return n.URI == uri }
}

// RootNamespace returns the default namespace of a tree's root element, if any.
func RootNamespace(t *tree.Tree) string {
	for n := t.FirstChild(0); n != labels.None; n = t.NextSibling(n) {
		if t.Kind(n) != tree.Element {
			continue
		}
		for _, id := range t.Namespaces(n) {
			if binding := t.Namespace(id); binding.Prefix == "" {
				return binding.URI
			}
		}
	}
	return ""
}

func (m *matcher) matches(t *tree.Tree, n labels.NodeID) bool {
	if len(m.names) == 1 {
		return t.NameID(n) == m.names[0]
	}
	if m.names == nil {
		return m.kinds.Has(t.Kind(n))
	}
	return m.matchesName(t, t.NameID(n))
}

func (m *matcher) matchesName(t *tree.Tree, name int32) bool {
	if m.names == nil {
		return m.kinds.Has(t.Name(name).Kind)
	}
	_, found := slices.BinarySearch(m.names, name)
	return found
}

func (m *matcher) matchesPosting(t *tree.Tree, p posting) bool {
	if isNamespace(p) {
		_, found := slices.BinarySearch(m.bindings, ^p.Node)
		return m.kinds.Has(tree.Namespace) && (found || m.bindings == nil)
	}
	return m.matches(t, p.Node)
}

// keys names the lists that hold the matching nodes on an axis other than self.
// They hold no others, but for the root node, which no join gives by mistake.
func (m *matcher) keys(axis parser.Axis) []snapshot.Key {
	if m.names == nil {
		switch axis {
		case parser.DescendantOrSelf:
			axis = parser.Descendant
		case parser.AncestorOrSelf:
			axis = parser.Ancestor
		}
		if kinds := m.kinds & reachable(axis, 0) &^ snapshot.Namespaces; kinds != 0 {
			return []snapshot.Key{snapshot.KindsKey(kinds)}
		}
	}
	keys := make([]snapshot.Key, len(m.names))
	for i, name := range m.names {
		keys[i] = snapshot.NameKey(name)
	}
	return keys
}
