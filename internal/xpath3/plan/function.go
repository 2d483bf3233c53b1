package plan

import (
	"slices"

	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func (b *builder) inline(e *syntax.Function) *Expr {
	f := &Function{Signature: types.Signature{Result: b.sequenceType(e.Result)}}
	f.instance = &Scope{Level: b.scope.Level + 1, function: f}
	f.Params = &Scope{Level: b.scope.Level + 2, function: f}
	for i, name := range b.paramNames(e) {
		t := b.sequenceType(e.Params[i].Type)
		f.Signature.Params = append(f.Signature.Params, t)
		defer b.declare(name, reference(e.Offset(), f.Params.add("$"+name.String(), typeOf(t.Type, t.Occurs))))()
	}
	f.Body = b.within(f.Params, true, func() *Expr {
		b.focus = nil
		return b.convert(b.loosened(b.expr(e.Body), f.Result), f.Result, types.Role{What: "the function's result"})
	})
	item := &Expr{Op: Inline, Offset: e.Offset(), Type: types.One(types.FunctionType), Function: f, Effects: f.Body.Effects, depth: f.Body.depth + 1}
	item.free = slices.DeleteFunc(slices.Clone(f.Body.free), f.Params.binds)
	return item
}

// closure takes its step from all the newest nodes at once.
func (b *builder) closure(e *syntax.Call) *Expr {
	nodes := types.Many(types.NodeType)
	start := b.convert(b.expr(e.Args[0]), nodes, types.Role{What: "closure()", Argument: 1})
	rounds := b.loopOver(start)
	rounds.Item().typ, rounds.Item().tree, rounds.Item().Name = nodes, nil, "the newest nodes"
	step := b.within(rounds, false, func() *Expr {
		newest := reference(e.Offset(), rounds.Item())
		each := b.loopOver(newest)
		alone := b.loopAt(each.Level+2, reference(e.Offset(), each.Item())) // in which position and size are 1
		body := b.within(alone, true, func() *Expr { return b.expr(e.Args[1]) })
		body = b.convert(body, nodes, types.Role{What: "closure()", Argument: 2})
		if !alone.countsIn(body) {
			if lowered := b.fromEach(newest, alone, body); lowered != nil {
				return lowered
			}
		}
		return b.loop(e.Offset(), newest, each, b.loop(e.Offset(), reference(e.Offset(), each.Item()), alone, body))
	})
	return complete(&Expr{Op: Closure, Offset: e.Offset(), Args: []*Expr{start, step}, Scope: rounds, Type: nodes, sorted: true})
}

func (b *builder) paramNames(e *syntax.Function) (names []types.QName) {
	declared := make(map[types.QName]bool, len(e.Params))
	for _, param := range e.Params {
		name := b.resolve(param.Name, "")
		if declared[name.Expanded()] {
			fail(param.Name.Offset(), "XQST0039", "the function has two parameters named $%s", param.Name)
		}
		declared[name.Expanded()], names = true, append(names, name)
	}
	return names
}

// fold makes a loop of a fold whose function is written in its place. What depends only on the
// item then becomes a cell of the loop, and can be computed in batches.
func (b *builder) fold(e *syntax.Call, f *syntax.Function, fromRight bool) *Expr {
	offset, anything, names := e.Offset(), types.Many(types.AnyItemType), b.paramNames(f)
	items, start := b.expr(e.Args[0]), b.expr(e.Args[1])
	turns := b.loopOver(items)
	soFar := &Scope{Level: turns.Level + 1, function: turns.function}
	params := []*Variable{soFar.add("", anything), turns.Item()}
	if fromRight {
		slices.Reverse(params)
	}
	next := b.within(soFar, true, func() *Expr {
		b.focus = nil
		for i, v := range params {
			v.Name = "$" + names[i].String()
			value := b.convert(reference(offset, v), b.sequenceType(f.Params[i].Type), types.Role{What: "the function of " + e.Name.Local + "()", Argument: i + 1})
			defer b.declare(names[i], b.once(v.Name, value))()
		}
		return b.convert(b.expr(f.Body), b.sequenceType(f.Result), types.Role{What: "the function's result"})
	})
	step := complete(&Expr{Op: Accumulate, Offset: offset, Args: []*Expr{start, next}, Scope: soFar, Type: anything})
	step.free = append(step.free, turns.Item()) // so that it stays in its loop, even if it ignores the item
	return complete(&Expr{Op: Fold, Offset: offset, Args: []*Expr{items, step}, Scope: turns, Backward: fromRight, Type: anything})
}
