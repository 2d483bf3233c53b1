package fn

import (
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// distinctNodes keeps the first node in document order with each string value.
func distinctNodes(c *context, args []sequence) sequence {
	nodes := types.DocumentOrder(c, args[0])
	if !nodes.IsMany() {
		return nodes
	}
	kept := types.Pick(c, nodes, firstOccurrences(c, types.Atomize(c, nodes)))
	if list := kept.Nodes(); list.Document != nil {
		list.Sorted = true
		return types.Nodes(list)
	}
	return kept
}

// lca needs only the first node and the last: the others lie between them.
func lca(c *context, args []sequence) sequence {
	nodes := args[0]
	if !nodes.IsMany() {
		return nodes
	}
	first, last := nodes.First().Node(), nodes.At(nodes.Len()-1).Node()
	if !nodes.Nodes().Sorted {
		for each := range c.Each(nodes) {
			n := each.Node()
			if n.Compare(first) < 0 {
				first = n
			}
			if n.Compare(last) > 0 {
				last = n
			}
		}
	}
	document := first.Document()
	switch {
	case first == last:
		return types.Node(first).Sequence()
	case document != last.Document():
		return sequence{}
	}
	order, label := document.Snapshot().Order, first.Posting().Label
	common := order.LCA(label, last.Posting().Label)
	c.Spend(order.Level(label) - order.Level(common))
	return types.Node(document.Node(order.Node(common))).Sequence()
}
