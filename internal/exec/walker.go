package exec

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
)

// The walker is the specification taken literally: one context at a time, through
// storage, remembering nothing. That is the quickest way to a small answer, and may
// be exponential for another, so it runs on a ration of work. This file has its
// scalars, and walkpath.go its node-sets.

// canWalk is false of what the walker leaves to the other engine: the rare, and
// whatever could fail, so that no error depends on the engine.
func canWalk(root *algebra.Expr) bool {
	return !root.Fallible && !root.Contains(func(e *algebra.Expr) bool {
		return e.Op == algebra.OpCall && (e.Type == algebra.NodeSet && !e.Calls(funcs.ElementsByID) || e.Calls(funcs.StringJoin)) ||
			slices.ContainsFunc(e.Steps, func(s algebra.Step) bool { return s.Axis == parser.Namespace })
	})
}

// A walkHistory is how the walker has fared with one query on one document.
type walkHistory struct {
	overdrawn atomic.Int64 // work beyond Tuning.Walk, over all evaluations
	// After each failure it sits out twice as many evaluations.
	penalty, sittingOut atomic.Int32
}

const maxPenalty = 255

func (h *walkHistory) mayWalk() bool { return h.sittingOut.Load() <= 0 || h.sittingOut.Add(-1) < 0 }

// walkOnRation gives the walker its chance. It reports false if the work ran out. If v is nil,
// it leaves on r.walked the union of the nodes from each start; otherwise there is one start.
func (r *run) walkOnRation(starts []posting, v *xdm.Value) (bool, error) {
	var h *walkHistory
	err := r.walkValue(starts, &h, v)
	if h == nil {
		return err != nil, err
	}
	if extra := r.Work() - int64(r.tuning.Walk); extra > 0 {
		h.overdrawn.Add(extra)
	}
	if err != budget.ErrOutOfFuel { //nolint:errorlint // It is never wrapped.
		if h.penalty.Load() != 0 {
			h.penalty.Store(0)
		}
		return true, err
	}
	penalty := min(2*h.penalty.Load()+1, maxPenalty)
	h.penalty.Store(penalty)
	h.sittingOut.Store(penalty)
	r.empty()
	r.Start(&r.budget)
	return false, nil
}

// A focus is one context.
type focus struct {
	node           labels.NodeID
	position, size int32
}

// walkValue sets h, unless the walker sits this evaluation out.
func (r *run) walkValue(starts []posting, h **walkHistory, v *xdm.Value) (err error) {
	defer budget.Catch(&err)
	b := r.bound(walked)
	if !b.history.mayWalk() {
		return nil
	}
	fuel := r.tuning.Walk
	if r.tree.Count() < r.tuning.Tiny {
		fuel += int(max(int64(r.tuning.FirstWalks)-b.history.overdrawn.Load(), 0))
	}
	*h, r.walks = &b.history, b.walks
	r.trace.begin(r.program, b.plan)
	r.Ration(fuel)
	if v == nil {
		r.walkFromEach(b.plan.Root, starts)
		return nil
	}
	switch op, f := b.plan.Root, (focus{starts[0].Node, 1, 1}); op.Type() {
	case algebra.String:
		*v = xdm.StringValue(r.Lasting(r.walkText(op, f)))
	case algebra.Number:
		*v = xdm.NumberValue(r.walkNumber(op, f))
	case algebra.Boolean:
		*v = xdm.BooleanValue(r.walkBoolean(op, f))
	default:
		r.walkNodes(op, f, 0)
		if len(r.walked) == 1 {
			*v = r.doc.Node(r.walked[0]).Value()
		} else if len(r.walked) > 1 {
			*v = r.doc.ValueOfIDs(slices.Clone(r.walked))
		}
	}
	return nil
}

// holdsAt evaluates a boolean for the binder.
func (r *run) holdsAt(op *operator, walks []physical.Walk, n labels.NodeID) bool {
	defer func(t *trace) { r.trace = t }(r.trace)
	r.trace, r.walks = nil, walks
	return r.walkPredicate(op, focus{n, 1, 1})
}

// walkFirst returns the first node of a node-set, or None.
func (r *run) walkFirst(op *operator, f focus) labels.NodeID {
	start, first := r.walkNodes(op, f, 1), labels.None
	if start < len(r.walked) {
		first = r.walked[start]
	}
	r.walked = r.walked[:start]
	return first
}

func (r *run) walkText(op *operator, f focus) string {
	if r.trace != nil {
		defer r.leave(r.enter(op), 1)
	}
	switch op.Kind {
	case physical.Constant:
		return op.Expr.Text
	case physical.Variable:
		return r.variables[op.Slot].String()
	case physical.Call:
		return r.walkCall(op, f).Texts[0]
	}
	switch first := r.walkFirst(op.Args[0], f); {
	case first == labels.None:
		return ""
	case op.Kind == physical.Name:
		return r.nameOf(op, posting{Node: first})
	default:
		return r.textOf(first)
	}
}

