package plan

import (
	"slices"

	"github.com/xtwig/xtwig/internal/xpath3/types"
	"github.com/xtwig/xtwig/parser"
)

// optimise returns a better form of an expression that is evaluated once each time that a scope is bound.
func (b *builder) optimise(e *Expr, in *Scope) *Expr {
	switch {
	case e.pass >= optimised, e.Op == Constant:
		return e
	case e.Op == Reference:
		if v := e.Variable; v.Value != nil {
			v.Value = b.optimise(v.Value, v.Scope)
		}
		return e
	case !e.Effects && max(e.level(), in.function.instance.Level) < in.Level && !b.rereads(e):
		return b.hoisted(e, in)
	}
	switch e.Op {
	case Filter:
		e = b.join(e, in)
	case Compare:
		e = b.member(measured(e), in)
	case Exists, Count, Truth:
		e = measured(e)
	case Inline:
		e.Function.Body = b.optimise(e.Function.Body, e.Function.Params)
	}
	e.pass = optimised
	wasInPass := b.inPass
	for i, arg := range e.Args {
		if i > 0 && e.Scope != nil {
			in, b.inPass = e.Scope, b.inPass || b.rereads(e.Args[0])
		}
		e.Args[i] = b.optimise(arg, in)
	}
	b.inPass = wasInPass
	if written := e.Instead; e.Op == Filter {
		e.Instead = joinInstead(e)
	} else if written != nil {
		e.Instead = written.with(b.optimise(written.Args[0], in), b.optimise(written.Args[1], written.Scope))
	}
	return e
}

// joinInstead serves a filter such as $a/../b[@k = $a/@k], whose items are often the same though
// they depend on the loop around it. It returns nil unless the keys depend on the items alone.
func joinInstead(e *Expr) *Expr {
	test, s := e.Args[1], e.Scope
	if test.Op == Truth {
		test = test.Args[0]
	}
	if e.Effects || e.readsCollection() || test.Op != Compare && test.Op != CompareValues && test.Op != Member {
		return nil
	}
	for side, comparison := range [...]types.Comparison{test.Comparison, test.Comparison.Mirrored()} {
		key, probe := test.Args[side], test.Args[1-side]
		isClosed := key.uses(s.Item()) && !slices.ContainsFunc(key.free, func(v *Variable) bool { return v != s.Item() && v.Scope.Level > 0 })
		if isClosed && probe.Op == Reference && !probe.dependsOn(s) && (test.Op != Member || side == 0) {
			index := &Expr{Op: Index, Args: []*Expr{e.Args[0], key}, Scope: s}
			if test.Op == Member {
				probe = probe.Variable.Value.Args[0]
			}
			return &Expr{Op: Join, Offset: e.Offset, Args: []*Expr{index, probe}, Comparison: comparison, ByValue: test.Op == CompareValues}
		}
	}
	return nil
}

// hoisted has an expression computed at most once while what it depends on stays the same.
func (b *builder) hoisted(e *Expr, in *Scope) *Expr {
	v := cell("", e, in)
	v.Value = b.optimise(e, v.Scope)
	return reference(e.Offset, v)
}

// measured has the executor answer a question about the steps from one node, which it can
// often do without listing what they select.
func measured(e *Expr) *Expr {
	var start *Expr
	for _, arg := range e.Args {
		for arg.Op == CompareValues || arg.Op == Convert {
			arg = arg.Args[0]
		}
		if arg.Op == Steps {
			start = arg
		}
	}
	if start == nil || !start.Args[0].isOne() {
		return e
	}
	node, whole := start.Args[0], e
	if node.Op != Reference { // as in count(//a), where the steps are all that there is
		if e.Args[0] != start || len(e.Args) > 1 {
			return e
		}
		whole = e.with(start.with(reference(e.Offset, &Variable{Scope: new(Scope), typ: node.Type})))
		start = whole.Args[0]
	}
	l := lowering{start.Args[0].Variable, nil}
	lower := l.truth
	if e.Op == Count {
		lower = l.integer
	}
	relative, ok := lower(whole)
	if !ok {
		return e
	}
	return complete(&Expr{Op: Measure, Offset: e.Offset, Args: []*Expr{node}, Type: e.Type, Code: start.Code, Program: &Program{relative: relative}})
}

