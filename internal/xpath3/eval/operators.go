package eval

import (
	"slices"

	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// apply applies an operator to the values of its arguments, which it may overwrite. Both engines use it.
func (m *machine) apply(e *plan.Expr, args []sequence) sequence {
	c := &m.Context
	m.at = e.Offset
	m.Spend(4)
	switch e.Op {
	case plan.Exists:
		return boolean(!args[0].IsEmpty())
	case plan.Count:
		return types.Count(args[0].Len())
	case plan.Index:
		return types.Opaque(newIndex(e, args[0]))
	case plan.Member:
		return boolean(m.isMember(args[0], e.Comparison, types.FromOpaque[index](args[1])))
	case plan.Steps:
		return m.steps(e, args[0], 0)
	case plan.Measure:
		return m.measure(e, args[0].Item())
	case plan.Root:
		return types.Node(nodeOf(args[0].Item(), "XPTY0020").Document().Node(0)).Sequence()
	case plan.Order:
		return m.order(args[0])
	case plan.Combine:
		return types.Combine(c, args[0], e.Set, args[1])
	case plan.Concat:
		return types.Concat(c, args...)
	case plan.Range:
		return m.integers(args[0].Item(), args[1].Item())
	case plan.Truth:
		return boolean(types.Truth(args[0]))
	case plan.Not:
		return boolean(!args[0].Item().Boolean())
	case plan.Calculate:
		return m.calculate(args[0], e.Arithmetic, args[1])
	case plan.Compare:
		return boolean(m.compare(args[0], e.Comparison, args[1]))
	case plan.CompareLoosely:
		return boolean(m.compareLoosely(args[0], e.Comparison, args[1]))
	case plan.Call:
		return e.Definition.Code(c, args)
	case plan.CallItem:
		return m.callItem(args[0].Item(), args[1:])
	case plan.Partial:
		return withArity(args[0].Item(), len(args)-1).Partial(c, args[1:]).Item().Sequence()
	case plan.Builtin:
		return e.Definition.Function(c, e.Arity, args).Item().Sequence()
	case plan.Inline:
		return m.newClosure(e.Function, args).Item().Sequence()
	case plan.Lookup:
		return m.lookup(args[0], args[1:])
	case plan.Map:
		return m.newMap(e, args).Sequence()
	case plan.Array:
		return types.NewArray(c, slices.Clone(args)).Sequence()
	case plan.ArrayOfItems:
		return types.ArrayOfItems(c, types.Concat(c, args...)).Sequence()
	case plan.Fail:
		types.Raise(e.Code, "%s", e.Role.What)
	case plan.Convert:
		return types.Convert(c, args[0], e.Want, e.Role)
	case plan.Numbers:
		return m.numbers(e, args[0])
	case plan.Treat:
		if !e.Want.Matches(c, args[0]) {
			types.Raise(e.Code, "%s must be %s, and is %s", e.Role.What, e.Want, args[0].Describe())
		}
		return args[0]
	case plan.InstanceOf:
		return boolean(e.Want.Matches(c, args[0]))
	case plan.Castable:
		return boolean(e.Want.Occurs&args[0].Occurs() != 0 && (args[0].IsEmpty() || types.IsCastable(c, args[0].Item(), e.Want.Type)))
	}
	if args[0].IsEmpty() || args[len(args)-1].IsEmpty() {
		return sequence{}
	}
	return m.applyToItems(e, args[0].Item(), args[len(args)-1].Item())
}

// applyToItems applies one of the operators that give nothing for an empty operand.
func (m *machine) applyToItems(e *plan.Expr, a, b item) sequence {
	switch e.Op {
	case plan.Cast:
		return types.CastToAny(&m.Context, a, e.Want.Type)
	case plan.Negate:
		return types.Negate(a).Sequence()
	case plan.CompareValues:
		return boolean(types.Compare(&m.Context, a, e.Comparison, b))
	}
	return boolean(e.Comparison.Holds(types.Relation(max(-1, min(a.Node().Compare(b.Node()), 1)))))
}

func (m *machine) numbers(e *plan.Expr, value sequence) sequence {
	if value.Type() == types.NodeType && e.Want.Occurs&value.Occurs() == 0 {
		e.Role.Refuse(value, e.Want)
	}
	numbers := types.UntypedToDoubles(&m.Context, value)
	if e.Want.Occurs&numbers.Occurs() == 0 {
		e.Role.Refuse(numbers, e.Want)
	}
	return numbers
}

func (m *machine) calculate(a sequence, op types.Arithmetic, b sequence) sequence {
	if a.IsEmpty() || b.IsEmpty() {
		return sequence{}
	}
	x, isSmall := a.Item().Int64()
	if y, ok := b.Item().Int64(); ok && isSmall {
		if n, ok := op.OfIntegers(x, y); ok {
			return types.Integer(n).Sequence()
		}
	}
	return types.Calculate(&m.Context, a.Item(), op, b.Item()).Sequence()
}

// integers is the operator to.
func (m *machine) integers(first, last item) sequence {
	c := &m.Context
	if first.Type() == types.NoType || last.Type() == types.NoType || types.Compare(c, first, types.Greater, last) {
		return sequence{}
	}
	first, last = first.As(types.IntegerType), last.As(types.IntegerType)
	more, ok := types.Calculate(c, last, types.Subtract, first).Int64()
	if !ok || more >= types.MaxRange {
		types.Raise(types.LimitCode, "%s to %s has more than the limit of %d items", first, last, types.MaxRange)
	}
	return types.RangeFrom(first, int(more)+1)
}

// order makes the result of a path from those of its last step.
func (m *machine) order(items sequence) sequence {
	nodes := 0
	switch items.Type() {
	case types.NodeType:
		nodes = items.Len()
	case types.AnyItemType:
		for it := range m.Each(items) {
			if it.Type() == types.NodeType {
				nodes++
			}
		}
	}
	if nodes == 0 {
		return items
	}
	if nodes < items.Len() {
		types.Raise("XPTY0018", "the last step of a path gives both nodes and other items; use ! in place of /")
	}
	return types.DocumentOrder(&m.Context, items)
}

// lookup is the operator ?, whose keys are missing if it is ?*.
func (m *machine) lookup(containers sequence, keys []sequence) sequence {
	c := &m.Context
	var found types.Builder
	for container := range m.Each(containers) {
		switch t := container.Type(); {
		case t != types.MapType && t != types.ArrayType:
			types.Raise("XPTY0004", "what stands before a ? must be a map or an array, and is %s", container.Describe())
		case len(keys) > 0:
			for key := range m.Each(keys[0]) {
				found.Append(c, types.Lookup(c, container, key))
			}
		case t == types.MapType:
			for _, value := range container.Map().All {
				m.Spend(1)
				found.Append(c, value)
			}
		default:
			for _, member := range container.Array().Members() {
				m.Spend(1)
				found.Append(c, member)
			}
		}
	}
	return found.Sequence()
}

func (m *machine) newMap(e *plan.Expr, args []sequence) item {
	if e.Keys != nil {
		return new(types.Map).Init(&m.Context, e.Keys, slices.Clone(args))
	}
	var entries types.MapBuilder
	for pair := range slices.Chunk(args, 2) {
		value, isNew := entries.Entry(&m.Context, pair[0].Item())
		if *value = pair[1]; !isNew {
			types.Raise("XQDY0137", "the map has the key %s twice", types.Quote(pair[0].Item().String()))
		}
	}
	return entries.Item(&m.Context)
}
