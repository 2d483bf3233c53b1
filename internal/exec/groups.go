package exec

import (
	"math"
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/physical"
)

// groups is a node-set for each context of a batch, as ranges of one arrangement of
// nodes. Ranges may overlap, so that a long axis from every node takes linear space.
type groups struct {
	// nodes is in document order, without duplicates. It may be an index's whole list.
	nodes []posting
	// rows is the arrangement, as places in nodes. If it is nil, that is nodes itself.
	rows []int32
	// Context i has the places from lo[i] up to hi[i].
	lo, hi []int32

	unordered bool // the rows of a range may not ascend; in a bag they may repeat too
	repeats   bool // a row may stand at several places
}

func (g *groups) size(i int) int { return int(g.hi[i] - g.lo[i]) }

func (g *groups) row(place int32) int32 {
	if g.rows == nil {
		return place
	}
	return g.rows[place]
}

func (g *groups) node(place int32) posting { return g.nodes[g.row(place)] }

// total returns the sum of the sizes.
func (g *groups) total() (total int64) {
	los := g.lo[:len(g.hi)]
	for i, hi := range g.hi {
		total += int64(hi - los[i])
	}
	return total
}

// extent returns the shortest range that holds all the others.
func extent(los, his []int32) (start, end int32) {
	start = math.MaxInt32
	for i, hi := range his {
		empty := (hi - los[i] - 1) >> 31 // all ones, or none: whether it is cannot be predicted
		start, end = min(start, los[i]|empty&math.MaxInt32), max(end, hi&^empty)
	}
	return min(start, end), end
}

// groups returns what an operator selects from each context.
func (r *run) groups(op *operator, b batch) groups {
	if r.trace == nil {
		return r.plainGroups(op, b)
	}
	entered := r.enter(op)
	g := r.plainGroups(op, b)
	r.leave(entered, int(min(g.total(), 1<<31-1)))
	return g
}

func (r *run) plainGroups(op *operator, b batch) groups {
	switch op.Kind {
	case physical.Context:
		return r.eachAlone(b.nodes)
	case physical.Root, physical.Start, physical.Variable, physical.Once:
		return r.sameForAll(r.plainNodes(op, b, 0), b.size)
	case physical.Distinct:
		representatives, of := r.distinct(op, b)
		return r.scatterGroups(r.groups(op.Args[0], representatives), of)
	case physical.Hoisted:
		h, of := r.hoisted(op, b)
		return r.scatterGroups(h.groups, of)
	case physical.Custom:
		return r.customGroups(op, b)
	case physical.LCA:
		return r.lca(r.sorted(r.groups(op.Args[0], b)))
	case physical.Unique:
		return r.unique(op, b)
	}
	switch {
	case op.Kind == physical.ByID && (b.size > 1 || op.Args[0].Type() != algebra.NodeSet):
		return r.identifiedGroups(op, b)
	case b.size == 1:
		return r.sameForAll(r.plainNodes(op, b, 0), 1)
	case op.Kind == physical.Union:
		return r.unionGroups(op.Args, b)
	case op.Kind == physical.Closure:
		return r.closureGroups(op, b)
	case op.Kind == physical.Select:
		return r.narrow(r.groups(op.Args[0], b), op.Predicates, false, everyGroup)
	}
	return r.pathGroups(op, b)
}

// ranges returns groups of some nodes for n contexts, whose ranges are yet to be set.
func (r *run) ranges(nodes []posting, n int) groups {
	r.Spend(n)
	return groups{nodes: nodes, lo: r.ints.take(r, n), hi: r.ints.take(r, n)}
}

func (r *run) sameForAll(l index.List, n int) groups {
	return groups{nodes: r.slice(l), lo: r.ints.filled(r, n, 0), hi: r.ints.filled(r, n, int32(l.Len()))}
}

// eachAlone makes each node a group.
func (r *run) eachAlone(nodes []posting) groups {
	counting := r.eachPlace(len(nodes) + 1)
	return groups{nodes: nodes, lo: counting[:len(nodes)], hi: counting[1:]}
}

// newGroups is ranges, with room for so many rows. Each group's are appended, and then it is ended.
func (r *run) newGroups(nodes []posting, n int, rows int64) groups {
	g := r.ranges(nodes, n)
	g.rows, g.repeats = r.ints.take(r, r.affordable(rows)+1)[:0], true
	return g
}

// endGroup gives context i the rows from start on, in order and without duplicates.
func (r *run) endGroup(g *groups, i, start int) {
	r.Spend(1 + len(g.rows) - start)
	g.rows = g.rows[:start+len(sortRows(g.rows[start:]))]
	g.lo[i], g.hi[i] = int32(start), int32(len(g.rows))
}

