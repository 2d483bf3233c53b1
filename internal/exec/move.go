package exec

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/join"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
)

// A move is an axis and a node test, or a jump: a run of downward steps that the
// path summary has turned into one descendant join.
type move struct {
	axis      parser.Axis // without any -or-self
	orSelf    bool
	test      matcher
	from, to  shape
	source    *source
	parents   *source   // for siblings, if they and the contexts have their parents on one path
	edge      join.Edge // on the vertical axes; for siblings, from their parent
	seeks     bool      // from one node, the source is a better way than storage
	readsText bool      // the string-values of its nodes will be read
	repeats   bool      // it may be run many times in one evaluation
	finger    int
}

// A stride is a move, and the part of the plan that it stands for.
type stride struct {
	*move
	steps int             // how many
	left  []*algebra.Expr // the last step's predicates, less those that its paths have decided
}

// move binds as many of the steps as one move can take.
func (b *binder) move(steps []algebra.Step, from shape) stride {
	m := b.jump(steps, from)
	if m.move == nil {
		m = stride{b.plainMove(&steps[0], from), 1, steps[0].Predicates}
	}
	if m.source.isAssembled() {
		m.source.cell = b.newCell()
	}
	m.repeats, m.finger = b.loops > 0, b.newFinger()
	return m
}

func (b *binder) plainMove(s *algebra.Step, from shape) *move {
	m := &move{axis: s.Axis, test: b.matcher(s, from.kinds), from: from}
	m.to = b.follow(from, s, &m.test)
	m.source = b.sourceFor(m.to, &m.test, m.test.keys(s.Axis))
	switch s.Axis {
	case parser.DescendantOrSelf:
		m.axis, m.orSelf = parser.Descendant, true
	case parser.AncestorOrSelf:
		m.axis, m.orSelf = parser.Ancestor, true
	}
	switch m.axis {
	case parser.Child, parser.Attribute, parser.Descendant:
		if s.Deep {
			m.axis = parser.Descendant
		}
		m.edge = join.Edge{Levels: int(oneIf(m.axis != parser.Descendant)), Flat: from.known && from.flat}
	case parser.Parent, parser.Ancestor:
		m.edge = join.Edge{Levels: int(oneIf(m.axis == parser.Parent && !b.onlyParents(from, m))), Flat: m.source.flat}
	case parser.FollowingSibling, parser.PrecedingSibling:
		if m.edge.Levels = 1; len(from.paths) == 1 && len(m.to.paths) == 1 {
			// One path has one level, and one path of parents.
			m.edge.Levels, m.parents = 0, &source{keys: []snapshot.Key{snapshot.PathKey(b.entries[m.to.paths[0]].Parent)}}
		}
	}
	// A range at one level also has deeper nodes to pass over, which a walk never meets.
	m.seeks = b.options.JoinsOnly || m.to.known && m.edge.Levels == 0 && !m.source.byKind && !m.source.isAssembled()
	return m
}

// onlyParents reports whether each node of a move's source that is an ancestor
// of a context node is its parent.
func (b *binder) onlyParents(from shape, m *move) bool {
	if !m.source.exact || !b.canFollow() {
		return false
	}
	marks := b.places(m.to.paths)
	return !slices.ContainsFunc(from.paths, func(p index.Path) bool { return marks[b.entries[p].Parent]&under != 0 })
}

// jump binds the longest run of downward steps that one list can answer. Only the
// last may have predicates that paths do not decide, and they may count positions
// only if it is the first as well.
func (b *binder) jump(steps []algebra.Step, from shape) stride {
	if !from.known || !from.flat {
		return stride{}
	}
	var strides []stride
	for i, at := 0, from; i < len(steps) && isDownward(steps[i].Axis); i++ {
		s := &steps[i]
		m := stride{steps: i + 1}
		m.move = &move{axis: parser.Descendant, test: b.matcher(s, at.kinds), from: from, edge: join.Edge{Flat: true}, seeks: true}
		m.to, m.left = b.decideByPath(b.follow(at, s, &m.test), s.Predicates)
		if len(m.to.paths) == 0 || i > 0 && s.Positional() || at.kinds&snapshot.Attributes != 0 || overlap(from.paths, m.to.paths) {
			break
		}
		if strides, at = append(strides, m), m.to; len(m.left) > 0 {
			break
		}
	}
	for i, m := range slices.Backward(strides) {
		canSplit := i > 0 || len(m.left) < len(steps[i].Predicates)
		if m.source = b.jumpSource(from, m.to, &m.test, m.test.keys(steps[i].Axis), canSplit); m.source != nil {
			return m
		}
	}
	return stride{}
}

