package exec

import "slices"

// The nodes of some groups may be an index's whole list. This file finds those that
// the groups really have, before anything reads them or takes a step from them.

// nodesOf returns the union of some groups.
func (r *run) nodesOf(g groups) []posting {
	total := g.total()
	if start, end := hull(g.lo, g.hi); total > 2*int64(end-start)+int64(len(g.lo)) {
		return r.covered(g).nodes // which does not read a place once for each range
	} else if g.rows == nil && total == int64(end-start) && ascend(&g) {
		return g.nodes[start:end]
	}
	rows := r.rowsOf(&g, int(total))
	if isAscending(rows) {
		return pick(r, &r.postings, g.nodes, rows)
	}
	low, high := slices.Min(rows), slices.Max(rows)
	if int(high-low)/sparse > len(rows) {
		return r.renumber(g.nodes, rows)
	}
	return compress(&r.postings, r, g.nodes[low:high+1], r.marked(rows, low, high), true)
}

// rowsOf returns a copy of the rows of all the groups, end to end.
func (r *run) rowsOf(g *groups, total int) []int32 {
	rows, his, n := r.ints.take(r, total+1), g.hi[:len(g.lo)], int32(0)
	for i, lo := range g.lo {
		// Most groups have one node or none, so that takes no branch.
		size := his[i] - lo
		rows[n] = lo
		for j := int32(1); j < size; j++ {
			rows[n+j] = lo + j
		}
		n += size
	}
	r.Spend(len(g.lo) + total)
	if g.rows != nil {
		arrangement := g.rows
		for i, place := range rows[:n] {
			rows[i] = arrangement[place]
		}
	}
	return rows[:n]
}

func isAscending(rows []int32) bool {
	for i := 1; i < len(rows); i++ {
		if rows[i-1] >= rows[i] {
			return false
		}
	}
	return true
}

// sparse is how many rows lie between those that it pays to sort, and not to mark.
const sparse = 32

// covered returns the same groups, with only the nodes and places that some group has.
func (r *run) covered(g groups) groups {
	if g.rows == nil {
		if out, ok := r.coveredInOrder(g); ok {
			return out
		}
	}
	start, end := hull(g.lo, g.hi)
	if total := g.total(); total <= int64(end-start) {
		out, starts := g, r.ints.take(r, len(g.lo)+1)
		for i, lo := range g.lo {
			starts[i] = g.hi[i] - lo
		}
		toStarts(starts)
		out.rows, out.lo, out.hi, out.repeats = r.rowsOf(&g, int(total)), starts[:len(g.lo)], starts[1:], g.repeats || !ascend(&g)
		out.nodes = r.renumber(g.nodes, out.rows)
		return out
	}
	// Count the ranges that are open at each place, and then the places before it in any.
	before := r.ints.filled(r, int(end-start)+1, 0)
	for i, lo := range g.lo {
		if hi := g.hi[i]; lo < hi {
			before[lo-start]++
			before[hi-start]--
		}
	}
	rows, open := r.ints.take(r, int(end-start)+1)[:0], int32(0)
	for i := range before {
		open, before[i] = open+before[i], int32(len(rows))
		if open > 0 {
			rows = append(rows, g.row(start+int32(i)))
		}
	}
	r.Spend(2 * len(before))
	out := r.ranges(nil, len(g.lo))
	for i, lo := range g.lo {
		out.lo[i], out.hi[i] = 0, 0
		if lo < g.hi[i] {
			out.lo[i], out.hi[i] = before[lo-start], before[g.hi[i]-start]
		}
	}
	out.nodes = r.renumber(g.nodes, rows)
	if g.rows != nil {
		out.rows, out.unordered, out.repeats = rows, g.unordered, g.repeats
	}
	return out
}

// coveredInOrder is covered for ranges of nodes that start in order, as most do. It
// does not read the nodes between them, and copies none if there are none between.
func (r *run) coveredInOrder(g groups) (groups, bool) {
	out := r.ranges(nil, len(g.lo))
	var first, previous, end, count int32 // count is that of the covered nodes before end
	for i, lo := range g.lo {
		hi := g.hi[i]
		if lo == hi {
			out.lo[i], out.hi[i] = count, count
			continue
		}
		if lo < previous {
			return out, false
		}
		if count == 0 {
			first = lo
		}
		previous, end = lo, max(end, lo)
		out.lo[i], out.hi[i] = count-(end-lo), count-(end-hi)
		count, end = max(count, out.hi[i]), max(end, hi)
	}
	if end-first == count {
		out.nodes = g.nodes[first:end]
		return out, true
	}
	out.nodes = r.postings.take(r, int(count))
	copied := int32(0)
	for i, hi := range out.hi {
		for shift := g.hi[i] - hi; copied < hi; copied++ {
			out.nodes[copied] = g.nodes[copied+shift]
		}
	}
	return out, true
}

// renumber returns the nodes at some rows, and makes those rows of the result.
func (r *run) renumber(nodes []posting, rows []int32) []posting {
	if len(rows) == 0 {
		return nil
	}
	low, high := slices.Min(rows), slices.Max(rows)
	if int(high-low)/sparse > len(rows) {
		picked := pick(r, &r.postings, nodes, rows)
		table, ranks := r.rank(picked)
		copy(rows, ranks)
		return table
	}
	has := r.marked(rows, low, high)
	ranks := r.countBefore(has)
	for i, row := range rows {
		rows[i] = ranks[row-low]
	}
	return compress(&r.postings, r, nodes[low:high+1], has, true)
}

// marked reports for each row from low to high whether it is among some.
func (r *run) marked(rows []int32, low, high int32) []bool {
	has := r.booleans.take(r, int(high-low)+1)
	clear(has)
	for _, row := range rows {
		has[row-low] = true
	}
	r.Spend(len(rows) + len(has))
	return has
}
