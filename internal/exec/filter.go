package exec

import (
	"cmp"
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/snapshot"
)

// A filter is the bound form of a boolean expression.
type filter struct {
	holds boolean
	// keep, if not nil, returns the nodes of a set for which it holds, at once.
	// The set is not empty.
	keep      func(r *run, in index.List) index.List
	kinds     snapshot.Kinds // of the context nodes
	readsText bool           // of the context node
	cost      cost
	share     float64 // an estimate of how many nodes pass

	// If the filter is an equality and other terms, it can also be run as that
	// equality and the rest, which may be nil.
	equals *equality
	rest   *filter
	// anchor, if not nil, is a step that has a node under each node that passes.
	anchor *step
	// only is the move of a filter that is a test for one step, or nil.
	only *move
}

// A cost ranks the terms of a conjunction.
type cost uint8

const (
	byIndex cost = iota
	byJoin
	byNode
	byCaller // last, so that the other terms guard a caller's function
)

// Shares of nodes that pass a test, when the summary cannot tell.
const (
	guessedShare  = 1.0 / 3
	equalityShare = 1.0 / 50
)

func (b *binder) plainFilter(e *algebra.Expr, at shape) *filter {
	var f *filter
	if e.Op == algebra.OpAnd {
		return b.conjunction(e.Args, at)
	}
	trace := b.open(func() string { return filterTitle(e) })
	switch {
	case e.Op == algebra.OpOr:
		f = b.disjunction(e, at)
	case e.Op == algebra.OpCompare:
		f = b.comparison(e, at)
	case e.Calls("not"):
		f = negation(b.filter(e.Args[0], at))
	case e.Calls("boolean") && e.Args[0].Type == algebra.NodeSet:
		f = b.exists(e.Args[0], at)
	default:
		f = &filter{holds: b.test(e, at), cost: byNode, share: guessedShare}
	}
	if f.kinds = at.kinds; readsText(e, 3) {
		_, hasColumn := b.listHolding(at)
		f.readsText = !hasColumn
	}
	if b.program.callsCustom && contains(e, isCustom) {
		f.cost = byCaller
	}
	return b.closeFilter(trace, f, at)
}

// readsText guesses, from its top few levels, whether e reads the context node's text.
func readsText(e *algebra.Expr, levels int) bool {
	if (e.Op == algebra.OpCompare || e.Calls("string") || e.Calls("number")) && e.Args[0].Op == algebra.OpContext {
		return true
	}
	return levels > 0 && slices.ContainsFunc(e.Args, func(arg *algebra.Expr) bool { return readsText(arg, levels-1) })
}

func isCustom(e *algebra.Expr) bool { return e.Op == algebra.OpCustom }

func (b *binder) exists(e *algebra.Expr, at shape) *filter {
	f := &filter{cost: byNode, share: guessedShare}
	var set nodeSet
	if e.Op != algebra.OpPath || e.Args[0].Op != algebra.OpContext {
		set = b.nodes(e, at)
	} else {
		set = b.path(e, at)
		steps := set.steps
		if runBackwards(steps) && !firstWillDo(steps) {
			f.keep = func(r *run, in index.List) index.List { return r.reaching(in, steps) }
			if f.cost = costOf(steps); len(steps) == 1 {
				f.only = steps[0].move
			}
		}
		f.anchor = anchorOf(steps)
	}
	if set.shape.known && at.rows > 0 {
		f.share = min(set.shape.rows/at.rows, 1)
	}
	from, scanner := set.from, b.scanner(e, &set, theirCount)
	f.holds = func(r *run, at posting) bool {
		if count, ok := scanner.count(r, at); ok {
			return count > 0
		}
		m := r.mark()
		found := from(r, at, anyOne).Len() > 0
		r.release(m)
		return found
	}
	return f
}

// firstWillDo is true of a test such as [@*] where nodes have several matches
// each. A look at a node's first child settles it, and a join would read them all.
func firstWillDo(steps []*step) bool {
	const several = 3
	m := steps[0].move
	return len(steps) == 1 && steps[0].leading == nil && m.source.byKind && m.edge.Levels == 1 &&
		isDownward(m.axis) && m.to.known && m.to.total > several*m.from.total
}

func costOf(steps []*step) cost {
	c := byJoin
	for _, s := range steps {
		switch {
		case s.leading == nil:
		case s.lookup != nil:
			return byIndex
		default:
			c = max(c, s.leading.cost)
		}
	}
	return c
}

func negation(operand *filter) *filter {
	holds := operand.holds
	f := &filter{cost: max(operand.cost, byJoin), share: 1 - operand.share}
	f.holds = func(r *run, at posting) bool { return !holds(r, at) }
	if operand.keep != nil {
		f.keep = func(r *run, in index.List) index.List { return r.without(in, r.keep(operand, in)) }
	}
	return f
}

func hasSetForm(f *filter) bool { return f.keep != nil }

