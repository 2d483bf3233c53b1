package eval

import (
	"sort"

	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// slice computes no more of its items than its last position needs, if it can tell that without them.
func (m *machine) slice(e *plan.Expr) sequence {
	var bound sequence
	to, isKnown := 0, false
	if !e.Backward && e.Scope.Size().Storage == plan.Unused && (m.maySpeculate() || e.Args[1].Op == plan.Constant) {
		m.try(func() {
			bound = m.bound(e, 0)
			_, to, isKnown = m.span(e, bound, types.MaxRange)
		})
	}
	var items sequence
	if isKnown && to < types.MaxRange {
		items = m.prefix(e.Args[0], max(to, 1))
	} else {
		items = m.eval(e.Args[0])
	}
	if items.IsEmpty() {
		return items
	}
	if !isKnown {
		bound = m.bound(e, items.Len())
	}
	return m.sliced(e, items, bound)
}

func (m *machine) bound(e *plan.Expr, size int) sequence {
	m.set(e.Scope.Size(), types.Count(size))
	m.forget(e.Scope)
	return m.eval(e.Args[1])
}

// sliced returns the items whose positions compare with a bound.
func (m *machine) sliced(e *plan.Expr, items, bound sequence) sequence {
	m.at = e.Offset
	n := items.Len()
	if from, to, ok := m.span(e, bound, n); ok && e.Backward {
		return items.Slice(n-to, n-from)
	} else if ok {
		return items.Slice(from, to)
	}
	var kept types.Builder
	positions, values := loop{items: items, backward: e.Backward}, newIndex(nil, bound)
	for i := range n {
		m.Spend(4)
		position := types.Count(positions.position(i))
		if e.ByValue && types.Compare(&m.Context, position.Item(), e.Comparison, bound.Item()) || !e.ByValue && m.isMember(position, e.Comparison, values) {
			kept.Add(&m.Context, items.At(i))
		}
	}
	return kept.Sequence()
}

// span returns the places, among n, of the positions that compare with a bound, if those lie together.
func (m *machine) span(e *plan.Expr, bound sequence, n int) (from, to int, ok bool) {
	op := e.Comparison
	switch isNumber := bound.IsOne() && bound.Type().IsNumeric(); {
	case e.Bare && !isNumber && types.Truth(bound):
		return 0, n, true
	case e.Bare && !isNumber, bound.IsEmpty():
		return 0, 0, true
	case op == types.NotEqual, !isNumber && (op != types.Equal || !bound.IsRange()):
		return 0, 0, false
	case bound.First().IsNaN():
		return 0, 0, true
	}
	below, upTo := m.positionsUnder(bound.First(), types.Less, n), m.positionsUnder(bound.At(bound.Len()-1), types.LessOrEqual, n)
	switch op {
	case types.Less:
		return 0, below, true
	case types.LessOrEqual:
		return 0, upTo, true
	case types.Greater:
		return upTo, n, true
	case types.GreaterOrEqual:
		return below, n, true
	}
	return below, upTo, true
}

// positionsUnder counts those from 1 to n that are less than a number, or at most that.
func (m *machine) positionsUnder(number item, op types.Comparison, n int) int {
	if k, ok := number.Int64(); ok {
		if op == types.Less && k > 0 {
			k--
		}
		return int(max(0, min(k, int64(n))))
	}
	return sort.Search(n, func(i int) bool { return !types.Compare(&m.Context, types.Integer(int64(i)+1), op, number) })
}
