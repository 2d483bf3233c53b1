package physical

import (
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/labels"
)

// A Mode says what a plan may use.
type Mode uint8

// The modes.
const (
	// Indexed plans use every index, and storage where that is quicker.
	Indexed Mode = iota
	// Joined plans join the lists by name and kind, and know no path or value.
	Joined
	// Walked plans only step through storage, and use no index at all.
	Walked
)

// A Request is what to bind, and to what.
type Request struct {
	Expr      *algebra.Expr
	Variables map[string]int     // their slots
	Snapshot  *snapshot.Snapshot // nil for a Walked plan
	Mode      Mode
	// Starts are the paths, ascending, of the nodes that evaluation starts from; nil
	// if they could be any nodes.
	Starts []summary.Path
	// Many says that one evaluation starts from many nodes.
	Many bool
	// RootAtStart makes / the node that evaluation starts from.
	RootAtStart bool
	// Holds evaluates a Walked boolean at a node, for the predicates that are decided
	// once for each path.
	Holds func(*Op, []Walk, labels.NodeID) bool
	// Meter is charged for the work. A fault of the query aborts it.
	Meter *budget.Meter
}

// Bind chooses the operators.
func Bind(request Request) *Plan {
	b := binder{Request: request, plan: &Plan{Mode: request.Mode}}
	b.start = focus{shape: b.startShape()}
	at := b.start
	at.many = request.Many
	if at.many {
		at.whole, at.rows = false, float64(at.Total)
	}
	root := b.expr(request.Expr, at)
	if b.plan.Root = root.Op; root.shape.known {
		b.plan.Paths = root.shape.paths
	}
	if request.Many {
		b.plan.Root = b.op(Batches, request.Expr, b.plan.Root)
		b.plan.Root.Scope = b.scopeOf(request.Expr, at)
	}
	return b.plan
}

type binder struct {
	Request
	plan  *Plan
	start focus
	spare []Op // allocated in groups
	pathView
}

// A focus is what is known of the contexts for which an expression is evaluated.
type focus struct {
	shape
	many bool // there may be more than one
	// hoisted is not nil where a context is a node and one of its positions. It lists
	// the operators that read the node alone.
	hoisted *[]*Op
	// distinct is the height of the ancestor for which they have been made distinct.
	distinct int
}

// A bound expression is its operator, and what the binder knows of its value.
type bound struct {
	*Op
	shape shape // of a node-set
	// Of a boolean: what it costs, and an estimate of the share of contexts that pass.
	cost        cost
	selectivity float64
}

func (b *binder) op(kind Kind, e *algebra.Expr, args ...*Op) *Op {
	if len(b.spare) == 0 {
		b.spare = make([]Op, min(2+b.plan.Ops, 16))
	}
	op := &b.spare[0]
	*op = Op{Kind: kind, Expr: e, Args: args, ID: b.plan.Ops, Rows: -1}
	b.spare = b.spare[1:]
	b.plan.Ops++
	b.Meter.Spend(4)
	return op
}

func (b *binder) newCell() int {
	b.plan.Cells++
	return b.plan.Cells - 1
}

// expr binds an expression, so that no two contexts repeat work that they share.
func (b *binder) expr(e *algebra.Expr, at focus) bound {
	switch {
	case !at.many || b.Mode == Walked || isLeaf(e):
		return b.plain(e, at)
	case e.Uses == 0:
		return b.once(e)
	case e.Uses != algebra.Node:
		return b.plain(e, at)
	case at.hoisted != nil:
		return b.hoist(e, at)
	}
	if key, height := sharedAncestor(e); height > at.distinct {
		at.distinct = height
		inner := b.plain(e, at)
		at.distinct = Unbounded
		return b.around(Distinct, inner, b.plain(key, at).Op)
	}
	return b.plain(e, at)
}

// isLeaf reports whether e is a scalar that takes no work.
func isLeaf(e *algebra.Expr) bool {
	return e.Uses == 0 && e.Type != algebra.NodeSet && len(e.Args) == 0 && e.Op != algebra.OpCustom
}

// around puts an operator around another, whose value it passes on.
func (b *binder) around(kind Kind, inner bound, others ...*Op) bound {
	op := b.op(kind, inner.Expr, append([]*Op{inner.Op}, others...)...)
	op.Shape, inner.Op = inner.Shape, op
	inner.cost = max(inner.cost, byValue)
	return inner
}

func (b *binder) once(e *algebra.Expr) bound {
	once := b.around(Once, b.plain(e, b.start))
	once.Slot = b.newCell()
	return once
}

func (b *binder) hoist(e *algebra.Expr, at focus) bound {
	list := at.hoisted
	at.hoisted = nil
	var hoisted bound
	if e.Type == algebra.Boolean {
		hoisted = b.around(Hoisted, b.filter([]*algebra.Expr{e}, at.shape, nil))
	} else {
		hoisted = b.around(Hoisted, b.expr(e, at))
	}
	hoisted.Expr, hoisted.Scope = e, b.scopeOf(e, at)
	hoisted.Slot, *list = len(*list), append(*list, hoisted.Op)
	return hoisted
}

