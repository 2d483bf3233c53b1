package exec

import (
	"slices"
	"sort"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
)

// A route is a path that selects, from one node, an unbroken range of one list:
// bid/price, @id, or preceding-sibling::bid[1]/price. Following it takes only a
// few comparisons of labels, and the range also says where its values are.
type route struct {
	hops     []hop
	fromRoot bool
	fanOut   int // about how many nodes it selects from one
}

// A hop is a step of a route.
type hop struct {
	axis      parser.Axis
	key       snapshot.Key
	parents   snapshot.Key // for siblings
	positions *positions
	finger    int
	// takesMany says that each node of its list is under one of the hop before, and
	// that those do not nest. A range of them then leads to a range of these.
	takesMany bool
}

// A leg is a hop with its lists laid flat.
type leg struct {
	hop
	nodes, parents []posting
}

// A bookmark is where a hop was last in its lists. The next node is usually near.
type bookmark struct {
	node, parent int
	first, end   int   // the range of that parent's children
	scan         *scan // in a route's first hop, what the run is reading
}

// routeOf returns the route of an expression that has been bound as set, or nil.
func (b *binder) routeOf(e *algebra.Expr, set *nodeSet) *route {
	if b.options.JoinsOnly || b.trace != nil || len(set.shape.paths) == 0 {
		return nil
	}
	if e.Op == algebra.OpContext {
		key, ok := b.listHolding(set.shape)
		if !ok {
			return nil
		}
		return &route{hops: []hop{{axis: parser.Self, key: key, finger: b.newFinger()}}, fanOut: 1}
	}
	if e.Op != algebra.OpPath {
		return nil
	}
	t := &route{fromRoot: e.Args[0].Op == algebra.OpRoot && !b.options.RootAtContext}
	if !t.fromRoot && e.Args[0].Op != algebra.OpContext || slices.ContainsFunc(set.steps, func(s *step) bool { return !s.isHop() }) {
		return nil
	}
	for i, s := range set.steps {
		h := hop{axis: s.move.axis, key: s.move.source.keys[0], positions: s.positions, finger: b.newFinger()}
		if s.move.parents != nil {
			h.parents = s.move.parents.keys[0]
		}
		h.takesMany = i > 0 && h.axis == parser.Descendant && s.positions == nil && s.move.source.exact && s.move.from.flat
		t.hops = append(t.hops, h)
	}
	from := set.steps[0].move.from
	t.fanOut = max(int(set.shape.rows/max(from.rows, 1)), 1)
	return t
}

// listHolding returns a list by path or by name that has every node of a shape.
func (b *binder) listHolding(s shape) (snapshot.Key, bool) {
	switch {
	case len(s.paths) == 1:
		return snapshot.PathKey(s.paths[0]), true
	case len(s.paths) == 0:
		return snapshot.Key{}, false
	}
	name := b.entries[s.paths[0]].Name
	return snapshot.NameKey(name), !slices.ContainsFunc(s.paths, func(p index.Path) bool { return b.entries[p].Name != name })
}

// isHop reports whether what a step selects from one node is a range of its source.
func (s *step) isHop() bool {
	m := s.move
	if s.leading != nil || s.trailing != nil || s.positions != nil && !s.positions.keepsARange() ||
		len(m.to.paths) == 0 || m.orSelf || m.source.isAssembled() {
		return false
	}
	switch m.axis {
	case parser.Descendant:
		return m.seeks
	case parser.Attribute:
		return len(m.test.names) == 1
	case parser.Parent, parser.Ancestor:
		return m.source.exact && m.source.flat
	}
	return m.parents != nil && m.from.kinds&snapshot.Attributes == 0
}

// legs lays the route's lists flat, which after an edit may copy them.
func (t *route) legs(r *run) []leg {
	legs := make([]leg, len(t.hops))
	for i, h := range t.hops {
		legs[i] = leg{hop: h, nodes: snapshot.Flatten(r.list(h.key))}
		if isLateral(h.axis) {
			legs[i].parents = snapshot.Flatten(r.list(h.parents))
		}
	}
	return legs
}

