package eval

import (
	"math"

	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A consumer takes the next piece of a sequence, which may be empty, and reports whether it wants more.
type consumer func(piece sequence) bool

// stream gives the value of an expression a piece at a time, and reports whether it gave it all.
// If it is lazy it computes little more than is taken.
func (m *machine) stream(e *plan.Expr, lazy bool, out consumer) bool {
	if !e.Long && !lazy || !streams(e) {
		return out(m.eval(e))
	}
	if m.trace != nil {
		return m.streamTraced(e, lazy, out)
	}
	return m.pieces(e, lazy, out)
}

func streams(e *plan.Expr) bool {
	switch e.Op {
	case plan.For, plan.Filter, plan.If, plan.Concat:
		return true
	case plan.Convert, plan.Numbers:
		return e.Want.Occurs == types.ZeroOrMore
	}
	return false
}

func (m *machine) pieces(e *plan.Expr, lazy bool, out consumer) bool {
	switch e.Op {
	case plan.If:
		return m.stream(m.branch(e), lazy, out)
	case plan.Concat:
		for _, part := range e.Args {
			if !m.stream(part, lazy, out) {
				return false
			}
		}
		return true
	case plan.Convert, plan.Numbers:
		return m.stream(e.Args[0], lazy, func(piece sequence) bool { return out(m.apply(e, []sequence{piece})) })
	}
	l := loop{scope: e.Scope, body: e.Args[1], backward: e.Backward, lazy: lazy}
	each := func(items sequence) bool {
		l.before, l.items = l.before+l.items.Len(), items
		return m.turns(&l, func(first, n int, results *table) bool {
			if e.Op == plan.For {
				return m.spread(results, n, out)
			}
			return out(types.Pick(&m.Context, items.Slice(first, first+n), m.passing(nil, &l, first, n, results, 0)))
		})
	}
	if e.Backward || e.Scope.Size().Storage != plan.Unused {
		return each(m.eval(e.Args[0]))
	}
	return m.stream(e.Args[0], lazy, each)
}

// spread gives the rows of a table end to end.
func (m *machine) spread(t *table, n int, out consumer) bool {
	if n > 1 && t.total(n) <= maxRows {
		return out(m.flat(*t, n).items)
	}
	for i := range n {
		if !out(t.row(i)) {
			return false
		}
	}
	return true
}

// gather returns the pieces of a value, until it has at least so many items.
func (m *machine) gather(e *plan.Expr, least int) sequence {
	var all types.Builder
	ledger := m.OpenLedger()
	add := func(piece sequence) bool {
		all.Append(&m.Context, piece.Slice(0, min(piece.Len(), least-all.Len())))
		ledger.SettleBuilder(&m.Context, &all)
		return all.Len() < least
	}
	if least < types.MaxRange {
		m.stream(e, true, add)
	} else {
		m.pieces(e, false, add)
	}
	return all.Sequence()
}

// prefix returns at least so many items from the start of a value, or all that it has.
func (m *machine) prefix(e *plan.Expr, n int) sequence {
	switch {
	case e.Op == plan.Steps && m.trace != nil:
		return m.traced(e, func() sequence { return m.firstSteps(e, n) })
	case e.Op == plan.Steps:
		return m.firstSteps(e, n)
	case streams(e):
		return m.gather(e, n)
	}
	return m.eval(e)
}

func (m *machine) firstSteps(e *plan.Expr, n int) sequence {
	contexts := m.eval(e.Args[0])
	m.at = e.Offset
	return m.steps(e, contexts, min(n, math.MaxInt32))
}

func (m *machine) forEach(e *plan.Expr) sequence {
	if e.Args[0].Type.Occurs&types.Several != 0 {
		return m.gather(e, types.MaxRange)
	}
	it := m.eval(e.Args[0])
	if it.IsEmpty() {
		return it
	}
	m.openLoop(e.Scope)
	m.bind(e.Scope, it.Item(), 1, 1)
	return m.eval(e.Args[1])
}

// filter picks from its items at once, which keeps what is known of them.
func (m *machine) filter(e *plan.Expr) sequence {
	if e.Args[0].Long {
		return m.gather(e, types.MaxRange)
	}
	l := loop{scope: e.Scope, body: e.Args[1], items: m.eval(e.Args[0]), backward: e.Backward}
	var kept types.Builder // for a range, which may be too long for places
	var places []int32
	m.turns(&l, func(first, n int, results *table) bool {
		if l.items.IsRange() {
			kept.Append(&m.Context, types.Pick(&m.Context, l.items.Slice(first, first+n), m.passing(nil, &l, first, n, results, 0)))
		} else {
			places = m.passing(places, &l, first, n, results, first)
		}
		return true
	})
	if len(places) == l.items.Len() {
		return l.items
	}
	kept.Pick(&m.Context, l.items, places)
	return kept.Sequence()
}

// passing appends the rows whose predicate holds, counted from an origin.
func (m *machine) passing(places []int32, l *loop, first, n int, results *table, origin int) []int32 {
	if holds := results.items.Booleans(); holds != nil && results.isDense() {
		return appendWhere(types.Grow(&m.Context, places, n), holds, true, origin)
	}
	m.at = l.body.Offset
	for i := range n {
		if m.passes(results.row(i), l.position(first+i)) {
			places = append(types.Grow(&m.Context, places, 1), int32(origin+i))
		}
	}
	return places
}

// passes reports whether the value of a predicate keeps the item at a position.
func (m *machine) passes(value sequence, position int) bool {
	if value.IsOne() && value.Type().IsNumeric() {
		return types.Compare(&m.Context, value.Item(), types.Equal, types.Integer(int64(position)))
	}
	return types.Truth(value)
}

func (m *machine) count(e *plan.Expr) sequence {
	if !e.Long {
		return types.Count(m.eval(e).Len())
	}
	total, ledger := types.Count(0), m.OpenLedger()
	m.stream(e, false, func(piece sequence) bool {
		total = m.calculate(total, types.Add, types.Count(piece.Len()))
		ledger.Settle(&m.Context, total)
		return true
	})
	return total
}

// merge calls a function such as sum on a long sequence, a part at a time.
func (m *machine) merge(e *plan.Expr) sequence {
	args := make([]sequence, len(e.Args))
	for i := 1; i < len(args); i++ {
		args[i] = m.eval(e.Args[i])
	}
	var pending types.Builder
	due, ledger := 4*m.tuning.Batch, m.OpenLedger()
	call := func() sequence {
		args[0], pending = pending.Sequence(), types.Builder{}
		return m.apply(e, args)
	}
	m.stream(e.Args[0], false, func(piece sequence) bool {
		for piece.Len() > 0 {
			if pending.Len() >= due {
				reduced := call()
				pending.Append(&m.Context, reduced)
				due = max(due, 2*pending.Len())
			}
			n := piece.Len()
			if pending.Len() > 0 { // a first piece is never copied, even if it is a long range
				n = min(n, due)
			}
			pending.Append(&m.Context, piece.Slice(0, n))
			piece = piece.Slice(n, piece.Len())
			ledger.SettleBuilder(&m.Context, &pending)
		}
		ledger.SettleBuilder(&m.Context, &pending)
		return true
	})
	return call()
}
