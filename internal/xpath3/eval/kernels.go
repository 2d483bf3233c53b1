package eval

import (
	"cmp"
	"math"
	"slices"

	"github.com/xtwig/xtwig/internal/exec"
	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// kernel applies an operator to all n rows at once, if it has a way to. Not all the arguments are the same in each row.
func (m *machine) kernel(e *plan.Expr, args []table, n int) (table, bool) {
	switch e.Op {
	case plan.Steps:
		return m.stepRows(e, args[0], n)
	case plan.Measure:
		return m.measureRows(e, args[0], n)
	case plan.Convert, plan.Numbers, plan.Treat:
		return m.convertRows(e, args[0], n)
	case plan.Count:
		return m.lengths(args[0], n), true
	case plan.Exists:
		holds := vector[bool](m, n)
		for row := range holds {
			holds[row] = args[0].length(row) > 0
		}
		return table{items: types.Booleans(holds)}, true
	case plan.Not:
		holds := vector[bool](m, n)
		for row, h := range m.booleans(args[0], n) {
			holds[row] = !h
		}
		return table{items: types.Booleans(holds)}, true
	case plan.Calculate:
		return m.calculateRows(args[0], e.Arithmetic, args[1], n)
	case plan.Compare:
		return m.compareRows(args, e.Comparison, n)
	case plan.Member:
		args[0] = m.atomizeRows(args[0], n, false)
	case plan.Concat:
		return m.concatRows(args, n)
	case plan.Map:
		return m.mapRows(e, args, n)
	}
	return table{}, false
}

func (m *machine) lengths(t table, n int) table {
	lengths := vector[int64](m, n)
	for row := range lengths {
		lengths[row] = int64(t.length(row))
	}
	return table{items: types.Integers(lengths)}
}

// stepRows takes the steps of all rows as one grouped join.
func (m *machine) stepRows(e *plan.Expr, contexts table, n int) (table, bool) {
	contexts = m.tight(contexts, n)
	l, ok := m.listOf(contexts.items)
	if !ok {
		return table{}, false
	}
	g, scratch := m.session.SelectEach(e.Program.Program, exec.Groups{List: l, Lo: contexts.lo, Hi: contexts.hi})
	selected := m.nodes(g.List, scratch)
	if g.Lo == nil {
		return table{items: selected}, true
	}
	t := ranged(selected, g.Lo, g.Hi)
	if t.lo != nil {
		t.lo, t.hi = append(m.places(n)[:0], t.lo...), append(m.places(n)[:0], t.hi...)
	}
	return t, true
}

func (m *machine) measureRows(e *plan.Expr, nodes table, n int) (table, bool) {
	l, ok := m.listOf(m.flat(nodes, n).items)
	if !ok {
		return table{}, false
	}
	holds, numbers := m.session.Scalars(e.Program.Program, l)
	if e.Type.Type == types.BooleanType {
		return table{items: types.Booleans(lasting(m, holds, true))}, true
	}
	counts := vector[int64](m, n)
	for row := range counts {
		counts[row] = int64(numbers[row])
	}
	return table{items: types.Integers(counts)}, true
}

// convertRows converts the items of all rows together, so that nodes are read by the column.
func (m *machine) convertRows(e *plan.Expr, t table, n int) (table, bool) {
	if t.values != nil && e.Args[0].Type.Type != types.NodeType || t.occurs(n)&^e.Want.Occurs != 0 {
		return t, false
	}
	t = m.tight(t, n)
	if kind := t.items.Type(); (kind == types.AnyItemType || kind == types.ArrayType) && e.Want.Type.Is(types.AnyAtomicType) {
		return t, false // an array may give any number of values
	}
	all := types.SequenceType{ItemType: e.Want.ItemType, Occurs: types.ZeroOrMore}
	switch e.Op {
	case plan.Convert:
		t.items = types.Convert(&m.Context, t.items, &all, e.Role)
	case plan.Numbers:
		t.items = types.UntypedToDoubles(&m.Context, t.items)
	default:
		return t, all.Matches(&m.Context, t.items)
	}
	return t, true
}

// atomizeRows reads the values of a table's nodes together, as text or as numbers. It leaves any other table alone.
func (m *machine) atomizeRows(t table, n int, asNumbers bool) table {
	if t.same || t.items.Type() != types.NodeType {
		return t
	}
	if t = m.tight(t, n); asNumbers {
		t.items = types.UntypedToDoubles(&m.Context, t.items)
	} else {
		t.items = types.Atomize(&m.Context, t.items)
	}
	return t
}

// compareRows compares vectors if it can. Otherwise it leaves the operands atomized.
func (m *machine) compareRows(args []table, op types.Comparison, n int) (table, bool) {
	for side := range args {
		args[side] = m.atomizeRows(args[side], n, args[1-side].items.Type().IsNumeric())
	}
	left, right := args[0], args[1]
	if left.same {
		left, op, right = right, op.Mirrored(), left
	}
	isPaired := left.isDense() && right.isDense()
	if !isPaired && (!right.same || !right.items.IsOne() || left.values != nil) {
		return table{}, false
	}
	left = m.tight(left, n)
	var holds []bool
	if x, y, ok := operands(left.items, right.items, m.integersOf); ok {
		holds = compareVectors(m, x, op, y)
	} else if x, y, ok := m.doubleOperands(left.items, right.items); ok {
		holds = compareVectors(m, x, op, y)
	} else if x, y, ok := operands(left.items, right.items, textsOf); ok && m.Collation == nil {
		holds = compareVectors(m, x, op, y)
	} else {
		return table{}, false
	}
	if left.lo == nil {
		return table{items: types.Booleans(holds)}, true
	}
	some := vector[bool](m, n)
	for row, from := range left.lo {
		m.Spend(int(left.hi[row]-from) / 16)
		some[row] = slices.Contains(holds[from:left.hi[row]], true)
	}
	return table{items: types.Booleans(some)}, true
}

// operands returns two sequences as vectors of one type, if both are that.
func operands[T any](a, b sequence, vectorOf func(sequence) []T) (x, y []T, ok bool) {
	if x = vectorOf(a); x != nil {
		y = vectorOf(b)
	}
	return x, y, y != nil
}

func (m *machine) integersOf(s sequence) []int64 {
	if n, ok := s.First().Int64(); ok && s.IsOne() {
		return []int64{n}
	} else if ok && s.IsRange() && s.Len() <= maxRows && n <= math.MaxInt64-maxRows {
		all := m.scratch.integers.take(m, s.Len())
		for i := range all {
			all[i] = n + int64(i)
		}
		return all
	}
	return s.Integers()
}

func textsOf(s sequence) []string {
	if t := s.Type(); t == types.NoType || t >= types.AnyURIType {
		return nil
	} else if s.IsOne() {
		return []string{s.Item().Text()}
	}
	return s.Texts()
}

// doubleOperands promotes two sequences of numbers, if one of them has doubles.
func (m *machine) doubleOperands(a, b sequence) (x, y []float64, ok bool) {
	if s, t := a.Type(), b.Type(); !s.IsNumeric() || !t.IsNumeric() || s != types.DoubleType && t != types.DoubleType {
		return nil, nil, false
	}
	return operands(a, b, func(s sequence) []float64 {
		if s.IsOne() {
			return []float64{s.Item().Double()}
		}
		return types.Promote(&m.Context, s, types.DoubleType).Doubles()
	})
}

// stride is the mask of a place in a vector, which may have one value for all places.
func stride[T any](values []T) int {
	if len(values) == 1 {
		return 0
	}
	return -1
}

func compareVectors[T cmp.Ordered](m *machine, x []T, op types.Comparison, y []T) []bool {
	holds, mask := vector[bool](m, len(x)), stride(y)
	switch op {
	case types.Equal, types.NotEqual:
		for i, a := range x {
			holds[i] = (a == y[i&mask]) == (op == types.Equal)
		}
	case types.Less:
		for i, a := range x {
			holds[i] = a < y[i&mask]
		}
	case types.LessOrEqual:
		for i, a := range x {
			holds[i] = a <= y[i&mask]
		}
	case types.Greater:
		for i, a := range x {
			holds[i] = a > y[i&mask]
		}
	default:
		for i, a := range x {
			holds[i] = a >= y[i&mask]
		}
	}
	return holds
}

// calculateRows does arithmetic on two vectors, or on a vector and a number.
func (m *machine) calculateRows(left table, op types.Arithmetic, right table, n int) (table, bool) {
	shaped := left
	if left.same {
		shaped = right
	}
	if shaped.values != nil || !left.same && !right.same && (!left.isDense() || !right.isDense()) || shaped.items.Len() > n {
		return table{}, false
	}
	if x, y, ok := operands(left.items, right.items, m.integersOf); ok {
		results, xMask, yMask := vector[int64](m, shaped.items.Len()), stride(x), stride(y)
		for i := range results {
			if results[i], ok = op.OfIntegers(x[i&xMask], y[i&yMask]); !ok {
				return table{}, false
			}
		}
		shaped.items = types.Integers(results)
		return shaped, true
	}
	x, y, ok := m.doubleOperands(left.items, right.items)
	if !ok || op == types.IntegerDivide {
		return table{}, false
	}
	results, xMask, yMask := vector[float64](m, shaped.items.Len()), stride(x), stride(y)
	for i := range results {
		results[i] = op.OfDoubles(x[i&xMask], y[i&yMask])
	}
	shaped.items = types.Doubles(results)
	return shaped, true
}

func (m *machine) concatRows(parts []table, n int) (table, bool) {
	total := 0
	for i := range parts {
		if total += parts[i].total(n); total > maxRows {
			return table{}, false
		}
	}
	all, ends := types.Builder{Expected: total}, m.places(n+1)
	for row := range n {
		for i := range parts {
			all.Append(&m.Context, parts[i].row(row))
		}
		ends[row+1] = int32(all.Len())
	}
	return ranged(all.Sequence(), ends[:n], ends[1:]), true
}

// mapRows makes maps with the same keys side by side, in three allocations.
func (m *machine) mapRows(e *plan.Expr, args []table, n int) (table, bool) {
	if e.Keys == nil {
		return table{}, false
	}
	maps, values, items := make([]types.Map, n), make([]sequence, n*len(args)), vector[item](m, n)
	for row := range maps {
		own := values[row*len(args):][:len(args):len(args)]
		for i := range own {
			own[i] = args[i].row(row)
		}
		items[row] = maps[row].Init(&m.Context, e.Keys, own)
	}
	return table{items: types.Items(items)}, true
}
