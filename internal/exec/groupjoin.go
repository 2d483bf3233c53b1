package exec

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/parser"
)

// A grouped join takes contexts and candidates, both in document order, and gives
// each context its range of the candidates. A step's filter runs before that, once,
// on the candidates of all the contexts.

// groupJoin returns what a Join selects from each context.
func (r *run) groupJoin(op *operator, contexts []posting) groups {
	if r.trace == nil {
		return r.plainGroupJoin(op, contexts, false)
	}
	entered := r.enter(op)
	g := r.plainGroupJoin(op, contexts, false)
	r.leave(entered, g.total())
	return g
}

// plainGroupJoin may leave a node out of all its groups but one, if only their union is wanted.
func (r *run) plainGroupJoin(op *operator, contexts []posting, forUnion bool) groups {
	s, in := op.Step, index.Sorted(contexts)
	if len(contexts) == 0 || s.To.Kinds == 0 {
		return r.sameForAll(index.List{}, len(contexts))
	}
	filter, rest := op.Filter()
	wanted := everyGroup
	if forUnion {
		wanted = theirUnion
	} else if s.SizesOnly {
		wanted = theirSizes
	}
	var g groups
	var indexed bool
	if filter == nil {
		g, indexed = r.indexedGroups(s, contexts)
	}
	switch {
	case indexed:
	case s.Axis == parser.Self:
		g = r.restrict(r.eachAlone(contexts), r.keep(filter, r.reach(s, in), 0))
	case s.Axis == parser.Namespace:
		g = r.groupNamespaces(s, contexts)
		g = r.restrict(g, r.keep(filter, index.Sorted(g.nodes), 0))
	case r.needsWalking(s, contexts):
		g = r.restrict(r.groupByWalking(s, contexts), r.keep(filter, r.reach(s, in), 0))
	case !s.Flat && (s.Axis == parser.Ancestor || s.Axis == parser.Preceding):
		g, rest = r.groupByStack(s, contexts, r.candidatesOf(op, in), rest, wanted)
	default:
		g = r.group(s, contexts, r.candidatesOf(op, in))
	}
	return r.narrow(g, rest, s.CountsBackward(), wanted)
}

func (r *run) needsWalking(s *physical.Step, contexts []posting) bool {
	switch {
	case s.Axis == parser.Following || s.Axis == parser.Preceding:
		return false
	case r.hasNamespaces(index.Sorted(contexts), s.From.Kinds):
		return true
	}
	return s.Self != nil && s.IsDownward() && s.Self.Kinds&snapshot.Attributes != 0 &&
		slices.ContainsFunc(contexts, func(p posting) bool { return r.tree.Kind(p.Node) == tree.Attribute })
}

// candidatesOf returns enough candidates for a Join to count its positions among.
func (r *run) candidatesOf(op *operator, in index.List) []posting {
	if r.walksToLimit(op, in) {
		return r.flatten(r.nearest(op, in))
	}
	filter, _ := op.Filter()
	return r.candidates(op.Step, filter, in)
}

// candidates returns the nodes that a step and its filter select from in. Where the
// grouped join can seek in the step's whole list, that will do.
func (r *run) candidates(s *physical.Step, filter *operator, in index.List) []posting {
	listed, seeks := s.Listed(), s.Flat || s.Axis == parser.Following
	if s.Children != nil {
		seeks = hasFlatFamilies(s)
	} else if s.IsDownward() {
		seeks = !s.Direct
	}
	if seeks && filter == nil && s.Self == nil && !listed.Recheck && (listed.Source.HasList() || in.Len() > r.tuning.Few) {
		if whole, ok := r.list(listed.Source).Contiguous(); ok {
			return whole
		}
	}
	return r.flatten(r.keep(filter, r.reach(s, in), 0))
}

// group is the grouped join for every axis on which a context's nodes are a range.
func (r *run) group(s *physical.Step, contexts, candidates []posting) groups {
	r.using(byGroupedJoin)
	r.Spend(4 * len(contexts))
	switch {
	case s.Children != nil:
		return r.groupSiblings(s, contexts, candidates)
	case s.Axis == parser.Following, s.Axis == parser.Preceding:
		return r.groupBeside(s.Axis, contexts, candidates)
	case s.IsDownward() && s.Direct:
		return r.groupChildren(contexts, candidates)
	case s.IsDownward():
		return r.groupUnder(s, contexts, candidates)
	case s.Flat:
		return r.groupAbove(s, contexts, candidates)
	}
	g := r.ranges(candidates, len(contexts))
	for i, row := range r.parentRows(candidates, contexts) {
		g.lo[i], g.hi[i] = max(row, 0), row+1
	}
	return g
}

func (r *run) groupUnder(s *physical.Step, contexts, candidates []posting) groups {
	g, order, next := r.ranges(candidates, len(contexts)), r.order, 0
	for i := range contexts {
		label := contexts[i].Label
		lo := next
		if lo < len(candidates) && !order.Before(label, candidates[lo].Label) {
			lo = firstAfter(order, candidates, lo+1, label)
		}
		hi := firstPast(order, candidates, lo, label)
		next = lo
		if s.Flat {
			next = hi
		}
		if s.Self != nil && lo > 0 && candidates[lo-1].Label == label {
			lo--
		}
		g.lo[i], g.hi[i] = int32(lo), int32(hi)
	}
	return g
}

