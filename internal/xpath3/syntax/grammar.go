package syntax

import "github.com/alecthomas/participle/v2/lexer"

// These are the productions of XPath 3.1, under its names and numbers. Read a struct from
// top to bottom. In a tag, @@ is the rule that the field's type names, @ keeps a token, and
// a capitalised word is a kind of token from lexer.go. 'if':Keyword is that word as a
// keyword, and not as the name of an element. An embedded rule is read in place.
//
// Left recursion is written as repetition, and alternatives that begin alike are merged,
// so that the next token always decides and nothing is parsed twice. Every alternative
// that is tried allocates, so the common ones come first, and (?= ) spares entering a
// rule that cannot match.

// A span is the tokens that a rule matched, which participle fills in.
type span struct{ Tokens []lexer.Token }

func (s span) at() At { return At(s.Tokens[0].Pos.Offset) }

// [6] Expr
type expr struct {
	span
	Items []*exprSingle `parser:"@@ ( ',' @@ )*"`
}

// [7] ExprSingle
type exprSingle struct {
	binaryExpr
	Binding *bindingExpr `parser:"| @@"`
	If      *ifExpr      `parser:"| @@"`
}

// [8] ForExpr, [11] LetExpr and [14] QuantifiedExpr, with [9] and [12] their clauses
type bindingExpr struct {
	span
	For        []*inBinding  `parser:"( 'for':Keyword @@ ( ',' @@ )* 'return'"`
	Let        []*letBinding `parser:"| 'let':Keyword @@ ( ',' @@ )* 'return'"`
	Quantified []*inBinding  `parser:"| Quantifier @@ ( ',' @@ )* 'satisfies' )"`
	Body       *exprSingle   `parser:"@@"`
}

// [10] SimpleForBinding, and its like in [14]
type inBinding struct {
	Name  *lexer.Token `parser:"'$' @Name"`
	Value *exprSingle  `parser:"'in' @@"`
}

// [13] SimpleLetBinding
type letBinding struct {
	Name  *lexer.Token `parser:"'$' @Name"`
	Value *exprSingle  `parser:"':=' @@"`
}

// [15] IfExpr
type ifExpr struct {
	span
	Condition *expr       `parser:"'if':Keyword '(' @@ ')'"`
	Then      *exprSingle `parser:"'then' @@"`
	Else      *exprSingle `parser:"'else' @@"`
}

// A binaryExpr is [16] OrExpr to [24] IntersectExceptExpr. A rule for each would cost every
// operand nine more tries, so the list is flat, and precedence.go gives it its shape.
type binaryExpr struct {
	First *typedExpr     `parser:"@@"`
	Rest  []*nextOperand `parser:"@@*"`
}

// A nextOperand is the part that repeats in a binaryExpr. An Operator is also [32] to [34].
type nextOperand struct {
	span
	Operand *typedExpr `parser:"Operator @@"`
}

// A typedExpr is [25] InstanceofExpr, [26] TreatExpr, [27] CastableExpr and [28] CastExpr.
type typedExpr struct {
	span
	arrowExpr
	Cast     *singleType   `parser:"( 'cast' 'as' @@ )?"`
	Castable *singleType   `parser:"( 'castable' 'as' @@ )?"`
	Treat    *sequenceType `parser:"( 'treat' 'as' @@ )?"`
	Instance *sequenceType `parser:"( 'instance' 'of' @@ )?"`
}

// [29] ArrowExpr
type arrowExpr struct {
	unaryExpr
	Arrows []*arrowCall `parser:"( '=>' @@ )*"`
}

// An arrowCall is [55] ArrowFunctionSpecifier and its arguments.
type arrowCall struct {
	span
	Name      *lexer.Token       `parser:"( @Name"`
	Variable  *lexer.Token       `parser:"| '$' @Name"`
	Group     *parenthesizedExpr `parser:"| @@ )"`
	Arguments *argumentList      `parser:"@@"`
}

// [30] UnaryExpr
type unaryExpr struct {
	Signs []string `parser:"@Signs*"`
	simpleMapExpr
}

// [35] SimpleMapExpr, which is also [31] ValueExpr
type simpleMapExpr struct {
	Path   *pathExpr   `parser:"@@"`
	Mapped []*nextPath `parser:"@@*"`
}

// A nextPath is the part that repeats in [35].
type nextPath struct {
	span
	Path *pathExpr `parser:"'!' @@"`
}

