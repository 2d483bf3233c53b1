package exec

import (
	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/join"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
)

// This file takes a step from a set of contexts to a set of nodes. groupjoin.go
// takes it for each context by itself.

// join returns the nodes that a Join selects from any node of in. The limit is that of nodes.
func (r *run) join(op *operator, in index.List, limit int) index.List {
	if r.trace == nil {
		return r.plainJoin(op, in, limit)
	}
	entered := r.enter(op)
	nodes := r.plainJoin(op, in, limit)
	r.leave(entered, int64(nodes.Len()))
	return nodes
}

func (r *run) plainJoin(op *operator, in index.List, limit int) index.List {
	s := op.Step
	filter, rest := op.Filter()
	switch {
	case in.Len() == 0 || s.To.Kinds == 0:
		return index.List{}
	case len(rest) == 0:
		return r.keep(filter, r.reach(s, in), limit)
	case in.Len() == 1 && !r.walksToLimit(op, in):
		return r.narrowOne(r.keep(filter, r.reach(s, in), limitOf(rest, s.CountsBackward())), rest, s.CountsBackward())
	}
	var selected index.List
	m, contexts := r.mark(), r.flatten(in)
	r.halving(0, len(contexts), shareOfMany, func(start, end int) {
		part := index.Sorted(r.nodesOf(r.plainGroupJoin(op, contexts[start:end], true)))
		if end-start < len(contexts) {
			part = index.Sorted(r.union(selected, part).AppendTo(nil)) // it must outlive this half's scratch
		}
		selected = part
	})
	r.retain(m, selected)
	return selected
}

// reach returns the nodes on a step's axis, from any node of in, that pass its test.
func (r *run) reach(s *physical.Step, in index.List) index.List {
	switch s.Axis {
	case parser.Self:
		return r.selves(&s.Test, s.From.Kinds, in)
	case parser.Namespace:
		return r.namespaces(s, in)
	}
	var reached index.List
	if r.hasNamespaces(in, s.From.Kinds) {
		reached = r.reachFromNamespaces(s, in)
	} else {
		reached = r.others(s, in)
	}
	if s.Self != nil {
		return r.union(r.selves(s.Self, s.From.Kinds, in), reached)
	}
	return reached
}

func (r *run) selves(test *physical.Matcher, kinds snapshot.Kinds, in index.List) index.List {
	if test.PassesAll(kinds) {
		return in
	}
	return r.where(in, func(p posting) bool { return r.passes(test, p) })
}

// others is reach for stored contexts, and leaves out the selves.
func (r *run) others(s *physical.Step, in index.List) index.List {
	switch {
	case in.Len() == 0 || s.Source == nil && s.Children == nil:
		return index.List{}
	case s.Children != nil:
		return r.siblings(s, in)
	case s.Exact && s.IsDownward() && in.Len() == s.From.Total:
		r.using(bySummary) // they are all the nodes on their paths
		return r.list(s.Source)
	case in.Len() <= r.tuning.Few && r.prefersStorage(s, in):
		return r.walkFrom(s, in)
	}
	if reached, ok := r.asRange(s, in); ok {
		return r.recheck(s, reached)
	}
	if contexts, ok := in.Contiguous(); ok && (s.IsDownward() || s.Axis == parser.Parent) {
		if g, ok := r.indexedGroups(s, contexts); ok {
			return index.Sorted(r.nodesOf(g))
		}
	}
	if r.prefersStorage(s, in) {
		return r.walkFrom(s, in)
	}
	return r.recheck(s, r.relate(s.Axis, s, in, r.list(s.Source)))
}

func (r *run) recheck(s *physical.Step, candidates index.List) index.List {
	if s.Recheck {
		return r.where(candidates, func(p posting) bool { return s.Test.Matches(r.tree, p.Node) })
	}
	return candidates
}

// asRange returns what a step reaches without reading it, if that is an unbroken part of its source.
func (r *run) asRange(s *physical.Step, in index.List) (index.List, bool) {
	down := s.IsDownward() && !s.Direct && (in.Len() == 1 || s.Exact && s.Flat && isRunOf(in, &s.From))
	if !down && s.Axis != parser.Following && (s.Axis != parser.Preceding || !s.Flat) {
		return index.List{}, false
	}
	r.using(byRange)
	r.Spend(32)
	source := r.list(s.Source)
	from, to := r.cursor(source), r.cursor(source)
	switch s.Axis {
	case parser.Following:
		from.SeekPast(r.firstToEnd(in))
		to.SeekPast(r.order.Of(0))
	case parser.Preceding:
		to.SeekAround(r.last(in).Label)
	default:
		from.SeekGT(in.First().Label)
		to = from
		to.SeekPast(r.last(in).Label)
	}
	return r.between(source, &from, &to), true
}

// isRunOf reports whether in has every node of a shape's paths between its first and its last.
func isRunOf(in index.List, s *physical.Shape) bool {
	if s.List == nil || s.List.Len() != s.Total || !s.List.HasList() {
		return false
	}
	nodes, _ := in.Contiguous()
	all, _ := s.List.List().Contiguous()
	return isPartOf(nodes, all)
}

// firstToEnd returns the context that all the others' following nodes follow.
func (r *run) firstToEnd(in index.List) labels.Label {
	c := r.cursor(in)
	first := c.Label()
	for c.Next(); c.Valid() && r.order.IsAncestor(first, c.Label()); c.Next() {
		first = c.Label()
	}
	return first
}

// The semi-joins of package join, by whether the edge is direct and whether it is flat.
var descendants, ancestors = func() (down, up [2][2]merger) {
	for levels := range 2 {
		for flat := range 2 {
			edge := join.Edge{Levels: levels, Flat: flat == 1}
			down[levels][flat] = func(dst []posting, in, ds index.Cursor) []posting { return join.Descendants(dst, in, ds, edge) }
			up[levels][flat] = func(dst []posting, in, as index.Cursor) []posting { return join.Ancestors(dst, as, in, edge) }
		}
	}
	return down, up
}()

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

// relate returns the candidates that lie on an axis, which is a step's own or its
// opposite, from some node of in.
func (r *run) relate(axis parser.Axis, s *physical.Step, in, candidates index.List) index.List {
	work := seeking(in, candidates)
	switch axis {
	case parser.Following:
		r.using(byRange)
		return r.merge(join.Following, in, candidates, candidates.Len())
	case parser.Preceding:
		r.using(byRange)
		return r.merge(join.Preceding, in, candidates, candidates.Len())
	case parser.Parent, parser.Ancestor:
		r.using(byAncestorJoin)
		if !s.Flat {
			work = max(work, candidates.Len())
		}
		return r.merge(ancestors[oneIf(s.Direct)][oneIf(s.Flat)], in, candidates, work)
	}
	r.using(byDescendantJoin)
	return r.merge(descendants[oneIf(s.Direct)][oneIf(s.Flat)], in, candidates, work)
}
