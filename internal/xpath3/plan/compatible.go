package plan

import "github.com/xtwig/xtwig/internal/xpath3/types"

// XPath 1.0 compatibility mode converts values first, as XPath 1.0 would.

// loosened applies the mode's rules for an argument.
func (b *builder) loosened(e *Expr, want types.SequenceType) *Expr {
	if !b.options.Compatible || want.Occurs&types.Several != 0 || e.Type.IsWithin(&want) {
		return e
	}
	value := b.once("the argument", e)
	use := func() *Expr { return new(*value) }
	converted := b.first(use())
	switch want.Type {
	case types.StringType:
		converted = b.strictCall(e.Offset, "string", converted)
	case types.DoubleType, types.NumericType:
		converted = b.strictCall(e.Offset, "number", converted)
	}
	return choice(e.Offset, instanceOf(e.Offset, use(), want), use(), converted)
}

// looseNumber applies the mode's rules for an operand of arithmetic.
func (b *builder) looseNumber(e *Expr) *Expr {
	value := b.once("the operand", b.first(b.convert(e, types.Many(types.AnyAtomicType), types.Role{})))
	use := func() *Expr { return new(*value) }
	var tests []*Expr
	for _, t := range [...]types.Type{types.BooleanType, types.StringType, types.NumericType, types.UntypedAtomicType} {
		tests = append(tests, instanceOf(e.Offset, use(), types.Optional(t)))
	}
	return choice(e.Offset, operator(Or, e.Offset, boolean, tests...), b.strictCall(e.Offset, "number", use()), use())
}

// strictCall calls a function of one argument outside the mode.
func (b *builder) strictCall(offset int, name string, arg *Expr) *Expr {
	b.options.Compatible = false
	defer func() { b.options.Compatible = true }()
	return b.builtin(offset, name, arg)
}