// member turns a comparison with many values that do not change in a loop into a look-up among them.
func (b *builder) member(e *Expr, in *Scope) *Expr {
	if e.Op != Compare || e.Effects {
		return e
	}
	const fewConstants = 8
	for side, comparison := range [...]types.Comparison{e.Comparison.Mirrored(), e.Comparison} {
		values, other := e.Args[side], e.Args[1-side]
		if values.level() < other.level() && values.mayBeMany() && values.Op != Range && (values.Op != Constant || values.Value.Len() > fewConstants) {
			index := operator(Index, values.Offset, types.One(types.AnyItemType), values)
			m := operator(Member, e.Offset, boolean, other, b.hoisted(index, in))
			m.Comparison = comparison
			return m
		}
	}
	return e
}

// A correlation is a predicate that compares a key of each item with a value from outside the loop.
type correlation struct {
	scope      *Scope
	key, probe *Expr
	comparison types.Comparison
	byValue    bool
}

// correlationOf returns that of a predicate, if it is one.
func (b *builder) correlationOf(p predicate) (c correlation, ok bool) {
	test := p.test
	if test.Op == Exists && test.Args[0].Op == Filter { // b[@k = $v] asks what b/@k = $v does
		inner := test.Args[0]
		nested := predicate{inner.Scope, inner.Args[1]}
		if c, ok = b.correlationOf(nested); !ok || nested.counts() || c.probe.dependsOn(p.scope) {
			return c, false
		}
		c.scope, c.key = p.scope, b.loop(inner.Offset, inner.Args[0], inner.Scope, c.key)
		return c, true
	}
	if test.Op == Truth {
		test = test.Args[0]
	}
	if test.Op != Compare && test.Op != CompareValues {
		return c, false
	}
	for side, comparison := range [...]types.Comparison{test.Comparison, test.Comparison.Mirrored()} {
		if key, probe := test.Args[side], test.Args[1-side]; key.uses(p.scope.Item()) && !probe.dependsOn(p.scope) && probe.Op != Constant {
			return correlation{p.scope, key, probe, comparison, test.Op == CompareValues}, true
		}
	}
	return c, false
}

// join turns one of a run of filters into a Join, if the others' items can be indexed once for
// many probes, or looked up in the document's index of values. It prefers an equality.
func (b *builder) join(e *Expr, in *Scope) *Expr {
	if b.rereads(e) {
		return e
	}
	var run []*Expr // from the last to be applied
	for f := e; f.Op == Filter && !f.Effects && !f.Counts() && len(run) < maxLowered; f = f.Args[0] {
		run = append(run, f)
	}
	var best *Expr
	var checked, under int // the filter that it stands for, and the first that comes after it
	for i := len(run) - 1; i >= 0; i-- {
		c, ok := b.correlationOf(predicate{run[i].Scope, run[i].Args[1]})
		if !ok || best != nil && (best.Comparison == types.Equal || c.comparison != types.Equal) {
			continue
		}
		for j := i; j < len(run); j++ {
			if joined := c.over(run[j].Args[0], in); joined != nil {
				best, checked, under = joined, i, j
				break
			}
		}
	}
	if best == nil {
		return e
	}
	best.Lenient = under != checked || run[checked].Args[1].Op == Exists
	if best.Args[0] = b.hoisted(best.Args[0], in); !best.Lenient {
		best.Instead = run[checked]
	}
	for i := under; i >= 0; i-- {
		if i != checked || best.Lenient {
			// Each is one that has been looked at, and its items now change with the probe.
			best = run[i].with(best, run[i].Args[1])
		}
	}
	return best
}

// over makes the Join of some items, or returns nil if that would gain nothing.
func (c correlation) over(items *Expr, in *Scope) *Expr {
	index := complete(&Expr{Op: Index, Offset: c.key.Offset, Args: []*Expr{items, c.key}, Scope: c.scope, Type: types.One(types.AnyItemType)})
	key, isLowered := lowering{c.scope.Item(), nil}.texts(c.key)
	if isLowered && c.comparison == types.Equal && items.has(types.NodeType) && items.sorted {
		lookup := itself()
		lookup.Steps[0].Predicates = []parser.Expr{chainOf(parser.Equal, key, &parser.Variable{Local: probe})}
		index.Program = &Program{relative: lookup}
	}
	outermost := in.function.instance.Level
	if level := max(index.level(), outermost); level >= c.probe.level() && (level > outermost || index.Program == nil || items.readsCollection()) || !items.mayBeMany() {
		return nil
	}
	return complete(&Expr{
		Op: Join, Offset: c.probe.Offset, Args: []*Expr{index, c.probe}, Comparison: c.comparison, ByValue: c.byValue,
		Type: types.Many(items.Type.Type), tree: items.tree, sorted: items.sorted,
	})
}
