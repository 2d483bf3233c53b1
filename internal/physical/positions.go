package physical

import (
	"math"
	"slices"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/parser"
)

// narrow gives a Join or a Select its predicates. Its nodes fall into about that
// many groups, one for each context. The result's cost is that of its first filter.
func (b *binder) narrow(op *Op, predicates []*algebra.Expr, nodes shape, groups float64, more []bound) bound {
	var first cost
	add := func(predicate bound) {
		if len(op.Predicates) == 0 {
			first = predicate.cost
		}
		op.Predicates, nodes = append(op.Predicates, predicate.Op), nodes.narrowed(predicate.selectivity)
	}
	var pending []*algebra.Expr // those that count no positions
	flush := func() {
		if len(pending) > 0 {
			add(b.filter(pending, nodes, more))
			pending, more = nil, nil
		}
	}
	for len(predicates) > 0 {
		e := predicates[0]
		predicates = predicates[1:]
		if !e.Positional() {
			pending = append(pending, e)
			continue
		}
		flush()
		if !isGeneralPositional(e) {
			var bounds []*algebra.Expr
			bounds, pending = split(conjuncts(e), (*algebra.Expr).Positional)
			slice := b.slice(bounds, nodes, groups)
			if last := len(op.Predicates) - 1; last >= 0 && op.Predicates[last].Kind == Positions {
				op.Predicates[last].Limit = max(slice.Limit, 0)
			}
			add(slice)
			continue
		}
		if last := lastPassing(e); last < math.MaxInt32 && e.Uses&algebra.Size == 0 {
			position := algebra.Call(funcs.Position.Function(), e.Offset)
			add(b.slice([]*algebra.Expr{algebra.Compare(position, parser.LessOrEqual, algebra.Constant(last, e.Offset))}, nodes, groups))
		}
		if e.Op == algebra.OpOr && len(e.Args) <= maxSlices && every(e.Args, isRange) {
			slices := bound{Op: b.op(Slices, e), cost: byJoin, selectivity: guessedSelectivity}
			for _, side := range e.Args {
				slices.Args = append(slices.Args, b.slice(conjuncts(side), nodes, groups).Op)
			}
			add(slices)
			continue
		}
		// Filters between this and another count go along, so that its limit can stop both.
		along := max(slices.IndexFunc(predicates, (*algebra.Expr).Positional), 0)
		add(b.positions(algebra.AllOf(append([]*algebra.Expr{e}, predicates[:along]...)), nodes))
		predicates = predicates[along:]
	}
	flush()
	narrowed := b.nodeSet(op, nodes)
	narrowed.cost = first
	return narrowed
}

func split[T any](list []T, test func(T) bool) (passed, others []T) {
	for _, x := range list {
		if test(x) {
			passed = append(passed, x)
		} else {
			others = append(others, x)
		}
	}
	return passed, others
}

func conjuncts(e *algebra.Expr) []*algebra.Expr {
	if e.Op == algebra.OpAnd {
		return e.Args
	}
	return []*algebra.Expr{e}
}

// isGeneralPositional reports whether a predicate counts positions, and may pass
// other than an unbroken range of them.
func isGeneralPositional(e *algebra.Expr) bool {
	return e.Positional() && (e.Fallible || !every(conjuncts(e), func(t *algebra.Expr) bool {
		return !t.Positional() || t.Uses == algebra.Size || asBound(t) != nil
	}))
}

// maxSlices bounds the sides of an "or" that are taken as ranges, which are all held at once.
const maxSlices = 8

// isRange reports whether a predicate passes one unbroken range of positions, whatever the nodes.
func isRange(e *algebra.Expr) bool {
	return !isGeneralPositional(e) && every(conjuncts(e), (*algebra.Expr).Positional)
}

// asBound returns a predicate in the form position() op x, where op is not != and x
// depends on nothing but last(). If it has no such form, that is nil.
func asBound(e *algebra.Expr) *algebra.Expr {
	negated := e.Calls(funcs.Not)
	if negated {
		e = e.Args[0]
	}
	if e.Op != algebra.OpCompare || !e.Args[0].Calls(funcs.Position) || e.Args[1].Uses&^algebra.Size != 0 {
		return nil
	}
	position, operator, x := e.Args[0], e.Operators[0], e.Args[1]
	switch unequal := !negated && operator == parser.NotEqual || negated && operator == parser.Equal; {
	case unequal && x.Calls(funcs.Last):
		return algebra.Compare(position, parser.Less, x)
	case unequal && x.Op == algebra.OpNumber && x.Number == 1:
		return algebra.Compare(position, parser.Greater, x)
	case unequal || negated:
		return nil
	}
	return e
}

// lastPassing returns a position after which none can pass a predicate, or +Inf.
func lastPassing(e *algebra.Expr) float64 {
	last := math.Inf(1)
	switch bound := asBound(e); {
	case e.Op == algebra.OpAnd:
		for _, term := range e.Args {
			last = min(last, lastPassing(term))
		}
	case e.Op == algebra.OpOr:
		last = 0
		for _, term := range e.Args {
			last = max(last, lastPassing(term))
		}
	case bound != nil && bound.Args[1].Op == algebra.OpNumber && bound.Operators[0] != parser.Greater && bound.Operators[0] != parser.GreaterOrEqual:
		last = bound.Args[1].Number
	}
	return last
}

func (b *binder) slice(bounds []*algebra.Expr, nodes shape, groups float64) bound {
	all := algebra.AllOf(bounds)
	slice := bound{Op: b.op(Slice, all), cost: byJoin, selectivity: guessedSelectivity}
	for _, e := range bounds {
		at := focus{many: true, hoisted: new([]*Op)}
		if e.Uses == algebra.Size {
			slice.Args = append(slice.Args, b.expr(e, at).Op)
			continue
		}
		e = asBound(e)
		slice.Args = append(slice.Args, b.op(Compare, e, b.all(e.Args, at)...))
		if e.Operators[0] == parser.Equal && nodes.rows > 0 {
			slice.selectivity = min(groups/nodes.rows, 1)
		}
	}
	if last := lastPassing(all); last < math.MaxInt32 && all.Uses&algebra.Size == 0 {
		slice.Limit = int(max(last, 1))
	} else if e := asBound(all); e != nil && e.Operators[0] == parser.Equal && e.Args[1].Calls(funcs.Last) {
		slice.Limit = -1
	}
	return slice
}

func (b *binder) positions(e *algebra.Expr, nodes shape) bound {
	var hoisted []*Op
	test := b.expr(e, focus{shape: nodes.narrowed(1), many: true, hoisted: &hoisted})
	return bound{Op: b.op(Positions, e, append([]*Op{test.Op}, hoisted...)...), cost: byValue, selectivity: guessedSelectivity}
}
