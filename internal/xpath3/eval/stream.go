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
	if m.awaitsDocuments(e) {
		return m.byDocuments(e, out)
	}
	if !streams(e) || !lazy && !comesInPieces(e) {
		return out(m.eval(e))
	}
	if m.trace != nil {
		return m.streamTraced(e, lazy, out)
	}
	return m.pieces(e, lazy, out)
}

func streams(e *plan.Expr) bool {
	switch e.Op {
	case plan.For, plan.Filter, plan.Join, plan.If, plan.Concat:
		return true
	case plan.Convert, plan.Numbers:
		return e.Want.Occurs == types.ZeroOrMore
	}
	return false
}

func (m *machine) pieces(e *plan.Expr, lazy bool, out consumer) bool {
	if m.awaitsDocuments(e) {
		return m.byDocuments(e, out)
	}
	switch e.Op {
	case plan.If:
		return m.stream(m.branch(e), lazy, out)
	case plan.Join:
		items, isFiltered := m.joined(e)
		if !isFiltered {
			return m.looping(e.Instead, lazy, out)(items)
		}
		return out(items)
	case plan.Concat:
		for _, part := range e.Args {
			if !m.stream(part, lazy, out) {
				return false
			}
		}
		return true
	case plan.Convert, plan.Numbers:
		return m.stream(e.Args[0], lazy, func(piece sequence) bool {
			if m.at = e.Offset; e.Op == plan.Numbers {
				return out(m.numbers(e, piece))
			}
			return out(types.Convert(&m.Context, piece, e.Want, e.Role))
		})
	}
	each := m.looping(e, lazy, out)
	if e.Backward || e.Scope.Size().Storage != plan.Unused || !lazy && !e.Args[0].Long {
		return each(m.eval(e.Args[0]))
	}
	return m.stream(e.Args[0], lazy, each)
}

// looping returns what takes the turns of a For or a Filter for each piece of its items.
func (m *machine) looping(e *plan.Expr, lazy bool, out consumer) consumer {
	l := loop{scope: e.Scope, body: e.Args[1], backward: e.Backward, lazy: lazy}
	return func(items sequence) bool {
		if matches, ok := m.joinedInstead(e, items); ok {
			return out(matches)
		}
		l.before, l.items = l.before+l.items.Len(), items
		return m.turns(&l, func(first, n int, results *table) bool {
			if e.Op == plan.For {
				return m.spread(results, n, out)
			}
			return out(m.passed(&l, first, n, results))
		})
	}
}

// spread gives the rows of a table end to end.
func (m *machine) spread(t *table, n int, out consumer) bool {
	if n > 1 && t.total(n) <= maxRows {
		mark := m.scratch.mark()
		items := m.flat(*t, n).items
		m.scratch.release(mark)
		return out(items)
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
	all := pile{ledger: m.OpenLedger()}
	add := func(piece sequence) bool {
		all.add(m, piece.Slice(0, min(piece.Len(), least-all.size)))
		return all.size < least
	}
	if least < types.MaxRange {
		m.stream(e, true, add)
	} else {
		m.pieces(e, false, add)
	}
	return all.take(m)
}

// A pile keeps long pieces as they are, so that they are copied only once, and accounts for the garbage between them.
type pile struct {
	pieces []sequence
	tail   types.Builder
	size   int
	ledger types.Ledger
}

func (p *pile) add(m *machine, piece sequence) {
	const long = 64
	if p.size += piece.Len(); piece.Len() >= long && !piece.IsRange() {
		p.pieces, p.tail = append(p.pieces, p.tail.Sequence(), piece), types.Builder{}
	} else {
		p.tail.Append(&m.Context, piece)
	}
	p.ledger.SettleBuilder(&m.Context, &p.tail, p.pieces...)
}

// take empties the pile.
func (p *pile) take(m *machine) sequence {
	whole := p.tail.Sequence()
	if p.pieces != nil {
		all := types.Builder{Expected: p.size}
		for _, piece := range append(p.pieces, whole) {
			all.Append(&m.Context, piece)
		}
		whole = all.Sequence()
	}
	*p = pile{ledger: p.ledger}
	p.ledger.Settle(&m.Context, whole)
	return whole
}

// prefix returns at least so many items from the start of a value, or all that it has.
func (m *machine) prefix(e *plan.Expr, n int) sequence {
	switch {
	case m.awaitsDocuments(e):
		return m.gather(e, n)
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
	if e.Args[0].Long && e.Source == nil {
		return m.gather(e, types.MaxRange)
	}
	return m.filtered(e, m.eval(e.Args[0]))
}

func (m *machine) filtered(e *plan.Expr, items sequence) sequence {
	l := loop{scope: e.Scope, body: e.Args[1], items: items, backward: e.Backward}
	if matches, ok := m.joinedInstead(e, l.items); ok {
		return matches
	}
	var kept types.Builder // for a range, which may be too long for places
	var places []int32
	m.turns(&l, func(first, n int, results *table) bool {
		if l.items.IsRange() {
			kept.Append(&m.Context, m.passed(&l, first, n, results))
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

// passed returns the items of some turns whose predicate holds.
func (m *machine) passed(l *loop, first, n int, results *table) sequence {
	defer m.scratch.release(m.scratch.mark())
	return types.Pick(&m.Context, l.items.Slice(first, first+n), m.passing(m.places(n)[:0], l, first, n, results, 0))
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

// comesInPieces reports whether a value is better taken a piece at a time than made whole.
func comesInPieces(e *plan.Expr) bool {
	if e.Source == nil && (e.Op == plan.Convert || e.Op == plan.Numbers) {
		return streams(e) && comesInPieces(e.Args[0])
	}
	return e.Long || e.Op == plan.For && e.Args[0].Type.Occurs&types.Several != 0
}

func (m *machine) count(e *plan.Expr) sequence {
	if !comesInPieces(e) {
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
	pending, due := pile{ledger: m.OpenLedger()}, 8*m.tuning.Batch
	call := func() sequence {
		args[0] = pending.take(m)
		return m.apply(e, args)
	}
	m.stream(e.Args[0], false, func(piece sequence) bool {
		for more := true; more; more = !piece.IsEmpty() {
			if pending.size >= due && !piece.IsEmpty() {
				pending.add(m, call())
				due = max(due, 16*pending.size) // so that little is read twice
			}
			n := piece.Len()
			if pending.size > 0 && piece.IsRange() { // a first piece is never copied
				n = min(n, due)
			}
			pending.add(m, piece.Slice(0, n))
			piece = piece.Slice(n, piece.Len())
		}
		return true
	})
	return call()
}
