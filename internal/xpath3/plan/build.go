package plan

import (
	"slices"

	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A builder makes the operators of an expression.
type builder struct {
	options *Options
	plan    *Plan
	scope   *Scope // the innermost
	focus   *Scope // that of the context item; nil in a function

	names     map[types.QName][]*Expr // what each variable stands for, innermost last
	outermost *Variable               // the caller's context item
	externals []*Variable
	prefixes  map[string]string // those that the executor's programs know
	folding   types.Context
	nesting   int
	inPass    bool // it is optimising the body of a loop over the collection's nodes
}

func (b *builder) expr(e syntax.Expr) *Expr {
	offset := e.Offset()
	switch e := e.(type) {
	case *syntax.Literal:
		return b.literal(e)
	case *syntax.Variable:
		return b.variable(offset, b.resolve(e.Name, ""))
	case *syntax.ContextItem:
		return b.contextItem(offset)
	case *syntax.Sequence:
		return b.concat(offset, b.all(e.Items))
	case *syntax.Binding:
		return b.binding(e, e.Clauses)
	case *syntax.If:
		return choice(offset, b.truth(b.expr(e.Condition)), b.expr(e.Then), b.expr(e.Else))
	case *syntax.Chain:
		return b.chain(e)
	case *syntax.Unary:
		return b.unary(e)
	case *syntax.TypeOperation:
		return b.typeOperation(e)
	case *syntax.Path:
		return b.path(e)
	case *syntax.Step:
		return b.step(b.contextItem(offset), e)
	case *syntax.Filter:
		base := b.expr(e.Base)
		for _, p := range e.Predicates {
			base = b.filter(base, b.predicate(base, p), false)
		}
		return base
	case *syntax.Call:
		return b.staticCall(e)
	case *syntax.DynamicCall:
		return b.callItem(offset, b.expr(e.Function), e.Args)
	case *syntax.Lookup:
		return b.lookup(e)
	case *syntax.FunctionReference:
		return b.namedFunction(e.Name, e.Arity)
	case *syntax.Function:
		return b.inline(e)
	case *syntax.Map:
		return b.mapConstructor(e)
	}
	array, op := e.(*syntax.Array), Array
	if array.Curly {
		op = ArrayOfItems
	}
	return operator(op, offset, types.One(types.ArrayType), b.all(array.Members)...)
}

func (b *builder) all(exprs []syntax.Expr) []*Expr {
	built := make([]*Expr, len(exprs))
	for i, e := range exprs {
		built[i] = b.expr(e)
	}
	return built
}

func operator(op Op, offset int, t types.SequenceType, args ...*Expr) *Expr {
	return complete(&Expr{Op: op, Offset: offset, Type: t, Args: args})
}

func constant(offset int, value types.Sequence) *Expr {
	t := value.Type()
	if t == types.AnyItemType {
		t = types.NoType
		for item := range value.All {
			t = t.Join(item.Type())
		}
	}
	return &Expr{Op: Constant, Offset: offset, Value: value, Type: typeOf(t, value.Occurs()), depth: 1}
}

func failure(offset int, code, message string) *Expr {
	return &Expr{Op: Fail, Offset: offset, Code: code, Role: types.Role{What: message}, Type: types.One(types.AnyItemType), depth: 1}
}

var literalTypes = [...]types.Type{
	syntax.IntegerLiteral: types.IntegerType, syntax.DecimalLiteral: types.DecimalType, syntax.DoubleLiteral: types.DoubleType,
}

func (b *builder) literal(e *syntax.Literal) *Expr {
	item := types.String(e.Text)
	if e.Kind != syntax.StringLiteral {
		if err := types.Try(func() { item = types.Cast(&b.folding, item, literalTypes[e.Kind]) }); err != nil {
			fail(e.Offset(), "FOAR0002", "%s", err.Message)
		}
	}
	return constant(e.Offset(), item.Sequence())
}

// folded returns the constant that e is, if its arguments are constants. An error is left for
// an evaluation that comes to it.
func (b *builder) folded(e *Expr, value func(c *types.Context) types.Sequence) *Expr {
	if !slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.Op != Constant }) {
		_ = types.Try(func() { e = constant(e.Offset, value(&b.folding)) })
	}
	return e
}

func (b *builder) concat(offset int, parts []*Expr) *Expr {
	if len(parts) == 0 {
		return constant(offset, types.Sequence{})
	}
	e := operator(Concat, offset, typeOf(types.NoType, types.ZeroOrMore), parts...)
	e.tree = commonTree(parts...)
	for _, part := range parts {
		e.Type.Type = e.Type.Type.Join(part.Type.Type)
	}
	if e.Type.Type == types.NoType {
		e.Type.Type = types.AnyItemType
	}
	return b.folded(e, func(c *types.Context) types.Sequence {
		var all types.Builder
		for _, part := range parts {
			all.Append(c, part.Value)
		}
		return all.Sequence()
	})
}

