package plan

import (
	"fmt"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/parser"
)

// Options are the static context of an expression.
type Options struct {
	// Namespaces binds prefixes to URIs; xml is always bound. The empty prefix
	// gives the namespace of unprefixed element names.
	Namespaces map[string]string
	// Unprefixed is how an unprefixed element name matches when Namespaces does
	// not say: InNamespace (that is, in none), AsWritten, RootNamespace or AnyDefault.
	Unprefixed Match
	// Unbound is how a prefix outside Namespaces matches: AsWritten, DocumentPrefix
	// or OptionalPrefix. With InNamespace it is an error.
	Unbound Match
	// Variables gives the types of variables. Any other counts as a node-set,
	// which is allowed wherever a value is.
	Variables map[string]Type
	// Functions are the caller's own, by name as written. They hide built-in ones.
	Functions map[string]Signature
	// NoRewrites leaves the expression as it was written.
	NoRewrites bool
}

const xmlNamespace = "http://www.w3.org/XML/1998/namespace"

// maxComparisons bounds a chain such as a = b = c. Unlike other chains it nests,
// and every later stage recurses as deep.
const maxComparisons = 10_000

// Build checks an expression and plans it. Its error is a [*parser.Error].
func Build(ast parser.Expr, options Options) (*Plan, error) {
	b := builder{Options: options}
	b.plan.Operators = algebra.TreeOf(b.expr(ast))
	if b.err != nil {
		return nil, b.err
	}
	return &b.plan, nil
}

// A builder goes on after a fault, and keeps the first.
type builder struct {
	Options
	plan        Plan
	seen        map[string]bool // variables
	comparisons int             // those that continue a chain
	err         *parser.Error
}

func (b *builder) fail(code parser.Code, offset int, format string, args ...any) {
	if b.err == nil {
		b.err = &parser.Error{Code: code, Offset: offset, Message: fmt.Sprintf(format, args...)}
	}
}

func (b *builder) needNodes(e *algebra.Expr, user string) *algebra.Expr {
	if e.Type != algebra.NodeSet {
		b.fail(parser.WrongType, e.Offset, "%s needs a node-set, not a %s", user, e.Type)
	}
	return e
}

func (b *builder) all(asts []parser.Expr) []*algebra.Expr {
	exprs := make([]*algebra.Expr, len(asts))
	for i, ast := range asts {
		exprs[i] = b.expr(ast)
	}
	return exprs
}

func (b *builder) expr(ast parser.Expr) *algebra.Expr {
	switch ast := ast.(type) {
	case *parser.Literal:
		return &algebra.Expr{Op: algebra.OpString, Type: algebra.String, Text: ast.Value, Offset: ast.Offset}
	case *parser.Number:
		return &algebra.Expr{Op: algebra.OpNumber, Type: algebra.Number, Number: ast.Value, Offset: ast.Offset}
	case *parser.Variable:
		return b.variable(ast)
	case *parser.Negation:
		operand := algebra.Convert(b.expr(ast.Operand), algebra.Number)
		return algebra.New(algebra.Expr{Op: algebra.OpNegate, Type: algebra.Number, Offset: ast.Offset, Args: []*algebra.Expr{operand}})
	case *parser.Chain:
		return b.chain(ast)
	case *parser.Call:
		return b.rewrite(b.call(ast))
	case *parser.Filter:
		primary := b.needNodes(b.expr(ast.Primary), "a predicate")
		args := append([]*algebra.Expr{primary}, b.predicates(ast.Predicates)...)
		return algebra.New(algebra.Expr{Op: algebra.OpFilter, Offset: primary.Offset, Args: args})
	case *parser.Path:
		return b.path(ast)
	}
	b.fail(parser.Syntax, 0, "there is no expression")
	return algebra.ContextNode(0)
}

func (b *builder) variable(v *parser.Variable) *algebra.Expr {
	name := qualified(v.Prefix, v.Local)
	if !b.seen[name] {
		if b.seen == nil {
			b.seen = map[string]bool{}
		}
		b.seen[name] = true
		b.plan.Variables = append(b.plan.Variables, Variable{name, v.Offset})
	}
	return &algebra.Expr{Op: algebra.OpVariable, Type: algebra.Type(b.Variables[name]), Text: name, Offset: v.Offset}
}

func (b *builder) chain(c *parser.Chain) *algebra.Expr {
	args := b.all(c.Operands)
	e := algebra.Expr{Offset: args[0].Offset, Args: args, Operators: c.Operators}
	switch c.Operators[0] {
	case parser.Union:
		e.Op = algebra.OpUnion
	case parser.Or:
		e.Op, e.Type = algebra.OpOr, algebra.Boolean
	case parser.And:
		e.Op, e.Type = algebra.OpAnd, algebra.Boolean
	case parser.Add, parser.Subtract, parser.Multiply, parser.Divide, parser.Modulo:
		e.Op, e.Type = algebra.OpArithmetic, algebra.Number
	default:
		return b.comparisonChain(args, c.Operators)
	}
	for i, arg := range args {
		if e.Type == algebra.NodeSet {
			b.needNodes(arg, "|")
		} else {
			args[i] = b.convert(arg, e.Type)
		}
	}
	return algebra.New(e)
}

