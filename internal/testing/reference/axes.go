package reference

import (
	"slices"

	"github.com/xtwig/xtwig/parser"
)

// axis gives the nodes on an axis from n, the nearest first.
func (d *Document) axis(axis parser.Axis, n *node) nodeSet {
	switch axis {
	case parser.Self:
		return nodeSet{n}
	case parser.Child:
		return n.children
	case parser.Attribute:
		return n.attributes
	case parser.Namespace:
		return n.namespaces
	case parser.Parent:
		return ancestors(n).first()
	case parser.Ancestor:
		return ancestors(n)
	case parser.AncestorOrSelf:
		return append(nodeSet{n}, ancestors(n)...)
	case parser.Descendant:
		return descendants(n)
	case parser.DescendantOrSelf:
		return append(nodeSet{n}, descendants(n)...)
	case parser.FollowingSibling:
		return siblings(n).where(func(m *node) bool { return m.order > n.order })
	case parser.PrecedingSibling:
		return siblings(n).where(func(m *node) bool { return m.order < n.order }).reversed()
	case parser.Following:
		return nodeSet(d.nodes[n.order+1:]).where(func(m *node) bool { return isChild(m) && !isAncestor(n, m) })
	default:
		return nodeSet(d.nodes[:n.order]).where(func(m *node) bool { return isChild(m) && !isAncestor(m, n) }).reversed()
	}
}

// isChild is false for attributes and namespace nodes, although they have a parent.
func isChild(n *node) bool {
	return n.kind != rootNode && n.kind != attributeNode && n.kind != namespaceNode
}

func isAncestor(a, n *node) bool {
	return n.parent != nil && (n.parent == a || isAncestor(a, n.parent))
}

func ancestors(n *node) (found nodeSet) {
	for a := n.parent; a != nil; a = a.parent {
		found = append(found, a)
	}
	return found
}

func descendants(n *node) (found nodeSet) {
	for _, child := range n.children {
		found = append(append(found, child), descendants(child)...)
	}
	return found
}

// siblings includes n itself.
func siblings(n *node) nodeSet {
	if !isChild(n) {
		return nil
	}
	return n.parent.children
}

// A nodeSet is in document order without duplicates whenever it is a value.
// Its methods never change it.
type nodeSet []*node

func (s nodeSet) first() nodeSet { return s[:min(1, len(s))] }

func (s nodeSet) where(keep func(*node) bool) (kept nodeSet) {
	for _, n := range s {
		if keep(n) {
			kept = append(kept, n)
		}
	}
	return kept
}

func (s nodeSet) reversed() nodeSet {
	s = slices.Clone(s)
	slices.Reverse(s)
	return s
}

func (s nodeSet) ordered() nodeSet {
	return slices.Compact(slices.SortedFunc(slices.Values(s), func(a, b *node) int { return a.order - b.order }))
}

func (s nodeSet) texts() []string     { return each(s, (*node).text) }
func (s nodeSet) addresses() []string { return each(s, func(n *node) string { return n.address }) }

func each[From, To any](list []From, convert func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}
