package plan

import (
	"maps"
	"slices"
	"strconv"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/internal/xpath3/types"
	"github.com/xtwig/xtwig/parser"
	plan1 "github.com/xtwig/xtwig/plan"
)

// The codes for an item that is no node, where a step starts.
const (
	contextIsNoNode = "XPTY0020"
	operandIsNoNode = "XPTY0019"
)

func (b *builder) path(e *syntax.Path) *Expr {
	var reached *Expr
	steps := e.Steps
	if e.Absolute {
		reached = b.root(e.Offset(), b.contextItem(e.Offset()))
	} else {
		reached, steps = b.expr(steps[0]), steps[1:]
	}
	for _, step := range steps {
		reached = b.treat(reached, types.Many(types.NodeType), operandIsNoNode, "what stands before a /")
		if axisStep, ok := step.(*syntax.Step); ok {
			reached = b.step(reached, axisStep)
			continue
		}
		s := b.loopOver(reached)
		body := b.within(s, true, func() *Expr { return b.expr(step) })
		if lowered := b.fromEach(reached, s, body); lowered != nil {
			reached = lowered
		} else {
			reached = inOrder(b.loop(step.Offset(), reached, s, body))
		}
	}
	return reached
}

// inOrder makes the result of a path from those of its last step.
func inOrder(e *Expr) *Expr {
	switch {
	case e.sorted, !e.mayBeMany(), !e.mayHave(types.NodeType):
		return e
	case e.Op == For && !e.Args[0].mayBeMany() && e.Args[1].sorted:
		e.sorted = true
		return e
	}
	ordered := operator(Order, e.Offset, e.Type, e)
	ordered.tree, ordered.sorted = e.tree, e.has(types.NodeType)
	ordered.Type.Occurs |= types.Once
	return ordered
}

// fromEach makes one join of a loop whose body only selects nodes from its item, or returns nil.
func (b *builder) fromEach(contexts *Expr, s *Scope, body *Expr) *Expr {
	l := lowering{s.Item(), nil}
	relative, ok := l.nodes(body)
	if body.Op == Concat { // whose order a path ignores
		branches, isLowered := each(body, l.nodes)
		relative, ok = chainOf(parser.Union, branches...), isLowered
	}
	if !ok {
		return nil
	}
	occurs := product(contexts.Type.Occurs, body.Type.Occurs)
	if rest, descent, ok := withoutDescent(contexts); ok {
		if deeper, ok := after(descent, relative); ok {
			contexts, relative = rest, deeper
		}
	}
	return b.steps(body.Offset, contexts, relative, occurs)
}

// withoutDescent splits off the // with which e ends. Taken by itself, that would list every node.
func withoutDescent(e *Expr) (rest *Expr, descent parser.Step, ok bool) {
	if e.Op != Steps {
		return nil, descent, false
	}
	p, ok := e.Program.relative.(*parser.Path)
	if !ok {
		return nil, descent, false
	}
	descent = p.Steps[len(p.Steps)-1]
	if descent.Axis != parser.DescendantOrSelf || descent.Test.Kind != parser.AnyNode || len(descent.Predicates) > 0 {
		return nil, descent, false
	}
	shorter := &parser.Path{Start: p.Start, Steps: p.Steps[:len(p.Steps)-1]}
	switch {
	case len(shorter.Steps) > 0:
		return e.withProgram(shorter), descent, true
	case p.Start != nil:
		return e.withProgram(p.Start), descent, true
	case e.Code == operandIsNoNode:
		return e.withProgram(itself()), descent, true
	}
	return e.Args[0], descent, true
}

// after puts a step before each branch of a relative path.
func after(step parser.Step, relative parser.Expr) (_ parser.Expr, ok bool) {
	switch e := relative.(type) {
	case *parser.Path:
		if e.Start == nil {
			return &parser.Path{Steps: append([]parser.Step{step}, e.Steps...)}, true
		}
		start, ok := after(step, e.Start)
		return &parser.Path{Start: start, Steps: e.Steps}, ok
	case *parser.Chain:
		union := &parser.Chain{Operands: slices.Clone(e.Operands), Operators: e.Operators}
		for i, branch := range union.Operands {
			if union.Operands[i], ok = after(step, branch); !ok {
				return nil, false
			}
		}
		return union, true
	}
	return nil, false
}

