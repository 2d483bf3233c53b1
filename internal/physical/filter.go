package physical

import (
	"cmp"
	"slices"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/parser"
)

// A cost ranks the terms of a conjunction.
type cost uint8

const (
	byIndex    cost = iota // in proportion to the contexts that pass, which are few
	byJoin                 // reads only labels
	byValue                // reads each context's values
	byFunction             // and computes on their text
	byCaller               // last, so that the other terms guard what can fail
)

// Selectivities, for when the summary cannot tell.
const (
	guessedSelectivity  = 1.0 / 3
	equalitySelectivity = 1.0 / 50
	// rare is the selectivity below which it pays to start from what a term looks for.
	rare = 1.0 / 8
)

// A term is one of a conjunction's.
type term struct {
	bound
	scope int
}

// terms binds those of a conjunction, the cheapest and most selective first.
func (b *binder) terms(exprs []*algebra.Expr, at focus) []term {
	var terms []term
	for _, e := range exprs {
		if e.Op == algebra.OpAnd && b.Mode != Walked {
			terms = append(terms, b.terms(e.Args, at)...)
			continue
		}
		t := term{b.term(e, at), Local}
		if b.Mode != Walked {
			t.scope = b.scopeOf(e, at)
		}
		terms = append(terms, t)
	}
	if at.many && b.Mode == Indexed {
		sortTerms(terms)
	}
	return terms
}

// term binds an operand of an And or an Or.
func (b *binder) term(e *algebra.Expr, at focus) bound {
	t := b.expr(e, at)
	switch {
	case b.Mode == Walked:
	case e.Fallible:
		t.cost = byCaller
	case t.cost == byValue && e.Uses != 0 && e.Contains(computesOnText):
		t.cost = byFunction
	}
	t.Cheap = b.Mode == Indexed && t.cost != byIndex && t.cost <= byValue && isPlain(t.Op)
	return t
}

// isPlain reports whether an operator filters no inner set, and reads no long text.
func isPlain(op *Op) bool {
	switch op.Kind {
	case Join:
		return len(op.Predicates) == 0
	case Once:
		return !op.Expr.Nested
	case Constant, Variable, Context, Path, Position, Size, Count, Gather, Fold, Arithmetic, Compare, SemiJoin, Not, And, Or:
		return op.Type() != algebra.String && every(op.Args, isPlain)
	}
	return false
}

func computesOnText(e *algebra.Expr) bool {
	return e.Op == algebra.OpCall && e.Uses != 0 && len(e.Args) > 0 && e.Args[0].Type == algebra.String
}

func sortTerms(terms []term) {
	slices.SortStableFunc(terms, func(x, y term) int {
		if x.cost == y.cost && x.cost < byValue {
			return cmp.Compare(x.selectivity, y.selectivity)
		}
		return cmp.Compare(x.cost, y.cost)
	})
}

func (b *binder) conjunction(e *algebra.Expr, terms []term) bound {
	if len(terms) == 1 {
		return terms[0].bound
	}
	if !e.Fallible && slices.ContainsFunc(terms, func(t term) bool { return t.Expr.Fallible }) {
		e = algebra.New(algebra.Expr{Op: algebra.OpAnd, Type: algebra.Boolean, Fallible: true}) // e is just one of the terms
	}
	and := bound{Op: b.op(And, e), selectivity: 1}
	for _, t := range terms {
		and.Args, and.cost, and.selectivity = append(and.Args, t.Op), max(and.cost, t.cost), and.selectivity*t.selectivity
	}
	return and
}

// filter binds predicates that count no positions, for a set of contexts of any size.
// Terms that an index answers run on the whole set, and the others in batches.
func (b *binder) filter(exprs []*algebra.Expr, contexts shape, more []bound) bound {
	at := focus{shape: contexts.narrowed(1), many: true}
	terms := b.terms(exprs, at)
	for _, t := range more {
		terms = slices.Insert(terms, 0, term{t, Local})
	}
	if b.Mode == Walked {
		return b.conjunction(exprs[0], terms)
	}
	var stages []term
	for rows := at.rows; len(terms) > 0; {
		stage, n := terms[0], 1
		if stage.cost != byIndex {
			for n < len(terms) && terms[n].scope == stage.scope && terms[n].Expr.Fallible == stage.Expr.Fallible {
				n++
			}
			stage.bound = b.conjunction(stage.Expr, terms[:n])
		}
		for _, t := range terms[:n] {
			rows *= t.selectivity
			if at.known {
				t.Rows = rows
			}
		}
		if stage.cost != byIndex {
			stage.Op = b.op(Batches, stage.Expr, stage.Op)
			stage.Scope = stage.scope
		}
		stages, terms = append(stages, stage), terms[n:]
	}
	filter := b.conjunction(exprs[0], stages)
	if stages[0].cost == byIndex && filter.cost != byCaller {
		filter.cost = byIndex // the other stages see only the few that it leaves
	}
	return filter
}

func (b *binder) disjunction(e *algebra.Expr, at focus) bound {
	or := bound{Op: b.op(Or, e)}
	for _, arg := range e.Args {
		t := b.term(arg, at)
		or.Args, or.cost, or.selectivity = append(or.Args, t.Op), max(or.cost, t.cost), or.selectivity+(1-or.selectivity)*t.selectivity
	}
	return or
}

