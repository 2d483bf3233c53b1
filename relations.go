package xtwig

import "github.com/xtwig/xtwig/labels"

// The document's scheme answers these, from the nodes' labels or its side tables. To it, attributes
// are an element's leading children. A namespace node has no label: it shows its
// element's, and relates as a child that comes before the attributes.

func (n Node) label() (*labels.Labelling, labels.Label) {
	order := n.inner().Document().Snapshot().Order
	return order, order.Of(n.inner().ID())
}

func (n Node) isNamespace() bool {
	_, ok := n.inner().Binding()
	return ok
}

func (n Node) sharesDocument(m Node) bool { return n != (Node{}) && n.Document() == m.Document() }

// Label returns n's label, in its scheme's text form. A namespace node shows its
// element's. After a deletion, another node may be given the same label.
func (n Node) Label() string {
	if n == (Node{}) {
		return ""
	}
	defer n.guard().Catch(nil)
	order, label := n.label()
	return order.Format(label)
}

// Compare returns -1, 0 or +1 as n precedes, is, or follows m in document order.
// The nodes of an older document precede those of a newer.
func (n Node) Compare(m Node) int { return n.inner().Compare(m.inner()) }

// IsParentOf reports whether n is m's parent.
func (n Node) IsParentOf(m Node) bool {
	if !n.sharesDocument(m) || n.isNamespace() {
		return false
	}
	defer n.guard().Catch(nil)
	order, a := n.label()
	_, d := m.label()
	if m.isNamespace() {
		return a == d
	}
	return order.IsParent(a, d)
}

// IsAncestorOf reports whether n is m's parent, or its parent's, and so on.
func (n Node) IsAncestorOf(m Node) bool {
	if !n.sharesDocument(m) || n.isNamespace() {
		return false
	}
	defer n.guard().Catch(nil)
	order, a := n.label()
	_, d := m.label()
	return order.IsAncestor(a, d) || a == d && m.isNamespace()
}

// IsSiblingOf reports whether n and m are two nodes with one parent. Unlike
// XPath's sibling axes, it counts attributes and namespace nodes.
func (n Node) IsSiblingOf(m Node) bool {
	if m.isNamespace() {
		n, m = m, n
	}
	switch {
	case !n.sharesDocument(m) || n == m:
		return false
	case n.isNamespace():
		element, _ := n.Parent()
		return element.IsParentOf(m)
	}
	defer n.guard().Catch(nil)
	order, a := n.label()
	_, b := m.label()
	return order.IsSibling(a, b)
}

// CommonAncestor returns the lowest node that is, or is an ancestor of, both n
// and m. Nodes of different documents have none.
func (n Node) CommonAncestor(m Node) (Node, bool) {
	if !n.sharesDocument(m) {
		return Node{}, false
	}
	if n == m {
		return n, true
	}
	defer n.guard().Catch(nil)
	order, a := n.label()
	_, b := m.label()
	return n.at(order.Node(order.LCA(a, b))), true
}
