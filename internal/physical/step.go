package physical

import (
	"slices"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/parser"
)

// A stride is a Step that stands for one or more steps of the logical plan.
type stride struct {
	*Step
	to        shape
	undecided []*algebra.Expr // the last step's predicates, less those that its paths have decided
}

// stride binds as many of the steps as one join can take.
//
// From nodes that do not nest, a run of downward steps is one descendant join with
// the list of the paths where it ends. Only its last step may have predicates that
// paths do not decide, and none may count positions.
func (b *binder) stride(steps []algebra.Step, from shape) stride {
	best := b.step(&steps[0], from)
	if !from.known || !from.Flat {
		return best
	}
	written := slices.Clip(best.written)
	for last, i := best, 1; i < len(steps) && last.canFuse() && len(last.undecided) == 0 && !steps[i].Positional(); i++ {
		if !isDownward(steps[i].Axis) || best.Self != nil {
			break
		}
		last = b.step(&steps[i], last.to)
		written = append(written, last.written...)
		if last.to.exact || last.to.Kinds == 0 {
			best = stride{&Step{
				Walk: Walk{Axis: parser.Descendant, Test: last.Test}, From: from.Shape, To: last.to.Shape,
				Source: last.to.List, Exact: true, Flat: true, written: written,
			}, last.to, last.undecided}
		}
	}
	return best
}

func (s stride) canFuse() bool { return s.IsDownward() && s.to.known && s.to.Kinds != 0 }

// step binds one step of the logical plan.
func (b *binder) step(written *algebra.Step, from shape) stride {
	if written.Axis == parser.FollowingSibling || written.Axis == parser.PrecedingSibling {
		return b.siblings(written, from)
	}
	walk := bindWalk(written, from.Kinds, names{b.Snapshot.Tree, b.Meter})
	s, axis := stride{Step: &Step{Walk: walk, From: from.Shape, CanWalk: b.Mode != Joined}, undecided: written.Predicates}, walk.Axis
	s.to = b.follow(from, axis, &s.Test)
	var selves shape
	if s.Self != nil {
		selves = b.follow(from, parser.Self, s.Self)
		if selves.Kinds == 0 {
			s.Self = nil
		}
	}
	if s.Self == nil && axis != parser.Self && from.Kinds&snapshot.Namespaces == 0 {
		s.to, s.undecided = b.decideByPath(s.to, written.Predicates)
		s.CanWalk = s.CanWalk && len(s.undecided) == len(written.Predicates)
	}
	if axis != parser.Self && axis != parser.Namespace && s.to.Kinds != 0 {
		b.chooseSource(&s, from)
	}
	if s.Self != nil {
		s.to = b.either(s.to, selves)
	}
	s.To, s.written = s.to.Shape, decided(written, s.undecided)
	return s
}

// decided returns a step with just the predicates that are not left undecided.
func decided(written *algebra.Step, undecided []*algebra.Expr) []algebra.Step {
	step := *written
	step.Predicates = nil
	if len(undecided) < len(written.Predicates) {
		step.Predicates = slices.DeleteFunc(slices.Clone(written.Predicates), func(e *algebra.Expr) bool { return slices.Contains(undecided, e) })
	}
	return []algebra.Step{step}
}

// siblings binds a sibling step by way of the parents' children.
func (b *binder) siblings(written *algebra.Step, from shape) stride {
	toParent, toChild := algebra.AnyNode(parser.Parent), *written
	toChild.Axis = parser.Child
	parents := b.step(&toParent, from)
	children := b.step(&toChild, parents.to)
	children.to.rows = min(children.to.rows, from.rows*float64(children.to.Total))
	return stride{&Step{
		Walk: Walk{Axis: written.Axis, Test: children.Test}, From: from.Shape, To: children.To, CanWalk: children.CanWalk,
		Parents: parents.Step, Children: children.Step, written: decided(written, children.undecided),
	}, children.to, children.undecided}
}

// chooseSource gives a step its candidates, and says how to join with them.
func (b *binder) chooseSource(s *stride, from shape) {
	s.Source, s.Exact = s.to.List, s.to.exact
	if !s.Exact {
		key, recheck := s.Test.key()
		s.Source, s.Recheck = b.Snapshot.Source(key), recheck
		if b.Mode == Indexed && s.to.List == nil {
			s.to.List = s.Source
		}
	}
	switch s.Axis {
	case parser.Child, parser.Attribute:
		s.Flat, s.Direct = from.Flat, !from.Flat || !from.known || !s.Exact
		if s.Direct && s.Exact && from.exact {
			s.Inverse = &Step{Walk: Walk{Axis: parser.Parent}, From: s.to.Shape, To: from.Shape, Source: from.List, Exact: true, Direct: true}
		}
	case parser.Descendant:
		s.Flat = from.Flat
	case parser.Parent:
		s.Flat, s.Direct = s.Exact && s.to.Flat, !s.Exact || !b.onlyParents(from, s.to)
	default:
		s.Flat = s.Exact && s.to.Flat && s.Self == nil
	}
}

// onlyParents reports whether each node of to that is an ancestor of one of from is its parent.
func (b *binder) onlyParents(from, to shape) bool {
	if !from.known || !b.canFollow() {
		return false
	}
	marks := b.places(to.paths)
	return !slices.ContainsFunc(from.paths, func(p summary.Path) bool { return marks[b.entries[p].Parent]&under != 0 })
}
