package eval

import (
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// manyValues is the length from which both sides of a comparison make a hash table pay.
const manyValues = 16

// compare is a general comparison.
func (m *machine) compare(left sequence, op types.Comparison, right sequence) bool {
	c := &m.Context
	if left.IsOne() && right.IsOne() && left.Type() <= types.NodeType && right.Type() <= types.NodeType {
		return types.CompareGenerally(c, types.AtomizeItem(c, left.Item()), op, types.AtomizeItem(c, right.Item()))
	}
	if min(left.Len(), right.Len()) >= manyValues {
		return m.isMember(left, op, newIndex(nil, right))
	}
	return m.comparePairs(left, op, right)
}

func (m *machine) comparePairs(left sequence, op types.Comparison, right sequence) bool {
	c := &m.Context
	if left.IsEmpty() || right.IsEmpty() {
		return false
	}
	left, right = types.Atomize(c, left), types.Atomize(c, right)
	if left.IsRange() && (!right.IsRange() || left.Len() > right.Len()) {
		left, op, right = right, op.Mirrored(), left
	}
	for a := range m.Each(left) {
		if m.comparesWithAny(a, op, right) {
			return true
		}
	}
	return false
}

func (m *machine) comparesWithAny(a item, op types.Comparison, atoms sequence) bool {
	c := &m.Context
	if atoms.IsRange() {
		first, last := atoms.First(), atoms.At(atoms.Len()-1)
		if op != types.Equal {
			return types.CompareGenerally(c, a, op, first) || types.CompareGenerally(c, a, op, last)
		}
		if a.Type() == types.UntypedAtomicType {
			a = types.Cast(c, a, types.DoubleType)
		}
		return types.Compare(c, a, types.GreaterOrEqual, first) && types.Compare(c, a, types.LessOrEqual, last) &&
			types.Calculate(c, a, types.Modulo, types.Integer(1)).Sign() == 0
	}
	for b := range m.Each(atoms) {
		if types.CompareGenerally(c, a, op, b) {
			return true
		}
	}
	return false
}

// compareLoosely is a general comparison in XPath 1.0 compatibility mode.
func (m *machine) compareLoosely(left sequence, op types.Comparison, right sequence) bool {
	c := &m.Context
	if left.IsOne() && left.Type() == types.BooleanType || right.IsOne() && right.Type() == types.BooleanType {
		left, right = boolean(types.Truth(left)), boolean(types.Truth(right))
	}
	right = types.Atomize(c, right)
	for a := range m.Each(types.Atomize(c, left)) {
		for b := range m.Each(right) {
			x, y := a, b
			switch {
			case op > types.NotEqual, a.Type().IsNumeric(), b.Type().IsNumeric():
				x, y = types.Double(types.Number(c, a)), types.Double(types.Number(c, b))
			case a.Type().Is(types.StringType), b.Type().Is(types.StringType):
				x, y = types.String(c.StringValue(a)), types.String(c.StringValue(b))
			}
			if types.CompareGenerally(c, x, op, y) {
				return true
			}
		}
	}
	return false
}
