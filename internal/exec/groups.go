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

// hull returns the shortest range that holds all the others.
func hull(los, his []int32) (start, end int32) {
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
	r.leave(entered, g.total())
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
		return r.unionGroups(op.Args, b, 0)
	case op.Kind == physical.Closure:
		return r.closureGroups(op, b)
	case op.Kind == physical.Select:
		return r.narrow(r.someGroups(op.Args[0], b, limitOf(op.Predicates, false)), op.Predicates, false, everyGroup)
	}
	return r.pathGroups(op, b)
}

// ranges returns groups of some nodes for n contexts, whose ranges are yet to be set.
func (r *run) ranges(nodes []posting, n int) groups {
	r.Spend(n)
	return groups{nodes: nodes, lo: r.ints.take(r, n), hi: r.ints.take(r, n)}
}

func (r *run) sameForAll(l index.List, n int) groups {
	return groups{nodes: r.flatten(l), lo: r.ints.filled(r, n, 0), hi: r.ints.filled(r, n, int32(l.Len()))}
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
	holds, out := r.holdsFor(g.nodes, kept), r.ranges(r.flatten(kept), len(g.lo))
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