func commonTree(exprs ...*Expr) *Variable {
	if slices.ContainsFunc(exprs, func(e *Expr) bool { return e.tree != exprs[0].tree }) {
		return nil
	}
	return exprs[0].tree
}

func choice(offset int, condition, then, otherwise *Expr) *Expr {
	e := operator(If, offset, typeOf(then.Type.Type.Join(otherwise.Type.Type), then.Type.Occurs|otherwise.Type.Occurs), condition, then, otherwise)
	e.tree = commonTree(then, otherwise)
	return e
}

func (b *builder) contextItem(offset int) *Expr {
	switch b.focus {
	case nil:
		return failure(offset, "XPDY0002", "a function's body has no context item; pass it as an argument")
	case b.plan.Main.instance:
		return reference(offset, b.outermost)
	}
	return reference(offset, b.focus.Item())
}

// within builds an expression inside a loop, which may give it its focus.
func (b *builder) within(s *Scope, isFocus bool, build func() *Expr) *Expr {
	scope, focus := b.scope, b.focus
	if b.scope = s; isFocus {
		b.focus = s
	}
	e := build()
	b.scope, b.focus = scope, focus
	return e
}

// binding builds a for, let, some or every from one of its clauses on.
func (b *builder) binding(e *syntax.Binding, clauses []syntax.Clause) *Expr {
	if len(clauses) == 0 {
		return b.expr(e.Body)
	}
	if b.nesting++; b.nesting > maxDepth {
		fail(e.Offset(), types.LimitCode, "the expression binds more variables at once than the limit of %d", maxDepth)
	}
	defer func() { b.nesting-- }()
	name, value := b.resolve(clauses[0].Name, ""), b.expr(clauses[0].Value)
	rest := func() *Expr { return b.binding(e, clauses[1:]) }
	if e.Kind == syntax.Let {
		defer b.declare(name, b.once("$"+name.String(), value))()
		return rest()
	}
	s := b.loopOver(value)
	s.Item().Name = "$" + name.String()
	defer b.declare(name, reference(e.Offset(), s.Item()))()
	body := b.within(s, false, rest)
	switch e.Kind {
	case syntax.Some:
		return b.exists(b.filter(value, predicate{s, b.truth(body)}, false))
	case syntax.Every:
		return b.not(b.exists(b.filter(value, predicate{s, b.not(b.truth(body))}, false)))
	}
	return b.loop(e.Offset(), value, s, body)
}

// once returns an expression for a value that costs nothing to repeat.
func (b *builder) once(name string, value *Expr) *Expr {
	if value.Op == Constant || value.Op == Reference {
		return value
	}
	return reference(value.Offset, cell(name, value, b.scope))
}

// loop makes a For. A body that begins by choosing among the items has that done by a Filter,
// which may then become a join.
func (b *builder) loop(offset int, items *Expr, s *Scope, body *Expr) *Expr {
	if body.Op == If && !body.Effects && !s.countsIn(body) {
		condition, then, otherwise := body.Args[0], body.Args[1], body.Args[2]
		if then.Op == Constant && then.Value.IsEmpty() {
			condition, then, otherwise = b.not(condition), otherwise, then
		}
		if otherwise.Op == Constant && otherwise.Value.IsEmpty() {
			return b.loop(offset, b.filter(items, predicate{s, condition}, false), s, then)
		}
	}
	if body.refersTo(s.Item()) {
		return items
	}
	e := &Expr{Op: For, Offset: offset, Args: []*Expr{items, body}, Scope: s, Type: typeOf(body.Type.Type, product(items.Type.Occurs, body.Type.Occurs))}
	if body.tree != nil && body.tree.Scope.Level < s.Level-1 {
		e.tree = body.tree
	}
	return complete(e)
}

func (b *builder) lookup(e *syntax.Lookup) *Expr {
	args := []*Expr{b.expr(e.Base)}
	if e.Key != nil {
		args = append(args, b.convert(b.expr(e.Key), types.Many(types.AnyAtomicType), types.Role{What: "a key"}))
	}
	return operator(Lookup, e.Offset(), types.Many(types.AnyItemType), args...)
}

func (b *builder) mapConstructor(e *syntax.Map) *Expr {
	var entries, values []*Expr
	keys := new(types.Keys)
	for i := range e.Keys {
		key := b.convert(b.expr(e.Keys[i]), types.One(types.AnyAtomicType), types.Role{What: "a map's key"})
		values = append(values, b.expr(e.Values[i]))
		if entries = append(entries, key, values[i]); key.Op == Constant {
			keys.Add(&b.folding, key.Value.Item())
		}
	}
	if keys.Len() < len(values) {
		return operator(Map, e.Offset(), types.One(types.MapType), entries...)
	}
	m := operator(Map, e.Offset(), types.One(types.MapType), values...)
	m.Keys = keys
	return m
}
