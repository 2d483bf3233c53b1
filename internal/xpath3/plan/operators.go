package plan

import (
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/internal/xpath3/types"
	"github.com/xtwig/xtwig/parser"
	plan1 "github.com/xtwig/xtwig/plan"
)

var boolean = types.One(types.BooleanType)

func (b *builder) chain(e *syntax.Chain) *Expr {
	switch e.Operators[0].Operator {
	case syntax.And, syntax.Or:
		op, operands := And, b.all(e.Operands)
		if e.Operators[0].Operator == syntax.Or {
			op = Or
		}
		for i, operand := range operands {
			operands[i] = b.truth(operand)
		}
		return operator(op, e.Offset(), boolean, operands...)
	case syntax.Concatenate:
		return b.builtin(e.Offset(), "concat", b.all(e.Operands)...)
	}
	left := b.expr(e.Operands[0])
	for i, infix := range e.Operators {
		if infix.Operator != syntax.SimpleMap {
			left = b.binary(infix.Offset(), left, infix.Operator, b.expr(e.Operands[i+1]))
			continue
		}
		s := b.loopOver(left)
		left = b.loop(infix.Offset(), left, s, b.within(s, true, func() *Expr { return b.expr(e.Operands[i+1]) }))
	}
	return left
}

var (
	nodeComparisons = [...]types.Comparison{syntax.Is: types.Equal, syntax.Precedes: types.Less, syntax.Follows: types.Greater}
	setOperators    = [...]types.SetOperator{syntax.Union: types.Union, syntax.Intersect: types.Intersect, syntax.Except: types.Except}
)

func (b *builder) binary(offset int, left *Expr, op syntax.Operator, right *Expr) *Expr {
	role := types.Role{What: "an operand of " + op.String()}
	e := &Expr{Offset: offset, Args: []*Expr{left, right}, Type: boolean, byCodePoints: b.options.Collation == nil}
	operands := func(want types.SequenceType) {
		e.Args[0], e.Args[1] = b.convert(left, want, role), b.convert(right, want, role)
		e.Type.Occurs |= (e.Args[0].Type.Occurs | e.Args[1].Type.Occurs) & types.Zero
	}
	switch {
	case op <= syntax.GeneralGreaterOrEqual:
		e.Op, e.Comparison = Compare, types.Comparison(op-syntax.GeneralEqual)
		if b.options.Compatible {
			e.Op = CompareLoosely
		}
	case op <= syntax.ValueGreaterOrEqual:
		e.Op, e.Comparison = CompareValues, types.Comparison(op-syntax.ValueEqual)
		operands(types.Optional(types.AnyAtomicType))
	case op <= syntax.Follows:
		e.Op, e.Comparison = CompareNodes, nodeComparisons[op]
		operands(types.Optional(types.NodeType))
	case op == syntax.To:
		left, right = b.loosened(left, types.Optional(types.IntegerType)), b.loosened(right, types.Optional(types.IntegerType))
		operands(types.Optional(types.IntegerType))
		e.Op, e.Type = Range, types.Many(types.IntegerType)
	case op <= syntax.Modulo:
		e.Op, e.Arithmetic = Calculate, types.Arithmetic(op-syntax.Add)
		left, right = b.number(left, role), b.number(right, role)
		e.Args, e.Type = []*Expr{left, right}, typeOf(calculated(left, e.Arithmetic, right), types.Once|(left.Type.Occurs|right.Type.Occurs)&types.Zero)
	default:
		operands(types.Many(types.NodeType))
		e.Op, e.Set, e.Type, e.sorted, e.tree = Combine, setOperators[op], types.Many(types.NodeType), true, left.tree
		if op == syntax.Union {
			e.tree = commonTree(left, right)
			return b.union(complete(e))
		}
	}
	return complete(e)
}

// calculated returns the type of an arithmetic operator's result.
func calculated(left *Expr, op types.Arithmetic, right *Expr) types.Type {
	switch {
	case op == types.IntegerDivide, op != types.Divide && left.has(types.IntegerType) && right.has(types.IntegerType):
		return types.IntegerType
	case left.has(types.NumericType) && right.has(types.NumericType):
		return types.NumericType
	}
	return types.AnyAtomicType
}

// number makes an operand of arithmetic: at most one atomic item, which is not untyped.
func (b *builder) number(e *Expr, role types.Role) *Expr {
	if b.options.Compatible {
		return b.looseNumber(e)
	}
	if e.has(types.AnyAtomicType) && !e.mayHave(types.UntypedAtomicType) {
		return b.convert(e, types.Optional(types.AnyAtomicType), role)
	}
	n := b.numbers(e)
	n.Want, n.Role, n.Type.Occurs = new(types.Optional(types.AnyAtomicType)), role, n.Type.Occurs&^types.Several
	return n
}

func (b *builder) numbers(e *Expr) *Expr {
	n := operator(Numbers, e.Offset, atomized(e), e)
	n.Want = new(types.Many(types.AnyAtomicType))
	if n.Type.Type == types.UntypedAtomicType {
		n.Type.Type = types.DoubleType
	}
	return n
}

// atomized returns what is known of the typed value of e.
func atomized(e *Expr) types.SequenceType {
	switch {
	case e.has(types.AnyAtomicType):
		return e.Type
	case e.has(types.NodeType):
		return typeOf(types.AnyAtomicType, e.Type.Occurs)
	}
	return types.Many(types.AnyAtomicType)
}