// travel returns the range of the last leg's list that the legs select from a
// node. It reports false if they select something that may not be a range.
func (r *run) travel(legs []leg, from labels.Label) (start, end int, ok bool) {
	var reached []posting
	for i := range legs {
		l := &legs[i]
		if len(reached) > 1 && !l.takesMany {
			return 0, 0, false
		}
		switch start, end = l.reach(r, from); {
		case l.axis == parser.Self: // a lookup may try it on nodes that are off its paths
			return start, end, start >= 0 && l.nodes[start].Label == from
		case len(reached) > 1:
			last := reached[len(reached)-1].Label
			end = firstPast(r.order, l.nodes, firstAfter(r.order, l.nodes, end, last), last)
		case l.positions != nil:
			start, end = l.positions.narrow(r, start, end, l.axis == parser.PrecedingSibling)
		}
		if start == end {
			return 0, 0, true
		}
		reached, from = l.nodes[start:end], l.nodes[start].Label
	}
	return start, end, true
}

// reach returns the range of the leg's list that its axis covers from a node.
func (l *leg) reach(r *run, from labels.Label) (start, end int) {
	order, nodes, mark := r.order, l.nodes, &r.fingers[l.finger].bookmark
	next := firstAfter(order, nodes, mark.node, from)
	mark.node = next
	switch l.axis {
	case parser.Self:
		return next - 1, next
	case parser.Descendant:
		return next, firstPast(order, nodes, next, from)
	case parser.Attribute: // attributes come before all else under an element
		if next < len(nodes) && order.IsParent(from, nodes[next].Label) {
			return next, next + 1
		}
		return next, next
	case parser.Parent, parser.Ancestor:
		if next > 0 && order.IsAncestor(nodes[next-1].Label, from) && (l.axis == parser.Ancestor || order.IsParent(nodes[next-1].Label, from)) {
			return next - 1, next
		}
		return next, next
	}
	if mark.parent == 0 || !order.IsAncestor(l.parents[mark.parent-1].Label, from) {
		mark.parent = firstAfter(order, l.parents, mark.parent, from)
		parent := l.parents[mark.parent-1].Label
		mark.first, mark.end = firstAfter(order, nodes, next, parent), firstPast(order, nodes, next, parent)
	}
	switch {
	case l.axis == parser.FollowingSibling:
		return next, mark.end
	case next > 0 && nodes[next-1].Label == from:
		return mark.first, next - 1
	}
	return mark.first, next
}

// stepsBeforeGallop are taken one by one, which is quicker for a short way.
const stepsBeforeGallop = 16

// firstAfter returns the first place in nodes that is after a label, which may lie
// either way from the place where it starts to look.
func firstAfter(order *labels.Labelling, nodes []posting, place int, label labels.Label) int {
	if place > 0 && order.Before(label, nodes[place-1].Label) {
		return place - gallop(place, func(i int) bool { return !order.Before(label, nodes[place-1-i].Label) })
	}
	for near := min(place+stepsBeforeGallop, len(nodes)); place < near; place++ {
		if order.Before(label, nodes[place].Label) {
			return place
		}
	}
	rest := nodes[place:]
	return place + gallop(len(rest), func(i int) bool { return order.Before(label, rest[i].Label) })
}

// firstPast goes on from a place after a label to the first that is not under it.
func firstPast(order *labels.Labelling, nodes []posting, place int, label labels.Label) int {
	for near := min(place+stepsBeforeGallop, len(nodes)); place < near; place++ {
		if !order.IsAncestor(label, nodes[place].Label) {
			return place
		}
	}
	rest := nodes[place:]
	return place + gallop(len(rest), func(i int) bool { return !order.IsAncestor(label, rest[i].Label) })
}

// gallop is sort.Search in a time that depends on the answer, and not on n.
func gallop(n int, found func(int) bool) int {
	low, high := 0, 0
	for high < n && !found(high) {
		low, high = high+1, 2*high+1
	}
	return low + sort.Search(min(high, n)-low, func(i int) bool { return found(low + i) })
}