func sortRows(rows []int32) []int32 {
	if len(rows) < 2 {
		return rows
	}
	slices.Sort(rows)
	return slices.Compact(rows)
}

// collect makes groups of the nodes that fill adds for each context, in any order.
func (r *run) collect(n int, fill func(i int, nodes *buffer[posting])) groups {
	g, all := r.ranges(nil, n), r.postings.open()
	for i := range n {
		m, start := r.mark(), len(all.items)
		fill(i, all)
		r.release(m)
		r.Charge(2 * bytesOf[posting](len(all.items)-start))
		g.lo[i], g.hi[i] = int32(start), int32(r.affordable(int64(len(all.items))))
	}
	if r.isOrdered(all.items) {
		g.nodes = all.items
		return g
	}
	g.nodes, g.rows = r.rank(all.items)
	g.repeats = true
	for i, lo := range g.lo {
		g.hi[i] = lo + int32(len(sortRows(g.rows[lo:g.hi[i]])))
	}
	return g
}

// sorted returns groups whose rows ascend.
func (r *run) sorted(g groups) groups {
	if !g.unordered {
		return g
	}
	isAsBefore := func(i int) bool { return i > 0 && g.lo[i] == g.lo[i-1] && g.hi[i] == g.hi[i-1] }
	var total int64
	for i := range g.lo {
		if !isAsBefore(i) {
			total += int64(g.size(i))
		}
	}
	out := r.newGroups(g.nodes, len(g.lo), total)
	for i := range g.lo {
		if start := len(out.rows); isAsBefore(i) {
			out.lo[i], out.hi[i] = out.lo[i-1], out.hi[i-1]
		} else {
			out.rows = append(out.rows, g.rows[g.lo[i]:g.hi[i]]...)
			r.endGroup(&out, i, start)
		}
	}
	return out
}

// nodesOf returns the union of some groups.
func (r *run) nodesOf(g groups) []posting {
	total := g.total()
	if start, end := extent(g.lo, g.hi); total > 2*int64(end-start)+int64(len(g.lo)) {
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
	if r.Spend(len(g.lo) + total); g.rows != nil {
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
	start, end := extent(g.lo, g.hi)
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
		if open, before[i] = open+before[i], int32(len(rows)); open > 0 {
			rows = append(rows, g.row(start+int32(i)))
		}
	}
	r.Spend(2 * len(before))
	out := r.ranges(nil, len(g.lo))
	for i, lo := range g.lo {
		if out.lo[i], out.hi[i] = 0, 0; lo < g.hi[i] {
			out.lo[i], out.hi[i] = before[lo-start], before[g.hi[i]-start]
		}
	}
	if out.nodes = r.renumber(g.nodes, rows); g.rows != nil {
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

// pick returns the items at some places.
func pick[T any](r *run, s *stack[T], items []T, places []int32) []T {
	picked := s.take(r, len(places))[:len(places)]
	for i, place := range places {
		picked[i] = items[place]
	}
	return picked
}

// restrict returns the groups less the nodes that are not in a subset of g.nodes.
func (r *run) restrict(g groups, kept index.List) groups {
	if kept.Len() == len(g.nodes) {
		return g
	}
	holds, out := r.holdsFor(g.nodes, kept), r.ranges(r.slice(kept), len(g.lo))
	before := r.countBefore(holds)
	if g.rows != nil {
		rowOf := before
		holds = pick(r, &r.booleans, holds, g.rows)
		before = r.countBefore(holds)
		out.rows = pick(r, &r.ints, rowOf, compress(&r.ints, r, g.rows, holds, true))
		out.unordered, out.repeats = g.unordered, g.repeats
	}
	for i, lo := range g.lo {
		out.lo[i], out.hi[i] = before[lo], before[g.hi[i]]
	}
	return out
}

// countBefore returns, for each place and the end, how many before it are true.
func (r *run) countBefore(holds []bool) []int32 {
	before := r.ints.take(r, len(holds)+1)
	count := int32(0)
	for i, h := range holds {
		before[i] = count
		count += int32(oneIf(h))
	}
	before[len(holds)] = count
	r.Spend(len(holds))
	return before
}

func (r *run) nonEmpty(g groups) []bool {
	holds, his := r.booleans.take(r, len(g.lo))[:len(g.lo)], g.hi[:len(g.lo)]
	for i, lo := range g.lo {
		holds[i] = lo < his[i]
	}
	return holds
}
