package exec

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/xdm"
)

// closure applies its step to each wave of new nodes as a set, until none is new.
func (r *run) closure(op *operator, start index.List) index.List {
	found, seen := r.postings.open(), map[posting]bool{}
	note := func(reached []posting) {
		for _, p := range reached {
			r.Spend(2)
			if !seen[p] {
				seen[p] = true
				found.add(r, p)
			}
		}
	}
	for wave := r.flatten(start); len(wave) > 0; {
		m, before := r.mark(), len(found.items)
		wave = r.flatten(r.ordered(wave))
		if op.Memoize {
			for i := range wave {
				note(r.memoizedStep(op, wave[i:i+1]))
			}
		} else {
			note(r.stepFromWave(op, wave))
		}
		r.release(m)
		wave = found.items[before:]
		r.Charge(int64(len(wave)) * bytesPerEntry)
	}
	return r.ordered(found.items)
}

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
	var all index.List
	for _, kinds := range [...]snapshot.Kinds{snapshot.Attributes, snapshot.Root | snapshot.Children} {
		if kinds &= step.Shape.Kinds; kinds != 0 && step.Shape.List == nil {
			all = r.union(all, r.list(r.snapshot.Source(snapshot.KindsKey(kinds))))
		}
	}
	if step.Shape.List != nil {
		all = r.list(step.Shape.List)
	}
	from := r.flatten(all)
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

type closureKey struct {
	op   *operator
	from posting
}

// memoizedStep returns what a Closure's step selects from one node.
func (r *run) memoizedStep(op *operator, from []posting) []posting {
	reached, known := r.closures[closureKey{op, from[0]}]
	if !known {
		m := r.mark()
		reached = r.nodes(op.Args[1], batch{size: 1, nodes: from}, 0).AppendTo(nil)
		r.release(m)
		r.Hold(bytesPerEntry + bytesOf[posting](len(reached)))
		if r.closures == nil {
			r.closures = map[closureKey][]posting{}
		}
		r.closures[closureKey{op, from[0]}] = reached
	}
	return reached
}

func (r *run) closureGroups(op *operator, b batch) groups {
	starts := r.sorted(r.groups(op.Args[0], b))
	return r.collect(b.size, func(i int, reached *buffer[posting]) {
		reached.add(r, r.flatten(r.closure(op, r.listOf(&starts, i)))...)
	})
}

// listOf returns the nodes of one ordered group.
func (r *run) listOf(g *groups, i int) index.List {
	if g.rows == nil {
		return index.Sorted(g.nodes[g.lo[i]:g.hi[i]])
	}
	return index.Sorted(pick(r, &r.postings, g.nodes, g.rows[g.lo[i]:g.hi[i]]))
}
