package exec

import (
	"context"
	"slices"

	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/parser"
)

// Once queries have joined enough of one list with another, the grouped join of the
// whole lists is kept as a join index. A context's group then follows from its row.

// indexedGroups returns a step's groups, predicates aside, if a join index has them.
func (r *run) indexedGroups(s *physical.Step, contexts []posting) (groups, bool) {
	// A merge skips most of a list that is so much the longer, but an index would not.
	const lopsided = 16
	listed, from := s.Listed(), s.From.List
	if len(contexts) <= r.tuning.Few || listed.Source == nil || !listed.Exact || s.Self != nil || from == nil || from.Len() != s.From.Total ||
		s.Axis == parser.Preceding && !s.Flat || listed.Source.Len() < from.Len()/lopsided {
		return groups{}, false
	}
	slot := from.Join(listed.Source, uint8(s.Axis))
	if r.isDue(slot, len(contexts)) {
		r.buildJoinIndex(from, slot, func(builder *run, all []posting) groups {
			candidates := builder.flatten(builder.list(listed.Source))
			if s.Axis == parser.Ancestor && !s.Flat {
				g, _ := builder.groupByStack(s, all, candidates, nil, everyGroup)
				return g
			}
			return builder.group(s, all, candidates)
		})
	}
	return r.groupsIn(slot, from, contexts)
}

// isDue reports whether to build the index of a slot, which may be nil, for so many contexts.
func (r *run) isDue(slot *snapshot.JoinSlot, contexts int) bool {
	return slot != nil && slot.Index() == nil && (r.tuning.Eager || slot.Due(r.need(contexts)))
}

// groupsIn returns the groups of some nodes of a list, if a slot has its index.
func (r *run) groupsIn(slot *snapshot.JoinSlot, list *snapshot.Source, contexts []posting) (groups, bool) {
	if slot == nil {
		return groups{}, false
	}
	x := slot.Index()
	if x == nil || x.Lo == nil {
		return groups{}, false
	}
	r.using(byJoinIndex)
	g, all := groups{nodes: x.Nodes, rows: x.Rows, repeats: x.Repeats}, r.flatten(r.list(list))
	if isPartOf(contexts, all) {
		start := cap(all) - cap(contexts)
		g.lo, g.hi = x.Lo[start:][:len(contexts)], x.Hi[start:][:len(contexts)]
	} else {
		rows := r.rowsIn(all, contexts)
		g.lo, g.hi = pick(r, &r.ints, x.Lo, rows), pick(r, &r.ints, x.Hi, rows)
	}
	r.Spend(len(contexts))
	return g, true
}

// buildJoinIndex fills a slot with the groups that join gives a whole list.
func (r *run) buildJoinIndex(list *snapshot.Source, slot *snapshot.JoinSlot, join func(*run, []posting) groups) {
	// It gives up on one that is not linear in its lists, as that of deep ancestors is not.
	const bytesPerNode = 64
	program, doc, in := r.program, r.doc, Input{MaxMemory: bytesPerNode * int64(r.tree.Len()+list.Len())}
	r.build(4*list.Len(), func() {
		slot.Build(func() (x snapshot.JoinIndex) {
			builder := program.newRun(context.Background(), doc, &in, nil)
			defer builder.finish()
			_ = builder.attempt(builder.Memory, func() {
				g := join(builder, builder.flatten(builder.list(list)))
				if builder.postings.holder(g.nodes, 0) >= 0 {
					g.nodes = slices.Clone(g.nodes)
				}
				x = snapshot.JoinIndex{Nodes: g.nodes, Rows: slices.Clone(g.rows), Lo: slices.Clone(g.lo), Hi: slices.Clone(g.hi), Repeats: g.repeats}
			})
			return x
		})
	})
}

// rowsIn returns the places of some nodes in a list of loaded ones that has them all.
func (r *run) rowsIn(list, nodes []posting) []int32 {
	rows := r.ints.take(r, len(nodes))
	const sparse = 8
	n := len(nodes)
	first := seekID(list, 0, nodes[0].Node)
	last := seekID(list, first, nodes[n-1].Node)
	if last-first > sparse*n {
		r.Spend(sparse * n)
		for i := range nodes {
			first = seekID(list, first, nodes[i].Node)
			rows[i] = int32(first)
		}
		return rows
	}
	// No processor can predict which rows are among the nodes, so this does not branch on
	// it. Each step then waits for the one before, so it works from both ends at once.
	r.Spend(last - first)
	for low, high := 0, n-1; low <= high; first, last = first+1, last-1 {
		rows[low] = int32(first)
		low += oneIf(list[first].Node == nodes[low].Node)
		if low > high {
			break
		}
		rows[high] = int32(last)
		high -= oneIf(list[last].Node == nodes[high].Node)
	}
	return rows
}
