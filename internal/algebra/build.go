package algebra

import (
	"slices"

	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/parser"
)

// New finishes an operator by noting what it and its operands depend on.
// Predicates have a context of their own, so they pass on no dependence.
func New(e Expr) *Expr {
	operands := e.Args
	if e.Op == OpFilter || e.Calls(funcs.Closure) {
		operands, e.Nested = operands[:1], true
	}
	for _, arg := range operands {
		e.Uses |= arg.Uses
		e.Nested = e.Nested || arg.Nested
	}
	e.Fallible = e.Fallible || e.Op == OpCustom || AnyFallible(e.Args)
	for _, step := range e.Steps {
		e.Nested = e.Nested || len(step.Predicates) > 0
		e.Fallible = e.Fallible || AnyFallible(step.Predicates)
	}
	return &e
}

// AnyFallible reports whether one of the expressions is fallible.
func AnyFallible(exprs []*Expr) bool {
	return slices.ContainsFunc(exprs, func(e *Expr) bool { return e.Fallible })
}

// ContextNode makes the expression ".".
func ContextNode(offset int) *Expr { return &Expr{Op: OpContext, Uses: Node, Offset: offset} }

// Constant makes a number.
func Constant(number float64, offset int) *Expr {
	return &Expr{Op: OpNumber, Type: Number, Number: number, Offset: offset}
}

// Call makes a call of a built-in function, whose arguments have their types.
func Call(f *funcs.Function, offset int, args ...*Expr) *Expr {
	e := Expr{Op: OpCall, Func: f, Code: f.Code, Text: f.Name, Type: f.Result, Uses: f.Uses, Offset: offset, Args: args}
	if f.NewCode != nil {
		e.Code = f.NewCode()
	}
	// A constant pattern is checked when compiling.
	e.Fallible = f.Flags != 0 && slices.ContainsFunc(args[1:], func(arg *Expr) bool { return arg.Op != OpString })
	return New(e)
}

// Compare makes a comparison.
func Compare(left *Expr, op parser.Operator, right *Expr) *Expr {
	return New(Expr{
		Op: OpCompare, Type: Boolean, Offset: min(left.Offset, right.Offset),
		Args: []*Expr{left, right}, Operators: []parser.Operator{op},
	})
}

// AnyOf joins booleans by "or".
func AnyOf(terms []*Expr) *Expr { return chain(OpOr, parser.Or, terms) }

// AllOf joins booleans by "and".
func AllOf(terms []*Expr) *Expr { return chain(OpAnd, parser.And, terms) }

func chain(op Op, operator parser.Operator, terms []*Expr) *Expr {
	if len(terms) == 1 {
		return terms[0]
	}
	operators := slices.Repeat([]parser.Operator{operator}, len(terms)-1)
	return New(Expr{Op: op, Type: Boolean, Offset: terms[0].Offset, Args: terms, Operators: operators})
}

// Path makes the path of some steps from a node-set.
func Path(start *Expr, steps ...Step) *Expr {
	if len(steps) == 0 {
		return start
	}
	return New(Expr{Op: OpPath, Offset: start.Offset, Args: []*Expr{start}, Steps: steps})
}

// AnyNode makes the step axis::node().
func AnyNode(axis parser.Axis) Step {
	return Step{Axis: axis, Test: Test{NodeTest: parser.NodeTest{Kind: parser.AnyNode}}}
}

// Where returns the step with more predicates.
func (s Step) Where(predicates ...*Expr) Step {
	s.Predicates = append(slices.Clip(s.Predicates), predicates...)
	return s
}

// AtPosition makes the predicate [position].
func AtPosition(position *Expr) *Expr {
	return Compare(Call(funcs.Position.Function(), position.Offset), parser.Equal, position)
}

var conversions = [...]funcs.ID{String: funcs.ToString, Number: funcs.ToNumber, Boolean: funcs.ToBoolean}

// Convert makes e's conversion to a scalar type explicit.
func Convert(e *Expr, to Type) *Expr {
	if e.Type == to {
		return e
	}
	return Call(conversions[to].Function(), e.Offset, e)
}

// Contains reports whether e or any expression inside it passes a test.
func (e *Expr) Contains(test func(*Expr) bool) bool {
	inside := func(e *Expr) bool { return e.Contains(test) }
	return test(e) || slices.ContainsFunc(e.Args, inside) ||
		slices.ContainsFunc(e.Steps, func(s Step) bool { return slices.ContainsFunc(s.Predicates, inside) })
}

// CheckPatterns reports the first constant pattern in e that is malformed.
func (e *Expr) CheckPatterns() (err error) {
	e.Contains(func(call *Expr) bool {
		if call.Op != OpCall || call.Func.Flags == 0 {
			return false
		}
		pattern, flags := call.Args[1], &Expr{Op: OpString}
		if call.Func.Flags < len(call.Args) {
			flags = call.Args[call.Func.Flags]
		}
		if pattern.Op == OpString && flags.Op == OpString {
			if _, cause := funcs.CompilePattern(pattern.Text, flags.Text); cause != nil {
				err = call.Refusal(&funcs.Fault{Err: cause, InPattern: true})
			}
		}
		return err != nil
	})
	return err
}

// Refusal returns the error for a fault of the call e.
func (e *Expr) Refusal(fault *funcs.Fault) error {
	switch {
	case fault.TooLong:
		return &parser.Error{Code: parser.TooLong, Offset: e.Offset, Message: fault.Err.Error()}
	case fault.InPattern:
		return &parser.Error{Code: parser.BadArgument, Offset: e.Args[1].Offset, Message: e.Text + "(): " + fault.Err.Error()}
	}
	return &parser.Error{Code: parser.BadArgument, Offset: e.Offset, Message: e.Text + "(): " + fault.Err.Error()}
}