func isDownward(axis parser.Axis) bool {
	return axis == parser.Child || axis == parser.Attribute || axis == parser.Descendant || axis == parser.DescendantOrSelf
}

func isLateral(axis parser.Axis) bool {
	return axis == parser.FollowingSibling || axis == parser.PrecedingSibling || axis == parser.Following || axis == parser.Preceding
}

func overlap(a, b []index.Path) bool {
	return slices.ContainsFunc(a, func(p index.Path) bool { _, found := slices.BinarySearch(b, p); return found })
}

func (m *move) isReverse() bool {
	return m.axis == parser.Parent || m.axis == parser.Ancestor || m.axis == parser.Preceding || m.axis == parser.PrecedingSibling
}

func (m *move) isAmongSiblings() bool {
	return m.axis == parser.FollowingSibling || m.axis == parser.PrecedingSibling
}

// takesAll reports whether the answer for that many context nodes is the source
// itself, because they are all the nodes on their paths.
func (m *move) takesAll(contexts int) bool {
	return m.from.isAll(contexts) && m.source.exact && isDownward(m.axis)
}

func (m *move) everything(r *run) index.List {
	if r.methods |= bySummary; m.repeats {
		return m.source.list(r)
	}
	return m.source.assemble(r)
}

// over returns the nodes reached from any node of in.
func (m *move) over(r *run, in index.List) index.List {
	switch {
	case m.to.kinds == 0:
		return index.List{}
	case m.takesAll(in.Len()):
		return m.everything(r)
	case m.axis == parser.Self:
		return m.selves(r, in)
	case m.axis == parser.Namespace || hasNamespaces(in, m.from.kinds):
		return r.gather(in, func(p posting) index.List { return m.fromNode(r, p, all) })
	}
	var reached index.List
	if m.walks(r, in) {
		reached = m.walkOver(r, in)
	} else {
		reached = m.join(r, in, m.source.list(r))
	}
	if m.orSelf {
		return r.union(m.selves(r, in), reached)
	}
	return reached
}

// stepCost is what a step through storage costs, in steps of a join.
const stepCost = 8

// joinsInVain is true of a child or attribute step from a few nodes with a lot
// under them, as in ancestor::*/@x. A join would read all the deeper candidates.
func (m *move) joinsInVain(r *run, in index.List, candidates int) bool {
	return m.edge.Levels == 1 && isDownward(m.axis) &&
		in.Len()+m.reach(in.Len()) < r.under(in.First().Node, candidates)/stepCost
}

// under estimates how many of a list's nodes lie under n.
func (r *run) under(n labels.NodeID, length int) int {
	return int(int64(length) * int64(r.extent(n)) / int64(r.tree.Len()))
}

// walks reports whether stepping through storage from each node of in beats a join.
func (m *move) walks(r *run, in index.List) bool {
	// A downward join seeks in its source, but the others may read all of it.
	switch {
	case r.joinsOnly || m.axis == parser.Following || m.axis == parser.Preceding:
		return false
	case in.Len() <= r.smallSet || m.joinsInVain(r, in, m.source.size(r)):
		return true
	case m.parents != nil || isDownward(m.axis) && (m.seeks || !m.source.byKind || m.axis == parser.Descendant):
		return false
	}
	return in.Len() < m.source.size(r)/stepCost
}

func (m *move) selves(r *run, in index.List) index.List {
	if m.test.names == nil && m.from.kinds&^m.test.kinds == 0 {
		return in
	}
	r.spend(in.Len())
	out := r.buffer()
	for _, p := range snapshot.Flatten(in) {
		if m.test.matchesPosting(r.tree, p) {
			*out = append(*out, p)
		}
	}
	return index.Sorted(*out)
}

