package plan

import (
	"slices"

	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/internal/xpath3/types"
	"github.com/xtwig/xtwig/parser"
)

// A predicate is a test of each item of a loop. It is a boolean, unless it may be a position.
type predicate struct {
	scope *Scope
	test  *Expr
}

func (b *builder) predicate(items *Expr, e syntax.Expr) predicate {
	s := b.loopOver(items)
	test := b.within(s, true, func() *Expr { return b.expr(e) })
	if !test.mayHave(types.NumericType) {
		test = b.truth(test)
	}
	return predicate{s, test}
}

// counts reports whether the predicate may depend on an item's place among the others.
func (p predicate) counts() bool { return !p.test.isBoolean() || p.scope.countsIn(p.test) }

// Counts reports whether a Filter may depend on an item's place among the others.
func (e *Expr) Counts() bool { return predicate{e.Scope, e.Args[1]}.counts() }

// isSameForAll reports whether an expression in the predicate depends on no item by itself.
func (p predicate) isSameForAll(e *Expr) bool {
	return !e.Effects && !slices.ContainsFunc(e.free, func(v *Variable) bool { return p.scope.binds(v) && v != p.scope.Size() })
}

func (p predicate) choosesOne() bool { return p.test.has(types.NumericType) && p.isSameForAll(p.test) }

func (b *builder) first(e *Expr) *Expr {
	return b.filter(e, predicate{b.loopOver(e), constant(e.Offset, types.Count(1))}, false)
}

// filter makes the items that pass a predicate.
func (b *builder) filter(items *Expr, p predicate, backward bool) *Expr {
	if p.test.Op == And && !p.counts() && len(p.test.Args) <= maxLowered && !p.test.Effects {
		for _, conjunct := range p.test.Args {
			items = b.filter(items, predicate{p.scope, conjunct}, false)
		}
		return items
	}
	if lowered, ok := b.lower(p); ok && (!backward || !p.counts()) {
		if joined := withPredicate(items, lowered, p.counts()); joined != nil {
			if p.choosesOne() {
				joined.Type.Occurs = types.ZeroOrOne
			}
			return joined
		}
	}
	e := &Expr{
		Op: Filter, Offset: p.test.Offset, Args: []*Expr{items, p.test}, Scope: p.scope, Backward: backward && p.counts(),
		Type: typeOf(items.Type.Type, items.Type.Occurs|types.ZeroOrOne), tree: items.tree, sorted: items.sorted,
	}
	if p.choosesOne() {
		e.Type.Occurs = types.ZeroOrOne
	}
	p.slice(e)
	return complete(e)
}

// slice makes a Filter a Slice, if its predicate only chooses positions.
func (p predicate) slice(e *Expr) {
	test := p.test
	if p.isSameForAll(test) {
		e.Op, e.Bare = Slice, true
		return
	}
	if test.Op != Compare && (test.Op != CompareValues || !test.isOne()) {
		return
	}
	for side, comparison := range [...]types.Comparison{test.Comparison, test.Comparison.Mirrored()} {
		if bound := test.Args[1-side]; test.Args[side].refersTo(p.scope.Position()) && p.isSameForAll(bound) {
			e.Op, e.Args[1], e.Comparison, e.ByValue = Slice, bound, comparison, test.Op == CompareValues
		}
	}
}

// withPredicate has the executor test some items as it selects them, or returns nil. A lowered
// test never fails, so it may go ahead of other filters.
func withPredicate(items *Expr, test parser.Expr, counts bool) *Expr {
	switch {
	case items.Op == Filter && !counts && !items.Effects && !items.Counts():
		if inner := withPredicate(items.Args[0], test, counts); inner != nil {
			return items.with(inner, items.Args[1])
		}
		return nil
	case items.Op != Steps, items.Program.size >= maxLowered, counts && items.Args[0].mayBeMany():
		return nil
	}
	p, isPath := items.Program.relative.(*parser.Path)
	if counts || !isPath {
		return items.withProgram(&parser.Filter{Primary: items.Program.relative, Predicates: []parser.Expr{test}})
	}
	steps := slices.Clone(p.Steps)
	last := &steps[len(steps)-1]
	last.Predicates = append(slices.Clip(last.Predicates), test)
	return items.withProgram(&parser.Path{Start: p.Start, Steps: steps})
}
