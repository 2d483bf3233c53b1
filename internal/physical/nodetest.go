package physical

import (
	"fmt"
	"slices"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
)

// A Matcher is a node test bound to a document's names.
type Matcher struct {
	Kinds snapshot.Kinds // empty if nothing can match
	Names []int32        // the NameIDs that match, ascending; nil if any of those kinds does
	// bindings are those that a namespace node may have, ascending; nil if any.
	bindings []int32
}

// within returns the test for nodes of some kinds.
func (m Matcher) within(kinds snapshot.Kinds) Matcher {
	m.Kinds &= kinds
	if m.Kinds == 0 {
		m.Names = nil
	}
	return m
}

// names binds node tests to those of a tree.
type names struct {
	tree  *tree.Tree
	meter *budget.Meter
}

func (n names) matcher(s *algebra.Step) Matcher {
	var m Matcher
	switch s.Test.Kind {
	case parser.AnyNode:
		m.Kinds = ^m.Kinds
	case parser.TextTest:
		m = Matcher{Kinds: snapshot.Texts, Names: []int32{tree.TextName}}
	case parser.CommentTest:
		m = Matcher{Kinds: snapshot.Comments, Names: []int32{tree.CommentName}}
	case parser.ProcInstTest:
		m.Kinds = snapshot.ProcInsts
	case parser.TargetTest:
		m = n.named(tree.ProcInst, n.tree.NamesWithLocal(s.Test.Local), func(*tree.Name) bool { return true })
	case parser.NameTest:
		m = n.nameMatcher(s)
	}
	return m
}

func (n names) nameMatcher(s *algebra.Step) Matcher {
	test, kind := s.Test, tree.Element
	accepts := n.namespaceTest(s)
	switch s.Axis {
	case parser.Attribute:
		kind = tree.Attribute
	case parser.Namespace:
		m := Matcher{bindings: n.tree.BindingsOf(test.Local)}
		if accepts(&tree.Name{}) && (test.Local == "*" || m.bindings != nil) {
			m.Kinds = snapshot.Namespaces
		}
		return m
	}
	switch {
	case test.Local != "*":
		return n.named(kind, n.tree.NamesWithLocal(test.Local), accepts)
	case test.Match == algebra.AnyNamespace:
		return Matcher{Kinds: 1 << kind}
	}
	all := make([]int32, n.tree.NameCount())
	for id := range all {
		all[id] = int32(id)
	}
	return n.named(kind, all, accepts)
}

func (n names) named(kind tree.Kind, candidates []int32, accepts func(*tree.Name) bool) (m Matcher) {
	n.meter.Spend(len(candidates))
	for _, id := range candidates {
		if name := n.tree.Name(id); name.Kind == kind && accepts(name) {
			m.Kinds, m.Names = 1<<kind, append(m.Names, id)
		}
	}
	slices.Sort(m.Names)
	return m
}

func (n names) namespaceTest(s *algebra.Step) func(*tree.Name) bool {
	prefix, uri := s.Test.Prefix, s.Test.URI
	switch s.Test.Match {
	case algebra.AnyNamespace:
		return func(*tree.Name) bool { return true }
	case algebra.AsWritten:
		return func(name *tree.Name) bool { return name.Prefix == prefix }
	case algebra.RootNamespace, algebra.AnyDefault:
		own, outer := n.tree.RootNamespaces()
		anyDefault := s.Test.Match == algebra.AnyDefault
		return func(name *tree.Name) bool {
			return name.URI == "" || name.URI == own || name.URI == outer || anyDefault && name.Prefix == ""
		}
	case algebra.DocumentPrefix, algebra.OptionalPrefix:
		bindings := n.tree.Prefixes()
		i := slices.IndexFunc(bindings, func(d tree.Binding) bool { return d.Prefix == prefix })
		if i < 0 && s.Test.Match == algebra.OptionalPrefix {
			return func(*tree.Name) bool { return false }
		}
		if i < 0 {
			message := fmt.Sprintf("the namespace prefix %q is not bound, here or in the document", prefix)
			budget.Abort(&parser.Error{Code: parser.UnboundPrefix, Offset: s.Offset, Message: message})
		}
		// A document may bind one prefix to several URIs.
		return func(name *tree.Name) bool { return name.URI == bindings[i].URI || name.Prefix == prefix }
	}
	return func(name *tree.Name) bool { return name.URI == uri }
}

// Matches reports whether a stored node passes.
func (m *Matcher) Matches(t *tree.Tree, n labels.NodeID) bool {
	if len(m.Names) == 1 {
		return t.NameID(n) == m.Names[0]
	}
	if m.Names == nil {
		return m.Kinds.Has(t.Kind(n))
	}
	return m.matchesName(t, t.NameID(n))
}

func (m *Matcher) matchesName(t *tree.Tree, name int32) bool {
	if m.Names == nil {
		return m.Kinds.Has(t.Name(name).Kind)
	}
	_, found := slices.BinarySearch(m.Names, name)
	return found
}

// MatchesBinding reports whether the namespace node of a binding passes.
func (m *Matcher) MatchesBinding(binding int32) bool {
	_, found := slices.BinarySearch(m.bindings, binding)
	return m.Kinds.Has(tree.Namespace) && (found || m.bindings == nil)
}

// Bindings returns those that pass, or nil if all or none do.
func (m *Matcher) Bindings() []int32 { return m.bindings }

// PassesAll reports whether every node of some kinds passes.
func (m *Matcher) PassesAll(kinds snapshot.Kinds) bool {
	return m.Names == nil && m.bindings == nil && kinds&^m.Kinds == 0
}

// key names a list that holds the nodes that pass, and says whether it has others.
// The root node is not counted: no join gives it by mistake.
func (m *Matcher) key() (key snapshot.Key, hasOthers bool) {
	if len(m.Names) == 1 {
		return snapshot.NameKey(m.Names[0]), false
	}
	return snapshot.KindsKey(m.Kinds), m.Names != nil
}
