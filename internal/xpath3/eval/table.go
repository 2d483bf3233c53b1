package eval

import (
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A table is a value for each row of a batch, in one of four forms. All rows may have the same
// items; a dense table has one of the items for each; each may have a range of them, from lo up
// to hi; or each may have a value of its own.
type table struct {
	items  sequence
	lo, hi []int32
	values []sequence
	same   bool
}

// maxRows bounds the items of a table that is made flat, and so the rows of an inner loop's batch.
const maxRows = 1 << 18

// giveUp ends a batch or a join that is not worth going on with. The work is then done the plain way.
func giveUp() { budget.Abort(budget.ErrOverflow) }

func same(value sequence) table { return table{items: value, same: true} }

// ranged makes a table of ranges, which is dense if it can be.
func ranged(items sequence, lo, hi []int32) table {
	if items.Len() != len(lo) {
		return table{items: items, lo: lo, hi: hi}
	}
	for i, from := range lo {
		if from != int32(i) || hi[i] != from+1 {
			return table{items: items, lo: lo, hi: hi}
		}
	}
	return table{items: items}
}

func (t *table) isDense() bool { return !t.same && t.lo == nil && t.values == nil }

func (t *table) row(i int) sequence {
	switch {
	case t.same:
		return t.items
	case t.values != nil:
		return t.values[i]
	case t.lo != nil && t.hi[i]-t.lo[i] != 1:
		return t.items.Slice(int(t.lo[i]), int(t.hi[i]))
	case t.lo != nil:
		i = int(t.lo[i])
	}
	return t.items.At(i).Sequence()
}

func (t *table) length(i int) int {
	switch {
	case t.lo != nil:
		return int(t.hi[i] - t.lo[i])
	case t.isDense():
		return 1
	}
	return t.row(i).Len()
}

// total counts the items of n rows, as far as one more than maxRows.
func (t *table) total(n int) (total int) {
	if t.isDense() {
		return n
	}
	for i := 0; i < n && total <= maxRows; i++ {
		total += min(t.length(i), maxRows+1)
	}
	return total
}

// occurs returns the lengths that the rows have.
func (t *table) occurs(n int) (lengths types.Occurrence) {
	if t.isDense() {
		return types.Once
	}
	for i := range n {
		lengths |= types.Zero << min(t.length(i), 2)
	}
	return lengths
}

// isFlat reports whether the items are just those of the rows, end to end.
func (t *table) isFlat() bool {
	if t.lo == nil {
		return t.isDense()
	}
	end := int32(0)
	for i, from := range t.lo {
		if from < t.hi[i] {
			if from != end {
				return false
			}
			end = t.hi[i]
		}
	}
	return int(end) == t.items.Len()
}

// flat returns a table of n rows in a form whose items are those of the rows, end to end.
func (m *machine) flat(t table, n int) table {
	if t.isFlat() {
		return t
	}
	total := t.total(n)
	if total > maxRows {
		giveUp()
	}
	ends := m.places(n + 1)
	for i := range n {
		ends[i+1] = ends[i] + int32(t.length(i))
	}
	if t.values != nil {
		all := types.Builder{Expected: total}
		for _, value := range t.values {
			all.Append(&m.Context, value)
		}
		return ranged(all.Sequence(), ends[:n], ends[1:])
	}
	places := m.places(total)
	for i := range n {
		from := int32(0)
		if t.lo != nil {
			from = t.lo[i]
		}
		for j := range ends[i+1] - ends[i] {
			places[ends[i]+j] = from + j
		}
	}
	return ranged(types.Pick(&m.Context, t.items, places), ends[:n], ends[1:])
}

// tight returns a table whose rows are dense or ranges, and which has no more items than they do.
func (m *machine) tight(t table, n int) table {
	if t.lo != nil && t.total(n) >= min(t.items.Len(), maxRows) {
		return t
	}
	return m.flat(t, n)
}

// window returns each row's items from one place up to another, as far as it has them.
func (m *machine) window(t table, n, from, to int) table {
	if t.lo != nil {
		lo, hi := m.places(n), m.places(n)
		for i := range n {
			lo[i], hi[i] = t.lo[i]+int32(min(from, t.length(i))), t.lo[i]+int32(min(to, t.length(i)))
		}
		return ranged(t.items, lo, hi)
	}
	values := m.values(n)
	for i := range values {
		values[i] = t.row(i).Slice(from, min(to, t.length(i)))
	}
	return table{values: values}
}

// pick returns the table of some rows, which may repeat.
func (m *machine) pick(t table, rows []int32) table {
	switch {
	case t.same:
		return t
	case t.lo != nil:
		return table{items: t.items, lo: picked(m.places(len(rows)), t.lo, rows), hi: picked(m.places(len(rows)), t.hi, rows)}
	case t.values != nil:
		return table{values: picked(m.values(len(rows)), t.values, rows)}
	}
	return table{items: types.Pick(&m.Context, t.items, rows)}
}

func picked[T any](some, values []T, rows []int32) []T {
	for i, row := range rows {
		some[i] = values[row]
	}
	return some
}

// booleans returns the values of a table that has one boolean for each row. They must not be changed.
func (m *machine) booleans(t table, n int) []bool {
	if holds := t.items.Booleans(); holds != nil && t.isDense() {
		return holds
	}
	holds := vector[bool](m, n)
	for i := range holds {
		holds[i] = t.row(i).Item().Boolean()
	}
	return holds
}

// appendWhere appends the places at which a value stands, counted from an origin. There must be room for all.
func appendWhere(places []int32, holds []bool, value bool, origin int) []int32 {
	n := len(places)
	places = places[:n+len(holds)]
	for i, h := range holds {
		if places[n] = int32(origin + i); h == value {
			n++
		}
	}
	return places[:n]
}

func (m *machine) where(holds []bool, value bool) []int32 {
	return appendWhere(m.places(len(holds))[:0], holds, value, 0)
}
