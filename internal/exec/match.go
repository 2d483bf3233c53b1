package exec

import (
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
	table    *hashTable[V]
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
	if matchAncestry(r, d, op, b, out) {
		return out
	}
	right, longest := operandOf(r, d, op.Args[1], b, wholeText), wholeText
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
			r.Read(bytes)
			if o.table.has(x, lo, hi, equal) {
				return true
			}
			continue
		}
		r.Spend(int(hi - lo))
		for _, y := range o.values[lo:hi] {
			r.Read(bytes)
			if (x == y) == equal {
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
		start, end := hull(o.lo, o.hi)
		o.patience = tableCost * int64(end-start)
	}
	o.patience -= comparisons
	if o.patience < 0 || r.tuning.Eager {
		o.table = newHashTable(r, d, o.values, o.lo, o.hi)
	}
}
