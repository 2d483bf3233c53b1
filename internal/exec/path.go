package exec

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/physical"
)

// nodes returns the union of what an operator selects from each context of a batch.
//
// A positive limit says that the caller wants only that many nodes from the start,
// and a negative one from the end. The result may then stop short of the other end.
func (r *run) nodes(op *operator, b batch, limit int) index.List {
	if r.trace == nil {
		return r.plainNodes(op, b, limit)
	}
	entered := r.enter(op)
	nodes := r.plainNodes(op, b, limit)
	r.leave(entered, int64(nodes.Len()))
	return nodes
}

func (r *run) plainNodes(op *operator, b batch, limit int) index.List {
	switch op.Kind {
	case physical.Context:
		return index.Sorted(b.nodes)
	case physical.Root:
		return r.single(r.posting(0))
	case physical.Start:
		return index.Sorted(r.start[:])
	case physical.Variable:
		return r.imported(r.variables[op.Slot])
	case physical.Once:
		return r.once(op).nodes
	case physical.Path:
		return r.path(op, b, limit)
	case physical.Union:
		return r.unionOf(op.Args, b, limit)
	case physical.Closure:
		return r.closure(op, r.nodes(op.Args[0], b, 0))
	case physical.ByID:
		if op.Args[0].Type() == algebra.NodeSet {
			return r.identified(op, r.flatten(r.nodes(op.Args[0], b, 0)))
		}
	case physical.Select:
		if b.size == 1 {
			return r.selectFromOne(op, b, limit)
		}
	}
	return index.Sorted(r.nodesOf(r.plainGroups(op, b)))
}

func (r *run) path(op *operator, b batch, limit int) index.List {
	start, joins := r.nodes(op.Args[0], b, 0), op.Args[1:]
	if limit <= 0 || len(joins) == 1 || !keepsOrder(joins) {
		return r.follow(start, joins, limit)
	}
	// The first few nodes of the first step often lead to enough.
	const growth = 8
	for heads := limit + 3; heads < joins[0].Shape.Total/growth || r.tuning.Eager && heads < growth*growth; heads *= growth {
		m := r.mark()
		some := r.join(joins[0], start, heads)
		found := r.follow(r.part(some, 0, min(heads, some.Len())), joins[1:], limit)
		if found.Len() >= limit || some.Len() < heads {
			return found
		}
		r.release(m)
	}
	return r.follow(start, joins, limit)
}

// keepsOrder reports whether earlier nodes of the first step lead to earlier nodes.
func keepsOrder(joins []*operator) bool {
	return joins[0].Shape.Flat && !slices.ContainsFunc(joins[1:], func(op *operator) bool { return !op.Step.IsDownward() })
}

func (r *run) follow(in index.List, joins []*operator, limit int) index.List {
	m, last := r.mark(), len(joins)-1
	for _, op := range joins[:last] {
		in = r.join(op, in, 0)
		r.retain(m, in)
	}
	return r.join(joins[last], in, limit)
}

// selectFromOne runs a Select for one context.
func (r *run) selectFromOne(op *operator, b batch, limit int) index.List {
	filter, rest := op.Filter()
	if len(rest) > 0 {
		limit = limitOf(rest, false)
	}
	if filter == nil {
		return r.narrowOne(r.nodes(op.Args[0], b, limit), rest, false)
	}
	return r.narrowOne(r.keep(filter, r.nodes(op.Args[0], b, 0), limit), rest, false)
}
