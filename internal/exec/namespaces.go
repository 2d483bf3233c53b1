package exec

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
)

// Namespace nodes are not stored, and have no labels. This file takes steps to
// them and from them.

func (r *run) passes(test *physical.Matcher, p posting) bool {
	if xdm.IsNamespace(p) {
		return test.MatchesBinding(^p.Node)
	}
	return test.Matches(r.tree, p.Node)
}

// bindingsOn returns those of a node's namespace nodes that pass a test.
func (r *run) bindingsOn(p posting, test *physical.Matcher, room []int32) []int32 {
	r.Spend(stepCost)
	if xdm.IsNamespace(p) || r.tree.Kind(p.Node) != tree.Element {
		return nil
	}
	inScope := r.tree.Namespaces(p.Node)
	if test.Bindings() == nil {
		return inScope
	}
	r.Spend(len(test.Bindings()))
	for _, binding := range test.Bindings() {
		if _, found := slices.BinarySearch(inScope, binding); found {
			room = append(room, binding)
		}
	}
	return room
}

// countNamespaces returns how many nodes a step on the namespace axis gives each context.
func (r *run) countNamespaces(s *physical.Step, contexts []posting) (sizes []int32, total int64) {
	sizes = r.ints.take(r, len(contexts))
	var room [1]int32 // a prefix has one binding at a time
	for i, p := range contexts {
		sizes[i] = int32(len(r.bindingsOn(p, &s.Test, room[:0])))
		total += int64(sizes[i])
	}
	return sizes, total
}

func (r *run) namespaces(s *physical.Step, in index.List) index.List {
	return index.Sorted(r.groupNamespaces(s, r.flatten(in)).nodes)
}

func (r *run) groupNamespaces(s *physical.Step, contexts []posting) groups {
	r.using(byWalk)
	sizes, total := r.countNamespaces(s, contexts)
	r.sawNamespaces.Store(true)
	g := groups{nodes: r.postings.take(r, r.affordable(total))[:0], lo: r.ints.take(r, len(sizes)), hi: sizes}
	var room [1]int32
	for i, p := range contexts {
		g.lo[i] = int32(len(g.nodes))
		for _, binding := range r.bindingsOn(p, &s.Test, room[:0]) {
			g.nodes = append(g.nodes, posting{Label: p.Label, Node: ^binding})
		}
		r.Spend(int(sizes[i]))
		g.hi[i] = int32(len(g.nodes))
	}
	return g
}

// owner returns the element of a namespace node.
func (r *run) owner(p posting) posting { return posting{Label: p.Label, Node: r.order.Node(p.Label)} }

// reachFromNamespaces is others for contexts that include namespace nodes. Each
// stands like a first child of its element, which has no siblings.
func (r *run) reachFromNamespaces(s *physical.Step, in index.List) index.List {
	reached := r.others(s, r.where(in, isStored))
	if s.Source == nil || s.IsDownward() {
		return reached
	}
	elements := r.postings.take(r, in.Len())[:0]
	for _, p := range r.flatten(in) {
		if xdm.IsNamespace(p) {
			elements = append(elements, r.owner(p))
		}
	}
	owners := index.Sorted(slices.Compact(elements))
	switch s.Axis {
	case parser.Following:
		source := r.list(s.Source)
		from, to := r.cursor(source), r.cursor(source)
		from.SeekGT(owners.First().Label)
		to.SeekPast(r.order.Of(0))
		return r.union(reached, r.recheck(s, r.between(source, &from, &to)))
	case parser.Preceding:
		return r.union(reached, r.others(s, owners))
	case parser.Ancestor:
		reached = r.union(reached, r.others(s, owners))
	}
	return r.union(reached, r.where(owners, func(p posting) bool { return s.Test.Matches(r.tree, p.Node) }))
}

// groupByWalking steps through storage from each context. It serves what the grouped
// joins cannot tell apart: namespace nodes from their elements, and an attribute that
// is its own descendant-or-self from its element's.
func (r *run) groupByWalking(s *physical.Step, contexts []posting) groups {
	r.using(byWalk)
	return r.collect(len(contexts), func(i int, reached *buffer[posting]) {
		p := contexts[i]
		if isStored(p) {
			for n := r.first(&s.Walk, p.Node); n != labels.None; n = r.next(&s.Walk, p.Node, n) {
				reached.add(r, r.posting(n))
			}
			return
		}
		if s.Self != nil && r.passes(s.Self, p) {
			reached.add(r, p)
		}
		if s.Axis != parser.Parent && s.Axis != parser.Ancestor {
			return
		}
		owner := r.owner(p)
		if s.Test.Matches(r.tree, owner.Node) {
			reached.add(r, owner)
		}
		for n := owner.Node; s.Axis == parser.Ancestor; reached.add(r, r.posting(n)) {
			n = r.next(&s.Walk, owner.Node, n)
			if n == labels.None {
				break
			}
		}
	})
}
