package exec

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
)

// For one context node or a few, stepping through storage beats any index.

// walk returns the nodes reached from n. It reports false if it meets so many
// that do not match that an index will do better.
func (m *move) walk(r *run, n labels.NodeID, w want) (index.List, bool) {
	r.methods |= byWalk
	t, backward := r.tree, w.end == lastEnd
	stop := labels.None // where a walk among siblings ends, if before the last of them
	var first labels.NodeID
	switch m.axis {
	case parser.Attribute:
		return m.attributes(r, n, w)
	case parser.Descendant:
		return m.descendants(r, n)
	case parser.Child:
		t = r.treeUnder(n)
		if first = t.FirstContent(n); backward && first != labels.None {
			first = t.LastChild(n)
		}
	case parser.FollowingSibling, parser.PrecedingSibling:
		switch {
		case n == 0 || m.isAttribute(r, n):
			return index.List{}, true
		case backward == m.isReverse():
			first = neighbour(t, n, backward)
		case backward:
			first, stop = t.LastChild(t.Parent(n)), n
		default:
			first, stop = t.FirstContent(t.Parent(n)), n
		}
	default:
		return index.List{}, false
	}
	out, patience, limit, weighed := r.buffer(), r.patience, w.most(), false
	for c := first; c != stop && c != labels.None; c = neighbour(t, c, backward) {
		if m.test.matches(t, c) {
			if *out = append(*out, r.posting(c)); len(*out) == limit {
				break
			}
			patience += 8
			r.spend(1)
		} else if patience--; patience < 0 {
			if weighed || m.edge.Levels == 0 {
				return index.List{}, false
			}
			// A seek would pass over the deeper candidates, so walk about as far.
			patience, weighed = r.under(t.Parent(c), m.source.size(r))/stepCost, true
			r.spend(patience)
		}
	}
	if backward {
		slices.Reverse(*out)
	}
	return index.Sorted(*out), true
}

// treeUnder returns the tree in which to read n's subtree: the loaded one if it
// will do, since that has no edits to look up.
func (r *run) treeUnder(n labels.NodeID) *tree.Tree {
	if r.tree.Untouched(n) {
		return r.tree.Loaded()
	}
	return r.tree
}

func neighbour(t *tree.Tree, n labels.NodeID, backward bool) labels.NodeID {
	if !backward {
		return t.NextSibling(n)
	}
	if n = t.PrevSibling(n); n != labels.None && t.Kind(n) == tree.Attribute {
		return labels.None
	}
	return n
}

func (m *move) attributes(r *run, n labels.NodeID, w want) (index.List, bool) {
	t, out, patience := r.treeUnder(n), r.buffer(), r.patience
	for a := t.FirstChild(n); a != labels.None; a = t.NextSibling(a) {
		switch {
		case m.test.matches(t, a):
			if *out = append(*out, r.posting(a)); len(m.test.names) == 1 || w == (want{len(*out), firstEnd}) {
				return index.Sorted(*out), true
			}
			r.spend(1)
		case t.Kind(a) != tree.Attribute:
			return index.Sorted(*out), true
		case patience == 0:
			return index.List{}, false
		default:
			patience--
		}
	}
	return index.Sorted(*out), true
}

// descendants reads a small subtree, if it is still one run of ids.
func (m *move) descendants(r *run, n labels.NodeID) (index.List, bool) {
	t := r.tree
	if t.FirstChild(n) == labels.None {
		return index.List{}, true
	}
	if !t.Untouched(n) {
		return index.List{}, false
	}
	t = t.Loaded()
	last, _ := t.Extent(n)
	if int(last-n) > r.patience {
		return index.List{}, false
	}
	// The test of descendant-or-self::node() lets an attribute by, as the self.
	skipsAttributes := m.orSelf && m.test.kinds&snapshot.Attributes != 0
	out := r.buffer()
	for d := n + 1; d <= last; d++ {
		if m.test.matches(t, d) && (!skipsAttributes || t.Kind(d) != tree.Attribute) {
			*out = append(*out, r.posting(d))
		}
	}
	r.spend(int(last - n))
	return index.Sorted(*out), true
}

func (r *run) parent(p posting) labels.NodeID {
	if isNamespace(p) {
		return r.order.Node(p.Label)
	}
	return r.tree.Parent(p.Node)
}

// climb returns the parent or the ancestors of one node.
func (m *move) climb(r *run, at posting, w want) index.List {
	r.methods |= byWalk
	out := r.buffer()
	for n := r.parent(at); n != labels.None; n = r.tree.Parent(n) {
		if m.test.matches(r.tree, n) {
			*out = append(*out, r.posting(n))
		}
		if r.spend(1); m.axis == parser.Parent || w.end == lastEnd && len(*out) == w.most() {
			break
		}
	}
	slices.Reverse(*out)
	return index.Sorted(*out)
}

// walkOver is join by way of storage. It looks at no node twice.
func (m *move) walkOver(r *run, in index.List) index.List {
	switch m.axis {
	case parser.Parent:
		return m.parentsOf(r, in)
	case parser.Ancestor:
		return m.ancestors(r, in)
	case parser.FollowingSibling, parser.PrecedingSibling:
		in = m.widest(r, in)
	}
	return r.gather(in, func(p posting) index.List { return m.others(r, p, all) })
}

func (m *move) parentsOf(r *run, in index.List) index.List {
	r.methods |= byWalk
	r.spend(in.Len())
	out, previous := r.buffer(), labels.None
	for _, p := range snapshot.Flatten(in) {
		if n := r.tree.Parent(p.Node); n != previous && n != labels.None {
			if previous = n; m.test.matches(r.tree, n) {
				*out = append(*out, r.posting(n))
			}
		}
	}
	return r.ordered(out)
}

// ancestors climbs from each node only until it meets the climb before. What is
// new lies after all that was found earlier, so nothing needs sorting.
func (m *move) ancestors(r *run, in index.List) index.List {
	r.methods |= byWalk
	out, previous := r.buffer(), r.order.Of(0)
	for _, p := range snapshot.Flatten(in) {
		start := len(*out)
		for n := r.tree.Parent(p.Node); n != labels.None; n = r.tree.Parent(n) {
			a := r.posting(n)
			if r.order.IsAncestor(a.Label, previous) {
				break
			}
			if r.spend(1); m.test.matches(r.tree, n) {
				*out = append(*out, a)
			}
		}
		slices.Reverse((*out)[start:])
		previous = p.Label
	}
	return index.Sorted(*out)
}

// widest keeps, of a lateral move's contexts in one scope, the one whose answer
// holds the others'.
func (m *move) widest(r *run, in index.List) index.List {
	r.spend(in.Len())
	out, places := r.buffer(), map[labels.NodeID]int{}
	for _, p := range snapshot.Flatten(in) {
		scope := m.scope(r, p)
		if i, seen := places[scope]; !seen {
			places[scope], *out = len(*out), append(*out, p)
		} else if m.isReverse() || r.order.IsAncestor((*out)[i].Label, p.Label) {
			(*out)[i] = p
		}
	}
	return r.ordered(out)
}