// steps makes what a relative expression of XPath 1.0 selects from any of some nodes.
func (b *builder) steps(offset int, contexts *Expr, relative parser.Expr, occurs types.Occurrence) *Expr {
	e := &Expr{Op: Steps, Offset: offset, Code: contextIsNoNode, Type: typeOf(types.NodeType, occurs|types.ZeroOrOne), tree: contexts.tree, sorted: true}
	if contexts.Op == Treat && contexts.Code == operandIsNoNode {
		e.Code, contexts = operandIsNoNode, contexts.Args[0]
	}
	if contexts.Op == Order && contexts.has(types.NodeType) {
		contexts = contexts.Args[0]
	}
	if contexts.Op == Steps && contexts.Program.size < maxLowered {
		if whole, ok := then(contexts.Program.relative, relative); ok {
			e.Args, e.Code, e.Program = contexts.Args, contexts.Code, &Program{relative: whole, size: contexts.Program.size + 1}
			return complete(e)
		}
	}
	e.Args, e.Program = []*Expr{contexts}, &Program{relative: relative}
	return complete(e)
}

// then makes one path of two, if the second is only steps.
func then(first, second parser.Expr) (parser.Expr, bool) {
	tail, ok := second.(*parser.Path)
	if !ok || tail.Start != nil {
		return nil, false
	}
	if head, ok := first.(*parser.Path); ok {
		return &parser.Path{Start: head.Start, Steps: slices.Concat(head.Steps, tail.Steps)}, true
	}
	return &parser.Path{Start: first, Steps: tail.Steps}, true
}

// withProgram returns Steps from the same nodes as e.
func (e *Expr) withProgram(relative parser.Expr) *Expr {
	other := *e
	other.Program = &Program{relative: relative, size: e.Program.size + 1}
	return &other
}

// union makes one program of two that start from the same variable.
func (b *builder) union(e *Expr) *Expr {
	if len(e.free) != 1 || !e.free[0].typ.IsWithin(new(types.One(types.NodeType))) {
		return e
	}
	l := lowering{e.free[0], nil}
	left, isLeft := l.nodes(e.Args[0])
	right, isRight := l.nodes(e.Args[1])
	if !isLeft || !isRight {
		return e
	}
	branches := []parser.Expr{left, right}
	if earlier, ok := left.(*parser.Chain); ok {
		branches = append(slices.Clip(earlier.Operands), right)
	}
	return b.steps(e.Offset, reference(e.Offset, e.free[0]), chainOf(parser.Union, branches...), types.ZeroOrMore)
}

func isReverse(axis parser.Axis) bool {
	return slices.Contains([]parser.Axis{parser.Parent, parser.Ancestor, parser.AncestorOrSelf, parser.PrecedingSibling, parser.Preceding}, axis)
}

// step makes what an axis step selects from any of some nodes.
func (b *builder) step(contexts *Expr, e *syntax.Step) *Expr {
	offset := e.Offset()
	test, residue := b.nodeTest(e)
	step := parser.Step{Axis: e.Axis, Test: test, Offset: offset}
	candidates := &Expr{Type: types.Many(types.NodeType), tree: contexts.tree}
	var predicates []predicate
	if residue != nil {
		s := b.loopOver(candidates)
		want := types.SequenceType{ItemType: types.ItemType{Type: types.NodeType, Node: residue}, Occurs: types.Once}
		predicates = append(predicates, predicate{s, instanceOf(offset, reference(offset, s.Item()), want)})
	}
	for _, p := range e.Predicates {
		predicates = append(predicates, b.predicate(candidates, p))
	}

	each := types.ZeroOrMore
	if e.Axis == parser.Self || e.Axis == parser.Parent || e.Axis == parser.Attribute && test.Kind == parser.NameTest && test.Prefix != "*" && test.Local != "*" {
		each = types.ZeroOrOne
	}
	for len(predicates) > 0 {
		lowered, ok := b.lower(predicates[0])
		if !ok {
			break
		}
		if predicates[0].choosesOne() {
			each = types.ZeroOrOne
		}
		step.Predicates, predicates = append(step.Predicates, lowered), predicates[1:]
	}

	from := func(contexts *Expr, predicates []predicate) *Expr {
		selected := b.steps(offset, contexts, &parser.Path{Steps: []parser.Step{step}}, product(contexts.Type.Occurs, each))
		for _, p := range predicates {
			selected = b.filter(selected, p, isReverse(e.Axis))
		}
		return selected
	}
	counting := len(predicates)
	for counting > 0 && !predicates[counting-1].counts() {
		counting--
	}
	if counting == 0 || contexts.Op == Reference && contexts.isOne() {
		return from(contexts, predicates)
	}
	// Positions count among the nodes that each context selects by itself.
	contexts = b.fruitful(contexts, step)
	s := b.loopAt(b.scope.Level+2, contexts)
	selected := inOrder(b.loop(offset, contexts, s, from(reference(offset, s.Item()), predicates[:counting])))
	for _, p := range predicates[counting:] {
		selected = b.filter(selected, p, false)
	}
	return selected
}

