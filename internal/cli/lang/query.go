package lang

import (
	"context"
	"iter"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/xpath3/eval"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/internal/xpath3/types"
	"github.com/xtwig/xtwig/parser"
)

// A Query is a compiled expression. Goroutines may share it.
type Query struct {
	Text    string
	options Options

	released  *xtwig.Query // nil unless it is XPath 1.0
	variables []xtwig.EvalOption
	// These are compiled on first use, which an expression of XPath 1.0 has only at rows that are no nodes.
	program, rowProgram func() (*program, error)
}

// Version returns the language that the expression was taken to be in.
func (q *Query) Version() Version {
	if q.released != nil {
		return XPath1
	}
	return XPath3
}

// Options returns those that the expression was compiled with.
func (q *Query) Options() Options { return q.options }

// Syntax returns the expression's tree by the grammar of XPath 3.1, and the text that its offsets
// point into. That is the expression's own, unless only XPath 1.0 allows its spelling, as in 1div 2.
func (q *Query) Syntax() (syntax.Expr, string) {
	if e := syntax.ParseEither(q.Text); e != nil {
		return e, q.Text
	}
	released, _ := parser.Parse(q.Text)
	return syntax.ParseEither(released.String()), released.String()
}

// Strings returns the variables that are strings.
func (o *Options) Strings() map[string]string {
	texts := map[string]string{}
	for name, v := range o.Variables {
		if v.Len() == 1 && v.First().Type() == types.StringType {
			texts[name] = v.String()
		}
	}
	return texts
}

// Eval evaluates the expression at a node or, in XPath 3.1, at the zero Node for no context item.
func (q *Query) Eval(ctx context.Context, at xtwig.Node) (Value, error) {
	if q.released != nil {
		v, err := q.released.Eval(ctx, at, q.variables...)
		return Value{released: v}, q.worded(err)
	}
	p, _ := q.program()
	in := q.inputAt(p, at)
	items, err := p.Eval(ctx, &in)
	return Value{items: items, isXPath3: true}, q.worded(err)
}

func (q *Query) inputAt(p *program, at xtwig.Node) eval.Input {
	in := p.input
	in.Item = NodeItem(at).Item
	if doc := bridge.Node(at).Document(); doc != nil && doc.Origin != nil && doc.Origin.URI != "" && q.options.Files != nil {
		in.Sources.Load = q.options.Files.loadBeside(doc)
	}
	return in
}

// Explain is Eval, and describes how it went.
func (q *Query) Explain(ctx context.Context, at xtwig.Node) (string, error) {
	if q.released != nil {
		text, err := q.released.Explain(ctx, at, q.variables...)
		return text, q.worded(err)
	}
	p, _ := q.program()
	in := q.inputAt(p, at)
	text, err := p.Explain(ctx, &in)
	return text, q.worded(err)
}

// EvalEach yields the value at each of some rows. In XPath 3.1, position() is that of the row. An error is the last.
func (q *Query) EvalEach(ctx context.Context, rows Value) iter.Seq2[Value, error] {
	return func(yield func(Value, error) bool) {
		switch {
		case q.released != nil && !rows.isXPath3:
			for v, err := range q.released.EvalEach(ctx, rows.released, q.variables...) {
				if !yield(Value{released: v}, q.worded(err)) {
					return
				}
			}
		case q.released != nil && rows.IsNodes():
			for n := range rows.Nodes() {
				if v, err := q.Eval(ctx, n); !yield(v, err) || err != nil {
					return
				}
			}
		default:
			p, err := q.rowProgram()
			if err == nil {
				err = p.EvalEach(ctx, new(q.inputAt(p, rows.First().Node())), rows.sequence(), func(items types.Sequence) bool {
					return yield(Value{items: items, isXPath3: true}, nil)
				})
			}
			if err != nil {
				yield(Value{}, q.worded(err))
			}
		}
	}
}
