package exec

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/physical"
)

// keep returns the nodes of in for which a filter, which may be nil, holds. The
// limit is that of nodes.
func (r *run) keep(op *operator, in index.List, limit int) index.List {
	if op == nil || in.Len() == 0 {
		return in
	}
	if r.trace == nil {
		return r.plainKeep(op, in, limit)
	}
	entered := r.enter(op)
	kept := r.plainKeep(op, in, limit)
	r.leave(entered, kept.Len())
	return kept
}

func (r *run) plainKeep(op *operator, in index.List, limit int) index.List {
	switch {
	case op.Kind == physical.Batches:
		return r.batches(op, in, limit)
	case op.Kind == physical.Lookup:
		return r.lookup(op, in, limit)
	case op.Kind == physical.SemiJoin:
		return r.semiJoin(op.Args[0], in)
	case op.Kind == physical.And:
		return r.keepAll(op.Args, in, limit)
	case op.Kind == physical.Or && takesSets(op):
		return r.keepAny(op.Args, in)
	case op.Kind == physical.Not && takesSets(op):
		return r.without(in, r.keep(op.Args[0], in, 0))
	}
	contexts := r.slice(in)
	return r.chosen(contexts, r.plainVector(op, batch{size: len(contexts), nodes: contexts}).Booleans)
}

// takesSets reports whether a filter is better at keeping nodes than at giving a vector.
func takesSets(op *operator) bool {
	switch op.Kind {
	case physical.SemiJoin, physical.Lookup, physical.Batches:
		return true
	case physical.And, physical.Or, physical.Not:
		return takesSets(op.Args[0])
	}
	return false
}

// chosen returns the contexts for which a vector is true.
func (r *run) chosen(contexts []posting, holds []bool) index.List {
	if len(holds) == 1 {
		return index.Sorted(contexts[:len(contexts)*oneIf(holds[0])])
	}
	return index.Sorted(compress(&r.postings, r, contexts, holds, true))
}

// compress returns the items at which a vector has a value. It does not branch on
// that, which no processor could predict.
func compress[T any](s *stack[T], r *run, items []T, holds []bool, value bool) []T {
	if items == nil {
		return nil
	}
	out, n := s.take(r, len(items)+1), 0
	for i, item := range items {
		out[n] = item
		n += oneIf(holds[i] == value)
	}
	if n == len(items) {
		return items // which may be a run of an index's list
	}
	return out[:n]
}

// holdsFor is the reverse of chosen.
func (r *run) holdsFor(contexts []posting, kept index.List) []bool {
	holds, rest := r.booleans.take(r, len(contexts)), r.slice(kept)
	next := 0
	for i := range contexts {
		holds[i] = next < len(rest) && rest[next] == contexts[i]
		next += oneIf(holds[i])
	}
	return holds
}

func (r *run) keepAll(terms []*operator, in index.List, limit int) index.List {
	m, rarest := r.mark(), r.rarest(terms)
	if rarest > 0 {
		in = r.keep(terms[rarest], in, 0)
	}
	for i, term := range terms {
		switch {
		case i == rarest && i > 0:
		case i == len(terms)-1:
			in = r.keep(term, in, limit)
		default:
			in = r.keep(term, in, 0)
			r.retain(m, in)
		}
	}
	return in
}

func (r *run) keepAny(terms []*operator, in index.List) (kept index.List) {
	m := r.mark()
	for _, term := range terms {
		// A join is quickest on the whole set, which may be an index's own list.
		open := in
		if !takesSets(term) || term.Expr.Fallible || kept.Len() == in.Len() {
			open = r.without(in, kept)
		}
		kept = r.union(kept, r.keep(term, open, 0))
		r.retain(m, kept)
	}
	return kept
}

// connective gives the vector of an And, whose decisive value is false, or of an Or.
// Each term sees only the contexts that the ones before have left undecided.
func (r *run) connective(terms []*operator, b batch, decisive bool) []bool {
	holds := r.booleans.filled(r, b.size, !decisive)
	m := r.mark()
	for _, term := range terms {
		open := r.subset(b, holds, !decisive)
		if open.size == 0 {
			break
		}
		values := r.vector(term, open).Booleans
		mask, next := funcs.Mask(values), 0
		for i := 0; next < open.size; i++ {
			undecided := holds[i] != decisive
			if undecided {
				holds[i] = values[next&mask]
			}
			next += oneIf(undecided)
		}
		r.release(m)
	}
	r.release(m)
	return holds
}

func (r *run) negation(op *operator, b batch) []bool {
	values := r.vector(op.Args[0], b).Booleans
	negated := r.booleans.take(r, len(values))
	for i, v := range values {
		negated[i] = !v
	}
	return negated
}

// subset returns the contexts at which a vector has a value.
func (r *run) subset(b batch, holds []bool, value bool) batch {
	if !slices.Contains(holds, !value) {
		return b
	}
	if b.pairs == nil {
		nodes := compress(&r.postings, r, b.nodes, holds, value)
		return batch{size: len(nodes), nodes: nodes}
	}
	p := *b.pairs
	p.positions, p.sizes = compress(&r.numbers, r, p.positions, holds, value), compress(&r.numbers, r, p.sizes, holds, value)
	p.rows = compress(&r.ints, r, p.rows, holds, value)
	return batch{size: len(p.sizes), pairs: &p}
}
