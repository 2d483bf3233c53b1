package exec

import (
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
)

// Distinct and Hoisted both evaluate their operand on distinct nodes, and scatter
// the values back to the contexts.

// distinct returns one context for each node that the key of a Distinct leads to,
// and for each context the place of the one that stands for it.
func (r *run) distinct(op *operator, b batch) (representatives batch, of []int32) {
	keys := r.covered(r.groups(op.Args[1], b))
	noKey := int32(len(keys.nodes))
	places, nodes := r.ints.filled(r, len(keys.nodes)+1, -1), r.postings.take(r, len(keys.nodes)+1)[:0]
	of = r.ints.take(r, b.size)
	for i := range of {
		key := noKey
		if keys.size(i) > 0 {
			key = keys.row(keys.lo[i])
		}
		if places[key] < 0 {
			places[key], nodes = int32(len(nodes)), append(nodes, b.nodes[i])
		}
		of[i] = places[key]
	}
	r.Spend(2 * b.size)
	return batch{size: len(nodes), nodes: nodes}, of
}

// hoisted is the values of a Hoisted for some nodes.
type hoisted struct {
	ready  bool
	vector funcs.Vector
	groups groups
}

func (r *run) hoist(op *operator, nodes []posting) hoisted {
	b := batch{size: len(nodes), nodes: nodes}
	if op.Type() == algebra.NodeSet {
		return hoisted{ready: true, groups: r.groups(op.Args[0], b)}
	}
	return hoisted{ready: true, vector: r.vector(op.Args[0], b)}
}

// hoisted returns the values for a batch of pairs, and each pair's place among them.
func (r *run) hoisted(op *operator, b batch) (hoisted, []int32) {
	if h := b.pairs.hoisted[op.Slot]; h.ready {
		return h, b.pairs.rows
	}
	of := r.ints.cloned(r, b.pairs.rows)
	return r.hoist(op, r.renumber(b.pairs.nodes, of)), of
}

func (r *run) scatter(v funcs.Vector, of []int32) funcs.Vector {
	return funcs.Vector{
		Texts: scatter(r, &r.texts, v.Texts, of), Numbers: scatter(r, &r.numbers, v.Numbers, of), Booleans: scatter(r, &r.booleans, v.Booleans, of),
	}
}

func scatter[T any](r *run, s *stack[T], values []T, of []int32) []T {
	if len(values) <= 1 {
		return values
	}
	return pick(r, s, values, of)
}

func (r *run) scatterGroups(g groups, of []int32) groups {
	g.lo, g.hi = pick(r, &r.ints, g.lo, of), pick(r, &r.ints, g.hi, of)
	return g
}
