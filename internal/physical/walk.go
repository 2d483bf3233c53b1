package physical

import (
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/parser"
)

// Walks binds the steps of a Walked plan to a document's names. Each has the Slot of its Join.
func (p *Plan) Walks(t *tree.Tree, m *budget.Meter) []Walk {
	walks := make([]Walk, len(p.walks))
	for i, written := range p.walks {
		walks[i] = bindWalk(written, anything.Kinds, names{t, m})
	}
	return walks
}

// bindWalk binds a step from nodes of some kinds.
func bindWalk(written *algebra.Step, from snapshot.Kinds, n names) Walk {
	test := n.matcher(written)
	w := Walk{Axis: written.Axis, Test: test.within(reachable(written, from))}
	switch {
	case written.Deep:
		w.Axis = parser.Descendant
	case w.Axis == parser.DescendantOrSelf:
		w.Axis, w.Self = parser.Descendant, new(test.within(from))
	case w.Axis == parser.AncestorOrSelf:
		w.Axis, w.Self = parser.Ancestor, new(test.within(from))
	}
	return w
}

// walkedPath binds a path whose steps know nothing of the document.
func (b *binder) walkedPath(e *algebra.Expr, at focus) bound {
	ops := append(make([]*Op, 0, 1+len(e.Steps)), b.expr(e.Args[0], at).Op)
	for i := range e.Steps {
		written, op := &e.Steps[i], b.op(Join, e)
		op.Step, op.Slot = &Step{written: decided(written, written.Predicates)}, len(b.plan.walks)
		b.plan.walks = append(b.plan.walks, written)
		ops = append(ops, b.narrow(op, written.Predicates, anything, 1, nil).Op)
	}
	return b.nodeSet(b.op(Path, e, ops...), anything)
}

// reachable returns the kinds of node that a step can reach, any self of an -or-self aside.
func reachable(s *algebra.Step, from snapshot.Kinds) snapshot.Kinds {
	switch s.Axis {
	case parser.Self:
		return from
	case parser.Attribute:
		return snapshot.Attributes
	case parser.Namespace:
		return snapshot.Namespaces
	case parser.Parent, parser.Ancestor, parser.AncestorOrSelf:
		return snapshot.Parents
	}
	return snapshot.Children
}
