package eval

import (
	"github.com/xtwig/xtwig/internal/xpath3/fn"
	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func boolean(b bool) sequence { return types.Boolean(b).Sequence() }

// eval returns the value of an expression.
func (m *machine) eval(e *plan.Expr) sequence {
	switch {
	case e.Op == plan.Constant:
		return e.Value
	case e.Op == plan.Reference:
		return m.valueOf(e)
	case m.trace != nil:
		return m.traced(e, func() sequence { return m.compute(e) })
	case e.Op == plan.Calculate:
		return m.arithmetic(e)
	}
	return m.compute(e)
}

// test returns the value of a boolean.
func (m *machine) test(e *plan.Expr) bool { return m.eval(e).Item().Boolean() }

func (m *machine) compute(e *plan.Expr) sequence {
	if m.awaitsDocuments(e) {
		return m.gather(e, types.MaxRange)
	}
	switch e.Op {
	case plan.Collection:
		return m.reading.documents
	case plan.Focus:
		if focus := m.function.Captured[0]; !focus.IsPending() {
			return focus
		}
		return sequence{}
	case plan.If:
		return m.eval(m.branch(e))
	case plan.And, plan.Or:
		for _, arg := range e.Args {
			if m.test(arg) == (e.Op == plan.Or) {
				return boolean(e.Op == plan.Or)
			}
		}
		return boolean(e.Op == plan.And)
	case plan.Exists:
		return boolean(!m.prefix(e.Args[0], 1).IsEmpty())
	case plan.Count:
		return m.count(e.Args[0])
	case plan.For:
		return m.forEach(e)
	case plan.Filter:
		return m.filter(e)
	case plan.Slice:
		return m.slice(e)
	case plan.Index:
		return types.Opaque(newIndex(e, m.eval(e.Args[0])))
	case plan.Join:
		items, isFiltered := m.joined(e)
		if !isFiltered {
			return m.filtered(e.Instead, items)
		}
		return items
	case plan.Closure:
		return m.closure(e)
	case plan.Fold:
		return m.fold(e)
	case plan.Calculate:
		return m.arithmetic(e)
	case plan.Steps:
		return m.firstSteps(e, 0)
	case plan.Cast:
		value := m.eval(e.Args[0])
		if m.at = e.Offset; value.IsEmpty() {
			return value
		}
		return types.CastToAny(&m.Context, value.Item(), e.Want.Type)
	case plan.Convert:
		value := m.eval(e.Args[0])
		m.at = e.Offset
		return types.Convert(&m.Context, value, e.Want, e.Role)
	case plan.Call:
		if e.Definition.Traits&fn.Mergeable != 0 && comesInPieces(e.Args[0]) {
			return m.merge(e)
		}
	}
	top := m.stack.top
	args := m.stack.take(len(e.Args))
	for i, arg := range e.Args {
		args[i] = m.eval(arg)
	}
	result := m.apply(e, args)
	m.stack.top = top
	return result
}

func (m *machine) branch(e *plan.Expr) *plan.Expr {
	if m.test(e.Args[0]) {
		return e.Args[1]
	}
	return e.Args[2]
}

func (m *machine) arithmetic(e *plan.Expr) sequence {
	a, b := m.operand(e.Args[0]), m.operand(e.Args[1])
	m.at = e.Offset
	return m.calculate(a, e.Arithmetic, b)
}

// operand is eval, and spares a number the conversion that an operand of arithmetic has.
func (m *machine) operand(e *plan.Expr) sequence {
	inner := e
	if e.Op == plan.Numbers && m.trace == nil {
		inner = e.Args[0]
	}
	value := types.Pending()
	if inner.Op == plan.Reference && inner.Variable.Storage == plan.InFrame {
		value = m.frame[inner.Variable.Slot]
	}
	if value.IsPending() {
		value = m.eval(inner)
	}
	if inner == e || value.IsOne() && value.Type().IsNumeric() {
		return value
	}
	m.at = e.Offset
	return m.numbers(e, value)
}