func (b *binder) negation(e *algebra.Expr, at focus) bound {
	operand := b.expr(e.Args[0], at)
	return bound{Op: b.op(Not, e, operand.Op), cost: max(operand.cost, byJoin), selectivity: 1 - operand.selectivity}
}

// maxSemiJoins bounds the steps of a path that become semi-joins, which nest.
const maxSemiJoins = 256

// exists binds boolean() of a node-set. Over many contexts a[b/c] is a semi-join
// with the b that pass a semi-join with the c.
func (b *binder) exists(e *algebra.Expr, at focus) bound {
	set := e.Args[0]
	if !at.many || b.Mode == Walked || set.Op != algebra.OpPath || len(set.Steps) > maxSemiJoins {
		return b.scalar(Exists, e, asBag(b.expr(set, at).Op))
	}
	if start := set.Args[0]; start.Op != algebra.OpContext {
		selected := algebra.New(algebra.Expr{Op: algebra.OpFilter, Offset: start.Offset, Args: []*algebra.Expr{start, hasSome(set.Steps)}})
		return b.exists(algebra.Convert(selected, algebra.Boolean), at)
	}
	s := b.stride(set.Steps, at.shape)
	// Where each context's values are a range of a column, there is nothing to join back.
	scan := asComparison(s, set)
	if scan != nil && s.to.rows < rare*at.rows {
		scan = nil
	}
	if scan != nil && scan.Operators[0] != parser.Equal {
		return b.plain(scan, at)
	}
	s.undecided = slices.Clip(s.undecided)
	if rest := set.Steps[len(s.written):]; len(rest) > 0 {
		s.undecided = append(s.undecided, hasSome(rest))
	}
	if slices.ContainsFunc(s.undecided, isGeneralPositional) {
		s.undecided = append(s.undecided, algebra.AtPosition(algebra.Constant(1, e.Offset))) // so that it stops at the first
	}
	join := b.join(set, s, at.shape, nil)
	semiJoin := bound{Op: b.op(SemiJoin, e, join.Op), cost: max(join.cost, byJoin), selectivity: guessedSelectivity}
	if scan != nil && join.Predicates[0].Kind == Lookup {
		batches := b.op(Batches, scan, b.plain(scan, at).Op)
		semiJoin.Args, batches.Scope = append(semiJoin.Args, batches), b.scopeOf(scan, at)
	}
	if join.shape.known && at.rows > 0 {
		semiJoin.selectivity = min(join.shape.rows/at.rows, 1)
	}
	_, positional := join.Filter()
	startsFromFew := s.to.known && s.to.rows < rare*at.rows || len(join.Predicates) > 0 && join.cost == byIndex
	if startsFromFew && len(positional) == 0 && s.IsDownward() && s.Self == nil && !e.Fallible {
		semiJoin.cost = byIndex
	}
	return semiJoin
}

// asComparison returns a path such as a/b[. > 5] in the form a/b > 5, if one stride down takes it.
func asComparison(s stride, path *algebra.Expr) *algebra.Expr {
	if len(s.written) < len(path.Steps) || len(s.undecided) != 1 || !s.IsDownward() || !s.Exact || s.Self != nil {
		return nil
	}
	e := s.undecided[0]
	if e.Op != algebra.OpCompare || e.Args[0].Op != algebra.OpContext || !isLeaf(e.Args[1]) {
		return nil
	}
	return algebra.Compare(algebra.Path(path.Args[0], s.written...), e.Operators[0], e.Args[1])
}

// hasSome makes the predicate [steps].
func hasSome(steps []algebra.Step) *algebra.Expr {
	return algebra.Convert(algebra.Path(algebra.ContextNode(steps[0].Offset), steps...), algebra.Boolean)
}

// reduction returns a semi-join reduction for a filtered stride: in a[p]/b[. = 'x'],
// p need only be tried on the few a with such a b.
func (b *binder) reduction(s stride, ahead []algebra.Step) []bound {
	const horizon = 4
	if b.Mode != Indexed || len(s.undecided) == 0 ||
		slices.ContainsFunc(s.undecided, func(e *algebra.Expr) bool { return e.Positional() || looksUp(e) }) {
		return nil
	}
	var probe []algebra.Step
	for _, step := range ahead[:min(len(ahead), horizon)] {
		if !isDownward(step.Axis) {
			break
		}
		step.Predicates = slices.DeleteFunc(slices.Clone(step.Predicates), func(e *algebra.Expr) bool { return !looksUp(e) })
		probe = append(probe, step)
	}
	if len(probe) == 0 {
		return nil
	}
	if t := b.plain(hasSome(probe), focus{shape: s.to.narrowed(1), many: true}); t.cost == byIndex {
		t.selectivity = 1 // the steps ahead account for it
		return []bound{t}
	}
	return nil
}

// looksUp reports whether a predicate is no more than a look-up of a given value,
// at the context node or under it.
func looksUp(e *algebra.Expr) bool {
	if isLookup(e) {
		return isLeaf(e.Args[1])
	}
	if !e.Calls(funcs.ToBoolean) || e.Args[0].Op != algebra.OpPath || e.Args[0].Args[0].Op != algebra.OpContext {
		return false
	}
	return e.Nested && every(e.Args[0].Steps, func(s algebra.Step) bool { return isDownward(s.Axis) && every(s.Predicates, looksUp) })
}
