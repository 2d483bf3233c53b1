package exec

import (
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
)

// This file steps along an axis through storage, for the walker and for the joins
// of a few nodes.

// first returns the nearest node that a step reaches from origin, or None.
func (r *run) first(s *physical.Walk, origin labels.NodeID) labels.NodeID {
	if s.Self != nil && s.Self.Matches(r.tree, origin) || s.Axis == parser.Self && s.Test.Matches(r.tree, origin) {
		return origin
	}
	return r.next(s, origin, origin)
}

// next returns the node that a step reaches after n, or None. If n is the origin, it
// is the first but for that.
func (r *run) next(s *physical.Walk, origin, n labels.NodeID) labels.NodeID {
	t, test := r.tree, &s.Test
	if test.Kinds == 0 {
		return labels.None
	}
	switch s.Axis {
	case parser.Attribute:
		return r.nextAttribute(test, origin, n)
	case parser.Child:
		if t.Untouched(origin) {
			return r.nextLoadedChild(test, origin, n)
		}
	case parser.Descendant:
		if t.Untouched(origin) {
			return r.nextLoadedDescendant(test, origin, n)
		}
	case parser.FollowingSibling, parser.PrecedingSibling:
		if t.Kind(origin) == tree.Attribute {
			return labels.None
		}
	}
	for {
		r.Spend(2)
		n = r.advance(s.Axis, origin, n)
		if n == labels.None || test.Matches(t, n) {
			return n
		}
	}
}

func (r *run) nextAttribute(test *physical.Matcher, origin, n labels.NodeID) labels.NodeID {
	const few = 16
	t := r.tree
	switch {
	case len(test.Names) == 1 && n != origin:
		return labels.None // no other has that name
	case len(test.Names) == 1:
		if a, sure := t.Attribute(origin, test.Names[0], few); sure {
			r.Spend(2)
			return a
		}
	}
	if n == origin {
		n = t.FirstChild(origin)
	} else {
		n = t.NextSibling(n)
	}
	for ; n != labels.None; n = t.NextSibling(n) {
		r.Spend(1)
		if test.Matches(t, n) {
			return n
		} else if t.Kind(n) != tree.Attribute {
			break
		}
	}
	return labels.None
}

func (r *run) nextLoadedChild(test *physical.Matcher, origin, n labels.NodeID) labels.NodeID {
	t := r.tree.Loaded()
	end, _ := t.Extent(origin)
	if n != origin {
		n, _ = t.Extent(n)
	}
	for n++; n <= end; n++ {
		r.Spend(1)
		if test.Matches(t, n) {
			return n
		}
		n, _ = t.Extent(n)
	}
	return labels.None
}

func (r *run) nextLoadedDescendant(test *physical.Matcher, origin, n labels.NodeID) labels.NodeID {
	const nodesPerWork = 4 // they lie side by side
	t := r.tree.Loaded()
	end, _ := t.Extent(origin)
	for n++; n <= end; n++ {
		if test.Matches(t, n) {
			r.Spend(1)
			return n
		}
		if n%nodesPerWork == 0 {
			r.Spend(1)
		}
	}
	return labels.None
}

// advance returns the next node of any kind along an axis. Attributes may be among
// them, and the node test leaves those out.
func (r *run) advance(axis parser.Axis, origin, n labels.NodeID) labels.NodeID {
	switch t := r.tree; axis {
	case parser.Child:
		if n == origin {
			return t.FirstChild(n)
		}
		return t.NextSibling(n)
	case parser.FollowingSibling:
		return t.NextSibling(n)
	case parser.PrecedingSibling:
		return t.PrevSibling(n)
	case parser.Parent:
		if n == origin {
			return t.Parent(n)
		}
	case parser.Ancestor:
		return t.Parent(n)
	case parser.Descendant:
		return r.successor(n, origin)
	case parser.Following:
		if n == origin {
			return r.pastSubtree(n, 0)
		}
		return r.successor(n, 0)
	case parser.Preceding:
		return r.predecessor(n, origin)
	}
	return labels.None
}

// successor returns the next node in document order under top.
func (r *run) successor(n, top labels.NodeID) labels.NodeID {
	if child := r.tree.FirstChild(n); child != labels.None {
		return child
	}
	return r.pastSubtree(n, top)
}

func (r *run) pastSubtree(n, top labels.NodeID) labels.NodeID {
	for ; n != top; n = r.tree.Parent(n) {
		if next := r.tree.NextSibling(n); next != labels.None {
			return next
		}
		r.Spend(1)
	}
	return labels.None
}

// predecessor returns the node before n in document order, other than origin's ancestors.
func (r *run) predecessor(n, origin labels.NodeID) labels.NodeID {
	for t := r.tree; n != 0; r.Spend(2) {
		if previous := t.PrevSibling(n); previous != labels.None {
			for last := previous; last != labels.None; last = t.LastChild(last) {
				r.Spend(2)
				previous = last
			}
			return previous
		}
		n = t.Parent(n)
		if !r.order.IsAncestor(r.order.Of(n), r.order.Of(origin)) {
			return n
		}
	}
	return labels.None
}

// extent is about the number of nodes under n.
func (r *run) extent(n labels.NodeID) int {
	if uint(n) >= uint(r.tree.Len()) {
		return 1
	}
	last, _ := r.tree.Extent(n)
	return int(last - n)
}
