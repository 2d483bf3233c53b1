package exec

// lca needs only each group's first node and its last: the others lie between them.
func (r *run) lca(g groups) groups {
	return r.collect(len(g.lo), func(i int, out *buffer[posting]) {
		r.Spend(stepCost)
		switch g.size(i) {
		case 0:
		case 1:
			out.add(r, g.node(g.lo[i]))
		default:
			first := g.node(g.lo[i]).Label
			common := r.order.LCA(first, g.node(g.hi[i]-1).Label)
			r.Spend(r.order.Level(first) - r.order.Level(common))
			out.add(r, posting{Label: common, Node: r.order.Node(common)})
		}
	})
}