func (b *binder) all(exprs []*algebra.Expr, at focus) []*Op {
	ops := make([]*Op, len(exprs))
	for i, e := range exprs {
		ops[i] = b.expr(e, at).Op
	}
	return ops
}

// plain binds an expression for each context by itself.
func (b *binder) plain(e *algebra.Expr, at focus) bound {
	switch e.Op {
	case algebra.OpString, algebra.OpNumber:
		return b.scalar(Constant, e)
	case algebra.OpVariable:
		variable := b.outside(Variable, e, nil)
		variable.Slot = b.Variables[e.Text]
		return variable
	case algebra.OpCustom:
		return b.outside(Custom, e, b.all(e.Args, at))
	case algebra.OpContext:
		return b.nodeSet(b.op(Context, e), at.shape)
	case algebra.OpRoot:
		if b.RootAtStart {
			return b.nodeSet(b.op(Start, e), b.start.shape)
		}
		return b.nodeSet(b.op(Root, e), b.rootShape())
	case algebra.OpPath:
		return b.path(e, at)
	case algebra.OpFilter:
		return b.selection(e, at)
	case algebra.OpUnion:
		return b.union(e, at)
	case algebra.OpAnd:
		return b.conjunction(e, b.terms(e.Args, at))
	case algebra.OpOr:
		return b.disjunction(e, at)
	case algebra.OpCompare:
		return b.comparison(e, at)
	case algebra.OpArithmetic:
		return b.scalar(Arithmetic, e, b.all(e.Args, at)...)
	case algebra.OpNegate:
		return b.scalar(Negate, e, b.all(e.Args, at)...)
	}
	return b.call(e, at)
}

func (b *binder) scalar(kind Kind, e *algebra.Expr, args ...*Op) bound {
	return bound{Op: b.op(kind, e, args...), cost: byValue, selectivity: guessedSelectivity}
}

// outside binds a value that the caller gives.
func (b *binder) outside(kind Kind, e *algebra.Expr, args []*Op) bound {
	if e.Type == algebra.NodeSet {
		return b.nodeSet(b.op(kind, e, args...), anything)
	}
	return b.scalar(kind, e, args...)
}

func (b *binder) call(e *algebra.Expr, at focus) bound {
	switch f := e.Func; {
	case e.Type == algebra.NodeSet:
		return b.nodeFunction(e, at)
	case f.ID == funcs.True, f.ID == funcs.False:
		return b.scalar(Constant, e)
	case f.ID == funcs.Position:
		return b.scalar(Position, e)
	case f.ID == funcs.Last:
		return b.scalar(Size, e)
	case f.ID == funcs.Not:
		return b.negation(e, at)
	case f.ID == funcs.Lang:
		return b.plain(lowerLang(e), at)
	case e.Args[0].Type == algebra.NodeSet:
		return b.aggregate(e, at)
	case f.ID == funcs.ToBoolean && e.Args[0].Calls(funcs.NormalizeSpace):
		// This stops at the first word.
		return b.plain(algebra.Call(funcs.HasWord.Function(), e.Offset, e.Args[0].Args...), at)
	}
	call := b.scalar(Call, e, b.all(e.Args, at)...)
	if text := call.Args[0]; e.Func.ReadsPrefix && text.Kind == Gather && e.Args[1].Op == algebra.OpString {
		text.Limit = max(len(e.Args[1].Text), 1)
	}
	return call
}

// aggregate binds a scalar function of a node-set.
func (b *binder) aggregate(e *algebra.Expr, at focus) bound {
	f := e.Func
	if f.ID == funcs.ToBoolean {
		return b.exists(e, at)
	}
	if f.ID == funcs.Count && at.many && b.Mode != Walked && isDisjointUnion(e.Args[0]) {
		return b.plain(sumOfCounts(e.Args[0].Args), at)
	}
	set := b.expr(e.Args[0], at)
	switch {
	case f.ID == funcs.Count:
		return b.count(e, set)
	case f.ID == funcs.StringJoin:
		return b.scalar(StringJoin, e, set.Op, b.expr(e.Args[1], at).Op)
	case f.ID == funcs.Sum, f.ID == funcs.Avg:
		return b.scalar(Fold, e, set.Op)
	case f.OfName != nil:
		return b.scalar(Name, e, asBag(set.Op))
	case f.Fold != nil && set.Kind != Context:
		return b.scalar(Fold, e, asBag(set.Op))
	}
	return b.scalar(Gather, e, asBag(set.Op))
}

func (b *binder) count(e *algebra.Expr, set bound) bound {
	if set.shape.whole {
		total := b.scalar(Total, e, set.Op)
		total.Rows = float64(set.shape.Total)
		return total
	}
	if set.Kind == Path && len(set.Args) == 2 && set.Args[0].Kind == Context {
		set.Args[1].Step.SizesOnly = true
	}
	return b.scalar(Count, e, set.Op)
}

// asBag tells an operator, and those that it takes steps from, that its nodes may repeat.
func asBag(op *Op) *Op {
	op.Bag = true
	if op.Kind == Path || op.Kind == ByID || op.Kind == Distinct || op.Kind == Hoisted {
		asBag(op.Args[0])
	}
	return op
}
