package eval

import (
	"slices"

	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A batch is some turns of a loop, each a row. It has at least one. An inner loop's batch has a
// row for each item of each row of its parent, and a guard's has the rows that passed.
type batch struct {
	size   int
	parent *batch
	up     []int32 // each row's row in the parent

	scope *plan.Scope // nil if it binds nothing
	focus [3]table    // the scope's variables, as far as they are used
	cells []batchCell
}

// A batchCell is the values of a cell, for the rows that have needed it.
type batchCell struct {
	variable *plan.Variable
	table    // any row that is yet to be computed is pending
	isWhole  bool
}

// batchOf makes the batch of some items of a loop, from one turn on.
func (m *machine) batchOf(l *loop, from int, items sequence) *batch {
	b := &batch{size: items.Len(), scope: l.scope}
	b.focus = [3]table{{items: items}, {items: types.Range(int64(l.position(from)), b.size)}, same(types.Count(l.items.Len()))}
	if l.backward {
		positions := vector[int64](m, b.size)
		for i := range positions {
			positions[i] = int64(l.position(from + i))
		}
		b.focus[1].items = types.Integers(positions)
	}
	return b
}

// only returns the batch of some of b's rows, in order.
func (b *batch) only(rows []int32) *batch {
	if len(rows) == b.size {
		return b
	}
	return &batch{size: len(rows), parent: b, up: rows}
}

// inner makes the batch of a loop over the items of each row of a flat table.
func (m *machine) inner(b *batch, e *plan.Expr, items table) *batch {
	s := e.Scope
	if s.Document != nil {
		giveUp()
	}
	in := &batch{size: items.items.Len(), parent: b, scope: s}
	in.up, in.focus[0] = m.places(in.size)[:0], table{items: items.items}
	counts := s.Position().Storage != plan.Unused || s.Size().Storage != plan.Unused || e.Op == plan.Filter && e.Args[1].Type.Type != types.BooleanType
	var positions, sizes []int64
	if counts {
		positions, sizes = vector[int64](m, in.size)[:0], vector[int64](m, in.size)[:0]
	}
	for row := range b.size {
		n := items.length(row)
		for i := range n {
			if in.up = append(in.up, int32(row)); counts {
				position := i + 1
				if e.Backward {
					position = n - i
				}
				positions, sizes = append(positions, int64(position)), append(sizes, int64(n))
			}
		}
	}
	in.focus[1].items, in.focus[2].items = types.Integers(positions), types.Integers(sizes)
	return in
}

// variableRows returns the values of a Reference. One that no batch binds is the same in all rows.
func (m *machine) variableRows(e *plan.Expr, b *batch) table {
	v, owner := e.Variable, b
	for owner != nil && (owner.scope != v.Scope || v.Storage != plan.InFrame) {
		owner = owner.parent
	}
	if owner == nil {
		return same(m.valueOf(e))
	}
	var rows []int32 // of the owner; nil if they are b's own
	for ; b != owner; b = b.parent {
		if rows == nil {
			rows = b.up
		} else {
			rows = picked(m.places(len(rows)), b.up, rows)
		}
	}
	var t table
	if v.Value == nil {
		t = owner.focus[slices.Index(v.Scope.Variables, v)]
	} else {
		t = m.cellRows(v, owner, rows)
	}
	if rows == nil {
		return t
	}
	return m.pick(t, rows)
}

// cellRows returns the values of a cell, which it computes for some rows in ascending order, or for all if those are nil.
func (m *machine) cellRows(v *plan.Variable, b *batch, rows []int32) table {
	i := slices.IndexFunc(b.cells, func(c batchCell) bool { return c.variable == v })
	if i < 0 {
		i, b.cells = len(b.cells), append(b.cells, batchCell{variable: v})
	}
	cell := b.cells[i]
	if cell.isWhole {
		return cell.table
	}
	if rows == nil && cell.values == nil {
		cell.table, cell.isWhole = m.rows(v.Value, b), true
		b.cells[i] = cell
		return cell.table
	}
	missing := m.places(b.size)[:0]
	need := func(row int32) {
		if n := len(missing); (n == 0 || missing[n-1] != row) && (cell.values == nil || cell.values[row].IsPending()) {
			missing = append(missing, row)
		}
	}
	for _, row := range rows {
		need(row)
	}
	for row := 0; rows == nil && row < b.size; row++ {
		need(int32(row))
	}
	switch {
	case len(missing) == b.size:
		cell.table, cell.isWhole = m.rows(v.Value, b), true
	case len(missing) > 0:
		if cell.values == nil {
			cell.values = slices.Repeat([]sequence{types.Pending()}, b.size)
		}
		computed := m.rows(v.Value, b.only(missing))
		for j, row := range missing {
			cell.values[row] = computed.row(j)
		}
	}
	b.cells[i] = cell
	return cell.table
}
