package exec

import (
	"math"
	"slices"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/labels"
)

// anyOne is the walker's limit when it only matters whether there is a node.
const anyOne = -1

// walkNodes pushes a node-set on r.walked, in document order, and returns where it
// starts. With a limit, only that many at its start need be right.
func (r *run) walkNodes(op *operator, f focus, limit int) (start int) {
	start = len(r.walked)
	if r.trace != nil {
		defer func(entered entry) { r.leave(entered, int64(len(r.walked)-start)) }(r.enter(op))
	}
	switch op.Kind {
	case physical.Context:
		r.walked = append(r.walked, f.node)
	case physical.Root:
		r.walked = append(r.walked, 0)
	case physical.Start:
		r.walked = append(r.walked, r.start[0].Node)
	case physical.Variable:
		r.walkVariable(op)
	case physical.ByID:
		r.walkByID(op.Args[0], f)
	case physical.Union:
		for _, side := range op.Args {
			r.walkNodes(side, f, limit)
		}
		r.sortWalked(start)
	case physical.Select:
		if first := op.Predicates[0]; first.Kind == physical.Slice {
			r.walkNodes(op.Args[0], f, max(first.Limit, 0))
		} else {
			r.walkNodes(op.Args[0], f, 0)
		}
		r.walkPredicates(op.Predicates, start)
	default:
		if op.Args[0].Kind == physical.Context {
			r.walked = append(r.walked, f.node)
		} else {
			r.walkNodes(op.Args[0], f, 0)
		}
		last := len(op.Args) - 1
		for _, join := range op.Args[1:last] {
			r.walkJoin(join, start, 0)
		}
		r.walkJoin(op.Args[last], start, limit)
	}
	return start
}

// walkFromEach leaves on r.walked the union of what an operator selects from some nodes.
func (r *run) walkFromEach(op *operator, starts []posting) {
	r.Spend(len(starts))
	for _, start := range starts {
		r.walkNodes(op, focus{start.Node, 1, 1}, 0)
	}
	if len(starts) > 1 {
		r.sortWalked(0)
	}
}

func (r *run) walkVariable(op *operator) {
	v := r.variables[op.Slot]
	r.Spend(v.Len())
	for _, p := range r.flatten(r.imported(v)) {
		if !isStored(p) {
			budget.Abort(budget.ErrOutOfFuel)
		}
		r.walked = append(r.walked, p.Node)
	}
}

func (r *run) walkByID(arg *operator, f focus) {
	start, found := len(r.walked), r.postings.open()
	r.Charge(1) // so that the buffer is released
	if arg.Type() == algebra.NodeSet {
		r.walkNodes(arg, f, 0)
		for _, n := range r.walked[start:] {
			r.addIdentified(found, r.textOf(n))
		}
	} else {
		r.addIdentified(found, r.walkText(arg, f))
	}
	r.walked = r.walked[:start]
	for _, p := range found.items {
		r.walked = append(r.walked, p.Node)
	}
	r.sortWalked(start)
}

// walkJoin replaces the contexts on r.walked from start on by what a step selects from them.
func (r *run) walkJoin(op *operator, start, limit int) {
	if r.trace != nil {
		defer func(entered entry) { r.using(byWalk); r.leave(entered, int64(len(r.walked)-start)) }(r.enter(op))
	}
	s, end := &r.walks[op.Slot], len(r.walked)
	filter, rest := op.Filter()
	enough := math.MaxInt // from each context, nearest first
	switch {
	case len(rest) > 0:
		if rest[0].Kind == physical.Slice && rest[0].Limit > 0 {
			enough = rest[0].Limit
		}
	case limit == anyOne:
		enough = 1
	case limit > 0 && !s.IsReverse():
		enough = limit
	}
	for i := start; i < end && (limit != anyOne || len(r.walked) == end); i++ {
		origin, group := r.walked[i], len(r.walked)
		for n := r.first(s, origin); n != labels.None; n = r.next(s, origin, n) {
			if filter != nil && !r.walkPredicate(filter, focus{n, 1, 1}) {
				continue
			}
			r.walked = append(r.walked, n)
			if len(r.walked)-group == enough {
				break
			}
		}
		if len(rest) > 0 {
			r.walkPredicates(rest, group)
		}
		if len(r.walked)-group > 1 && s.IsReverse() {
			slices.Reverse(r.walked[group:])
		}
	}
	reached := r.walked[end:]
	r.walked = r.walked[:start+len(reached)]
	for i, n := range reached { // they are too few for copy to pay
		r.walked[start+i] = n
	}
	if end-start > 1 {
		r.sortWalked(start)
	}
}

func (r *run) walkPredicate(predicate *operator, f focus) bool {
	m := r.mark()
	holds := r.walkBoolean(predicate, f)
	if r.Mark() != m.Mark {
		r.release(m)
	}
	return holds
}

// walkPredicates narrows the nodes on r.walked from start on.
func (r *run) walkPredicates(predicates []*operator, start int) {
	for _, predicate := range predicates {
		size, kept := len(r.walked)-start, start
		for i := range size {
			if n := r.walked[start+i]; r.walkPredicate(predicate, focus{n, int32(i + 1), int32(size)}) {
				r.walked[kept] = n
				kept++
			}
		}
		r.walked = r.walked[:kept]
	}
}

func (r *run) sortWalked(start int) {
	nodes := r.walked[start:]
	r.Spend(len(nodes))
	if r.snapshot.IsEdited() {
		slices.SortFunc(nodes, func(a, b labels.NodeID) int { return r.order.Compare(r.order.Of(a), r.order.Of(b)) })
	} else {
		slices.Sort(nodes)
	}
	r.walked = r.walked[:start+len(slices.Compact(nodes))]
}
