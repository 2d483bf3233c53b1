package repl

import (
	"slices"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/parser"
)

// An outline is the path summary of one version of a document: the summary's
// paths that have nodes in it.
type outline struct {
	snapshot *snapshot.Snapshot
	tree     *tree.Tree
	entries  []summary.Entry
	children [][]summary.Path
}

func (s *Session) outline() *outline {
	snapshot := inner(s.doc()).Snapshot()
	if s.outlined == nil || s.outlined.snapshot != snapshot {
		entries := snapshot.Summary().Entries()
		o := &outline{snapshot, snapshot.Tree, entries, make([][]summary.Path, len(entries))}
		for p := summary.Root + 1; int(p) < len(entries); p++ {
			if parent := entries[p].Parent; o.count(p) > 0 {
				o.children[parent] = append(o.children[parent], p)
			}
		}
		s.outlined = o
	}
	return s.outlined
}

func (o *outline) name(p summary.Path) *tree.Name { return o.tree.Name(o.entries[p].Name) }

func (o *outline) count(p summary.Path) int { return o.snapshot.Count(snapshot.PathKey(p)) }

// pathOf returns a node's path; for a namespace node, its element's.
func (o *outline) pathOf(n int32) summary.Path {
	if n == 0 {
		return summary.Root
	}
	siblings := o.children[o.pathOf(o.tree.Parent(n))]
	return siblings[slices.IndexFunc(siblings, func(p summary.Path) bool { return o.entries[p].Name == o.tree.NameID(n) })]
}

// A pathSet says of each path whether it is a member.
type pathSet []bool

// reach returns the paths on which the nodes of e can lie, and whether each surely
// has some. It takes time in proportion to the summary, whatever the document's size.
func (s *Session) reach(o *outline, e syntax.Expr) (paths pathSet, exact bool) {
	here, p := make(pathSet, len(o.entries)), o.pathOf(idOf(s.place.at))
	here[p] = true
	return s.reachFrom(o, e, here, o.count(p) == 1 && s.place.at.Kind() != xtwig.NamespaceNode)
}

func (s *Session) reachFrom(o *outline, e syntax.Expr, from pathSet, exact bool) (pathSet, bool) {
	paths := make(pathSet, len(o.entries))
	switch e := e.(type) {
	case *syntax.ContextItem:
		return from, exact
	case *syntax.Step:
		paths = o.along(from, e.Axis)
		for p, member := range paths {
			paths[p] = member && s.passes(o.tree, e, o.name(summary.Path(p)))
		}
		return paths, exact && len(e.Predicates) == 0 && slices.Contains(downwardAxes, e.Axis)
	case *syntax.Path:
		if e.Absolute {
			paths[summary.Root] = true
			from, exact = paths, true
		}
		for _, step := range e.Steps {
			from, exact = s.reachFrom(o, step, from, exact)
		}
		return from, exact
	case *syntax.Filter:
		paths, _ = s.reachFrom(o, e.Base, from, false)
	case *syntax.Chain, *syntax.Sequence:
		for _, operand := range syntax.Children(e) {
			more, _ := s.reachFrom(o, operand, from, false)
			if chain, ok := e.(*syntax.Chain); ok && chain.Operators[0].Operator == syntax.SimpleMap {
				from, paths = more, make(pathSet, len(more))
			}
			for p, member := range more {
				paths[p] = paths[p] || member
			}
		}
	default: // a variable's or a function's nodes can be anywhere
		paths[summary.Root] = true
		paths = o.below(paths, true, true)
	}
	return paths, false
}

// downwardAxes lead from all the nodes of a path to all those of others.
var downwardAxes = []parser.Axis{parser.Child, parser.Attribute, parser.Self, parser.Descendant, parser.DescendantOrSelf}

// passes applies a step's node test.
func (s *Session) passes(t *tree.Tree, step *syntax.Step, name *tree.Name) bool {
	if step.Kind != nil {
		kind, isKnown := kinds[step.Kind.Kind]
		return !isKnown || name.Kind == kind && (step.Kind.Name == nil || step.Kind.Name.Local == name.Local)
	}
	test, principal := step.Name, tree.Element
	if step.Axis == parser.Attribute {
		principal = tree.Attribute
	}
	if name.Kind != principal || test.Local != "*" && test.Local != name.Local {
		return false
	}
	return test.Braced && test.URI == name.URI || !test.Braced && s.names.matches(t, test.Prefix, name)
}

var kinds = map[syntax.NodeKind]tree.Kind{
	syntax.DocumentNode: tree.Root, syntax.ElementNode: tree.Element, syntax.AttributeNode: tree.Attribute,
	syntax.TextNode: tree.Text, syntax.CommentNode: tree.Comment, syntax.ProcInstNode: tree.ProcInst,
}

// along returns the paths that an axis can lead to. A path's number is higher
// than its parent's, so one pass in the right direction covers any distance.
func (o *outline) along(from pathSet, axis parser.Axis) pathSet {
	to := make(pathSet, len(from))
	switch axis {
	case parser.Self:
		copy(to, from)
	case parser.Child, parser.Attribute:
		for parent, children := range o.children {
			for _, p := range children {
				to[p] = from[parent] && (o.name(p).Kind == tree.Attribute) == (axis == parser.Attribute)
			}
		}
	case parser.Descendant, parser.DescendantOrSelf:
		return o.below(from, axis == parser.DescendantOrSelf, false)
	case parser.Parent, parser.Ancestor, parser.AncestorOrSelf:
		for p := len(from) - 1; p > 0; p-- {
			if from[p] || to[p] && axis != parser.Parent {
				to[o.entries[p].Parent] = true
			}
			to[p] = to[p] || from[p] && axis == parser.AncestorOrSelf
		}
	case parser.FollowingSibling, parser.PrecedingSibling:
		return o.along(o.along(from, parser.Parent), parser.Child)
	case parser.Following, parser.Preceding: // the summary knows no order
		to[summary.Root] = slices.Contains(from, true)
		return o.below(to, false, false)
	case parser.Namespace:
	}
	return to
}

func (o *outline) below(from pathSet, self, attributes bool) pathSet {
	to := make(pathSet, len(from))
	for parent, children := range o.children {
		for _, p := range children {
			to[p] = (from[parent] || to[parent]) && (attributes || o.name(p).Kind != tree.Attribute)
		}
		to[parent] = to[parent] || self && from[parent]
	}
	return to
}
