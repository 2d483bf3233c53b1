package plan

import (
	"context"
	"maps"

	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/internal/xpath3/types"
	plan1 "github.com/xtwig/xtwig/plan"
)

// Options are the static context of an expression.
type Options struct {
	// Static need not bind the prefixes of [Predeclared].
	types.Static
	// Unprefixed and Unbound are how names match when Namespaces does not say, as in XPath 1.0. Where
	// a prefix may be unbound, a name test takes a predeclared one other than fn to be so too.
	Unprefixed, Unbound plan1.Match
	// JoinsOnly takes every step by a structural join, and leaves loops and predicates as they are written.
	JoinsOnly bool
	// Each makes the plan a For, which takes a sequence in place of the context item.
	Each bool
	// StreamsCollection takes collection() from [types.Sources.Stream].
	StreamsCollection bool
	// RereadsCollection has each turn of a loop make a pass of its own, rather than keep the collection's nodes.
	RereadsCollection bool
}

// Predeclared returns the prefixes that every expression knows.
func Predeclared() map[string]string {
	return map[string]string{
		"xml": types.XMLNamespace, "xs": types.SchemaNamespace, "fn": types.FunctionNamespace, "map": types.MapNamespace,
		"array": types.ArrayNamespace, "math": types.MathNamespace, "err": types.ErrorNamespace,
	}
}

// A Plan is a checked expression. Goroutines may share it.
type Plan struct {
	Main      *Function
	Static    *types.Static
	Externals []External // in order of appearance
	// Effects says that it may call a function whose calls can be seen, so one goroutine must make them all.
	Effects bool
	// ReadsClock says that it may ask for the time.
	ReadsClock bool
	Passes     Passes
}

// An External is a variable that the caller must give a value.
type External struct {
	Name   types.QName
	Offset int // of its first use
}

// Build checks an expression and plans it. Its error is a [*types.Error].
func Build(ast syntax.Expr, options Options) (_ *Plan, err error) {
	defer budget.Catch(&err)
	static := options.Static
	static.Namespaces = Predeclared()
	maps.Copy(static.Namespaces, options.Namespaces)

	main := new(Function)
	main.instance = &Scope{function: main}
	b := &builder{options: &options, plan: &Plan{Main: main, Static: &static}, scope: main.instance}
	b.outermost = &Variable{Name: ".", Scope: main.instance, Storage: Captured, typ: types.One(types.AnyItemType)}
	b.focus = main.instance
	b.folding.Static, b.folding.Dynamic = &static, new(types.Dynamic)
	b.folding.Start(&budget.Budget{Context: context.Background(), Memory: FoldingMemory})

	build := b.expr
	if options.Each {
		build = b.forEachRow
	}
	if main.Body = build(ast); !options.JoinsOnly {
		main.Body = b.optimise(main.Body, main.instance)
	}
	b.numberFunction(main)
	if main.Body.Source != nil && !main.Body.has(types.AnyAtomicType) {
		b.plan.Passes.KeepsNodes = true
	}
	return b.plan, nil
}

func (b *builder) forEachRow(ast syntax.Expr) *Expr {
	b.outermost.typ = types.Many(types.AnyItemType)
	rows := reference(0, b.outermost)
	s := b.loopOver(rows)
	body := b.within(s, true, func() *Expr { return b.expr(ast) })
	return complete(&Expr{Op: For, Args: []*Expr{rows, body}, Scope: s, Type: rows.Type})
}

// FoldingMemory bounds the constants that are worked out while planning.
const FoldingMemory = 1 << 28

// fail ends the planning with a static error.
func fail(offset int, code, format string, args ...any) {
	e := types.NewError(code, format, args...)
	e.Offset = offset
	budget.Abort(e)
}
