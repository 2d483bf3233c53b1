// Package syntax turns the text of an XPath 3.1 expression into a plain tree.
//
// It checks only the grammar: what a prefix, a variable, a function or a type means
// is for the planner to say. Parsing takes time linear in the text, and is safe from
// any number of goroutines.
package syntax

import "github.com/xtwig/xtwig/parser"

// An Expr is a pointer to one of this file's types that embed [At]. Parentheses shape
// the tree and leave no node, except that () is an empty [Sequence].
type Expr interface {
	// Offset returns where the expression begins in the text, in bytes from 0.
	Offset() int
}

// At is a place in the text, in bytes from 0.
type At int

// Offset returns the place as a number.
func (at At) Offset() int { return int(at) }

// A Name is written local, prefix:local or Q{uri}local. In a name test, Prefix or Local
// may be "*"; a lone * has both.
type Name struct {
	At
	Prefix, Local string
	URI           string // with its white space collapsed
	Braced        bool   // it has a URI, which may be empty, and no prefix
}

// String returns the name as it was written.
func (n Name) String() string {
	switch {
	case n.Braced:
		return "Q{" + n.URI + "}" + n.Local
	case n.Prefix == "" || n.Prefix == "*" && n.Local == "*":
		return n.Local
	}
	return n.Prefix + ":" + n.Local
}

// A Literal is a string or a number.
type Literal struct {
	At
	Kind LiteralKind
	Text string // a string's value, or a number as it was written
}

// A LiteralKind is the type of a [Literal].
type LiteralKind uint8

// The kinds of literal.
const (
	StringLiteral LiteralKind = iota
	IntegerLiteral
	DecimalLiteral
	DoubleLiteral
)

// A Variable is a reference such as $name.
type Variable struct {
	At
	Name Name
}

// A ContextItem is the expression ".".
type ContextItem struct{ At }

// A Sequence is (), or two or more expressions with commas between them.
type Sequence struct {
	At
	Items []Expr
}

// A Binding is a for, let, some or every expression.
type Binding struct {
	At
	Kind    BindingKind
	Clauses []Clause // at least one
	Body    Expr
}

// A BindingKind is the word that begins a [Binding].
type BindingKind uint8

// The kinds of binding.
const (
	For BindingKind = iota
	Let
	Some
	Every
)

// A Clause binds one variable.
type Clause struct {
	Name  Name
	Value Expr
}

// An If is a conditional.
type If struct {
	At
	Condition, Then, Else Expr
}

// A Chain applies operators of one precedence from left to right. It is flat, so that
// ten thousand terms make a tree no deeper than two do. A comparison or a range has
// just two operands.
type Chain struct {
	At
	Operands  []Expr
	Operators []Infix // Operators[i] stands between Operands[i] and Operands[i+1]
}

// An Infix is an operator and its place.
type Infix struct {
	At
	Operator Operator
}

// An Operator joins two operands of a [Chain].
type Operator uint8

// The binary operators, from the loosest to the tightest. Each run of six comparisons
// has the same order.
const (
	Or Operator = iota
	And
	GeneralEqual
	GeneralNotEqual
	GeneralLess
	GeneralLessOrEqual
	GeneralGreater
	GeneralGreaterOrEqual
	ValueEqual
	ValueNotEqual
	ValueLess
	ValueLessOrEqual
	ValueGreater
	ValueGreaterOrEqual
	Is
	Precedes
	Follows
	Concatenate
	To
	Add
	Subtract
	Multiply
	Divide
	IntegerDivide
	Modulo
	Union
	Intersect
	Except
	SimpleMap
)

var operatorNames = [...]string{
	"or", "and", "=", "!=", "<", "<=", ">", ">=", "eq", "ne", "lt", "le", "gt", "ge", "is", "<<", ">>",
	"||", "to", "+", "-", "*", "div", "idiv", "mod", "|", "intersect", "except", "!",
}

// String returns the operator as XPath writes it.
func (o Operator) String() string { return operatorNames[o] }

// A Unary is a run of one or more signs, and their operand.
type Unary struct {
	At
	Negative bool // there is an odd number of minus signs
	Operand  Expr
}

// A TypeOperation is an instance of, treat as, castable as or cast as expression. For the
// last two, Type is an [AtomicType] that occurs [Once] or is [Optional].
type TypeOperation struct {
	At
	Kind    TypeOperationKind
	Operand Expr
	Type    SequenceType
}

// A TypeOperationKind is the words of a [TypeOperation].
type TypeOperationKind uint8

// The operations on types.
const (
	InstanceOf TypeOperationKind = iota
	TreatAs
	CastableAs
	CastAs
)

// A Path is two or more steps with slashes between them, or / and any number of steps.
// Each // is written out as the [Step] descendant-or-self::node().
type Path struct {
	At
	Absolute bool
	Steps    []Expr
}

// A Step selects the nodes along an axis that pass a test and every predicate. The
// abbreviations are written out, and so is the axis that attribute() or namespace-node() implies.
type Step struct {
	At
	Axis       parser.Axis
	Name       Name      // the name test, if Kind is nil
	Kind       *KindTest // or else the kind test
	Predicates []Expr
}

// A Filter narrows any sequence, counting positions in its own order: (//a)[1].
type Filter struct {
	At
	Base       Expr
	Predicates []Expr // at least one
}

// A Call is a static function call. An arrow is written out: a => f(b) is f(a, b), at f's place.
type Call struct {
	At
	Name Name
	Args []Expr // nil for a placeholder
}

// A DynamicCall calls the value of an expression, and is at the place of its arguments.
type DynamicCall struct {
	At
	Function Expr
	Args     []Expr // nil for a placeholder
}

// A Lookup is base?key, at the place of its question mark. A name as the key is a string [Literal].
type Lookup struct {
	At
	Base Expr // a ContextItem for a unary lookup
	Key  Expr // nil for *
}

// A FunctionReference is name#arity.
type FunctionReference struct {
	At
	Name  Name
	Arity int // math.MaxInt32 if it is larger
}

// A Function is an inline function.
type Function struct {
	At
	Params []Param
	Result *SequenceType // nil if it is not declared
	Body   Expr          // an empty Sequence for {}
}

// A Param is a parameter of a [Function].
type Param struct {
	Name Name
	Type *SequenceType // nil if it is not declared
}

// A Map is a map constructor.
type Map struct {
	At
	Keys, Values []Expr
}

// An Array is [a, b], with a member for each expression, or array { a, b }, with one
// for each item. The second has exactly one expression in Members.
type Array struct {
	At
	Curly   bool
	Members []Expr
}
