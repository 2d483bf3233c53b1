package exec

import (
	"slices"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/parser"
)

// An operand is a side of a Match: for each context, a range of values.
type operand[V comparable] struct {
	values []V
	lo, hi []int32 // nil if each context has one value, as in a vector
	// table, if not nil, is the hash table of a set that all the contexts share, or of
	// ranges that have cost about as much to read one by one.
	table    *window[V]
	patience int64
}

func (o *operand[V]) span(i int) (lo, hi int32) {
	if o.lo == nil {
		i &= funcs.Mask(o.values)
		return int32(i), int32(i + 1)
	}
	i &= funcs.Mask(o.lo)
	return o.lo[i], o.hi[i]
}

// match reports for each context whether some value on the left is equal, or unequal,
// to one on the right.
func match[V comparable](r *run, d *domain[V], op *operator, b batch) []bool {
	out, equal := r.booleans.take(r, b.size), op.Operator() == parser.Equal
	defer r.release(r.mark())
	right, longest := operandOf(r, d, op.Args[1], b, whole), whole
	if right.table != nil {
		longest = right.table.longest
	} else if right.lo == nil {
		longest = d.longest(right.values)
	}
	left := operandOf(r, d, op.Args[0], b, longest)
	if left.table == nil && right.table == nil && left.isSingles() && right.isSingles() {
		matchSingles(r, d, out, &left, &right, equal)
		return out
	}
	for i := range out {
		few, many := &left, &right
		lo, hi := few.span(i)
		start, end := many.span(i)
		if hi-lo > end-start {
			few, many, lo, hi, start, end = many, few, start, end, lo, hi
		}
		out[i] = lo < hi && many.hasAny(r, d, few.values[lo:hi], start, end, equal, longest <= shortText)
	}
	return out
}

func (o *operand[V]) isSingles() bool { return o.lo == nil || isSingles(&groups{lo: o.lo, hi: o.hi}) }

// matchSingles is match for when no context has more than one value on a side.
func matchSingles[V comparable](r *run, d *domain[V], out []bool, left, right *operand[V], equal bool) {
	xs, ys := left.values, right.values
	if left.lo != nil {
		xs = firstValues(r, d, xs, &groups{lo: left.lo, hi: left.hi})
	}
	if right.lo != nil {
		ys = firstValues(r, d, ys, &groups{lo: right.lo, hi: right.hi})
	}
	d.areEqual(r, out, xs, ys, equal)
	for _, side := range [...]*operand[V]{left, right} {
		for i, lo := range side.lo {
			out[i] = oneIf(out[i])&oneIf(lo < side.hi[i]) != 0
		}
	}
}

func operandOf[V comparable](r *run, d *domain[V], op *operator, b batch, enough int) operand[V] {
	switch {
	case op.Type() != algebra.NodeSet:
		return operand[V]{values: d.values(r.vector(op, b))}
	case op.Kind == physical.Context:
		return operand[V]{values: valuesOf(r, d, op.Shape.List, b.nodes, enough)}
	case op.Kind == physical.Once:
		table := hashTableOf(r, d, op)
		return operand[V]{values: table.values, lo: r.ints.filled(r, 1, 0), hi: r.ints.filled(r, 1, int32(len(table.values))), table: table}
	}
	g := r.groups(op, b)
	o := operand[V]{values: groupValues(r, d, op.Shape.List, &g, enough), patience: -1}
	o.lo, o.hi = g.lo, g.hi
	return o
}

// hasAny reports whether a range has a value that is equal, or unequal, to one of xs.
// Unless they are known to be short, texts are charged for their length.
func (o *operand[V]) hasAny(r *run, d *domain[V], xs []V, lo, hi int32, equal, short bool) bool {
	const few = 8
	if hi-lo > few && o.table == nil || r.tuning.Eager && o.table == nil && o.lo != nil {
		o.weighScanning(r, d, int64(len(xs))*int64(hi-lo))
	}
	for i, x := range xs {
		bytes := 0
		if !short {
			bytes = d.longest(xs[i : i+1])
		}
		if o.table != nil && (hi-lo > 1 || r.tuning.Eager) {
			r.Spend(8)
			if r.Read(bytes); o.table.has(x, lo, hi, equal) {
				return true
			}
			continue
		}
		r.Spend(int(hi - lo))
		for _, y := range o.values[lo:hi] {
			if r.Read(bytes); (x == y) == equal {
				return true
			}
		}
	}
	return false
}

