package physical

import (
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/parser"
)

// comparison binds one of two scalars, or of a node-set and anything but a boolean.
func (b *binder) comparison(e *algebra.Expr, at focus) bound {
	left, operator, right := e.Args[0], e.Operators[0], e.Args[1]
	var c bound
	switch {
	case left.Type != algebra.NodeSet:
		c = b.scalar(Compare, e, b.all(e.Args, at)...)
	case at.many && b.Mode != Walked && !e.Fallible && isSplit(left) && !right.Nested:
		return b.plain(eachSide(left, func(side *algebra.Expr) *algebra.Expr { return algebra.Compare(side, operator, right) }), at)
	case at.many && b.Mode != Walked && !e.Fallible && isSplit(right) && !left.Nested:
		return b.plain(eachSide(right, func(side *algebra.Expr) *algebra.Expr { return algebra.Compare(left, operator, side) }), at)
	case operator != parser.Equal && operator != parser.NotEqual:
		c = b.plain(ofExtremes(left, operator, right), at)
	case at.many && isLookup(e) && hasValueIndex(at.Shape):
		return b.lookup(e, at)
	default:
		c = b.scalar(Match, e, asBag(b.expr(left, at).Op), asBag(b.expr(right, at).Op))
	}
	if operator == parser.Equal {
		c.selectivity = equalitySelectivity
	}
	if left.Op == algebra.OpPath && !left.Fallible && !left.Nested && (right.Fallible || b.Mode == Indexed && at.many && isCostlier(right, left)) {
		// With no node to compare it with, the other side is not evaluated.
		return b.conjunction(e, []term{{bound: b.expr(algebra.Convert(left, algebra.Boolean), at)}, {bound: c}})
	}
	return c
}

// isCostlier reports whether one side of a comparison filters a set or takes several
// steps aside, where the other just goes down.
func isCostlier(side, other *algebra.Expr) bool {
	aside := 0
	for _, s := range side.Steps {
		if !isDownward(s.Axis) {
			aside++
		}
	}
	scope, _ := reach(other)
	return side.Uses != 0 && scope == Local && (aside > 1 || side.Nested && !side.Contains((*algebra.Expr).Positional))
}

// ofExtremes plans a < b as least(a) < greatest(b).
func ofExtremes(left *algebra.Expr, operator parser.Operator, right *algebra.Expr) *algebra.Expr {
	ofLeft, ofRight := funcs.Least.Function(), funcs.Greatest.Function()
	if operator == parser.Greater || operator == parser.GreaterOrEqual {
		ofLeft, ofRight = ofRight, ofLeft
	}
	if right.Type == algebra.NodeSet {
		right = algebra.Call(ofRight, right.Offset, right)
	}
	return algebra.Compare(algebra.Call(ofLeft, left.Offset, left), operator, right)
}

// maxSides bounds the sides of a union that are compared one by one.
const maxSides = 4

// isSplit reports whether e is a | b or (a | b)/c, and depends on the context.
// Comparing each side by itself saves building the union for every context.
func isSplit(e *algebra.Expr) bool {
	if e.Op == algebra.OpPath && !e.Nested {
		e = e.Args[0]
	}
	return e.Op == algebra.OpUnion && e.Uses != 0 && len(e.Args) <= maxSides && every(e.Args, func(side *algebra.Expr) bool {
		return side.Op != algebra.OpUnion && (side.Op != algebra.OpPath || side.Args[0].Op != algebra.OpUnion)
	})
}

func eachSide(e *algebra.Expr, compare func(*algebra.Expr) *algebra.Expr) *algebra.Expr {
	union := e
	if e.Op == algebra.OpPath {
		union = e.Args[0]
	}
	terms := make([]*algebra.Expr, len(union.Args))
	for i, side := range union.Args {
		terms[i] = compare(algebra.Path(side, e.Steps...))
	}
	return algebra.AnyOf(terms)
}

// isLookup reports whether e is [. = x], where x does not depend on the context.
func isLookup(e *algebra.Expr) bool {
	return e.Op == algebra.OpCompare && e.Operators[0] == parser.Equal && e.Args[0].Op == algebra.OpContext && e.Args[1].Uses == 0
}

// hasValueIndex is false of nodes of several kinds, or that nest. Those are mostly
// elements with text in several pieces, which a value index leaves out.
func hasValueIndex(s Shape) bool {
	const fewNested = 1 << 18
	return s.List != nil && s.Kinds&snapshot.Namespaces == 0 && (s.Flat || s.List.Len() < fewNested)
}

func (b *binder) lookup(e *algebra.Expr, at focus) bound {
	wanted := b.expr(e.Args[1], at).Op
	scan := b.op(Batches, e, b.op(Match, e, b.plain(e.Args[0], at).Op, wanted))
	scan.Scope = Local
	op := b.op(Lookup, e, wanted, scan)
	op.Shape, op.Slot = at.Shape, b.newCell()
	return bound{Op: op, cost: byIndex, selectivity: equalitySelectivity}
}
