package exec

import (
	"math"
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/join"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
)

// A want says how much of a node-set its reader needs. An operator may give
// more: any unbroken run of the set that starts at the wanted end.
type want struct {
	limit int // 0 for all
	end   end
}

type end uint8

const (
	firstEnd end = iota
	lastEnd
	nearEnd // whichever the axis reaches first
)

var (
	all      = want{}
	theFirst = want{1, firstEnd}
	anyOne   = want{1, nearEnd}
)

// along says which end is near on an axis.
func (w want) along(reverse bool) want {
	if w.end == nearEnd {
		w.end = end(oneIf(reverse))
	}
	return w
}

func (w want) most() int {
	if w.limit == 0 {
		return math.MaxInt
	}
	return w.limit
}

// fromNode returns the nodes reached from one node. The want's end is not nearEnd.
func (m *move) fromNode(r *run, at posting, w want) index.List {
	switch {
	case m.to.kinds == 0:
		return index.List{}
	case m.takesAll(1):
		return m.everything(r)
	case m.axis == parser.Self || m.orSelf:
		return m.withSelf(r, at, w)
	}
	return m.others(r, at, w)
}

func (m *move) withSelf(r *run, at posting, w want) index.List {
	var others index.List
	if m.axis != parser.Self {
		others = m.others(r, at, w)
	}
	selfEnd := end(oneIf(m.axis == parser.Ancestor))
	if !m.test.matchesPosting(r.tree, at) || w.end != selfEnd && others.Len() >= w.most() {
		return others
	}
	out := r.buffer()
	if selfEnd == firstEnd {
		*out = others.AppendTo(append(*out, at))
	} else {
		*out = append(others.AppendTo(*out), at)
	}
	return index.Sorted(*out)
}

// others returns the nodes reached from one node, but for the node itself.
func (m *move) others(r *run, at posting, w want) index.List {
	switch {
	case m.axis == parser.Parent || m.axis == parser.Ancestor:
		return m.climb(r, at, w)
	case m.axis == parser.Namespace:
		return m.namespaces(r, at)
	case isNamespace(at):
		return m.fromNamespace(r, at)
	case !m.seeks:
		if reached, ok := m.walk(r, at.Node, w); ok {
			return reached
		}
	}
	f := &r.fingers[m.finger]
	if f.cursor.Labelling() == nil {
		m.point(r, f, m.source.list(r))
	}
	var reached index.List
	if m.axis == parser.Descendant {
		reached = m.seekUnder(r, f, at, w)
	} else {
		reached = m.seek(r, f, at, w)
	}
	if m.readsText && reached.Len() > 0 && reached.First().Node > f.readTo {
		f.readTo = r.readAhead(f.cursor.Block())
	}
	return reached
}

// A finger is a move's place in its candidates. It stays there for the next
// context node, which is usually near.
type finger struct {
	candidates      index.List
	cursor, parents index.Cursor
	readTo          labels.NodeID
	passed          labels.Label // going down, the cursor has passed no candidate after this
	bookmark        bookmark     // in place of all those, for a hop
}

func (b *binder) newFinger() int {
	b.fingers++
	return b.fingers - 1
}

func (m *move) point(r *run, f *finger, candidates index.List) {
	if f.candidates, f.cursor, f.passed = candidates, r.cursor(candidates), r.order.Of(0); m.parents != nil {
		f.parents = r.cursor(m.parents.list(r))
	}
}

// readAheadSize is about how many loads a processor can wait for at once.
const readAheadSize = 32

// readAhead starts the text of the first few nodes on its way to the cache, and
// returns the last of them. Read one by one, each would wait for memory in turn,
// and that is most of the cost of a comparison.
func (r *run) readAhead(nodes []posting) labels.NodeID {
	var ids [readAheadSize]labels.NodeID
	count := min(len(nodes), len(ids))
	for i := range count {
		ids[i] = nodes[i].Node
	}
	r.touched += r.tree.Touch(ids[:count])
	return ids[max(count-1, 0)]
}

// readAheadAt is for a loop over nodes that is about to read the text of the ith.
func (r *run) readAheadAt(nodes []posting, i int) {
	if i%readAheadSize == 0 && len(nodes) >= readAheadSize/2 {
		r.readAhead(nodes[i:])
	}
}

// side says which way a lateral axis leads.
func (m *move) side() join.Side {
	if m.isReverse() {
		return join.Before
	}
	return join.After
}

