package exec

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/xdm"
)

// unionOf merges by halves, so that no node is copied once for every side.
func (r *run) unionOf(sides []*operator, b batch, limit int) index.List {
	if len(sides) == 1 {
		return r.trim(r.nodes(sides[0], b, limit), limit)
	}
	m, half := r.mark(), len(sides)/2
	// The first few of a union are among the first few of its sides.
	both := r.trim(r.union(r.unionOf(sides[:half], b, limit), r.unionOf(sides[half:], b, limit)), limit)
	r.retain(m, both)
	return both
}

// unionGroups is unionOf for each context.
func (r *run) unionGroups(sides []*operator, b batch, limit int) groups {
	if len(sides) == 1 {
		return r.covered(r.trimGroups(r.groups(sides[0], b), limit))
	}
	m, half := r.mark(), len(sides)/2
	x, y := r.unionGroups(sides[:half], b, limit), r.unionGroups(sides[half:], b, limit)
	table, ranks := r.rank(append(append(r.postings.take(r, len(x.nodes)+len(y.nodes))[:0], x.nodes...), y.nodes...))
	if both, ok := r.unionAsRanges(x, y, table, ranks); ok {
		r.retainGroups(m, &both)
		return both
	}
	both := r.newGroups(table, b.size, x.total()+y.total())
	for i := range b.size {
		start := len(both.rows)
		for place := x.lo[i]; place < x.hi[i]; place++ {
			both.rows = append(both.rows, ranks[x.row(place)])
		}
		for place := y.lo[i]; place < y.hi[i]; place++ {
			both.rows = append(both.rows, ranks[len(x.nodes)+int(y.row(place))])
		}
		r.endGroup(&both, i, start)
	}
	r.retainGroups(m, &both)
	return both
}

// unionAsRanges returns the union of x and y if each context's is a range of the table
// of all their nodes, as in a running total over preceding-sibling::a | ".". ranks has
// the rows there of x's nodes, and then of y's.
func (r *run) unionAsRanges(x, y groups, table []posting, ranks []int32) (groups, bool) {
	if x.rows != nil || y.rows != nil {
		return groups{}, false
	}
	xs, ys := ranks[:len(x.nodes)], ranks[len(x.nodes):]
	inX, inBoth := r.marked(xs, 0, int32(len(table))), r.booleans.filled(r, len(table), false)
	for _, row := range ys {
		inBoth[row] = inX[row]
	}
	both, commonBefore := r.ranges(table, len(x.lo)), r.countBefore(inBoth)
	spanOf := func(g *groups, rows []int32, i int) (lo, hi int32) {
		if g.size(i) == 0 {
			return int32(len(table)), 0
		}
		return rows[g.lo[i]], rows[g.hi[i]-1] + 1
	}
	for i := range both.lo {
		xLo, xHi := spanOf(&x, xs, i)
		yLo, yHi := spanOf(&y, ys, i)
		size := int32(x.size(i) + y.size(i))
		if lo, hi := max(xLo, yLo), min(xHi, yHi); lo < hi {
			size -= commonBefore[hi] - commonBefore[lo]
		}
		both.lo[i], both.hi[i] = min(xLo, yLo, max(xHi, yHi)), max(xHi, yHi)
		if both.hi[i]-both.lo[i] != size {
			return groups{}, false
		}
	}
	return both, true
}

// unionSizes counts a union of two without building it: it seeks each context's
// smaller set in its larger. So count(. | $s) = count($s), XPath 1.0's test of
// membership, is a search.
func (r *run) unionSizes(x, y groups, sizes []float64) {
	x, y = r.sorted(x), r.sorted(y)
	for i := range sizes {
		small, large := &x, &y
		if x.size(i) > y.size(i) {
			small, large = large, small
		}
		common := 0
		if small.size(i) > 0 {
			// Only what lies between the larger set's ends can be in it.
			at, end := large.lo[i], large.hi[i]
			last := large.node(end - 1)
			for place := r.seek(small, small.lo[i], small.hi[i], large.node(at)); place < small.hi[i]; place++ {
				p := small.node(place)
				if xdm.ComparePostings(r.order, p, last) > 0 {
					break
				}
				at = r.seek(large, at, end, p)
				if large.node(at) == p {
					common++
				}
			}
		}
		sizes[i] = float64(x.size(i) + y.size(i) - common)
	}
}

// seek returns the first place of an ordered range that is not before p.
func (r *run) seek(g *groups, lo, hi int32, p posting) int32 {
	r.Spend(16)
	if g.rows == nil {
		i, _ := slices.BinarySearchFunc(g.nodes[lo:hi], p, func(a, b posting) int { return xdm.ComparePostings(r.order, a, b) })
		return lo + int32(i)
	}
	i, _ := slices.BinarySearchFunc(g.rows[lo:hi], p, func(row int32, b posting) int { return xdm.ComparePostings(r.order, g.nodes[row], b) })
	return lo + int32(i)
}
