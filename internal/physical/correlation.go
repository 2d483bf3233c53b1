package physical

import (
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/parser"
)

// This file finds how an expression's values for different contexts are related.

// scopeOf returns the Scope for batches of an expression's contexts.
func (b *binder) scopeOf(e *algebra.Expr, at focus) int {
	switch scope, _ := reach(e); {
	case b.Mode == Joined:
		return Unbounded // a list by name may have to be read from end to end for each batch
	case scope == 0 && at.Flat:
		return Local
	default:
		return min(scope, Unbounded)
	}
}

// reach returns how many levels above the context node lies the subtree in which
// other contexts may meet the same nodes, or Local if they never can. For a node-set
// it also returns the most levels that its nodes lie above the context node.
func reach(e *algebra.Expr) (scope, height int) {
	scope = Local
	if e.Uses&algebra.Node == 0 {
		return Local, Unbounded
	}
	if e.Calls(funcs.ElementsByID) || e.Calls(funcs.Closure) || e.Calls(funcs.Lang) || e.Op == algebra.OpCustom && e.Type == algebra.NodeSet {
		return Unbounded, Unbounded
	}
	filter := func(predicates []*algebra.Expr) {
		for _, p := range predicates {
			if inner, _ := reach(p); inner != Local {
				scope = max(scope, height+inner, 0)
			}
		}
	}
	operands := e.Args
	if e.Op == algebra.OpFilter {
		operands = operands[:1]
	}
	for i, operand := range operands {
		inner, h := reach(operand)
		scope = max(scope, inner)
		if i == 0 || h > height {
			height = h
		}
	}
	filter(e.Args[len(operands):])
	if e.Calls(funcs.LCA) {
		height = max(height, scope, 0)
	}
	for _, s := range e.Steps {
		switch s.Axis {
		case parser.Self:
		case parser.Child, parser.Attribute, parser.Namespace:
			height--
			if s.Deep || height >= 0 {
				scope = max(scope, height+1, 0)
			}
		case parser.Descendant, parser.DescendantOrSelf:
			scope = max(scope, height, 0)
			if s.Axis == parser.Descendant {
				height--
			}
		case parser.Parent:
			height++
			scope = max(scope, height, 0)
		case parser.FollowingSibling, parser.PrecedingSibling:
			scope = max(scope, height+1, 0)
		default:
			return Unbounded, Unbounded
		}
		filter(s.Predicates)
	}
	return scope, height
}

// sharedAncestor returns a path to one ancestor, if e depends on the context only
// through that and is worth evaluating just once for it, as contains(.., 'x') is.
// The height ranks such paths, and is 0 if there is none.
func sharedAncestor(e *algebra.Expr) (key *algebra.Expr, height int) {
	if sharesByItself(e) {
		return nil, 0
	}
	steps := upwardStart(e)
	if len(steps) == 0 {
		return nil, 0
	}
	if last := &steps[len(steps)-1]; last.Axis == parser.Ancestor {
		*last, height = last.Where(algebra.AtPosition(algebra.Constant(1, e.Offset))), 1 // the nearest decides all the others
	}
	return algebra.Path(algebra.ContextNode(e.Offset), steps...), height + len(steps)
}

// sharesByItself is true of a path, whose steps run on distinct nodes anyway, and of
// what does next to nothing with its operands.
func sharesByItself(e *algebra.Expr) bool {
	switch e.Op {
	case algebra.OpPath, algebra.OpContext, algebra.OpAnd, algebra.OpOr, algebra.OpArithmetic, algebra.OpNegate:
		return true
	case algebra.OpCompare:
		return e.Args[0].Type != algebra.String && (e.Args[1].Type != algebra.NodeSet || e.Args[1].Uses == 0)
	case algebra.OpCall:
		onePath := len(e.Args) == 1 && e.Args[0].Op == algebra.OpPath && e.Type != algebra.NodeSet
		return onePath || e.Calls(funcs.Not) || len(e.Args) == 1 && e.Args[0].Type == algebra.Number
	}
	return false
}

// upwardStart returns the upward steps, without predicates, with which every use of
// the context node in e begins.
func upwardStart(e *algebra.Expr) (steps []algebra.Step) {
	if e.Op == algebra.OpContext || e.Calls(funcs.Lang) {
		return nil
	}
	if e.Op == algebra.OpPath && e.Args[0].Op == algebra.OpContext {
		for _, s := range e.Steps {
			if s.Axis != parser.Parent && s.Axis != parser.Ancestor {
				break
			}
			steps = append(steps, algebra.Step{Axis: s.Axis, Test: s.Test})
			if s.Axis == parser.Ancestor || len(s.Predicates) > 0 {
				break
			}
		}
		return steps
	}
	operands := e.Args
	if e.Op == algebra.OpFilter || e.Calls(funcs.Closure) {
		operands = operands[:1]
	}
	for _, operand := range operands {
		if operand.Uses&algebra.Node == 0 {
			continue
		}
		own := upwardStart(operand)
		if len(own) == 0 {
			return nil
		}
		steps = commonStart(steps, own)
	}
	return steps
}

// commonStart returns steps that decide where both a, unless it is nil, and b lead.
func commonStart(a, b []algebra.Step) []algebra.Step {
	if a == nil {
		return b
	}
	n := 0
	for n < min(len(a), len(b)) && a[n].Axis == b[n].Axis && a[n].Test == b[n].Test {
		n++
	}
	if n == 0 {
		return []algebra.Step{algebra.AnyNode(parser.Parent)}
	}
	return a[:n]
}