func (b *builder) convert(e *algebra.Expr, to algebra.Type) *algebra.Expr {
	if e.Type == to {
		return e
	}
	return b.rewrite(algebra.Convert(e, to))
}

func (b *builder) comparisonChain(args []*algebra.Expr, operators []parser.Operator) *algebra.Expr {
	left := args[0]
	if b.comparisons += len(operators) - 1; b.comparisons > maxComparisons {
		b.fail(parser.TooDeep, left.Offset, "more than %d comparisons are chained", maxComparisons)
		return left
	}
	for i, op := range operators {
		left = b.rewrite(b.comparison(left, op, args[i+1]))
	}
	return left
}

// comparison applies the conversions of XPath 1.0, section 3.4. It turns the
// comparison so that the side that depends more on the context comes first.
func (b *builder) comparison(left *algebra.Expr, op parser.Operator, right *algebra.Expr) *algebra.Expr {
	equality := op == parser.Equal || op == parser.NotEqual
	if left.Type == algebra.Boolean || right.Type == algebra.Boolean {
		if equality || left.Type == algebra.NodeSet || right.Type == algebra.NodeSet {
			left, right = b.convert(left, algebra.Boolean), b.convert(right, algebra.Boolean)
		}
	}
	if weight(right) > weight(left) {
		left, op, right = right, mirrored(op), left
	}
	numeric := !equality || left.Type == algebra.Number || right.Type == algebra.Number
	if numeric && left.Type != algebra.NodeSet {
		left = algebra.Convert(left, algebra.Number)
	}
	if numeric && right.Type != algebra.NodeSet {
		right = algebra.Convert(right, algebra.Number)
	}
	return algebra.Compare(left, op, right)
}

func weight(e *algebra.Expr) int {
	w := 0
	for _, heavier := range [...]bool{e.Type == algebra.NodeSet, e.Calls(funcs.Position), e.Uses != 0} {
		if w *= 2; heavier {
			w++
		}
	}
	return w
}

func mirrored(op parser.Operator) parser.Operator {
	switch op {
	case parser.Less:
		return parser.Greater
	case parser.LessOrEqual:
		return parser.GreaterOrEqual
	case parser.Greater:
		return parser.Less
	case parser.GreaterOrEqual:
		return parser.LessOrEqual
	}
	return op
}

func (b *builder) predicates(asts []parser.Expr) []*algebra.Expr {
	predicates := b.all(asts)
	for i, p := range predicates {
		if p.Type == algebra.Number {
			p = algebra.AtPosition(p)
		}
		predicates[i] = b.convert(p, algebra.Boolean)
	}
	return predicates
}

func (b *builder) path(p *parser.Path) *algebra.Expr {
	var start *algebra.Expr
	switch {
	case p.Start != nil:
		start = b.needNodes(b.expr(p.Start), "a path step")
	case p.Absolute:
		start = &algebra.Expr{Op: algebra.OpRoot, Offset: p.Offset}
	default:
		start = algebra.ContextNode(p.Offset)
	}
	steps := make([]algebra.Step, len(p.Steps))
	for i := range p.Steps {
		s := &p.Steps[i]
		steps[i] = algebra.Step{Axis: s.Axis, Test: b.test(s), Predicates: b.predicates(s.Predicates), Offset: s.Offset}
	}
	return algebra.Path(start, b.rewriteSteps(steps)...)
}

func (b *builder) test(s *parser.Step) algebra.Test {
	t := algebra.Test{NodeTest: s.Test}
	uri, bound := b.Namespaces[t.Prefix]
	switch {
	case t.Kind != parser.NameTest:
	case t.Prefix == "*" || t.Prefix == "" && t.Local == "*":
		t.Match = algebra.AnyNamespace
	case t.Prefix == "" && (s.Axis == parser.Attribute || s.Axis == parser.Namespace):
	case bound:
		t.URI = uri
	case t.Prefix == "":
		t.Match = algebra.Match(b.Unprefixed)
	case t.Prefix == "xml":
		t.URI = xmlNamespace
	case b.Unbound != InNamespace:
		t.Match = algebra.Match(b.Unbound)
	default:
		b.fail(parser.UnboundPrefix, s.Offset, "the namespace prefix %q is not bound", t.Prefix)
	}
	return t
}

func qualified(prefix, local string) string {
	if prefix == "" {
		return local
	}
	return prefix + ":" + local
}
