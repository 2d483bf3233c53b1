package exec

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
)

// This file takes a Join through storage, where its contexts are too few for a list to pay.

// stepCost is what a step through storage costs, in steps of a join.
const stepCost = 8

// prefersStorage reports whether stepping through storage from each context beats a join.
func (r *run) prefersStorage(s *physical.Step, in index.List) bool {
	n, candidates := in.Len(), s.Source.Len()
	switch {
	case !s.CanWalk || r.tuning.Few == 0 || s.Axis == parser.Following || s.Axis == parser.Preceding:
		return false
	case !s.IsDownward():
		// A join seeks in a flat list, but may read all of any other.
		return n <= r.tuning.Few || n < candidates/stepCost && (!s.Flat || !s.Source.HasList())
	case s.Direct:
		// A join would read the deeper candidates too.
		return n <= r.tuning.Few || stepCost*(n+expected(s, n)) < r.amongContexts(s.Source, in)
	case n > r.tuning.Few || s.Source.HasList():
		return false
	}
	under := 0
	for _, p := range r.flatten(in) {
		under += r.extent(p.Node)
	}
	return under < min(candidates, r.tuning.Walk)
}

// expected estimates how many nodes a downward step reaches from so many contexts.
func expected(s *physical.Step, contexts int) int {
	if s.From.Total == 0 {
		return contexts
	}
	return int(int64(s.To.Total) * int64(contexts) / int64(s.From.Total))
}

// amongContexts estimates how many of a source's nodes lie under or between the contexts.
func (r *run) amongContexts(source *snapshot.Source, in index.List) int {
	nodes, ok := in.Contiguous()
	if !ok {
		return source.Len()
	}
	outermost := 0
	for next := 0; next < len(nodes); next = firstPast(r.order, nodes, next+1, nodes[next].Label) {
		outermost = next
	}
	first, last := nodes[0].Node, nodes[outermost].Node
	if int(max(first, last)) >= r.tree.Len() {
		return source.Len()
	}
	return int(int64(source.Len()) * int64(int(last-first)+r.extent(last)) / int64(r.tree.Len()))
}

// walkFrom is others by way of storage, on a vertical axis.
func (r *run) walkFrom(s *physical.Step, in index.List) index.List {
	r.using(byWalk)
	if !s.IsDownward() {
		return r.climb(in, &s.Test, s.Axis == parser.Parent)
	}
	contexts, out := r.flatten(in), r.postings.open()
	reached := out.items
	for _, p := range contexts {
		for n := r.next(&s.Walk, p.Node, p.Node); n != labels.None; n = r.next(&s.Walk, p.Node, n) {
			reached = append(reached, r.posting(n))
		}
	}
	return r.ordered(out.set(r, reached))
}

// walksToLimit reports whether a Join wants only the nearest nodes of a few contexts,
// and no list has those side by side.
func (r *run) walksToLimit(op *operator, in index.List) bool {
	s := op.Step
	_, rest := op.Filter()
	if !s.CanWalk || in.Len() > r.tuning.Few || len(rest) == 0 || limitOf(rest, false) <= 0 ||
		s.CountsBackward() != s.IsReverse() || r.hasNamespaces(in, s.From.Kinds) {
		return false
	}
	if s.Children != nil {
		return !hasFlatFamilies(s)
	}
	return s.Axis == parser.Child && s.Direct || s.Axis == parser.Ancestor && !s.Flat
}

// nearest walks from each context, in batches that grow, until as many nodes as the
// Join's limit have passed its filter.
func (r *run) nearest(op *operator, in index.List) index.List {
	r.using(byWalk)
	filter, rest := op.Filter()
	w, limit := &op.Step.Walk, limitOf(rest, false)
	found, reached := r.postings.open(), r.postings.open()
	for _, p := range r.flatten(in) {
		start, size := len(found.items), limit
		for n := r.first(w, p.Node); n != labels.None; n = r.next(w, p.Node, n) {
			reached.add(r, r.posting(n))
			if len(reached.items) < size {
				continue
			}
			r.drain(reached, filter, found)
			if len(found.items)-start >= limit {
				break
			}
			size *= 2
		}
		r.drain(reached, filter, found)
	}
	return r.ordered(found.items)
}

// drain empties a buffer, and adds to another those of its nodes that pass a filter.
func (r *run) drain(from *buffer[posting], filter *operator, to *buffer[posting]) {
	to.add(r, r.flatten(r.keep(filter, r.ordered(from.items), 0))...)
	from.items = from.items[:0]
}

// climb returns the parents, or all the ancestors, that pass a test.
func (r *run) climb(in index.List, test *physical.Matcher, parentsOnly bool) index.List {
	contexts, out := r.flatten(in), r.postings.open()
	reached := out.items
	if parentsOnly {
		previous := labels.None
		for _, p := range contexts {
			n := r.tree.Parent(p.Node)
			r.Spend(stepCost)
			if n != previous && n != labels.None && test.Matches(r.tree, n) {
				reached = append(reached, r.posting(n))
			}
			previous = n
		}
		return r.ordered(out.set(r, reached))
	}
	// Each climb ends where it meets the one before. What is new lies after all that
	// was found earlier, so nothing needs sorting.
	previous := r.order.Of(0)
	for _, p := range contexts {
		start := len(reached)
		for n := r.tree.Parent(p.Node); n != labels.None; n = r.tree.Parent(n) {
			a := r.posting(n)
			r.Spend(stepCost)
			if r.order.IsAncestor(a.Label, previous) {
				break
			}
			if test.Matches(r.tree, n) {
				reached = append(reached, a)
			}
		}
		slices.Reverse(reached[start:])
		previous = p.Label
	}
	return index.Sorted(out.set(r, reached))
}
