package repl

import (
	"slices"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/tree"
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
func (s *Session) reach(o *outline, e parser.Expr) (paths pathSet, exact bool) {
	paths = make(pathSet, len(o.entries))
	switch e := e.(type) {
	case *parser.Path:
		switch {
		case e.Start != nil:
			paths, exact = s.reach(o, e.Start)
		case e.Absolute:
			paths[summary.Root], exact = true, true
		default:
			p := o.pathOf(idOf(s.place.at))
			paths[p], exact = true, o.count(p) == 1 && s.place.at.Kind() != xtwig.NamespaceNode
		}
		for _, step := range e.Steps {
			paths = o.along(paths, step.Axis)
			for p, member := range paths {
				paths[p] = member && s.passes(o.tree, step, o.name(summary.Path(p)))
			}
			exact = exact && len(step.Predicates) == 0 && slices.Contains(downwardAxes, step.Axis)
		}
		return paths, exact
	case *parser.Filter:
		paths, _ = s.reach(o, e.Primary)
	case *parser.Chain:
		for _, operand := range e.Operands {
			more, _ := s.reach(o, operand)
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
func (s *Session) passes(t *tree.Tree, step parser.Step, name *tree.Name) bool {
	test, principal := step.Test, tree.Element
	if step.Axis == parser.Attribute {
		principal = tree.Attribute
	}
	switch test.Kind {
	case parser.AnyNode:
		return true
	case parser.TextTest:
		return name.Kind == tree.Text
	case parser.CommentTest:
		return name.Kind == tree.Comment
	case parser.ProcInstTest, parser.TargetTest:
		return name.Kind == tree.ProcInst && (test.Kind == parser.ProcInstTest || test.Local == name.Local)
	}
	return name.Kind == principal && (test.Local == "*" && test.Prefix == "" ||
		(test.Local == "*" || test.Local == name.Local) && s.names.matches(t, test.Prefix, name))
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