func (b *builder) unary(e *syntax.Unary) *Expr {
	role := types.Role{What: "the operand of a sign"}
	operand := b.convert(b.number(b.expr(e.Operand), role), types.Optional(types.NumericType), role)
	if !e.Negative {
		return operand
	}
	t := typeOf(types.NumericType, operand.Type.Occurs)
	if operand.has(types.IntegerType) {
		t.Type = types.IntegerType
	}
	return b.folded(operator(Negate, e.Offset(), t, operand), func(*types.Context) types.Sequence {
		if operand.Value.IsEmpty() {
			return operand.Value
		}
		return types.Negate(operand.Value.Item()).Sequence()
	})
}

// truth makes the effective boolean value of e.
func (b *builder) truth(e *Expr) *Expr {
	switch {
	case e.isBoolean():
		return e
	case e.has(types.NodeType):
		return b.exists(e)
	}
	return operator(Truth, e.Offset, boolean, e)
}

func (b *builder) exists(e *Expr) *Expr { return operator(Exists, e.Offset, boolean, e) }

// not negates a boolean.
func (b *builder) not(e *Expr) *Expr {
	if e.Op == Not {
		return e.Args[0]
	}
	return operator(Not, e.Offset, boolean, e)
}

// convert applies the rules for a function's arguments, unless they would change nothing.
func (b *builder) convert(e *Expr, want types.SequenceType, role types.Role) *Expr {
	if e.Type.IsWithin(&want) {
		return e
	}
	known := e.Type
	if want.Type.Is(types.AnyAtomicType) {
		known = atomized(e)
	}
	converted := operator(Convert, e.Offset, narrowed(known, want), e)
	converted.Want, converted.Role, converted.tree, converted.sorted = &want, role, e.tree, e.sorted && want.Type == types.NodeType
	if !want.Type.Is(types.AnyAtomicType) {
		return converted
	}
	converted.tree = nil
	return b.folded(converted, func(c *types.Context) types.Sequence { return types.Convert(c, e.Value, &want, role) })
}

// narrowed returns what is known of a value once it has passed a test of its type.
func narrowed(known, want types.SequenceType) types.SequenceType {
	t := typeOf(want.Type, known.Occurs&want.Occurs)
	if known.Type.Is(want.Type) {
		t.Type = known.Type
	}
	if t.Occurs == 0 { // it never passes
		t.Occurs = want.Occurs
	}
	return t
}

// treat makes an expression that fails with a code unless e has a type.
func (b *builder) treat(e *Expr, want types.SequenceType, code, what string) *Expr {
	if e.Type.IsWithin(&want) {
		return e
	}
	t := operator(Treat, e.Offset, narrowed(e.Type, want), e)
	t.Want, t.Code, t.Role, t.tree, t.sorted = &want, code, types.Role{What: what}, e.tree, e.sorted
	return t
}

func (b *builder) typeOperation(e *syntax.TypeOperation) *Expr {
	operand := b.expr(e.Operand)
	switch e.Kind {
	case syntax.InstanceOf:
		if loose := b.instanceByName(operand, e); loose != nil {
			return loose
		}
		return instanceOf(e.Offset(), operand, b.sequenceType(&e.Type))
	case syntax.TreatAs:
		return b.treat(operand, b.sequenceType(&e.Type), "XPDY0050", "the operand of treat as")
	}
	want := types.One(b.castTarget(e.Type.Item.Name))
	if e.Type.Occurrence == syntax.Optional {
		want.Occurs = types.ZeroOrOne
	}
	if e.Kind == syntax.CastAs {
		return b.cast(e.Offset(), b.convert(operand, typeOf(types.AnyAtomicType, want.Occurs), types.Role{What: "the operand of cast as"}), want.Type)
	}
	castable := operator(Castable, e.Offset(), boolean, b.convert(operand, types.Many(types.AnyAtomicType), types.Role{}))
	castable.Want = &want
	return castable
}

// instanceByName has a step test the name in "instance of element(name)", if names match forgivingly there. Otherwise it returns nil.
func (b *builder) instanceByName(operand *Expr, e *syntax.TypeOperation) *Expr {
	if e.Type.Item == nil || b.options.Unprefixed == plan1.InNamespace && b.options.Unbound == plan1.InNamespace {
		return nil
	}
	test := e.Type.Item.Node
	if test == nil || test.Kind != syntax.ElementNode || test.Name == nil {
		return nil
	}
	anyName, item, kind, offset := e.Type, *e.Type.Item, *test, e.Offset()
	kind.Name, item.Node, anyName.Item = nil, &kind, &item
	value := b.once("the operand", operand)
	nodes := b.treat(new(*value), types.Many(types.NodeType), operandIsNoNode, "")
	named := b.step(nodes, &syntax.Step{At: e.At, Axis: parser.Self, Name: *test.Name})
	others := b.binary(offset, new(*value), syntax.Except, named)
	return operator(And, offset, boolean, instanceOf(offset, new(*value), b.sequenceType(&anyName)), b.not(b.exists(others)))
}

func instanceOf(offset int, operand *Expr, want types.SequenceType) *Expr {
	e := operator(InstanceOf, offset, boolean, operand)
	e.Want = &want
	return e
}

// cast casts at most one atomic item.
func (b *builder) cast(offset int, operand *Expr, to types.Type) *Expr {
	e := operator(Cast, offset, to.CastResult(), operand)
	e.Want, e.Type.Occurs = new(types.One(to)), e.Type.Occurs|operand.Type.Occurs&types.Zero
	if operand.Type.Occurs == types.Zero {
		return operand
	}
	return b.folded(e, func(c *types.Context) types.Sequence { return types.CastToAny(c, operand.Value.Item(), to) })
}
