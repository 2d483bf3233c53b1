package exec

import (
	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/join"
	"github.com/xtwig/xtwig/parser"
)

// siblings runs a sibling step.
func (r *run) siblings(s *physical.Step, in index.List) index.List {
	in = r.havingSiblings(s, in)
	if in.Len() == 0 || s.To.Kinds == 0 {
		return index.List{}
	}
	if in.Len() == 1 && hasFlatFamilies(s) {
		r.using(byRange)
		of, source := in.First(), r.list(s.Children.Source)
		within := join.Range{Under: r.order.Of(r.tree.Parent(of.Node)), Side: join.After, Of: of.Label}
		if s.IsReverse() {
			within.Side = join.Before
		}
		c := r.cursor(source)
		return within.Slice(source, &c, 0, false)
	}
	if contexts, ok := in.Contiguous(); ok && !hasFlatFamilies(s) {
		if g, ok := r.indexedGroups(s, contexts); ok {
			return index.Sorted(r.nodesOf(g))
		}
	}
	return r.relateSiblings(s.Axis, s, in, r.candidateSiblings(s, in))
}

// hasFlatFamilies reports whether any candidate under a context's parent is its
// sibling, and the list of parents has no node under another.
func hasFlatFamilies(s *physical.Step) bool { return !s.Children.Direct && s.Parents.Flat }

// candidateSiblings returns nodes that pass a sibling step's test, with all the siblings of in among them.
func (r *run) candidateSiblings(s *physical.Step, in index.List) index.List {
	if hasFlatFamilies(s) {
		return r.list(s.Children.Source)
	}
	return r.others(s.Children, r.others(s.Parents, in))
}

func (r *run) relateSiblings(axis parser.Axis, s *physical.Step, in, candidates index.List) index.List {
	r.using(bySiblingMerge)
	if !hasFlatFamilies(s) {
		if axis == parser.FollowingSibling {
			return r.merge(join.FollowingSiblings, in, candidates, in.Len()+candidates.Len())
		}
		return r.merge(join.PrecedingSiblings, in, candidates, in.Len()+candidates.Len())
	}
	parents, under := r.cursor(r.list(s.Parents.Source)), join.FollowingSiblingsUnder
	if axis == parser.PrecedingSibling {
		under = join.PrecedingSiblingsUnder
	}
	return r.merge(func(dst []posting, a, b index.Cursor) []posting { return under(dst, parents, a, b) }, in, candidates, seeking(in, candidates))
}

// havingSiblings drops the root and the attributes. Schemes label those as
// children, but in XPath they have no siblings.
func (r *run) havingSiblings(s *physical.Step, in index.List) index.List {
	if s.From.Kinds&(snapshot.Attributes|snapshot.Root) == 0 {
		return in
	}
	return r.where(in, r.hasSiblings)
}

func (r *run) hasSiblings(p posting) bool { return p.Node > 0 && r.tree.Kind(p.Node) != tree.Attribute }
