package plan

import (
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/parser"
)

// A rule returns what should replace e, or nil. Operands are rewritten before
// the operator that holds them.
type rule struct {
	name  string
	apply func(e *algebra.Expr) *algebra.Expr
}

var rules = []rule{
	{"count-to-exists", countToExists},
	{"empty-string", emptyString},
	{"push-comparison", pushComparison},
	{"union-to-or", unionToOr},
	{"any-will-do", anyWillDo},
}

func (b *builder) note(rule string, offset int) {
	b.plan.Rewrites = append(b.plan.Rewrites, Rewrite{rule, offset})
}

func (b *builder) rewrite(e *algebra.Expr) *algebra.Expr {
	if b.NoRewrites || b.err != nil || e.Type != algebra.Boolean {
		return e
	}
	for _, r := range rules {
		if better := r.apply(e); better != nil {
			b.note(r.name, e.Offset)
			e = better
		}
	}
	return e
}

// countToExists plans count(a) > 0 as boolean(a), which stops at the first
// match, and string-length(s) > 0 likewise. It leaves count(a) > 1 alone.
func countToExists(e *algebra.Expr) *algebra.Expr {
	if e.Op != algebra.OpCompare || !e.Args[0].Calls(funcs.Count) && !e.Args[0].Calls(funcs.StringLength) || e.Args[1].Op != algebra.OpNumber {
		return nil
	}
	type form struct {
		op    parser.Operator
		count float64
	}
	exists := algebra.Convert(e.Args[0].Args[0], algebra.Boolean)
	switch (form{e.Operators[0], e.Args[1].Number}) {
	case form{parser.Greater, 0}, form{parser.NotEqual, 0}, form{parser.GreaterOrEqual, 1}:
		return exists
	case form{parser.Equal, 0}, form{parser.Less, 1}, form{parser.LessOrEqual, 0}:
		return algebra.Call(funcs.Not.Function(), e.Offset, exists)
	}
	return nil
}

// emptyString plans normalize-space(a) != "" as boolean(normalize-space(a)), which
// stops at the first character. It leaves a != "" alone: that asks every a.
func emptyString(e *algebra.Expr) *algebra.Expr {
	if e.Op != algebra.OpCompare || e.Args[0].Type != algebra.String || e.Args[1].Op != algebra.OpString || e.Args[1].Text != "" {
		return nil
	}
	hasText := algebra.Convert(e.Args[0], algebra.Boolean)
	if e.Operators[0] == parser.Equal {
		return algebra.Call(funcs.Not.Function(), e.Offset, hasText)
	}
	return hasText
}

// pushComparison plans a/b = 'x' as a/b[. = 'x'], which is a join with the value
// index. It leaves a/b = c alone: inside the predicate, c would start from b.
func pushComparison(e *algebra.Expr) *algebra.Expr {
	if e.Op != algebra.OpCompare || e.Args[0].Op != algebra.OpPath || e.Args[1].Uses != 0 {
		return nil
	}
	p := e.Args[0]
	steps := slices.Clone(p.Steps)
	last := &steps[len(steps)-1]
	last.Predicates = append(slices.Clip(last.Predicates), algebra.Compare(algebra.ContextNode(e.Offset), e.Operators[0], e.Args[1]))
	return algebra.Convert(algebra.Path(p.Args[0], steps...), algebra.Boolean)
}

// unionToOr plans [a | b] as [a or b], so that each side is a join of its own.
// It leaves [(a | b)[2]] alone.
func unionToOr(e *algebra.Expr) *algebra.Expr {
	if !e.Calls(funcs.ToBoolean) || e.Args[0].Op != algebra.OpUnion {
		return nil
	}
	sides := slices.Clone(e.Args[0].Args)
	for i, side := range sides {
		sides[i] = algebra.Convert(side, algebra.Boolean)
	}
	return algebra.AnyOf(sides)
}

// anyWillDo plans [a[1]] and [a[last()]] as [a], which is a join. It leaves
// [a[1]/b] and [a[1][b]] alone: those ask something of that one a.
func anyWillDo(e *algebra.Expr) *algebra.Expr {
	if !e.Calls(funcs.ToBoolean) || e.Args[0].Op != algebra.OpPath {
		return nil
	}
	p := e.Args[0]
	predicates := p.Steps[len(p.Steps)-1].Predicates
	if len(predicates) == 0 || !picksAnEnd(predicates[len(predicates)-1]) {
		return nil
	}
	steps := slices.Clone(p.Steps)
	steps[len(steps)-1].Predicates = predicates[:len(predicates)-1]
	return algebra.Convert(algebra.Path(p.Args[0], steps...), algebra.Boolean)
}