func (r *run) walkNumber(op *operator, f focus) float64 {
	if r.trace != nil {
		defer r.leave(r.enter(op), 1)
	}
	switch op.Kind {
	case physical.Constant:
		return op.Expr.Number
	case physical.Variable:
		return r.variables[op.Slot].Number()
	case physical.Position:
		return float64(f.position)
	case physical.Size:
		return float64(f.size)
	case physical.Call:
		return r.walkCall(op, f).Numbers[0]
	case physical.Negate:
		return -r.walkNumber(op.Args[0], f)
	case physical.Arithmetic:
		r.Spend(len(op.Args))
		x := r.walkNumber(op.Args[0], f)
		for i, operator := range op.Expr.Operators {
			x = calculate(x, operator, r.walkNumber(op.Args[i+1], f))
		}
		return x
	case physical.Gather:
		if first := r.walkFirst(op.Args[0], f); first != labels.None {
			return r.numberOf(first)
		}
		return math.NaN()
	}
	return r.walkAggregate(op, f)
}

// walkAggregate runs a Count or a Fold.
func (r *run) walkAggregate(op *operator, f focus) float64 {
	start := r.walkNodes(op.Args[0], f, 0)
	nodes := r.walked[start:]
	r.walked = r.walked[:start]
	if op.Kind == physical.Count {
		return float64(len(nodes))
	}
	defer r.release(r.mark())
	numbers := r.numbers.take(r, len(nodes))
	for i, n := range nodes {
		numbers[i] = r.numberOf(n)
	}
	return op.Expr.Func.Fold(numbers)
}

func (r *run) walkBoolean(op *operator, f focus) bool {
	r.Spend(1)
	if r.trace == nil {
		return r.walkTest(op, f)
	}
	entered := r.enter(op)
	holds := r.walkTest(op, f)
	r.leave(entered, int64(oneIf(holds)))
	return holds
}

func (r *run) walkTest(op *operator, f focus) bool {
	switch op.Kind {
	case physical.Constant:
		return op.Expr.Calls(funcs.True)
	case physical.Variable:
		return r.variables[op.Slot].Bool()
	case physical.Call:
		return r.walkCall(op, f).Booleans[0]
	case physical.Not:
		return !r.walkBoolean(op.Args[0], f)
	case physical.Exists:
		start := r.walkNodes(op.Args[0], f, anyOne)
		found := len(r.walked) > start
		r.walked = r.walked[:start]
		return found
	case physical.Match:
		return r.walkMatch(op, f)
	case physical.Compare:
		return r.walkComparison(op, f)
	case physical.Positions:
		return r.walkBoolean(op.Args[0], f)
	}
	// The first false term decides an And or a Slice, and the first true one an Or or a Slices.
	decisive := op.Kind == physical.Or || op.Kind == physical.Slices
	for _, term := range op.Args {
		if r.walkBoolean(term, f) == decisive {
			return decisive
		}
	}
	return !decisive
}

func (r *run) walkComparison(op *operator, f focus) bool {
	left, right, equal := op.Args[0], op.Args[1], op.Operator() == parser.Equal
	switch left.Type() {
	case algebra.Number:
		return compareNumbers(r.walkNumber(left, f), op.Operator(), r.walkNumber(right, f))
	case algebra.String:
		return r.sameText(r.walkText(left, f), r.walkText(right, f)) == equal
	}
	return (r.walkBoolean(left, f) == r.walkBoolean(right, f)) == equal
}

func (r *run) walkMatch(op *operator, f focus) (holds bool) {
	right, equal := op.Args[1], op.Operator() == parser.Equal
	start := r.walkNodes(op.Args[0], f, 0)
	end := len(r.walked)
	some := func(test func(labels.NodeID) bool) bool { return slices.ContainsFunc(r.walked[start:end], test) }
	hasText := func(y string) bool {
		return some(func(n labels.NodeID) bool { return r.sameText(r.textOf(n), y) == equal })
	}
	switch {
	case start == end:
	case right.Type() == algebra.Number:
		y := r.walkNumber(right, f)
		holds = some(func(n labels.NodeID) bool { return (r.numberOf(n) == y) == equal })
	case right.Type() == algebra.String:
		holds = hasText(r.walkText(right, f))
	default:
		r.walkNodes(right, f, 0)
		holds = slices.ContainsFunc(r.walked[end:], func(n labels.NodeID) bool { return hasText(r.textOf(n)) })
	}
	r.walked = r.walked[:start]
	return holds
}

// walkCall runs a function's code on vectors of one value.
func (r *run) walkCall(op *operator, f focus) funcs.Vector {
	start := len(r.arguments)
	for _, arg := range op.Args {
		var v funcs.Vector
		switch arg.Type() {
		case algebra.String:
			v.Texts = r.texts.filled(r, 1, r.walkText(arg, f))
		case algebra.Number:
			v.Numbers = r.numbers.filled(r, 1, r.walkNumber(arg, f))
		default:
			v.Booleans = r.booleans.filled(r, 1, r.walkBoolean(arg, f))
		}
		r.arguments = append(r.arguments, v)
	}
	return r.apply(op, start, 1)
}
