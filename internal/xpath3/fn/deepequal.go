package fn

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/collation"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func deepEqual(c *context, args []sequence) sequence {
	d := deepComparison{c, collationAt(c, args, 2)}
	for _, s := range args[:2] {
		refuseFunction(s.First())
		c.Spend(len(s.Items()))
		for _, each := range s.Items() {
			refuseFunction(each)
		}
	}
	return ofBool(d.sequences(args[0], args[1]))
}

func refuseFunction(i item) {
	if i.Type() == types.FunctionType {
		types.Raise("FOTY0015", "deep-equal cannot compare %s with anything", i.Describe())
	}
}

// A deepComparison has a method for each kind of thing, which reports whether two are deep-equal.
type deepComparison struct {
	c     *context
	order *collation.Collation
}

func (d deepComparison) sequences(a, b sequence) bool {
	d.c.Spend(2)
	n := a.Len()
	switch {
	case n != b.Len():
		return false
	case a.IsRange() && b.IsRange():
		n = 1
	case a.Integers() != nil && b.Integers() != nil:
		d.c.Spend(n)
		return slices.Equal(a.Integers(), b.Integers())
	}
	for place := range n {
		if !d.items(a.At(place), b.At(place)) {
			return false
		}
	}
	return true
}

func (d deepComparison) items(a, b item) (equal bool) {
	d.c.Spend(4)
	if a.Type().IsAtomic() && b.Type().IsAtomic() {
		return types.AreEqual(d.c, a, b, d.order)
	}
	refuseFunction(a)
	refuseFunction(b)
	if a.Type() != b.Type() {
		return false
	}
	d.c.Descend(1)
	switch a.Type() {
	case types.MapType:
		equal = d.maps(a.Map(), b.Map())
	case types.ArrayType:
		equal = slices.EqualFunc(a.Array().Members(), b.Array().Members(), d.sequences)
	default:
		equal = d.nodes(a.Node(), b.Node())
	}
	d.c.Ascend(1)
	return equal
}

func (d deepComparison) maps(a, b *types.Map) bool {
	if a.Len() != b.Len() {
		return false
	}
	for key, value := range a.All {
		if other, has := b.Get(key); !has || !d.sequences(value, other) {
			return false
		}
	}
	return true
}

func (d deepComparison) nodes(a, b xdm.Node) bool {
	d.c.Spend(8)
	switch kind := types.NodeKind(a); {
	case a == b:
		return true
	case kind != types.NodeKind(b), compareNodeNames(a, b) != 0:
		return false
	case kind == tree.Root, kind == tree.Element:
		return d.attributes(a, b) && d.children(a, b)
	case kind == tree.Namespace:
		return a.Text() == b.Text()
	}
	return types.AreEqual(d.c, types.String(d.c.NodeText(a)), types.String(d.c.NodeText(b)), d.order)
}

func compareNodeNames(a, b xdm.Node) int {
	m, n := types.NodeName(a), types.NodeName(b)
	return cmp.Or(strings.Compare(m.Local, n.Local), strings.Compare(m.URI, n.URI))
}

func (d deepComparison) attributes(a, b xdm.Node) bool {
	var these, those [8]xdm.Node
	return slices.EqualFunc(d.sortedAttributes(these[:0], a), d.sortedAttributes(those[:0], b), d.nodes)
}

func (d deepComparison) sortedAttributes(room []xdm.Node, n xdm.Node) []xdm.Node {
	for attribute := range types.Attributes(n) {
		d.c.Spend(16)
		room = append(room, attribute)
	}
	slices.SortFunc(room, compareNodeNames)
	return room
}

func (d deepComparison) children(a, b xdm.Node) bool {
	var first xdm.Node
	for first = range types.Children(b) {
		break
	}
	other := d.skipAsides(first)
	for child := range types.Children(a) {
		if d.c.Spend(1); isAside(child) {
			continue
		}
		if other == (xdm.Node{}) || !d.items(types.Node(child), types.Node(other)) {
			return false
		}
		other = d.skipAsides(siblingAfter(other))
	}
	return other == xdm.Node{}
}

// isAside reports whether a child is one that deep-equal passes by.
func isAside(child xdm.Node) bool {
	kind := types.NodeKind(child)
	return kind == tree.Comment || kind == tree.ProcInst
}

// skipAsides returns the first sibling from n on that counts, or the zero Node.
func (d deepComparison) skipAsides(n xdm.Node) xdm.Node {
	for n != (xdm.Node{}) && isAside(n) {
		d.c.Spend(1)
		n = siblingAfter(n)
	}
	return n
}

func siblingAfter(n xdm.Node) xdm.Node {
	if next := n.Document().Tree().NextSibling(n.ID()); next != tree.None {
		return n.Document().Node(next)
	}
	return xdm.Node{}
}
