package exec

import "slices"

// A hashTable can be asked about any range of its values, which makes it a window.
type hashTable[V comparable] struct {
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

func newHashTable[V comparable](r *run, d *domain[V], values []V, lo, hi []int32) *hashTable[V] {
	r.using(byWindow)
	start, end := hull(lo, hi)
	n := int(end - start)
	w := &hashTable[V]{values: values, places: map[V]int32{}, first: start, runEnds: r.ints.take(r, n)}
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
		w.runEnds[i] = int32(i + 1)
		if i+1 < n && kinds[i] == kinds[i+1] {
			w.runEnds[i] = w.runEnds[i+1]
		}
	}
	byValue := r.cluster(nil, len(w.places)+1, kinds, r.eachPlace(n))
	w.starts, w.at = byValue.lo, byValue.rows
	return w
}

func isNaN[V comparable](x V) bool { return x != x } //nolint:gocritic // Only NaN is.

// has reports whether a range that is not empty has a value equal, or unequal, to x.
func (w *hashTable[V]) has(x V, lo, hi int32, equal bool) bool {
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

// hashTableOf returns that of the values of a Once, which is the build side of a hash join.
func hashTableOf[V comparable](r *run, d *domain[V], op *operator) *hashTable[V] {
	c := &r.cells[op.Slot]
	r.using(byHashJoin)
	r.fill(&c.hashed, c, func(c *cell) {
		w := &hashTable[V]{places: map[V]int32{}}
		set := r.nodes(op, r.atStart(), 0)
		for cursor, left := r.cursor(set), set.Len(); left > 0; left -= r.tuning.Batch {
			m := r.mark()
			values := valuesOf(r, d, op.Shape.List, r.read(&cursor, min(left, r.tuning.Batch)), wholeText)
			for i, x := range values {
				r.Spend(16)
				r.Read(d.longest(values[i : i+1]))
				if _, seen := w.places[x]; !seen && (!isNaN(x) || len(w.values) <= 1) {
					r.Hold(bytesPerEntry)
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
