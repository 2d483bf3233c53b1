package physical

import (
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/parser"
)

func (b *binder) nodeSet(op *Op, s shape) bound {
	op.Shape = s.Shape
	if s.known {
		op.Rows = s.rows
	}
	return bound{Op: op, shape: s}
}

func (b *binder) path(e *algebra.Expr, at focus) bound {
	if b.Mode == Walked {
		return b.walkedPath(e, at)
	}
	start := b.expr(e.Args[0], at)
	ops, from := append(make([]*Op, 0, 1+len(e.Steps)), start.Op), start.shape
	for steps := e.Steps; len(steps) > 0; {
		s := b.stride(steps, from)
		steps = steps[len(s.written):]
		join := b.join(e, s, from, b.reduction(s, steps))
		ops, from = append(ops, join.Op), join.shape
	}
	return b.nodeSet(b.op(Path, e, ops...), from)
}

// join binds a stride and its predicates, with more terms for the first filter.
func (b *binder) join(e *algebra.Expr, s stride, from shape, more []bound) bound {
	op := b.op(Join, e)
	op.Step = s.Step
	return b.narrow(op, s.undecided, s.to, from.rows, more)
}

// selection binds (nodes)[predicate], whose positions count in document order.
func (b *binder) selection(e *algebra.Expr, at focus) bound {
	if path := e.Args[0]; b.Mode != Walked && path.Op == algebra.OpPath && path.Args[0].Op == algebra.OpContext &&
		len(path.Steps) == 1 && !path.Steps[0].Positional() && !path.Steps[0].Deep {
		// A join can count its own nodes without listing them.
		steps := []algebra.Step{path.Steps[0].Where(e.Args[1:]...)}
		s := b.stride(steps, at.shape)
		s.InDocumentOrder = true
		join := b.join(e, s, at.shape, nil)
		return b.nodeSet(b.op(Path, e, b.plain(path.Args[0], at).Op, join.Op), join.shape)
	}
	set := b.expr(e.Args[0], at)
	return b.narrow(b.op(Select, e, set.Op), e.Args[1:], set.shape, at.rows, nil)
}

func (b *binder) union(e *algebra.Expr, at focus) bound {
	ops, shapes := make([]*Op, len(e.Args)), make([]shape, len(e.Args))
	for i, arg := range e.Args {
		side := b.expr(arg, at)
		ops[i], shapes[i] = side.Op, side.shape
	}
	return b.nodeSet(b.op(Union, e, ops...), b.either(shapes...))
}

func (b *binder) nodeFunction(e *algebra.Expr, at focus) bound {
	arg := b.expr(e.Args[0], at)
	switch e.Func.ID {
	case funcs.ElementsByID:
		found := b.identifiable()
		found.rows = min(found.rows, max(arg.shape.rows, at.rows))
		return b.nodeSet(b.op(ByID, e, arg.Op), found)
	case funcs.Distinct:
		return b.nodeSet(b.op(Unique, e, arg.Op), arg.shape.narrowed(1))
	case funcs.LCA:
		return b.nodeSet(b.op(LCA, e, arg.Op), shape{Shape: Shape{Kinds: arg.Shape.Kinds | snapshot.Parents}, rows: at.rows})
	}
	step := b.expr(e.Args[1], focus{shape: anything, many: true})
	op := b.op(Closure, e, asBag(arg.Op), step.Op)
	op.Memoize = e.Args[1].Contains(func(e *algebra.Expr) bool { return e.Calls(funcs.Closure) })
	return b.nodeSet(op, step.shape.narrowed(1))
}

// lowerLang plans lang(x) as a test of ancestor-or-self::*[@xml:lang][1]/@xml:lang.
func lowerLang(e *algebra.Expr) *algebra.Expr {
	name := func(axis parser.Axis, prefix, local string, match algebra.Match) algebra.Step {
		return algebra.Step{Axis: axis, Test: algebra.Test{NodeTest: parser.NodeTest{Prefix: prefix, Local: local}, Match: match}}
	}
	here, attribute := algebra.ContextNode(e.Offset), name(parser.Attribute, "xml", "lang", algebra.AsWritten)
	declaring := name(parser.AncestorOrSelf, "", "*", algebra.AnyNamespace).Where(
		algebra.Convert(algebra.Path(here, attribute), algebra.Boolean), algebra.AtPosition(algebra.Constant(1, e.Offset)))
	declared := algebra.Path(here, declaring, attribute)
	return algebra.AllOf([]*algebra.Expr{
		algebra.Convert(declared, algebra.Boolean),
		algebra.Call(funcs.LangMatches.Function(), e.Offset, algebra.Convert(declared, algebra.String), e.Args[0]),
	})
}