func picksAnEnd(p *algebra.Expr) bool {
	return p.Op == algebra.OpCompare && p.Operators[0] == parser.Equal && p.Args[0].Calls(funcs.Position) &&
		(p.Args[1].Calls(funcs.Last) || p.Args[1].Op == algebra.OpNumber && p.Args[1].Number == 1)
}

func (b *builder) rewriteSteps(steps []algebra.Step) []algebra.Step {
	if b.NoRewrites {
		return steps
	}
	out := make([]algebra.Step, 0, len(steps))
	for _, s := range steps {
		if splitAnd(&s) {
			b.note("split-and", s.Offset)
		}
		if nameTest(&s) {
			b.note("name-test", s.Offset)
		}
		afterSlashes := len(out) > 0 && isAnyNode(&out[len(out)-1], parser.DescendantOrSelf)
		switch {
		case isAnyNode(&s, parser.Self):
			// Dropping it is no rewrite worth a note: "." is the context node.
		case afterSlashes && fuseDescendant(&s):
			b.note("fuse-descendant", s.Offset)
			out[len(out)-1] = s
		case afterSlashes && s.Axis == parser.Child:
			b.note("parents-first", s.Offset)
			out = append(out[:len(out)-1], parentsFirst(s)...)
		default:
			out = append(out, s)
		}
	}
	return out
}

func isAnyNode(s *algebra.Step, axis parser.Axis) bool {
	return s.Axis == axis && s.Test.Kind == parser.AnyNode && len(s.Predicates) == 0
}

// fuseDescendant plans //bid as one descendant step, and //@id likewise. It
// leaves //bid[2] alone: that means each parent's second bid, not the document's.
func fuseDescendant(s *algebra.Step) bool {
	switch {
	case s.Positional():
		return false
	case s.Axis == parser.Child:
		s.Axis = parser.Descendant
	case s.Axis == parser.Attribute:
		s.Deep = true
	}
	return s.Deep || s.Axis == parser.Descendant || s.Axis == parser.DescendantOrSelf
}

// parentsFirst plans //bid[2] as descendant::bid/../bid[2], so that it counts
// under the parents of bids and not under every node.
func parentsFirst(s algebra.Step) []algebra.Step {
	return []algebra.Step{{Axis: parser.Descendant, Test: s.Test, Offset: s.Offset}, algebra.AnyNode(parser.Parent), s}
}

// splitAnd plans a[b and c] as a[b][c], so that what is done for a predicate is
// done for each term. It leaves a[b and position() = 2] alone: a[b][2] counts
// only those with a b.
func splitAnd(s *algebra.Step) bool {
	splits := func(p *algebra.Expr) bool { return p.Op == algebra.OpAnd && !p.Positional() }
	if !slices.ContainsFunc(s.Predicates, splits) {
		return false
	}
	var terms []*algebra.Expr
	for _, p := range s.Predicates {
		if splits(p) {
			terms = append(terms, p.Args...)
		} else {
			terms = append(terms, p)
		}
	}
	s.Predicates = terms
	return true
}

// nameTest plans *[local-name() = 'a'] as *:a, and *[name() = 'p:a'] as a test
// of the name as written; both read the name index. It leaves
// *[2][local-name() = 'a'] alone: the position counts elements of every name.
func nameTest(s *algebra.Step) bool {
	if len(s.Predicates) == 0 || s.Test.Local != "*" || s.Test.Match != algebra.AnyNamespace {
		return false
	}
	p := s.Predicates[0]
	if p.Op != algebra.OpCompare || p.Operators[0] != parser.Equal || p.Args[1].Op != algebra.OpString {
		return false
	}
	f, name := p.Args[0], p.Args[1].Text
	if !f.Calls(funcs.LocalName) && !f.Calls(funcs.Name) || f.Args[0].Op != algebra.OpContext {
		return false
	}
	test := algebra.Test{NodeTest: parser.NodeTest{Prefix: "*", Local: name}, Match: algebra.AnyNamespace}
	if f.Calls(funcs.Name) {
		test.Match, test.Prefix = algebra.AsWritten, ""
		if prefix, local, ok := strings.Cut(name, ":"); ok && prefix != "" {
			test.Prefix, test.Local = prefix, local
		}
	}
	if test.Local == "" || test.Local == "*" {
		return false
	}
	s.Test, s.Predicates = test, s.Predicates[1:]
	return true
}