// weighScanning builds the table if so many comparisons more would pass its cost.
func (o *operand[V]) weighScanning(r *run, d *domain[V], comparisons int64) {
	const tableCost = 16 // comparisons for each value
	if o.patience < 0 {
		start, end := extent(o.lo, o.hi)
		o.patience = tableCost * int64(end-start)
	}
	if o.patience -= comparisons; o.patience < 0 || r.tuning.Eager {
		o.table = newWindow(r, d, o.values, o.lo, o.hi)
	}
}

// A window is a hash table that can be asked about any range of its values.
type window[V comparable] struct {
	values  []V
	longest int
	places  map[V]int32 // numbers the distinct values
	// Value k stands at the places at[starts[k]:starts[k+1]], counted from first; and the
	// run of equal values at each of those ends at runEnds. For one shared set they are
	// nil, and values has no duplicates.
	first               int32
	starts, at, runEnds []int32
}

// bytesPerEntry is about what a map takes for a string or a number.
const bytesPerEntry = 64

func newWindow[V comparable](r *run, d *domain[V], values []V, lo, hi []int32) *window[V] {
	r.using(byWindow)
	start, end := extent(lo, hi)
	n := int(end - start)
	w := &window[V]{values: values, places: map[V]int32{}, first: start, runEnds: r.ints.take(r, n)}
	kinds := r.ints.take(r, n)
	for i, x := range values[start:end] {
		r.Spend(16)
		r.Read(d.longest(values[int(start)+i:][:1]))
		kind, seen := w.places[x]
		if isNaN(x) {
			kind = -1
		} else if !seen {
			r.Charge(bytesPerEntry)
			kind = int32(len(w.places))
			w.places[x] = kind
		}
		kinds[i] = kind
	}
	for i := n - 1; i >= 0; i-- {
		if w.runEnds[i] = int32(i + 1); i+1 < n && kinds[i] == kinds[i+1] {
			w.runEnds[i] = w.runEnds[i+1]
		}
	}
	byValue := r.cluster(nil, len(w.places)+1, kinds, r.eachPlace(n))
	w.starts, w.at = byValue.lo, byValue.rows
	return w
}

func isNaN[V comparable](x V) bool { return x != x } //nolint:staticcheck,gocritic // Only NaN is.

// has reports whether a range that is not empty has a value equal, or unequal, to x.
func (w *window[V]) has(x V, lo, hi int32, equal bool) bool {
	switch {
	case !equal && w.starts == nil:
		return len(w.values) > 1 || w.values[0] != x
	case !equal:
		return w.values[lo] != x || w.runEnds[lo-w.first] < hi-w.first
	}
	kind, found := w.places[x]
	if !found || w.starts == nil {
		return found
	}
	places := w.at[w.starts[kind]:w.starts[kind+1]]
	i, _ := slices.BinarySearch(places, lo-w.first)
	return i < len(places) && places[i] < hi-w.first
}

// hashTable returns that of the texts of a Once.
func (r *run) hashTable(op *operator) *window[string] { return hashTableOf(r, textDomain, op) }

// hashTableOf returns that of the values of a Once, which is the build side of a hash join.
func hashTableOf[V comparable](r *run, d *domain[V], op *operator) *window[V] {
	c := &r.cells[op.Slot]
	r.using(byHashJoin)
	r.fill(&c.hashed, c, func(c *cell) {
		w := &window[V]{places: map[V]int32{}}
		set := r.nodes(op, r.atStart(), 0)
		for cursor, left := r.cursor(set), set.Len(); left > 0; left -= r.tuning.Batch {
			m := r.mark()
			values := valuesOf(r, d, op.Shape.List, r.read(&cursor, min(left, r.tuning.Batch)), whole)
			for i, x := range values {
				r.Spend(16)
				r.Read(d.longest(values[i : i+1]))
				if _, seen := w.places[x]; !seen && !(isNaN(x) && len(w.values) > 1) {
					r.Keep(bytesPerEntry)
					x = d.lasting(r, x)
					w.places[x], w.values = 0, append(w.values, x)
				}
			}
			r.release(m)
		}
		w.longest = d.longest(w.values)
		*d.table(c) = w
	})
	return *d.table(c)
}
