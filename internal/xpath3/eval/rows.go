package eval

import (
	"slices"

	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// rows returns the value of an expression for each row of a batch.
func (m *machine) rows(e *plan.Expr, b *batch) table {
	switch {
	case e.Op == plan.Constant:
		return same(e.Value)
	case e.Op == plan.Reference:
		return m.variableRows(e, b)
	case m.trace != nil:
		return m.rowsTraced(e, b)
	}
	return m.computeRows(e, b)
}

func (m *machine) computeRows(e *plan.Expr, b *batch) table {
	if e.Source != nil {
		giveUp()
	}
	switch e.Op {
	case plan.Focus:
		return same(m.compute(e))
	case plan.If:
		return m.branchRows(e, b)
	case plan.And, plan.Or:
		return m.connectRows(e, b)
	case plan.For, plan.Filter:
		return m.loopRows(e, b)
	case plan.Exists:
		if f := e.Args[0]; f.Op == plan.Filter && !f.Counts() {
			return m.someRows(f, b)
		}
	case plan.Slice:
		return m.sliceRows(e, b)
	case plan.Join:
		return m.joinRows(e, b)
	case plan.Closure, plan.Fold:
		giveUp()
	case plan.Index:
		if len(e.Args) > 1 { // its keys would have to be computed with each row's variables
			giveUp()
		}
	}
	args := make([]table, 0, 4)
	for _, arg := range e.Args {
		args = append(args, m.rows(arg, b))
	}
	if !slices.ContainsFunc(args, func(t table) bool { return !t.same }) {
		return same(m.applyToRows(e, args, 1).row(0))
	}
	if t, ok := m.kernel(e, args, b.size); ok {
		return t
	}
	return *m.applyToRows(e, args, b.size)
}

// applyToRows applies an operator to each row by itself.
func (m *machine) applyToRows(e *plan.Expr, args []table, n int) *table {
	top := m.stack.top
	values := m.stack.take(len(args))
	apply := func(row int) sequence {
		for i := range args {
			if arg := &args[i]; arg.same {
				values[i] = arg.items
			} else {
				values[i] = arg.row(row)
			}
		}
		if e.Op == plan.Call {
			m.Spend(4)
			return e.Definition.Code(&m.Context, values)
		}
		return m.apply(e, values)
	}
	var t table
	switch {
	case e.Type.Occurs == types.Once && e.Type.Type == types.BooleanType:
		holds := vector[bool](m, n)
		for row := range holds {
			holds[row] = apply(row).Item().Boolean()
		}
		t.items = types.Booleans(holds)
	case e.Type.Occurs == types.Once && e.Op != plan.Index:
		items := types.Builder{Expected: n}
		for row := range n {
			items.Add(&m.Context, apply(row).Item())
		}
		t.items = items.Sequence()
	default:
		t.values = m.values(n)
		for row := range t.values {
			t.values[row] = apply(row)
		}
	}
	m.stack.top = top
	return &t
}

// branchRows evaluates each branch for the rows that take it.
func (m *machine) branchRows(e *plan.Expr, b *batch) table {
	holds := m.booleans(m.rows(e.Args[0], b), b.size)
	var values []sequence
	for i, branch := range e.Args[1:] {
		rows := m.where(holds, i == 0)
		if len(rows) == 0 {
			continue
		}
		t := m.rows(branch, b.only(rows))
		if len(rows) == b.size {
			return t
		}
		if values == nil {
			values = m.values(b.size)
		}
		for j, row := range rows {
			values[row] = t.row(j)
		}
	}
	return table{values: values}
}

// connectRows evaluates each operand of and or or for the rows that are still undecided.
func (m *machine) connectRows(e *plan.Expr, b *batch) table {
	undecided := e.Op == plan.And
	holds := slices.Clone(m.booleans(m.rows(e.Args[0], b), b.size))
	for _, arg := range e.Args[1:] {
		rows := m.where(holds, undecided)
		if len(rows) == 0 {
			break
		}
		for j, h := range m.booleans(m.rows(arg, b.only(rows)), len(rows)) {
			holds[rows[j]] = h
		}
	}
	return table{items: types.Booleans(holds)}
}

// longLoop is the mean length from which an inner loop makes batches enough by itself, and can stop early.
const longLoop = 256

// loopRows takes the turns of a loop for all rows as one batch.
func (m *machine) loopRows(e *plan.Expr, b *batch) table {
	return m.loopOver(e, m.rows(e.Args[0], b), b)
}

// someRows finds the rows in which a Filter keeps an item. It tests a few items of each, and then
// more and more of those of the rows that are left.
func (m *machine) someRows(e *plan.Expr, b *batch) table {
	items, holds := m.rows(e.Args[0], b), vector[bool](m, b.size)
	left := m.where(holds, false)
	for done, more := 0, 8; len(left) > 0; done, more = done+more, 2*more {
		kept := m.loopOver(e, m.window(m.pick(items, left), len(left), done, done+more), b.only(left))
		undecided := m.places(len(left))[:0]
		for i, row := range left {
			if holds[row] = kept.length(i) > 0; !holds[row] && items.length(int(row)) > done+more {
				undecided = append(undecided, row)
			}
		}
		left = undecided
	}
	return table{items: types.Booleans(holds)}
}

func (m *machine) loopOver(e *plan.Expr, items table, b *batch) table {
	switch total := items.total(b.size); {
	case total == 0:
		return same(sequence{})
	case total/b.size >= longLoop:
		giveUp()
	}
	items = m.flat(items, b.size)
	in := m.inner(b, e, items)
	results := m.rows(e.Args[1], in)
	ends := m.places(b.size + 1)
	if e.Op == plan.Filter {
		kept := m.keptRows(results, in)
		for _, row := range kept {
			ends[in.up[row]+1]++
		}
		results.items = types.Pick(&m.Context, items.items, kept)
	} else {
		if items.isDense() {
			return results
		}
		results = m.flat(results, in.size)
		for row, outer := range in.up {
			ends[outer+1] += int32(results.length(row))
		}
	}
	for i := range b.size {
		ends[i+1] += ends[i]
	}
	return ranged(results.items, ends[:b.size], ends[1:])
}

// keptRows returns the rows of an inner loop that pass its predicate.
func (m *machine) keptRows(results table, in *batch) []int32 {
	positions := in.focus[1]
	if positions.items.IsEmpty() {
		return m.where(m.booleans(results, in.size), true)
	}
	holds := vector[bool](m, in.size)
	for row := range holds {
		holds[row] = m.passes(results.row(row), positions.items.At(row).Int())
	}
	return m.where(holds, true)
}

func (m *machine) sliceRows(e *plan.Expr, b *batch) table {
	items := m.rows(e.Args[0], b)
	in := &batch{size: b.size, parent: b, up: m.places(b.size), scope: e.Scope}
	for row := range in.up {
		in.up[row] = int32(row)
	}
	in.focus[2] = m.lengths(items, b.size)
	bounds := m.rows(e.Args[1], in)
	values := m.values(b.size)
	for row := range values {
		if value := items.row(row); !value.IsEmpty() {
			values[row] = m.sliced(e, value, bounds.row(row))
		}
	}
	return table{values: values}
}
