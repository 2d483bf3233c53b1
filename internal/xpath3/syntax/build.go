package syntax

import (
	"slices"
	"strings"

	"github.com/xtwig/xtwig/parser"
)

// A builder turns what the rules matched into the public tree, writing out abbreviations.
type builder struct {
	fault *Error // the first that the flat list of operators let through
}

func (b *builder) fail(at At, message string) {
	if b.fault == nil {
		b.fault = &Error{syntaxCode, at.Offset(), message}
	}
}

func buildAll[Rule, Node any](rules []Rule, build func(Rule) Node) []Node {
	if len(rules) == 0 {
		return nil
	}
	nodes := make([]Node, len(rules))
	for i, rule := range rules {
		nodes[i] = build(rule)
	}
	return nodes
}

func (b *builder) expr(r *expr) Expr {
	if len(r.Items) == 1 {
		return b.single(r.Items[0])
	}
	return &Sequence{r.at(), buildAll(r.Items, b.single)}
}

func (b *builder) single(r *exprSingle) Expr {
	switch {
	case r.Binding != nil:
		return b.binding(r.Binding)
	case r.If != nil:
		return &If{r.If.at(), b.expr(r.If.Condition), b.single(r.If.Then), b.single(r.If.Else)}
	default:
		e, _ := b.climb(r.First, r.Rest, orLevel)
		return e
	}
}

func (b *builder) binding(r *bindingExpr) Expr {
	e := &Binding{At: r.at(), Kind: BindingKind(slices.Index(bindingKeywords[:], r.Tokens[0].Value))}
	for _, clause := range slices.Concat(r.For, r.Quantified) {
		e.Clauses = append(e.Clauses, Clause{buildName(clause.Name), b.single(clause.Value)})
	}
	for _, clause := range r.Let {
		e.Clauses = append(e.Clauses, Clause{buildName(clause.Name), b.single(clause.Value)})
	}
	e.Body = b.single(r.Body)
	return e
}

func (b *builder) typed(r *typedExpr) Expr {
	e := b.simpleMap(&r.simpleMapExpr)
	if len(r.Signs) > 0 {
		e = &Unary{r.at(), strings.Count(strings.Join(r.Signs, ""), "-")%2 == 1, e}
	}
	for _, call := range r.Arrows {
		e = b.arrow(e, call)
	}
	if r.Cast != nil {
		e = &TypeOperation{r.at(), CastAs, e, r.Cast.build()}
	}
	if r.Castable != nil {
		e = &TypeOperation{r.at(), CastableAs, e, r.Castable.build()}
	}
	if r.Treat != nil {
		e = &TypeOperation{r.at(), TreatAs, e, r.Treat.build()}
	}
	if r.Instance != nil {
		e = &TypeOperation{r.at(), InstanceOf, e, r.Instance.build()}
	}
	return e
}

func (b *builder) arrow(first Expr, r *arrowCall) Expr {
	args := append([]Expr{first}, b.arguments(r.Arguments)...)
	switch {
	case r.Name != nil:
		return &Call{r.at(), buildName(r.Name), args}
	case r.Variable != nil:
		return &DynamicCall{r.Arguments.at(), &Variable{r.at(), buildName(r.Variable)}, args}
	default:
		return &DynamicCall{r.Arguments.at(), b.group(r.Group), args}
	}
}

func (b *builder) simpleMap(r *simpleMapExpr) Expr {
	first := b.path(r.Path)
	if len(r.Mapped) == 0 {
		return first
	}
	e := &Chain{At: r.Path.at(), Operands: []Expr{first}}
	for _, next := range r.Mapped {
		e.Operands, e.Operators = append(e.Operands, b.path(next.Path)), append(e.Operators, Infix{next.at(), SimpleMap})
	}
	return e
}

func (b *builder) path(r *pathExpr) Expr {
	switch {
	case r.FromRoot != nil:
		return &Path{r.at(), true, b.appendSteps(nil, r.FromRoot)}
	case r.Descendants != nil:
		return &Path{r.at(), true, b.appendSteps([]Expr{anyNode(r.at(), parser.DescendantOrSelf)}, r.Descendants)}
	case r.Relative == nil:
		return &Path{r.at(), true, nil}
	case len(r.Relative.Rest) == 0:
		return b.step(r.Relative.First)
	default:
		return &Path{r.at(), false, b.appendSteps(nil, r.Relative)}
	}
}

func (b *builder) appendSteps(steps []Expr, r *relativePathExpr) []Expr {
	steps = append(slices.Grow(steps, 1+len(r.Rest)), b.step(r.First))
	for _, next := range r.Rest {
		if next.Tokens[0].Value == "//" {
			steps = append(steps, anyNode(next.at(), parser.DescendantOrSelf))
		}
		steps = append(steps, b.step(next.Step))
	}
	return steps
}

// anyNode gives the step that // or .. abbreviates.
func anyNode(at At, axis parser.Axis) *Step {
	return &Step{At: at, Axis: axis, Kind: &KindTest{At: at, Kind: AnyNode}}
}

func (b *builder) step(r *stepExpr) Expr {
	var e *Step
	switch {
	case r.Postfix != nil:
		return b.postfix(r.at(), r.Postfix)
	case r.Parent:
		e = anyNode(r.at(), parser.Parent)
	case r.Kind != nil:
		test := r.Kind.build()
		e = &Step{At: r.at(), Axis: impliedAxis(test.Kind), Kind: test}
	case r.Test == nil:
		e = &Step{At: r.at(), Axis: parser.Child, Name: buildName(&r.Tokens[0])}
	case r.Test.Kind != nil:
		e = &Step{At: r.at(), Axis: buildAxis(r.Axis), Kind: r.Test.Kind.build()}
	default:
		e = &Step{At: r.at(), Axis: buildAxis(r.Axis), Name: buildName(&r.Test.Tokens[0])}
	}
	e.Predicates = buildAll(r.Predicates, b.expr)
	return e
}

func buildAxis(written string) parser.Axis {
	if written == "@" {
		return parser.Attribute
	}
	axis, _ := axisNamed(written)
	return axis
}

// impliedAxis gives the axis of a step that is only a kind test.
func impliedAxis(test NodeKind) parser.Axis {
	switch test {
	case AttributeNode, SchemaAttribute:
		return parser.Attribute
	case NamespaceNode:
		return parser.Namespace
	default:
		return parser.Child
	}
}
