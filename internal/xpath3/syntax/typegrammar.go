package syntax

import "github.com/alecthomas/participle/v2/lexer"

// These productions describe types, in the notation of grammar.go. A Name is an [112] EQName.

// [77] SingleType
type singleType struct {
	Name     *lexer.Token `parser:"@Name"`
	Optional bool         `parser:"@Occurrence?"`
}

// [79] SequenceType, with [80] OccurrenceIndicator
type sequenceType struct {
	span
	Item       *itemType `parser:"'empty-sequence':Keyword '(' ')' | @@"`
	Occurrence string    `parser:"@Occurrence?"`
}

// [81] ItemType, with [82] AtomicOrUnionType and [111] ParenthesizedItemType
type itemType struct {
	Atomic   *lexer.Token  `parser:"  @Name"`
	Any      bool          `parser:"| @'item':Keyword '(' ')'"`
	Function *functionTest `parser:"| 'function':Keyword @@"`
	Map      *mapTest      `parser:"| 'map':Keyword @@"`
	Array    *arrayTest    `parser:"| 'array':Keyword @@"`
	Group    *itemType     `parser:"| '(' @@ ')'"`
	Node     *kindTest     `parser:"| @@"`
}

// [83] KindTest, with [84] to [101] its forms
type kindTest struct {
	span
	Target  *lexer.Token `parser:"( 'processing-instruction':KindName '(' @( Name | String )?"`
	Element *kindTest    `parser:"| 'document-node':KindName '(' ( (?= 'element' | 'schema-element' ) @@ )?"`
	elementTest
	attributeTest
	Declaration *lexer.Token `parser:"| ( 'schema-element':KindName | 'schema-attribute':KindName ) '(' @Name | KindName '(' ) ')'"`
}

// [94] ElementTest, as an alternative of kindTest
type elementTest struct {
	ElementName *lexer.Token `parser:"| 'element':KindName '(' ( ( @Name | '*' )"`
	ElementType *lexer.Token `parser:"  ( ',' @Name"`
	Nillable    bool         `parser:"    @'?'? )? )?"`
}

// [90] AttributeTest, as an alternative of kindTest
type attributeTest struct {
	AttributeName *lexer.Token `parser:"| 'attribute':KindName '(' ( ( @Name | '*' )"`
	AttributeType *lexer.Token `parser:"  ( ',' @Name )? )?"`
}

// [102] FunctionTest after its keyword, with [103] and [104] its forms
type functionTest struct {
	Params []*sequenceType `parser:"'(' ( '*' ')' | ( @@ ( ',' @@ )* )? ')'"`
	Result *sequenceType   `parser:"'as' @@ )"`
}

// [105] MapTest after its keyword, with [106] and [107] its forms
type mapTest struct {
	Key   *lexer.Token  `parser:"'(' ( '*' | @Name"`
	Value *sequenceType `parser:"',' @@ ) ')'"`
}

// [108] ArrayTest after its keyword, with [109] and [110] its forms
type arrayTest struct {
	Member *sequenceType `parser:"'(' ( '*' | @@ ) ')'"`
}
