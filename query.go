package xtwig

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"sync/atomic"

	"github.com/xtwig/xtwig/internal/exec"
	"github.com/xtwig/xtwig/internal/record"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/parser"
	"github.com/xtwig/xtwig/plan"
)

// A Query is a compiled expression. It runs on any document.
type Query struct {
	text    string
	ast     parser.Expr
	config  compileConfig
	program *exec.Program // for when every variable is a node-set, or there are none
	// variants are the programs for other types of variables, the newest first.
	variants atomic.Pointer[[]variant]
	// forRecords are the queries for a record that has ancestors: at its root node, and elsewhere.
	forRecords [2]atomic.Pointer[Query]
}

type variant struct {
	types   []plan.Type
	program *exec.Program
}

// maxVariants bounds a query's memory, however its variables vary in type.
const maxVariants = 8

// Compile parses and checks an expression. Its error is an [*ExprError].
func Compile(expr string, opts ...CompileOption) (*Query, error) {
	ast, err := parser.Parse(expr)
	if err != nil {
		return nil, err
	}
	return newQuery(expr, ast, opts)
}

func newQuery(text string, ast parser.Expr, opts []CompileOption) (q *Query, err error) {
	q = &Query{text: text, ast: ast}
	for _, option := range opts {
		if option != nil {
			option(&q.config)
		}
	}
	if q.program, err = q.plan(nil); err == nil {
		err = q.program.CheckPatterns()
	}
	if err != nil {
		return nil, err
	}
	return q, nil
}

// MustCompile is [Compile] for an expression that is known to be good. It panics
// if it is not.
func MustCompile(expr string, opts ...CompileOption) *Query {
	q, err := Compile(expr, opts...)
	if err != nil {
		panic(fmt.Errorf("xtwig: Compile(%q): %w", expr, err))
	}
	return q
}

func (q *Query) plan(variables map[string]plan.Type) (*exec.Program, error) {
	options := q.config.plan
	options.Variables = variables
	p, err := plan.Build(q.ast, options)
	if err != nil {
		return nil, err
	}
	return exec.NewProgram(p, q.config.exec), nil
}

// String returns the expression as it was given.
func (q *Query) String() string { return q.text }

var errNoNode = errors.New("xtwig: the node is the zero Node")

// Eval evaluates q with at as the context node, and with position and size 1.
// If ctx is cancelled, it returns ctx's error.
func (q *Query) Eval(ctx context.Context, at Node, opts ...EvalOption) (v Value, err error) {
	program, in := q.program, exec.Input{}
	if at == (Node{}) || program == nil || len(opts)+len(program.Plan.Variables) > 0 || at.holder() != 0 {
		if program, in, err = q.prepare(at, opts, make([]xdm.Value, 0, 4)); err != nil {
			return Value{}, err
		}
	}
	if err = program.Eval(ctx, at.node, &in, &v.value); err != nil {
		return Value{}, publicError(err)
	}
	return v, nil
}

// EvalEach yields what [Query.Eval] gives at each node of a node-set, in document
// order. It takes the nodes in batches, so work that they have in common is done once:
// sum(../price) at each of n siblings takes time in proportion to n, and not to its
// square, except under [WithRootAtContext]. An error comes after the values of the
// nodes before its own, and is the last.
func (q *Query) EvalEach(ctx context.Context, nodes Value, opts ...EvalOption) iter.Seq2[Value, error] {
	return func(yield func(Value, error) bool) {
		first, ok := nodes.First()
		if !ok {
			return
		}
		if first.holder() != 0 && first.Kind() == RootNode { // which needs a plan of its own
			for n := range nodes.Nodes() {
				if v, err := q.Eval(ctx, n, opts...); !yield(v, err) || err != nil {
					return
				}
			}
			return
		}
		program, in, err := q.prepare(first, opts, nil)
		if err != nil {
			yield(Value{}, err)
			return
		}
		for v, err := range program.EvalEach(ctx, nodes.value, &in) {
			if !yield(Value{v}, publicError(err)) {
				return
			}
		}
	}
}

// Explain is [Query.Eval], but gives a description: q's rewrites, its logical plan, and
// the operators that ran, each with its estimated rows, actual rows and time. The text
// is for people, and may change.
func (q *Query) Explain(ctx context.Context, at Node, opts ...EvalOption) (string, error) {
	program, in, err := q.prepare(at, opts, nil)
	if err != nil {
		return "", err
	}
	text, err := program.Explain(ctx, at.node, &in)
	return text, publicError(err)
}

// prepare appends the variables' values to room, and returns the program for their types.
func (q *Query) prepare(at Node, opts []EvalOption, room []xdm.Value) (*exec.Program, exec.Input, error) {
	in := exec.Input{Variables: room}
	if at == (Node{}) {
		return nil, in, errNoNode
	}
	if q.program == nil {
		return nil, in, errors.New("xtwig: the query did not come from Compile")
	}
	if holder := at.holder(); holder != 0 {
		var err error
		if q, err = q.forRecord(at.Kind() == RootNode); err != nil {
			return nil, in, err
		}
		opts = append(slices.Clip(opts), Var(record.Holder, at.at(holder)))
	}
	for i := range opts {
		in.MaxMemory = cmp.Or(opts[i].memory, in.MaxMemory)
	}
	for _, v := range q.program.Plan.Variables {
		value, err := valueOf(v, opts, at)
		if err != nil {
			return nil, in, err
		}
		in.Variables = append(in.Variables, value)
	}
	program, err := q.variant(in.Variables)
	return program, in, err
}

func (q *Query) forRecord(atRoot bool) (_ *Query, err error) {
	cached := &q.forRecords[0]
	if !atRoot {
		cached = &q.forRecords[1]
	}
	if cached.Load() == nil {
		rewritten := &Query{text: q.text, ast: record.Rewrite(q.ast, atRoot, atRoot || !q.config.exec.RootAtContext), config: q.config}
		rewritten.config.exec.RootAtContext = q.config.exec.RootAtContext && !atRoot
		if rewritten.program, err = rewritten.plan(nil); err != nil {
			return nil, err
		}
		cached.Store(rewritten)
	}
	return cached.Load(), nil
}

func (q *Query) variant(values []xdm.Value) (*exec.Program, error) {
	if !slices.ContainsFunc(values, func(v xdm.Value) bool { return typeOf(v) != plan.NodeSet }) {
		return q.program, nil
	}
	var known []variant
	if p := q.variants.Load(); p != nil {
		known = *p
	}
	for _, v := range known {
		if slices.EqualFunc(v.types, values, func(t plan.Type, v xdm.Value) bool { return t == typeOf(v) }) {
			return v.program, nil
		}
	}
	types, byName := make([]plan.Type, len(values)), map[string]plan.Type{}
	for i, v := range q.program.Plan.Variables {
		types[i], byName[v.Name] = typeOf(values[i]), typeOf(values[i])
	}
	program, err := q.plan(byName)
	if err == nil {
		variants := append([]variant{{types, program}}, known[:min(len(known), maxVariants-1)]...)
		q.variants.Store(&variants)
	}
	return program, err
}

func typeOf(v xdm.Value) plan.Type { return plan.Type(v.Type()) }