// conjunction runs the cheapest and most selective terms first. Of no terms it is nil.
func (b *binder) conjunction(exprs []*algebra.Expr, at shape) *filter {
	terms := bindAll(exprs, at, b.filter)
	if b.loops > 0 && !b.options.JoinsOnly {
		slices.SortStableFunc(terms, func(x, y *filter) int {
			if x.cost == y.cost && x.cost < byNode {
				return cmp.Compare(x.share, y.share)
			}
			return cmp.Compare(x.cost, y.cost)
		})
	}
	f := allOf(terms)
	if i := slices.IndexFunc(terms, func(t *filter) bool { return t.equals != nil }); i >= 0 && len(terms) > 1 {
		rest := slices.Concat(terms[:i], terms[i+1:])
		if terms[i].rest != nil {
			rest = append(rest, terms[i].rest)
		}
		f.equals, f.rest = terms[i].equals, allOf(rest)
	}
	return f
}

func allOf(terms []*filter) *filter {
	switch len(terms) {
	case 0:
		return nil
	case 1:
		return terms[0]
	}
	f := &filter{kinds: terms[0].kinds, readsText: terms[0].readsText, share: 1}
	for _, t := range terms {
		f.cost, f.share, f.anchor = max(f.cost, t.cost), f.share*t.share, rarer(f.anchor, t.anchor)
	}
	f.holds = func(r *run, at posting) bool {
		r.spend(len(terms))
		for _, t := range terms {
			if !t.holds(r, at) {
				return false
			}
		}
		return true
	}
	if slices.ContainsFunc(terms, hasSetForm) {
		f.keep = func(r *run, in index.List) index.List {
			m := r.mark()
			// Only the index knows which of several values is the rare one.
			for _, t := range terms {
				if t.anchor != nil && t.anchor != f.anchor && t.anchor.lookup != nil {
					in = r.narrow(in, f.kinds, t.anchor)
					r.retain(m, in)
				}
			}
			for _, t := range terms {
				in = r.keep(t, in)
				r.retain(m, in)
			}
			return in
		}
	}
	return f
}

func (b *binder) disjunction(e *algebra.Expr, at shape) *filter {
	terms := bindAll(e.Args, at, b.filter)
	f := &filter{}
	for _, t := range terms {
		f.cost, f.share = max(f.cost, t.cost), f.share+(1-f.share)*t.share
	}
	f.holds = func(r *run, at posting) bool {
		r.spend(len(terms))
		for _, t := range terms {
			if t.holds(r, at) {
				return true
			}
		}
		return false
	}
	if slices.ContainsFunc(terms, hasSetForm) {
		f.keep = func(r *run, in index.List) (kept index.List) {
			m := r.mark()
			for _, t := range terms {
				// A join is quickest on the whole set, which may be an index's own list.
				open := in
				if t.cost >= byNode || kept.Len() == in.Len() {
					open = r.without(in, kept)
				}
				kept = r.union(kept, r.keep(t, open))
				r.retain(m, kept)
			}
			return kept
		}
	}
	return f
}

// keep returns the nodes of in that pass a filter, which may be nil.
func (r *run) keep(f *filter, in index.List) index.List {
	if f != nil && f.anchor != nil && (f.only == nil || !f.only.hitsHaveContexts(in.Len())) {
		in = r.narrow(in, f.kinds, f.anchor)
	}
	switch {
	case f == nil || in.Len() == 0:
		return in
	case f.keep != nil && in.Len() > r.smallSet && !hasNamespaces(in, f.kinds) && !r.joinsAgain(in):
		return f.keep(r, in)
	}
	return r.keepEach(f, in)
}

// joinsAgain is true of a few nodes with a lot under them, such as one node's
// ancestors, in a loop. Joins would read all that again for the next context
// node, whereas node by node the answers are remembered.
func (r *run) joinsAgain(in index.List) bool {
	const sparse = 32
	return r.looping && !r.joinsOnly && in.Len() < r.extent(in.First().Node)/sparse
}

// keepSome is keep for a set that take gives as wanted. It asks for more and
// more of the set until enough of it has passed.
func (r *run) keepSome(f *filter, w want, take func(want) index.List) index.List {
	const growth, enough = 8, 1 << 24
	switch {
	case f == nil:
		return take(w)
	case w.limit == 0 || w.limit >= enough:
		return r.keep(f, take(want{0, w.end}))
	}
	out, seen := r.buffer(), 0
	for batch := (want{w.limit + 3, w.end}); ; batch.limit *= growth {
		m := r.mark()
		if batch.limit > enough {
			batch.limit = 0
		}
		taken := r.trim(take(batch), batch)
		total := taken.Len()
		if total > seen {
			*out, seen = r.keep(f, r.trim(taken, want{total - seen, lastEnd - w.end})).AppendTo(*out), total
		}
		if r.release(m); len(*out) >= w.limit || total != batch.limit || total == 0 {
			return r.ordered(out)
		}
	}
}
