package exec

import (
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
	r.leave(entered, int64(kept.Len()))
	return kept
}

func (r *run) plainKeep(op *operator, in index.List, limit int) index.List {
	switch op.Kind {
	case physical.Batches:
		return r.batches(op, in, limit)
	case physical.Lookup:
		return r.lookup(op, in, limit)
	case physical.SemiJoin:
		return r.semiJoin(op, in, limit)
	case physical.Or:
		return r.keepAny(op.Args, in)
	}
	return r.keepAll(op.Args, in, limit)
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
	holds, rest := r.booleans.filled(r, len(contexts), kept.Len() == len(contexts)), r.flatten(kept)
	if len(rest) == len(contexts) {
		return holds
	}
	r.Spend(len(contexts))
	namespaces := r.sawNamespaces.Load() // those of different elements may have the same Node
	for i, next := 0, 0; next < len(rest); i++ {
		holds[i] = rest[next].Node == contexts[i].Node
		if namespaces {
			holds[i] = rest[next] == contexts[i]
		}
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
		kept = r.union(kept, r.keep(term, in, 0))
		r.retain(m, kept)
	}
	return kept
}

// connective gives the vector of an And, whose decisive value is false, or of an Or.
// Each term sees only the contexts that the ones before have left undecided, unless it
// is so cheap that picking those out would cost more.
func (r *run) connective(terms []*operator, b batch, decisive bool) []bool {
	const most = 4 // as a divisor
	holds := r.booleans.filled(r, b.size, !decisive)
	m := r.mark()
	for undecided := b.size; undecided > 0 && len(terms) > 0; terms = terms[1:] {
		if terms[0].Cheap && undecided > b.size/most || undecided == b.size {
			undecided = decide(holds, r.vector(terms[0], b).Booleans, decisive)
		} else {
			undecided = decideOpen(holds, r.vector(terms[0], r.subset(b, holds, !decisive)).Booleans, decisive)
		}
		r.Spend(b.size)
		r.release(m)
	}
	return holds
}

// decide combines a term's value for each context with holds, and counts those still undecided.
func decide(holds, values []bool, decisive bool) (undecided int) {
	mask := funcs.Mask(values)
	for i, h := range holds {
		open := oneIf(h != decisive) & oneIf(values[i&mask] != decisive)
		holds[i] = (open != 0) != decisive
		undecided += open
	}
	return undecided
}

// decideOpen is decide for a term that has values for just the undecided contexts.
func decideOpen(holds, values []bool, decisive bool) (undecided int) {
	next, last := 0, len(values)-1
	for i, h := range holds {
		was := oneIf(h != decisive)
		open := was & oneIf(values[min(next, last)] != decisive)
		holds[i] = (open != 0) != decisive
		next, undecided = next+was, undecided+open
	}
	return undecided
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
	if b.pairs == nil {
		nodes := compress(&r.postings, r, b.nodes, holds, value)
		return batch{size: len(nodes), nodes: nodes}
	}
	p := *b.pairs
	p.positions, p.sizes = compress(&r.numbers, r, p.positions, holds, value), compress(&r.numbers, r, p.sizes, holds, value)
	p.rows = compress(&r.ints, r, p.rows, holds, value)
	return batch{size: len(p.sizes), pairs: &p}
}
