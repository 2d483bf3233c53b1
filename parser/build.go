package parser

import (
	"slices"
	"strconv"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// A rule turns what it matched into the public tree, writing out abbreviations.
type rule interface{ build() Expr }

func (r *orExpr) build() Expr {
	return chain(&r.andExpr, r.Operators, r.Operands)
}

func (r *andExpr) build() Expr {
	return chain(&r.equalityExpr, r.Operators, r.Operands)
}

func (r *equalityExpr) build() Expr {
	return chain(&r.relationalExpr, r.Operators, r.Operands)
}

func (r *relationalExpr) build() Expr {
	return chain(&r.additiveExpr, r.Operators, r.Operands)
}

func (r *additiveExpr) build() Expr {
	return chain(&r.multiplicativeExpr, r.Operators, r.Operands)
}

func (r *multiplicativeExpr) build() Expr {
	return chain(&r.unaryExpr, r.Operators, r.Operands)
}

func (r *unionExpr) build() Expr {
	return chain(&r.First, r.Operators, r.Operands)
}

// chain builds one level of precedence, which leaves no node unless it has an operator.
func chain[R rule](first R, operators []string, rest []R) Expr {
	if len(rest) == 0 {
		return first.build()
	}
	e := &Chain{make([]Expr, len(rest)+1), make([]Operator, len(rest))}
	e.Operands[0] = first.build()
	for i, operand := range rest {
		e.Operators[i] = Operator(slices.Index(operatorNames[:], operators[i]))
		e.Operands[i+1] = operand.build()
	}
	return e
}

func buildAll[R rule](rules []R) (list []Expr) {
	for _, r := range rules {
		list = append(list, r.build())
	}
	return list
}

func (r *unaryExpr) build() Expr {
	e := r.unionExpr.build()
	for _, sign := range slices.Backward(r.Signs) {
		e = &Negation{e, sign.Pos.Offset}
	}
	return e
}

func (r *pathExpr) build() Expr {
	if r.locationPath != (locationPath{}) {
		return r.locationPath.build()
	}
	start := r.filterExpr.build()
	if len(r.Steps) == 0 {
		return start
	}
	return &Path{Start: start, Steps: appendSteps(nil, r.Steps), Offset: start.start()}
}

func (r *filterExpr) build() Expr {
	if len(r.Predicates) == 0 {
		return r.primaryExpr.build()
	}
	return &Filter{r.primaryExpr.build(), buildAll(r.Predicates)}
}

func (r *primaryExpr) build() Expr {
	switch {
	case r.Variable != nil:
		prefix, local := splitName(r.Variable.Value[len("$"):])
		return &Variable{prefix, local, r.Variable.Pos.Offset}
	case r.Group != nil:
		return r.Group.build()
	case r.Literal != nil:
		return &Literal{unquote(r.Literal.Value), r.Literal.Pos.Offset}
	case r.Number != nil:
		value, _ := strconv.ParseFloat(r.Number.Value, 64) // too large is infinity, as IEEE 754 rounds it
		return &Number{value, r.Number.Pos.Offset}
	default:
		return r.Call.build()
	}
}

func (r *functionCall) build() Expr {
	prefix, local := splitName(r.Name.Value)
	return &Call{prefix, local, buildAll(r.Arguments), r.Name.Pos.Offset}
}

func (r *locationPath) build() Expr {
	switch {
	case r.Relative != nil:
		return &Path{Steps: r.Relative.appendTo(nil), Offset: r.Relative.First.Pos.Offset}
	case r.Descendants != nil:
		steps := r.Descendants.appendTo([]Step{descendantOrSelf(r.DoubleSlash)})
		return &Path{Absolute: true, Steps: steps, Offset: r.DoubleSlash.Pos.Offset}
	case r.FromRoot != nil:
		return &Path{Absolute: true, Steps: r.FromRoot.appendTo(nil), Offset: r.Slash.Pos.Offset}
	default:
		return &Path{Absolute: true, Offset: r.Slash.Pos.Offset}
	}
}

func (r *relativeLocationPath) appendTo(steps []Step) []Step {
	steps = slices.Grow(steps, 1+len(r.Rest))
	return appendSteps(append(steps, r.First.build()), r.Rest)
}

func appendSteps(steps []Step, rest []*nextStep) []Step {
	for _, next := range rest {
		if next.DoubleSlash != nil {
			steps = append(steps, descendantOrSelf(next.DoubleSlash))
		}
		steps = append(steps, next.Step.build())
	}
	return steps
}

// descendantOrSelf gives the step that // abbreviates.
func descendantOrSelf(slashes *lexer.Token) Step {
	return Step{Axis: DescendantOrSelf, Test: NodeTest{Kind: AnyNode}, Offset: slashes.Pos.Offset}
}

func (r *step) build() Step {
	if r.Abbreviated != nil {
		return Step{Axis: r.Abbreviated.axis(), Test: NodeTest{Kind: AnyNode}, Offset: r.Pos.Offset}
	}
	return Step{r.axisSpecifier.build(), r.nodeTest.build(), buildAll(r.Predicates), r.Pos.Offset}
}

func (r *abbreviatedStep) axis() Axis {
	if r.Parent {
		return Parent
	}
	return Self
}

func (r *axisSpecifier) build() Axis {
	switch {
	case r.Axis != "":
		return Axis(slices.Index(axisNames[:], r.Axis))
	case r.Attribute:
		return Attribute
	default:
		return Child
	}
}

func (r *nodeTest) build() NodeTest {
	switch {
	case r.Name != "":
		prefix, local := splitName(r.Name)
		return NodeTest{NameTest, prefix, local}
	case r.Target != "":
		return NodeTest{Kind: TargetTest, Local: unquote(r.Target)}
	case r.ProcInst:
		return NodeTest{Kind: ProcInstTest}
	default:
		return NodeTest{Kind: TestKind(slices.Index(nodeTypeNames[:], r.Type))}
	}
}

func (r *predicate) build() Expr { return r.Expr.build() }

func splitName(name string) (prefix, local string) {
	if prefix, local, ok := strings.Cut(name, ":"); ok {
		return prefix, local
	}
	return "", name
}

func unquote(literal string) string { return literal[1 : len(literal)-1] }