// fruitful leaves out, of all the nodes that // gives, those from which a step selects nothing.
func (b *builder) fruitful(contexts *Expr, step parser.Step) *Expr {
	if _, _, ok := withoutDescent(contexts); !ok || step.Axis != parser.Child && step.Axis != parser.Attribute {
		return contexts
	}
	back := parser.Step{Axis: parser.Parent, Test: parser.NodeTest{Kind: parser.AnyNode}}
	return b.steps(contexts.Offset, contexts, &parser.Path{Steps: []parser.Step{step, back}}, types.ZeroOrMore)
}

// nodeTest returns the test that the executor makes, and any that is left to make after it.
func (b *builder) nodeTest(e *syntax.Step) (_ parser.NodeTest, residue *types.NodeTest) {
	if e.Kind == nil {
		return b.nameTest(e.Name), nil
	}
	principal := tree.Element
	switch e.Axis {
	case parser.Attribute:
		principal = tree.Attribute
	case parser.Namespace:
		principal = tree.Namespace
	}
	test := parser.NodeTest{Kind: parser.AnyNode}
	unresolved := *e.Kind
	if e.Kind.Kind == syntax.ElementNode || e.Kind.Kind == syntax.AttributeNode {
		if nodeKinds[e.Kind.Kind] == principal && e.Kind.Name != nil {
			test, unresolved.Name = b.nameTest(*e.Kind.Name), nil
		}
	}
	switch kind := b.kindTest(&unresolved); {
	case kind == nil:
	case kind.Validated:
		residue = kind
	case kind.Kind == principal:
		if test.Kind != parser.NameTest {
			test = parser.NodeTest{Local: "*"}
		}
	case kind.Kind == tree.Text:
		test.Kind = parser.TextTest
	case kind.Kind == tree.Comment:
		test.Kind = parser.CommentTest
	case kind.Kind == tree.ProcInst && kind.Name != nil:
		test = parser.NodeTest{Kind: parser.TargetTest, Local: kind.Name.Local}
	case kind.Kind == tree.ProcInst:
		test.Kind = parser.ProcInstTest
	default:
		residue = kind
	}
	return test, residue
}

func (b *builder) nameTest(name syntax.Name) parser.NodeTest {
	switch {
	case name.Braced:
		return parser.NodeTest{Prefix: b.prefixFor(b.checkedURI(name)), Local: name.Local}
	case name.Prefix == "*" && name.Local == "*":
		return parser.NodeTest{Local: "*"}
	case name.Prefix != "*" && b.options.Unbound == plan1.InNamespace:
		b.resolve(name, "")
	}
	return parser.NodeTest{Prefix: name.Prefix, Local: name.Local}
}

// programPrefixes returns the prefixes that the executor's programs know.
func (b *builder) programPrefixes() map[string]string {
	if b.prefixes == nil {
		b.prefixes = map[string]string{"fn": types.FunctionNamespace} // that of the elements which functions make
		if maps.Copy(b.prefixes, b.options.Namespaces); b.options.Unbound == plan1.InNamespace {
			maps.Copy(b.prefixes, b.plan.Static.Namespaces)
		}
	}
	return b.prefixes
}

// prefixFor binds a prefix that no expression can spell.
func (b *builder) prefixFor(uri string) string {
	prefix := "Q" + strconv.Quote(uri)
	b.programPrefixes()[prefix] = uri
	return prefix
}