// join returns the candidates that the axis reaches from in, the selves aside.
func (m *move) join(r *run, in, candidates index.List) index.List {
	return m.semiJoin(r, m.axis, m.havingSiblings(r, in), candidates)
}

// back returns the nodes of in from which the axis reaches some of hits. It is
// the join of the opposite axis.
func (m *move) back(r *run, in, hits index.List) index.List {
	if m.axis == parser.Self || hits.Len() == 0 {
		return hits
	}
	if m.hitsHaveContexts(in.Len()) {
		return anyParent.parentsOf(r, hits)
	}
	kept := m.semiJoin(r, opposites[m.axis], hits, m.havingSiblings(r, in))
	if m.orSelf {
		return r.union(kept, r.merge(join.Intersection, in, hits))
	}
	return kept
}

// hitsHaveContexts is true of a test such as //*[@id], where the parent of each
// candidate is a context node. A join would search a long list for those parents.
func (m *move) hitsHaveContexts(contexts int) bool {
	return m.edge.Levels == 1 && !m.edge.Flat && m.takesAll(contexts)
}

var anyParent = &move{axis: parser.Parent, test: matcher{kinds: snapshot.Parents}}

// reverses reports whether back gives the right answer.
func (m *move) reverses() bool {
	return m.axis != parser.Namespace && (!m.orSelf || m.from.kinds&snapshot.Attributes == 0)
}

var opposites = [...]parser.Axis{
	parser.Child: parser.Parent, parser.Attribute: parser.Parent, parser.Parent: parser.Child,
	parser.Descendant: parser.Ancestor, parser.Ancestor: parser.Descendant,
	parser.FollowingSibling: parser.PrecedingSibling, parser.PrecedingSibling: parser.FollowingSibling,
	parser.Following: parser.Preceding, parser.Preceding: parser.Following,
}

func (m *move) semiJoin(r *run, axis parser.Axis, in, candidates index.List) index.List {
	read := candidates.Len()
	if nodes, ok := in.Contiguous(); ok && len(nodes) > 0 && isDownward(axis) {
		// The join seeks to the contexts, and reads only what lies among them.
		first, last := nodes[0].Node, nodes[len(nodes)-1].Node
		read = min(read, int(max(last-first, first-last))+r.extent(first)+r.extent(last))
	}
	r.spend(in.Len() + read)
	contexts, others, out := r.cursor(in), r.cursor(candidates), r.buffer()
	switch axis {
	case parser.Child, parser.Attribute, parser.Descendant:
		r.methods |= byDescendantJoin
		*out = join.Descendants(*out, contexts, others, m.edge)
	case parser.Parent, parser.Ancestor:
		r.methods |= byAncestorJoin
		*out = join.Ancestors(*out, others, contexts, m.edge)
	case parser.FollowingSibling:
		if r.methods |= bySiblingMerge; m.parents != nil {
			*out = join.FollowingSiblingsUnder(*out, r.cursor(m.parents.list(r)), contexts, others)
		} else {
			*out = join.FollowingSiblings(*out, contexts, others)
		}
	case parser.PrecedingSibling:
		if r.methods |= bySiblingMerge; m.parents != nil {
			*out = join.PrecedingSiblingsUnder(*out, r.cursor(m.parents.list(r)), contexts, others)
		} else {
			*out = join.PrecedingSiblings(*out, contexts, others)
		}
	case parser.Following:
		r.methods |= byRange
		*out = join.Following(*out, contexts, others)
	case parser.Preceding:
		r.methods |= byRange
		*out = join.Preceding(*out, contexts, others)
	}
	return index.Sorted(*out)
}

// havingSiblings drops the attributes from a sibling axis's contexts. Schemes
// label them as children, but in XPath they have no siblings.
func (m *move) havingSiblings(r *run, in index.List) index.List {
	if !m.isAmongSiblings() || m.from.kinds&snapshot.Attributes == 0 {
		return in
	}
	out := r.buffer()
	for _, p := range snapshot.Flatten(in) {
		if r.tree.Kind(p.Node) != tree.Attribute {
			*out = append(*out, p)
		}
	}
	return index.Sorted(*out)
}
