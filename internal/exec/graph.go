package exec

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/xdm"
)

// A graph is a Closure's step from every node that it could reach. Small waves may each
// read a long axis, so it is built once they have cost more than it should.
type graph struct {
	spent, due int64     // work on waves, and that at which to try building
	from       []posting // nil until it is built
	edges      groups
}

// graphCost is about the work of a step from one of many nodes.
const graphCost = 64

func (r *run) stepFromWave(op *operator, wave []posting) []posting {
	step, g := op.Args[1], r.graphs[op]
	if g == nil {
		if r.graphs == nil {
			r.graphs = map[*operator]*graph{}
		}
		g = &graph{due: graphCost * int64(r.tree.Len()*oneIf(!r.tuning.Eager))}
		r.graphs[op] = g
	}
	if rows, ok := r.findRows(g.from, wave); ok {
		return r.nodesOf(r.scatterGroups(g.edges, rows))
	}
	before := r.Work()
	reached := r.flatten(r.nodes(step, batch{size: len(wave), nodes: wave}, 0))
	g.spent += r.Work() - before
	// A step that could fail must not be taken from nodes that are never reached.
	if g.from == nil && g.spent > g.due && !step.Expr.Fallible {
		g.due = 4 * g.spent
		m := r.mark()
		if r.attempt(r.ceilingFor(shareOfMany), func() { r.buildGraph(g, step) }) != nil {
			r.Checkpoint() // if it was memory that ran out, waves need less
		}
		r.release(m)
	}
	return reached
}

// findRows returns the places of some nodes in a list, if it has them all.
func (r *run) findRows(list, nodes []posting) ([]int32, bool) {
	rows := r.ints.take(r, len(nodes))
	for i, p := range nodes {
		r.Spend(16)
		row, found := slices.BinarySearchFunc(list, p, func(a, b posting) int { return xdm.ComparePostings(r.order, a, b) })
		if !found {
			return nil, false
		}
		rows[i] = int32(row)
	}
	return rows, true
}

// buildGraph takes the step from more and more nodes, and gives up once that costs more
// than the waves have: from all the nodes, such a step could be quadratic.
func (r *run) buildGraph(g *graph, step *operator) {
	from := r.flatten(r.allOf(&step.Shape))
	for n := min(len(from), r.tuning.Batch); n > 0; n = min(len(from), 4*n) {
		m, before := r.mark(), r.Work()
		edges := r.groups(step, batch{size: n, nodes: from[:n]})
		if n == len(from) {
			r.Hold(bytesOf[posting](n+len(edges.nodes)) + bytesOf[int32](2*n+len(edges.rows)))
			edges.nodes, edges.rows = slices.Clone(edges.nodes), slices.Clone(edges.rows)
			edges.lo, edges.hi = slices.Clone(edges.lo), slices.Clone(edges.hi)
			g.from, g.edges = slices.Clone(from), edges
			return
		}
		r.release(m)
		if r.Work()-before > g.spent {
			return
		}
	}
}

// allOf returns a list with every stored node that a set of some shape may have.
func (r *run) allOf(shape *physical.Shape) (all index.List) {
	if shape.List != nil {
		return r.list(shape.List)
	}
	for _, listed := range [...]snapshot.Kinds{snapshot.Attributes, snapshot.Root | snapshot.Children} {
		if kinds := listed & shape.Kinds; kinds != 0 {
			all = r.union(all, r.list(r.snapshot.Source(snapshot.KindsKey(kinds))))
		}
	}
	return all
}
