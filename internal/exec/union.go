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

// trim returns no more of l than a limit asks for.
func (r *run) trim(l index.List, limit int) index.List {
	switch {
	case limit == 0 || l.Len() <= max(limit, -limit):
		return l
	case limit < 0:
		return r.part(l, l.Len()+limit, l.Len())
	}
	return r.part(l, 0, limit)
}

// unionGroups is unionOf for each context.
func (r *run) unionGroups(sides []*operator, b batch) groups {
	if len(sides) == 1 {
		return r.covered(r.groups(sides[0], b))
	}
	m, half := r.mark(), len(sides)/2
	x, y := r.unionGroups(sides[:half], b), r.unionGroups(sides[half:], b)
	table, ranks := r.rank(append(append(r.postings.take(r, len(x.nodes)+len(y.nodes))[:0], x.nodes...), y.nodes...))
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
				if at = r.seek(large, at, end, p); large.node(at) == p {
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
