package exec

import (
	"sort"

	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/parser"
)

// groupByStack is the grouped join for ancestors and preceding nodes that nest: the
// stack of a stack-tree join, and what has left it. Neither is a range in document
// order, so it applies any leading Slices before it lists the nodes, and returns the
// other predicates.
func (r *run) groupByStack(s *physical.Step, contexts, candidates []posting, predicates []*operator, wanted wanted) (groups, []*operator) {
	r.using(byGroupedJoin)
	g, preceding := r.ranges(candidates, len(contexts)), s.Axis == parser.Preceding
	closed := r.eachStack(s, contexts, candidates, func(i int, open []int32, before int) {
		g.lo[i], g.hi[i] = 0, int32(len(open))
		if preceding {
			g.hi[i] = int32(before - len(open))
		}
	})
	if preceding && len(predicates) == 0 {
		g.rows, g.unordered = closed, true
		return g, nil
	}
	g, predicates = r.slices(g, predicates, s.CountsBackward())
	if wanted == theirSizes && len(predicates) == 0 {
		return g, nil
	}
	if preceding {
		return r.listPreceding(s, contexts, g), predicates
	}
	return r.listAncestors(s, contexts, g), predicates
}

// listAncestors turns ranges of each context's stack into groups. Where one goes on
// from the group before, as on the way down a deep document, they share their rows.
func (r *run) listAncestors(s *physical.Step, contexts []posting, g groups) groups {
	out, rows := r.ranges(g.nodes, len(contexts)), r.ints.open()
	rows.grow(r, len(contexts))
	var from, start int32 // the rows from start on are a stack, from that depth on
	r.eachStack(s, contexts, g.nodes, func(i int, open []int32, _ int) {
		lo, hi := g.lo[i], g.hi[i]
		out.lo[i], out.hi[i] = 0, 0
		if lo == hi {
			return
		}
		// Two stacks with one node at a depth agree above it too.
		shared := min(hi, from+int32(len(rows.items))-start)
		if lo < from || shared <= lo || rows.items[start+shared-1-from] != open[shared-1] {
			from, start, shared = lo, int32(r.affordable(int64(len(rows.items))+int64(hi))-int(hi)), lo
		}
		r.Spend(int(hi - shared))
		rows.add(r, open[shared:hi]...)
		out.lo[i], out.hi[i] = start+lo-from, start+hi-from
	})
	out.rows, out.repeats = rows.items, true
	return out
}

// listPreceding turns ranges of each context's preceding nodes into groups. A place
// among those is a row, less the ancestors before it.
func (r *run) listPreceding(s *physical.Step, contexts []posting, g groups) groups {
	out := r.newGroups(g.nodes, len(contexts), g.total())
	r.eachStack(s, contexts, g.nodes, func(i int, open []int32, _ int) {
		lo, hi := g.lo[i], g.hi[i]
		r.Spend(int(hi - lo))
		out.lo[i] = int32(len(out.rows))
		skipped := int32(sort.Search(len(open), func(j int) bool { return open[j]-int32(j) > lo }))
		for place := lo; place < hi; place++ {
			for int(skipped) < len(open) && open[skipped] == place+skipped {
				skipped++
			}
			out.rows = append(out.rows, place+skipped)
		}
		out.hi[i] = int32(len(out.rows))
	})
	return out
}

// eachStack gives visit each context's ancestors among the candidates, and the number
// of candidates before it. It returns those that have ended, in the order that they did.
func (r *run) eachStack(s *physical.Step, contexts, candidates []posting, visit func(i int, open []int32, before int)) (closed []int32) {
	open, order, next := r.ints.take(r, len(candidates))[:0], r.order, 0
	closed = r.ints.take(r, len(candidates)+1)[:0]
	closeBefore := func(p posting) {
		for len(open) > 0 {
			top := open[len(open)-1]
			if label := candidates[top].Label; label == p.Label || order.IsAncestor(label, p.Label) {
				break
			}
			open, closed = open[:len(open)-1], append(closed, top)
		}
		r.Spend(4)
	}
	for i, p := range contexts {
		for ; next < len(candidates) && (order.Before(candidates[next].Label, p.Label) || s.Self != nil && candidates[next] == p); next++ {
			closeBefore(candidates[next])
			open = append(open, int32(next))
		}
		closeBefore(p)
		visit(i, open, next)
	}
	return closed
}
