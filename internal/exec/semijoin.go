package exec

import (
	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
)

// semiJoin returns the nodes of in from which a Join selects something. It finds
// the nodes that pass the Join's filter, and joins back along the opposite axis.
func (r *run) semiJoin(op *operator, in index.List, limit int) index.List {
	join := op.Args[0]
	s := join.Step
	filter, positional := join.Filter()
	if len(op.Args) > 1 {
		// Joining back from what the index finds beats reading each context's values, if it finds fewer.
		if found := r.foundIfDue(filter, expected(s, in.Len())); found == nil || found.nodes.Len()+found.maybe.Len() > expected(s, in.Len()) {
			return r.keep(op.Args[1], in, limit)
		}
	}
	switch {
	case s.To.Kinds == 0:
		return index.List{}
	case in.Len() == 1 || r.searchesEach(s, filter):
		return r.where(in, func(p posting) bool {
			defer r.release(r.mark())
			return r.join(join, r.single(p), 1).Len() > 0
		})
	case len(positional) > 0 || s.Axis == parser.Namespace || r.hasNamespaces(in, s.From.Kinds) || s.Self != nil && s.From.Kinds&snapshot.Attributes != 0:
		contexts := r.flatten(in)
		return r.chosen(contexts, r.nonEmpty(r.groupJoin(join, contexts)))
	}
	hits := r.targets(join, in)
	if s.Axis == parser.Self || hits.Len() == 0 {
		return hits
	}
	kept := r.back(s, in, hits)
	if s.Self != nil {
		return r.union(kept, r.intersection(in, hits))
	}
	return kept
}

// searchesEach reports whether contexts have so many nodes each, to be tested one by
// one, that it pays to stop at each context's first.
func (r *run) searchesEach(s *physical.Step, filter *operator) bool {
	const many = 512
	return filter != nil && filter.Kind == physical.Batches && filter.Scope == physical.Local && s.IsDownward() && s.Flat &&
		(expected(s, 1) >= many || r.tuning.Eager && r.tuning.Few > 0)
}

// semiJoinVector is semiJoin as a vector, which a join index gives at once.
func (r *run) semiJoinVector(op *operator, contexts []posting) []bool {
	if join := op.Args[0]; len(join.Predicates) == 0 {
		if holds, ok := r.haveSome(join, contexts); ok {
			return holds
		}
	}
	return r.holdsFor(contexts, r.semiJoin(op, index.Sorted(contexts), 0))
}

// haveSome reports for each context whether a Join without predicates gives a node, if
// it can tell without joining.
func (r *run) haveSome(join *operator, contexts []posting) (holds []bool, ok bool) {
	if r.trace != nil {
		defer func(entered entry) { r.leave(entered, countTrue(holds)) }(r.enter(join))
	}
	if s := join.Step; firstWillDo(s) && r.tuning.Few > 0 {
		r.using(byWalk)
		holds = r.booleans.take(r, len(contexts))
		for i, p := range contexts {
			holds[i] = r.next(&s.Walk, p.Node, p.Node) != labels.None
		}
		return holds, true
	}
	if g, ok := r.indexedGroups(join.Step, contexts); ok {
		return r.nonEmpty(g), true
	}
	return nil, false
}

// firstWillDo is true of a test such as [*] or [@*]. A look at a node's first children
// settles it, where a join would need the list of nearly all the document's nodes.
func firstWillDo(s *physical.Step) bool {
	return s.CanWalk && s.Direct && s.IsDownward() && s.Test.Names == nil && s.From.Total > 0
}

// targets returns the nodes that a Join selects from in, and perhaps others that it
// would select from elsewhere, if that saves joining forward.
func (r *run) targets(join *operator, in index.List) (hits index.List) {
	if r.trace != nil {
		defer func(entered entry) { r.leave(entered, int64(hits.Len())) }(r.enter(join))
	}
	s := join.Step
	filter, _ := join.Filter()
	switch {
	case s.Self != nil:
	case filter == nil && s.Children != nil:
		in = r.havingSiblings(s, in)
		if in.Len() == 0 {
			return in
		}
		return r.candidateSiblings(s, in)
	case s.Source == nil || s.Recheck:
	case filter == nil && (in.Len() == s.From.Total || !r.prefersStorage(s, in)):
		r.using(byList)
		return r.list(s.Source)
	case filter != nil && filter.Kind == physical.Lookup && s.Exact && r.isLookedUp(filter) && r.found(filter).nodes.Len() <= 4*expected(s, in.Len()):
		if s.Source.HasList() || s.Source.Len() != filter.Shape.List.Len() {
			return r.keep(filter, r.list(s.Source), 0)
		}
		return r.lookedUp(filter)
	}
	return r.plainJoin(join, in, 0)
}

var opposites = [...]parser.Axis{
	parser.Child: parser.Parent, parser.Attribute: parser.Parent, parser.Parent: parser.Child,
	parser.Descendant: parser.Ancestor, parser.Ancestor: parser.Descendant,
	parser.FollowingSibling: parser.PrecedingSibling, parser.PrecedingSibling: parser.FollowingSibling,
	parser.Following: parser.Preceding, parser.Preceding: parser.Following,
}

var anyParent = physical.Matcher{Kinds: snapshot.Parents}

// back returns the nodes of in from which a step's axis reaches some of hits.
func (r *run) back(s *physical.Step, in, hits index.List) index.List {
	if children, ok := hits.Contiguous(); ok && s.Inverse != nil && len(children) <= 4*expected(s, in.Len()) {
		if g, ok := r.indexedGroups(s.Inverse, children); ok && in.Len() == s.From.Total {
			return index.Sorted(r.nodesOf(g))
		} else if ok {
			return r.intersection(index.Sorted(r.nodesOf(g)), in)
		}
	}
	switch {
	case s.Children != nil:
		return r.siblingsBack(s, r.havingSiblings(s, in), hits)
	case s.IsDownward() && !s.Flat && s.CanWalk && hits.Len() < in.Len()/stepCost:
		// A join cannot seek among nodes that nest.
		r.using(byWalk)
		return r.intersection(r.climb(hits, &anyParent, s.Axis != parser.Descendant), in)
	}
	return r.relate(opposites[s.Axis], s, hits, in)
}

func (r *run) siblingsBack(s *physical.Step, in, hits index.List) index.List {
	if in.Len() > 0 && hasFlatFamilies(s) {
		// The merge goes through its contexts' parents, so leave it only those of in.
		parents, from, to := r.cursor(r.list(s.Parents.Source)), r.cursor(hits), r.cursor(hits)
		parents.SeekAround(in.First().Label)
		from.SeekGT(parents.Label())
		parents.SeekAround(r.last(in).Label)
		to.SeekPast(parents.Label())
		hits = r.between(hits, &from, &to)
	}
	return r.relateSiblings(opposites[s.Axis], s, hits, in)
}
