// Package record adapts an expression to a record that knows its ancestors.
//
// Such a record's tree has its ancestors between the root node and its element. Steps up
// need nothing special. Steps down from the root must pass them by, so that /NAME means
// what it means for any other record.
package record

import (
	"slices"

	"github.com/xtwig/xtwig/parser"
)

// Holder names the variable that stands for the parent of the record's element. No
// expression can spell it.
const Holder = "#holder"

// Rewrite returns e with its steps down from the root node taken from the Holder. The
// flags say whether the context node is the root node, and whether / is.
func Rewrite(e parser.Expr, contextIsRoot, slashIsRoot bool) parser.Expr {
	return rewriter{slashIsRoot}.expr(e, contextIsRoot)
}

type rewriter struct{ slashIsRoot bool }

func (r rewriter) all(exprs []parser.Expr, atRoot bool) []parser.Expr {
	rewritten := make([]parser.Expr, len(exprs))
	for i, e := range exprs {
		rewritten[i] = r.expr(e, atRoot)
	}
	return rewritten
}

func (r rewriter) expr(e parser.Expr, atRoot bool) parser.Expr {
	switch e := e.(type) {
	case *parser.Chain:
		return &parser.Chain{Operands: r.all(e.Operands, atRoot), Operators: e.Operators}
	case *parser.Negation:
		return &parser.Negation{Operand: r.expr(e.Operand, atRoot), Offset: e.Offset}
	case *parser.Call:
		call := *e
		if call.Args = r.all(e.Args, atRoot); e.Local == "closure" && len(e.Args) == 2 {
			call.Args[1] = r.expr(e.Args[1], false) // it has contexts of its own
			if step, ok := e.Args[1].(*parser.Path); ok && r.isRoot(e.Args[0], atRoot) && len(step.Steps) > 0 && goesDown(step.Steps[0]) {
				call.Args[0] = holderIf(call.Args[0], e.Offset)
			}
		}
		return &call
	case *parser.Filter:
		return &parser.Filter{Primary: r.expr(e.Primary, atRoot), Predicates: r.all(e.Predicates, r.isRoot(e.Primary, atRoot))}
	case *parser.Path:
		return r.path(e, atRoot)
	}
	return e
}

// isRoot reports whether e plainly selects the root node, if anything.
func (r rewriter) isRoot(e parser.Expr, atRoot bool) bool {
	switch e := e.(type) {
	case *parser.Filter:
		return r.isRoot(e.Primary, atRoot)
	case *parser.Path:
		return r.startsAtRoot(e, atRoot) && !slices.ContainsFunc(e.Steps, moves)
	}
	return false
}

func (r rewriter) startsAtRoot(p *parser.Path, atRoot bool) bool {
	if p.Start != nil {
		return r.isRoot(p.Start, atRoot)
	}
	return p.Absolute && r.slashIsRoot || !p.Absolute && atRoot
}

func moves(s parser.Step) bool { return s.Axis != parser.Self }

func goesDown(s parser.Step) bool { return s.Axis == parser.Child || s.Axis == parser.Descendant }

func (r rewriter) path(p *parser.Path, atRoot bool) parser.Expr {
	path := *p
	if path.Steps = slices.Clone(p.Steps); p.Start != nil {
		path.Start = r.expr(p.Start, atRoot)
	}
	fromRoot, first := r.startsAtRoot(p, atRoot), slices.IndexFunc(p.Steps, moves)
	for i, s := range p.Steps {
		path.Steps[i].Predicates = r.all(s.Predicates, fromRoot && (first < 0 || i < first))
	}
	if !fromRoot || first < 0 || !goesDown(p.Steps[first]) && p.Steps[first].Axis != parser.DescendantOrSelf {
		return &path
	}

	// The root may have had to pass a test first, as in self::node()[a]/b.
	var holder parser.Expr = &parser.Variable{Local: Holder, Offset: p.Offset}
	root, steps := path, path.Steps[first:]
	if root.Steps = path.Steps[:first]; first > 0 || p.Start != nil {
		holder = holderIf(&root, p.Offset)
	}
	below, rest := steps[0], steps[1:]
	next := slices.IndexFunc(rest, func(s parser.Step) bool { return moves(s) && !passesRoot(s) })
	switch {
	case goesDown(below), passesRoot(below) && next >= 0 && goesDown(rest[next]) && !slices.ContainsFunc(steps[:next+1], isNameTest):
		return &parser.Path{Start: holder, Steps: steps, Offset: p.Offset} // as in //a, which cannot select the Holder
	case !passesRoot(below), len(below.Predicates) == 0 && next >= 0 && slices.Contains(findNothingAtRoot, rest[next].Axis):
		below.Axis = parser.Descendant
		return &parser.Path{Start: holder, Steps: append([]parser.Step{below}, rest...), Offset: p.Offset}
	}
	// The root node itself is among the results, as in //. and /descendant-or-self::node()[2].
	below.Axis, below.Predicates = parser.Descendant, nil
	var all parser.Expr = &parser.Chain{
		Operands:  []parser.Expr{fromSlash(&root), &parser.Path{Start: holder, Steps: []parser.Step{below}, Offset: p.Offset}},
		Operators: []parser.Operator{parser.Union},
	}
	if len(steps[0].Predicates) > 0 {
		all = &parser.Filter{Primary: all, Predicates: steps[0].Predicates}
	}
	if len(rest) == 0 {
		return all
	}
	return &parser.Path{Start: all, Steps: rest, Offset: p.Offset}
}

// findNothingAtRoot are the axes on which, with a name test, the root adds nothing to its descendants.
var findNothingAtRoot = []parser.Axis{parser.Attribute, parser.DescendantOrSelf}

func passesRoot(s parser.Step) bool { return s.Axis == parser.DescendantOrSelf && !isNameTest(s) }

func isNameTest(s parser.Step) bool { return s.Test.Kind != parser.AnyNode }

// holderIf selects the Holder if root does select the root node.
func holderIf(root parser.Expr, offset int) parser.Expr {
	return &parser.Filter{Primary: &parser.Variable{Local: Holder, Offset: offset}, Predicates: []parser.Expr{fromSlash(root)}}
}

// fromSlash makes an expression that starts at the root node independent of its context.
func fromSlash(e parser.Expr) parser.Expr {
	switch e := e.(type) {
	case *parser.Filter:
		return &parser.Filter{Primary: fromSlash(e.Primary), Predicates: e.Predicates}
	case *parser.Path:
		path := *e
		if path.Absolute = e.Start == nil; e.Start != nil {
			path.Start = fromSlash(e.Start)
		}
		return &path
	}
	return e
}
