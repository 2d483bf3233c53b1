package plan

import (
	"slices"

	"github.com/xtwig/xtwig/internal/xpath3/types"
	"github.com/xtwig/xtwig/parser"
)

// A lowering translates into XPath 1.0 what means just the same there, and can never fail. That is
// structure, positions and strings. It is no comparison of text with a number, since the
// languages differ on which texts are numbers, and on what the others give.
type lowering struct {
	node *Variable // the context node
	loop *Scope    // gives position() and last(); nil if they are not to be had
}

// maxLowered bounds the steps of one program, and the constants that one comparison is spread over.
const maxLowered = 64

// lower translates a predicate on nodes.
func (b *builder) lower(p predicate) (parser.Expr, bool) {
	if b.options.JoinsOnly {
		return nil, false
	}
	l := lowering{p.scope.Item(), p.scope}
	if p.test.isBoolean() {
		return l.truth(p.test)
	}
	return l.integer(p.test)
}

func itself() *parser.Path {
	return &parser.Path{Steps: []parser.Step{{Axis: parser.Self, Test: parser.NodeTest{Kind: parser.AnyNode}}}}
}

func chainOf(op parser.Operator, operands ...parser.Expr) parser.Expr {
	if len(operands) == 1 {
		return operands[0]
	}
	return &parser.Chain{Operands: operands, Operators: slices.Repeat([]parser.Operator{op}, max(len(operands)-1, 0))}
}

func callOf(name string, args ...parser.Expr) parser.Expr {
	return &parser.Call{Local: name, Args: args}
}

// each translates all the arguments of e in one way.
func each(e *Expr, translate func(*Expr) (parser.Expr, bool)) ([]parser.Expr, bool) {
	args := make([]parser.Expr, len(e.Args))
	for i, arg := range e.Args {
		var ok bool
		if args[i], ok = translate(arg); !ok {
			return nil, false
		}
	}
	return args, true
}

func (l lowering) nodes(e *Expr) (parser.Expr, bool) {
	switch {
	case e.refersTo(l.node) && e.has(types.NodeType):
		return itself(), true
	case e.Op == Steps && e.Args[0].refersTo(l.node):
		return e.Program.relative, true
	}
	return nil, false
}

func (l lowering) truth(e *Expr) (parser.Expr, bool) {
	switch e.Op {
	case And, Or:
		op := parser.And
		if e.Op == Or {
			op = parser.Or
		}
		if args, ok := each(e, l.truth); ok {
			return chainOf(op, args...), true
		}
	case Not:
		args, ok := each(e, l.truth)
		return callOf("not", args...), ok
	case Exists:
		args, ok := each(e, l.nodes)
		return callOf("boolean", args...), ok
	case Truth:
		if e.Args[0].Op == CompareValues {
			return l.comparison(e.Args[0])
		}
		args, ok := each(e, l.text)
		return callOf("boolean", args...), ok
	case Compare, CompareValues:
		return l.comparison(e)
	case Call:
		return l.call(e, "contains", "starts-with", "ends-with")
	}
	return nil, false
}

func (l lowering) comparison(e *Expr) (parser.Expr, bool) {
	op := parser.Equal + parser.Operator(e.Comparison)
	if args, ok := each(e, l.integer); ok {
		return chainOf(op, args...), true
	}
	if e.Comparison > types.NotEqual || !e.byCodePoints {
		return nil, false
	}
	if args, ok := each(e, l.texts); ok {
		return chainOf(op, args...), true
	}
	for side, list := range e.Args {
		other, ok := l.texts(e.Args[1-side])
		if n := list.Value.Len(); ok && list.Op == Constant && list.has(types.StringType) && 0 < n && n <= maxLowered/4 {
			var alternatives []parser.Expr
			for item := range list.Value.All {
				alternatives = append(alternatives, chainOf(op, other, &parser.Literal{Value: item.Text()}))
			}
			return chainOf(parser.Or, alternatives...), true
		}
	}
	return nil, false
}

// texts translates an operand of an equality of strings.
func (l lowering) texts(e *Expr) (parser.Expr, bool) {
	if isTextOfNode(e) {
		e = e.Args[0]
	}
	if nodes, ok := l.nodes(e); ok {
		return nodes, true
	}
	return l.text(e)
}

// isTextOfNode reports whether e takes the text of what is at most one node.
func isTextOfNode(e *Expr) bool {
	return e.Op == Convert && types.StringType.Is(e.Want.Type) && e.Args[0].has(types.NodeType) && !e.Args[0].mayBeMany() &&
		e.Args[0].Type.Occurs&^e.Want.Occurs == 0
}

// text translates a string, or none where that is taken for the empty one.
func (l lowering) text(e *Expr) (parser.Expr, bool) {
	switch {
	case e.Op == Constant && e.isOne() && e.has(types.StringType):
		return &parser.Literal{Value: e.Value.Item().Text()}, true
	case isTextOfNode(e):
		args, ok := each(e, l.nodes)
		return callOf("string", args...), ok
	case e.Op != Call:
		return nil, false
	case e.isCall("name", "local-name") && !e.Args[0].mayBeMany():
		args, ok := each(e, l.nodes)
		return callOf(e.Definition.Name.Local, args...), ok
	}
	return l.call(e, "string", "normalize-space", "substring-before", "substring-after")
}

// call translates a call of one of some functions of strings, unless it is given a collation.
func (l lowering) call(e *Expr, names ...string) (parser.Expr, bool) {
	if !e.isCall(names...) || len(e.Args) > 2 || !e.byCodePoints {
		return nil, false
	}
	args, ok := each(e, l.text)
	return callOf(e.Definition.Name.Local, args...), ok
}

func (e *Expr) isCall(names ...string) bool {
	return e.Op == Call && e.Definition.Name.URI == types.FunctionNamespace && slices.Contains(names, e.Definition.Name.Local)
}

// integer translates an integer that is small enough for a double to hold it exactly.
func (l lowering) integer(e *Expr) (parser.Expr, bool) {
	if n, ok := e.integer(); ok {
		return &parser.Number{Value: float64(n)}, true
	}
	switch {
	case l.loop != nil && e.refersTo(l.loop.Position()):
		return callOf("position"), true
	case l.loop != nil && e.refersTo(l.loop.Size()):
		return callOf("last"), true
	case e.Op == Count:
		args, ok := each(e, l.nodes)
		return callOf("count", args...), ok
	case e.Op == Calculate && e.depth < maxLowered:
		op, ok := exactOperators[e.Arithmetic]
		if divisor, _ := e.Args[1].integer(); !ok || op == parser.Modulo && divisor == 0 {
			return nil, false
		}
		if args, ok := each(e, l.integer); ok {
			return chainOf(op, args...), true
		}
		return nil, false
	}
	return l.call(e, "string-length")
}

var exactOperators = map[types.Arithmetic]parser.Operator{types.Add: parser.Add, types.Subtract: parser.Subtract, types.Modulo: parser.Modulo}