// rangeOf returns the part of any list that the axis covers from one node.
func (m *move) rangeOf(r *run, f *finger, at posting) (span join.Range, ok bool) {
	if isDownward(m.axis) {
		return join.Range{Under: at.Label, Levels: m.edge.Levels}, true
	}
	span = join.Range{Levels: m.edge.Levels, Side: m.side(), Of: at.Label}
	switch {
	case m.axis == parser.Following || m.axis == parser.Preceding:
		span.Under = r.order.Of(0)
	case at.Node == 0 || m.isAttribute(r, at.Node):
		return span, false
	case m.parents == nil:
		span.Under = r.order.Of(r.tree.Parent(at.Node))
	default:
		if !r.order.Before(f.parents.Label(), at.Label) {
			f.parents.Rewind(at.Label)
			f.parents.Move(-1)
		}
		f.parents.SeekAround(at.Label)
		span.Under = f.parents.Label()
	}
	return span, true
}

// seek returns the finger's candidates that the axis reaches from one node.
func (m *move) seek(r *run, f *finger, at posting, w want) index.List {
	r.methods |= byRange
	span, ok := m.rangeOf(r, f, at)
	if !ok {
		return index.List{}
	}
	return f.read(r, &span, m.source.flat, w)
}

// seekUnder is seek for descendants. Most often a node has few, just ahead of
// the finger, and one loop finds them.
func (m *move) seekUnder(r *run, f *finger, at posting, w want) index.List {
	const near = 24
	order, ahead, passed := r.order, f.cursor.Block(), f.passed
	ahead, f.passed = ahead[:min(len(ahead), near)], at.Label
	if len(ahead) > 0 && !order.Before(at.Label, passed) && order.Before(at.Label, ahead[len(ahead)-1].Label) {
		start := 0
		for !order.Before(at.Label, ahead[start].Label) {
			start++
		}
		for end := start; end < len(ahead); end++ {
			if !order.IsAncestor(at.Label, ahead[end].Label) {
				r.methods |= byRange
				f.cursor.Move(start)
				return index.Sorted(ahead[start:end])
			}
		}
	}
	reached := m.seek(r, f, at, w)
	if w.end == lastEnd {
		f.cursor.Rewind(at.Label)
	}
	return reached
}

// read returns the candidates in a range. Flat says that none lies under another.
func (f *finger) read(r *run, span *join.Range, flat bool, w want) index.List {
	candidates, c := f.candidates, &f.cursor
	if span.Levels == 0 && (span.Side != join.Before || flat) {
		return span.Slice(candidates, c, w.limit, w.end == lastEnd)
	}
	out := r.buffer()
	if w.end == lastEnd {
		*out = span.Last(*out, c, w.most())
		slices.Reverse(*out)
	} else {
		*out = span.First(*out, c, w.most())
	}
	if r.spend(len(*out) + 16); len(*out) < w.most() { // it read the whole range
		r.spend(min(r.extent(r.order.Node(span.Under)), candidates.Len()))
	}
	return index.Sorted(*out)
}

func (m *move) isAttribute(r *run, n labels.NodeID) bool {
	return m.from.kinds&snapshot.Attributes != 0 && r.tree.Kind(n) == tree.Attribute
}

func (m *move) namespaces(r *run, at posting) index.List {
	if isNamespace(at) || r.tree.Kind(at.Node) != tree.Element {
		return index.List{}
	}
	// Go through the shorter of the two, and search the other.
	out, few, many := r.buffer(), r.tree.Namespaces(at.Node), m.test.bindings
	if many != nil && len(many) < len(few) {
		few, many = many, few
	}
	r.spend(len(few))
	for _, id := range few {
		if _, found := slices.BinarySearch(many, id); found || many == nil {
			*out = append(*out, posting{Label: at.Label, Node: ^id})
		}
	}
	return index.Sorted(*out)
}

// fromNamespace takes the axes that lead from a namespace node but not upward.
// The node stands between its element and that element's content.
func (m *move) fromNamespace(r *run, at posting) index.List {
	if m.axis != parser.Following && m.axis != parser.Preceding {
		return index.List{}
	}
	element, candidates := r.single(r.posting(r.order.Node(at.Label))), m.source.list(r)
	reached := m.join(r, element, candidates)
	if m.axis == parser.Following {
		return r.union(m.semiJoin(r, parser.Descendant, element, candidates), reached)
	}
	return reached
}