// groupAbove finds each context's one ancestor among candidates that do not nest.
func (r *run) groupAbove(s *physical.Step, contexts, candidates []posting) groups {
	g, order, next := r.ranges(candidates, len(contexts)), r.order, 0
	for i := range contexts {
		label := contexts[i].Label
		if next < len(candidates) && !order.Before(label, candidates[next].Label) {
			next = firstAfter(order, candidates, next+1, label)
		}
		found := next > 0 && order.IsAncestor(candidates[next-1].Label, label) && (!s.Direct || order.IsParent(candidates[next-1].Label, label))
		g.lo[i], g.hi[i] = int32(next-oneIf(found)), int32(next)
	}
	return g
}

// groupBeside gives each context a suffix for following, and a prefix for preceding
// among candidates that do not nest.
func (r *run) groupBeside(axis parser.Axis, contexts, candidates []posting) groups {
	g, order, next := r.ranges(candidates, len(contexts)), r.order, 0
	for i, p := range contexts {
		next = firstAfter(order, candidates, next, p.Label)
		switch {
		case axis == parser.Preceding:
			around := next > 0 && (candidates[next-1].Label == p.Label || order.IsAncestor(candidates[next-1].Label, p.Label))
			g.lo[i], g.hi[i] = 0, int32(next-oneIf(around))
		case isStored(p):
			g.lo[i], g.hi[i] = int32(firstPast(order, candidates, next, p.Label)), int32(len(candidates))
		default:
			g.lo[i], g.hi[i] = int32(next), int32(len(candidates))
		}
	}
	return g
}

// parentRows is a stack-tree join: it returns each child's place among the parents, or -1.
func (r *run) parentRows(parents, children []posting) []int32 {
	rows, open, order, next := r.ints.take(r, len(children)), r.ints.take(r, len(parents))[:0], r.order, 0
	closeFrom := func(level int) {
		for len(open) > 0 && order.Level(parents[open[len(open)-1]].Label) >= level {
			open = open[:len(open)-1]
		}
	}
	for i := range children {
		child := children[i].Label
		for ; next < len(parents) && order.Before(parents[next].Label, child); next++ {
			closeFrom(order.Level(parents[next].Label))
			open = append(open, int32(next))
			r.Spend(2)
		}
		closeFrom(order.Level(child))
		rows[i] = -1
		if len(open) > 0 && order.IsParent(parents[open[len(open)-1]].Label, child) {
			rows[i] = open[len(open)-1]
		}
		r.Spend(2)
	}
	return rows
}

// groupChildren arranges children by parent, since those of nested parents interleave.
func (r *run) groupChildren(contexts, candidates []posting) groups {
	parents := r.parentRows(contexts, candidates)
	if len(parents) > 0 && (parents[0] < 0 || !slices.IsSorted(parents)) {
		return r.cluster(candidates, len(contexts), parents, r.eachPlace(len(candidates)))
	}
	starts := r.ints.filled(r, len(contexts)+1, 0)
	for _, parent := range parents {
		starts[parent]++
	}
	toStarts(starts)
	return groups{nodes: candidates, lo: starts[:len(contexts)], hi: starts[1:]}
}

// cluster gives each of n contexts the rows that it owns, in their order. An owner may be -1.
func (r *run) cluster(nodes []posting, n int, owners, rows []int32) groups {
	g := groups{nodes: nodes, lo: r.ints.filled(r, n, 0), hi: r.ints.take(r, n)}
	for _, owner := range owners {
		if owner >= 0 {
			g.lo[owner]++
		}
	}
	total := int(toStarts(g.lo))
	copy(g.hi, g.lo)
	g.rows = r.ints.take(r, total+1)[:total]
	for i, owner := range owners {
		if owner >= 0 {
			g.rows[g.hi[owner]] = rows[i]
			g.hi[owner]++
		}
	}
	r.Spend(n + 2*len(owners))
	return g
}

// groupSiblings gives each context its parent's children on one side of it.
func (r *run) groupSiblings(s *physical.Step, contexts, candidates []posting) groups {
	parents := r.covered(r.group(s.Parents, contexts, r.candidates(s.Parents, nil, index.Sorted(contexts))))
	families := r.group(s.Children, parents.nodes, candidates)
	g := r.ranges(candidates, len(contexts))
	g.rows = families.rows
	// Each family's first place that is after its latest context.
	next := r.ints.cloned(r, families.lo)
	order, anyAttributes, reverse := r.order, s.From.Kinds&snapshot.Attributes != 0, s.IsReverse()
	for i, p := range contexts {
		g.lo[i], g.hi[i] = 0, 0
		if parents.size(i) == 0 || anyAttributes && !r.hasSiblings(p) {
			continue
		}
		family := parents.row(parents.lo[i])
		at, end := next[family], families.hi[family]
		if families.rows == nil {
			at = int32(firstAfter(order, candidates[:end], int(at), p.Label))
		}
		for ; families.rows != nil && at < end && !order.Before(p.Label, families.node(at).Label); at++ {
			r.Spend(1)
		}
		next[family] = at
		if !reverse {
			g.lo[i], g.hi[i] = at, end
		} else {
			start := families.lo[family]
			g.lo[i], g.hi[i] = start, at-int32(oneIf(at > start && families.node(at-1).Node == p.Node))
		}
	}
	return g
}
