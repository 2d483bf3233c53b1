package exec

import (
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/textbuf"
	"github.com/xtwig/xtwig/internal/tree"
)

// A binder binds one plan to one snapshot. Each of its methods takes an
// expression and the shape of its context nodes.
type binder struct {
	binding
	options  Options
	run      *run // the one that is waiting, to account for the work
	snapshot *snapshot.Snapshot
	tree     *tree.Tree
	trace    *trace // the operator being bound, when explaining

	loops    int            // how many predicates and closures are around the expression
	memoized bool           // an expression around it, inside the innermost of those, is memoized
	pivoted  bool           // or shared by its pivot
	slots    map[string]int // of variables

	entries  []index.Entry // the path summary, once it is needed
	marks    []place
	pathWork int
}

// The bound forms of scalar expressions. A string may lie in the run's scratch.
type (
	scalar[T any] = func(r *run, at posting) T
	boolean       = scalar[bool]
	number        = scalar[float64]
	text          = scalar[string]
)

func bind(o occasion, r *run, trace *trace) *binding {
	b := binder{
		binding: binding{occasion: o},
		options: o.program.options, run: r, snapshot: &r.doc.snapshot, tree: r.tree, trace: trace,
	}
	b.eval = b.value(algebra.Root(o.program.Plan.Operators), b.startShape())
	bound := b.binding
	return &bound
}

func (b *binder) startShape() shape {
	if b.atRoot {
		return b.rootShape()
	}
	return anything
}

// value binds an expression whose result leaves the run.
func (b *binder) value(e *algebra.Expr, at shape) scalar[Value] {
	switch e.Type {
	case algebra.Boolean:
		f := b.filter(e, at).holds
		return func(r *run, at posting) Value { return BooleanValue(f(r, at)) }
	case algebra.Number:
		f := b.number(e, at)
		return func(r *run, at posting) Value { return NumberValue(f(r, at)) }
	case algebra.String:
		f := b.text(e, at)
		return func(r *run, at posting) Value { return StringValue(r.lastingText(f(r, at), 0)) }
	}
	set := b.nodes(e, at)
	if sole := set.sole; sole != nil {
		return func(r *run, at posting) (v Value) {
			if p, found := sole(r, at); found {
				v.first = r.doc.NodeAt(&p)
			}
			return v
		}
	}
	return func(r *run, at posting) Value { return r.export(set.from(r, at, all), set.shape.kinds) }
}

// lastingText returns s, copied if the scratch text has grown past a length.
func (r *run) lastingText(s string, built int) string {
	if len(r.text) > built {
		return textbuf.Clone(s)
	}
	return s
}

// variable binds a variable or a custom function: a value from outside.
func (b *binder) variable(e *algebra.Expr, at shape) scalar[Value] {
	if e.Op == algebra.OpCustom {
		return b.custom(e, at)
	}
	if b.slots == nil {
		b.slots = map[string]int{}
		for i, v := range b.program.Plan.Variables {
			b.slots[v.Name] = i
		}
	}
	slot := b.slots[e.Text]
	return func(r *run, _ posting) Value { return r.variables[slot] }
}

// bindAll binds each of a list of expressions.
func bindAll[T any](exprs []*algebra.Expr, at shape, bind func(*algebra.Expr, shape) T) []T {
	bound := make([]T, len(exprs))
	for i, e := range exprs {
		bound[i] = bind(e, at)
	}
	return bound
}

// inLoop binds something that runs once for each node of a set.
func inLoop[T any](b *binder, bind func() T) T {
	memoized, pivoted := b.memoized, b.pivoted
	b.loops, b.memoized, b.pivoted = b.loops+1, false, false
	defer func() { b.loops, b.memoized, b.pivoted = b.loops-1, memoized, pivoted }()
	return bind()
}

// contains reports whether e or any expression inside it passes a test.
func contains(e *algebra.Expr, test func(*algebra.Expr) bool) bool {
	inside := func(e *algebra.Expr) bool { return contains(e, test) }
	return test(e) || slices.ContainsFunc(e.Args, inside) ||
		slices.ContainsFunc(e.Steps, func(s algebra.Step) bool { return slices.ContainsFunc(s.Predicates, inside) })
}