// [36] PathExpr. A slash takes a path whenever one can start, which is the constraint leading-lone-slash.
type pathExpr struct {
	span
	FromRoot    *relativePathExpr `parser:"  '/' @@?"`
	Descendants *relativePathExpr `parser:"| '//' @@"`
	Relative    *relativePathExpr `parser:"| @@"`
}

// [37] RelativePathExpr
type relativePathExpr struct {
	First *stepExpr   `parser:"@@"`
	Rest  []*nextStep `parser:"@@*"`
}

// A nextStep is the part that repeats in [37].
type nextStep struct {
	span
	Step *stepExpr `parser:"Slash @@"`
}

// [38] StepExpr
type stepExpr struct {
	span
	axisStep
	Postfix *postfixExpr `parser:"| @@"`
}

// [39] AxisStep, with [40] to [45] its axes and abbreviations, and [51] PredicateList
type axisStep struct {
	Axis       string    `parser:"( NameTest | ( @AxisName '::' | @'@' )"`
	Test       *nodeTest `parser:"  @@"`
	Parent     bool      `parser:"| @'..'"`
	Kind       *kindTest `parser:"| (?= KindName ) @@ )"`
	Predicates []*expr   `parser:"( '[' @@ ']' )*"`
}

// [46] NodeTest. A NameTest, [47], is also a [48] Wildcard.
type nodeTest struct {
	span
	Kind *kindTest `parser:"NameTest | @@"`
}

// [49] PostfixExpr
type postfixExpr struct {
	primaryExpr
	Postfixes []*postfix `parser:"@@*"`
}

// A postfix is the part that repeats in [49]: a [52] Predicate, arguments or a [53] Lookup.
type postfix struct {
	span
	Predicate *expr         `parser:"  '[' @@ ']'"`
	Key       *keySpecifier `parser:"| '?' @@"`
	Arguments *argumentList `parser:"| @@"`
}

// [50] ArgumentList
type argumentList struct {
	span
	Arguments []*argument `parser:"'(' ( ')' | @@ ( ',' @@ )* ')' )"`
}

// [64] Argument, and [65] its placeholder
type argument struct {
	Value *exprSingle `parser:"Placeholder | @@"`
}

// [54] KeySpecifier
type keySpecifier struct {
	Key   *lexer.Token       `parser:"  @( Name | Integer )"`
	Group *parenthesizedExpr `parser:"| '*' | @@"`
}

// [56] PrimaryExpr, with those of [57] to [76] that are short
type primaryExpr struct {
	Variable    *lexer.Token        `parser:"( '$' @Name"`
	Literal     *lexer.Token        `parser:"| @( String | Integer | Decimal | Double )"`
	Name        *lexer.Token        `parser:"| @FunctionName"`
	Arity       string              `parser:"  ( '#' @Integer"`
	Arguments   *argumentList       `parser:"  | @@ )"`
	ContextItem bool                `parser:"| @'.'"`
	Group       *parenthesizedExpr  `parser:"| @@"`
	Key         *keySpecifier       `parser:"| '?':Punctuation @@"`
	Function    *inlineFunctionExpr `parser:"| 'function':Keyword @@"`
	Map         *mapConstructor     `parser:"| 'map':Keyword @@"`
	CurlyArray  *enclosedExpr       `parser:"| 'array':Keyword @@"`
	Members     []*exprSingle       `parser:"| '[' ( @@ ( ',' @@ )* )? ']' )"`
}

// [61] ParenthesizedExpr
type parenthesizedExpr struct {
	span
	Expr *expr `parser:"'(' ( ')' | @@ ')' )"`
}

// [5] EnclosedExpr, which is also [4] FunctionBody
type enclosedExpr struct {
	span
	Expr *expr `parser:"'{' @@? '}'"`
}

// [68] InlineFunctionExpr after its keyword, with [2] ParamList
type inlineFunctionExpr struct {
	Params []*param      `parser:"'(' ( @@ ( ',' @@ )* )? ')'"`
	Result *sequenceType `parser:"( 'as' @@ )?"`
	Body   *enclosedExpr `parser:"@@"`
}

// [3] Param, with [78] TypeDeclaration
type param struct {
	Name *lexer.Token  `parser:"'$' @Name"`
	Type *sequenceType `parser:"( 'as' @@ )?"`
}

// [69] MapConstructor after its keyword
type mapConstructor struct {
	Entries []*mapConstructorEntry `parser:"'{' ( @@ ( ',' @@ )* )? '}'"`
}

// [70] MapConstructorEntry, with [71] its key and [72] its value
type mapConstructorEntry struct {
	Key   *exprSingle `parser:"@@"`
	Value *exprSingle `parser:"':' @@"`
}
