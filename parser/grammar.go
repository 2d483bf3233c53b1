package parser

import "github.com/alecthomas/participle/v2/lexer"

// These are the productions of XPath 1.0, under its names and numbers. Read a
// struct from top to bottom. In a tag, @@ is the rule that the field's type
// names, @ keeps a token, and a capitalised word is a kind of token from lexer.go.
// 'div':Operator is that word as an operator, and not as the name of an element.
//
// An embedded struct is also a rule, which participle reads in place. That saves
// over a third of the allocations, but the rule's alternatives need parentheses.
//
// Left recursion is written as repetition, and alternatives that begin alike are
// merged, so that the next token always decides and nothing is parsed twice.

// [14] Expr
type expr = orExpr

// [21] OrExpr
type orExpr struct {
	andExpr
	Operators []string   `parser:"( @'or':Operator"`
	Operands  []*andExpr `parser:"  @@ )*"`
}

// [22] AndExpr
type andExpr struct {
	equalityExpr
	Operators []string        `parser:"( @'and':Operator"`
	Operands  []*equalityExpr `parser:"  @@ )*"`
}

// [23] EqualityExpr
type equalityExpr struct {
	relationalExpr
	Operators []string          `parser:"( @( '=' | '!=' )"`
	Operands  []*relationalExpr `parser:"  @@ )*"`
}

// [24] RelationalExpr
type relationalExpr struct {
	additiveExpr
	Operators []string        `parser:"( @( '<' | '>' | '<=' | '>=' )"`
	Operands  []*additiveExpr `parser:"  @@ )*"`
}

// [25] AdditiveExpr
type additiveExpr struct {
	multiplicativeExpr
	Operators []string              `parser:"( @( '+' | '-' )"`
	Operands  []*multiplicativeExpr `parser:"  @@ )*"`
}

// [26] MultiplicativeExpr
type multiplicativeExpr struct {
	unaryExpr
	Operators []string     `parser:"( @( '*':Operator | 'div':Operator | 'mod':Operator )"`
	Operands  []*unaryExpr `parser:"  @@ )*"`
}

// [27] UnaryExpr
type unaryExpr struct {
	Signs []lexer.Token `parser:"@( '-' '-'* )?"`
	unionExpr
}

// [18] UnionExpr
type unionExpr struct {
	First     pathExpr    `parser:"@@"`
	Operators []string    `parser:"( @'|'"`
	Operands  []*pathExpr `parser:"  @@ )*"`
}

// [19] PathExpr
type pathExpr struct {
	filterExpr
	Steps []*nextStep `parser:"@@* |"`
	locationPath
}

// [20] FilterExpr
type filterExpr struct {
	primaryExpr
	Predicates []*predicate `parser:"@@*"`
}

// [15] PrimaryExpr
type primaryExpr struct {
	Variable *lexer.Token  `parser:"( @VariableReference"`
	Group    *expr         `parser:"| '(' @@ ')'"`
	Literal  *lexer.Token  `parser:"| @Literal"`
	Number   *lexer.Token  `parser:"| @Number"`
	Call     *functionCall `parser:"| @@ )"`
}

// [16] FunctionCall
type functionCall struct {
	Name      *lexer.Token `parser:"@FunctionName"`
	Arguments []*expr      `parser:"'(' ( @@ ( ',' @@ )* )? ')'"`
}

// [1] LocationPath, with [2] AbsoluteLocationPath and [10] its abbreviation
type locationPath struct {
	Slash       *lexer.Token          `parser:"( @'/'"`
	FromRoot    *relativeLocationPath `parser:"  @@?"`
	DoubleSlash *lexer.Token          `parser:"| @'//'"`
	Descendants *relativeLocationPath `parser:"  @@"`
	Relative    *relativeLocationPath `parser:"| @@ )"`
}

// [3] RelativeLocationPath and [11] its abbreviation
type relativeLocationPath struct {
	First step        `parser:"@@"`
	Rest  []*nextStep `parser:"@@*"`
}

// A nextStep is the part that repeats in [3], [11] and [19].
type nextStep struct {
	DoubleSlash *lexer.Token `parser:"( '/' | @'//' )"`
	Step        *step        `parser:"@@"`
}

// [4] Step
type step struct {
	Pos lexer.Position
	axisSpecifier
	nodeTest
	Predicates  []*predicate     `parser:"  @@*"`
	Abbreviated *abbreviatedStep `parser:"| @@"`
}

// [5] AxisSpecifier and [13] its abbreviation. An AxisName, [6], is one of axisNames.
type axisSpecifier struct {
	Axis      string `parser:"( @AxisName '::'"`
	Attribute bool   `parser:"| @'@' )?"`
}

// [7] NodeTest. A NodeType, [38], is one of nodeTypeNames.
type nodeTest struct {
	Name     string `parser:"( @NameTest"`
	ProcInst bool   `parser:"| @'processing-instruction':NodeType"`
	Target   string `parser:"  '(' @Literal? ')'"`
	Type     string `parser:"| @NodeType '(' ')' )"`
}

// [8] Predicate
type predicate struct {
	Expr *expr `parser:"'[' @@ ']'"`
}

// [12] AbbreviatedStep
type abbreviatedStep struct {
	Self   bool `parser:"  @'.'"`
	Parent bool `parser:"| @'..'"`
}
