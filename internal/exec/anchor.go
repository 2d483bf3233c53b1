package exec

import (
	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/join"
	"github.com/xtwig/xtwig/parser"
)

// A twig starts from its most selective branch. Its anchor is the downward step
// that the fewest nodes pass, whether in a predicate or further along the path.
// Whatever matches the twig lies above one of those nodes, so a climb from them
// cuts a large set down before any join or test has to read it.

// climbCost is what climbing from one node costs, in steps of a join.
const climbCost = 64

// anchorOf returns the anchor of a path, or nil if it does not lead downward.
func anchorOf(steps []*step) (anchor *step) {
	for _, s := range steps[:min(len(steps), maxBackSteps)] {
		if !isDownward(s.move.axis) || s.move.orSelf {
			break
		}
		if s.lookup != nil || s.move.to.known && !s.move.source.isAssembled() && s.move.source.exact {
			anchor = rarer(anchor, s)
		}
		if s.leading != nil {
			anchor = rarer(anchor, s.leading.anchor)
		}
	}
	return anchor
}

// rarer prefers a lookup by value, and then the shorter list. Either may be nil.
func rarer(a, b *step) *step {
	if a == nil || b != nil && a.lookup == nil && (b.lookup != nil || b.move.to.total < a.move.to.total) {
		return b
	}
	return a
}

// narrow returns the nodes of in that lie above a node of the anchor, or all of
// in if there are too many of those to climb from.
func (r *run) narrow(in index.List, kinds snapshot.Kinds, anchor *step) index.List {
	few := in.Len() / climbCost
	if r.doc.tuning.Eager {
		few = r.tree.Count()
	}
	if anchor == nil || few == 0 || hasNamespaces(in, kinds) {
		return in
	}
	hits, ok := anchor.lookUp(r, in.Len())
	if m := anchor.move; !ok && m.to.known && m.to.total <= few {
		hits, ok = m.source.list(r), true
	}
	if !ok || hits.Len() > few {
		return in
	}
	r.methods |= byAnchor
	return r.merge(join.Intersection, in, anyAncestor.ancestors(r, hits))
}

var anyAncestor = &move{axis: parser.Ancestor, test: matcher{kinds: snapshot.Parents}}
