package parser

import (
	"io"
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// The kinds of token in XPath 1.0's ExprToken (section 3.7), and two that no rule matches.
const (
	punctuationToken lexer.TokenType = iota + 1 // ( ) [ ] . .. @ , ::
	nameTestToken
	nodeTypeToken
	operatorToken
	functionNameToken
	axisNameToken
	literalToken
	numberToken
	variableReferenceToken

	unknownToken // text that begins no token
	faultToken   // follows a token that is malformed or nests too deep
)

// tokenDefinition names the kinds of token for the grammar.
type tokenDefinition struct{}

var tokenNames = map[string]lexer.TokenType{
	"EOF": lexer.EOF, "NameTest": nameTestToken, "NodeType": nodeTypeToken,
	"Operator": operatorToken, "FunctionName": functionNameToken, "AxisName": axisNameToken,
	"Literal": literalToken, "Number": numberToken, "VariableReference": variableReferenceToken,
}

func (tokenDefinition) Symbols() map[string]lexer.TokenType { return tokenNames }

func (tokenDefinition) Lex(_ string, r io.Reader) (lexer.Lexer, error) {
	text, err := io.ReadAll(r)
	return newTokenizer(string(text)), err
}

// A tokenizer splits an expression into tokens, and stops at the first that is bad.
type tokenizer struct {
	scanner
	last    lexer.Token
	nesting nesting
}

func newTokenizer(text string) *tokenizer { return &tokenizer{scanner: scanner{text: text}} }

// Next gives the next token. A malformed one keeps its kind and a faultToken
// follows it, so that its fault is reported only if such a token may stand there.
func (t *tokenizer) Next() (lexer.Token, error) {
	t.skipSpace()
	token := lexer.Token{Type: lexer.EOF, Pos: lexer.Position{Offset: t.at}}
	switch {
	case t.last.Type == unknownToken || t.last.Type == faultToken:
	case t.fault != nil:
		token.Type = faultToken
	case t.at < len(t.text):
		token.Type = t.scan()
		token.Value = t.text[token.Pos.Offset:t.at]
		if err := t.nesting.track(t.last, token); err != nil {
			t.fault = err
		}
	}
	t.last = token
	return token, nil
}

// Where one symbol begins another, the longer comes first.
var (
	punctuation     = []string{"(", ")", "[", "]", "..", ".", "@", ",", "::"}
	operatorSymbols = []string{"//", "/", "|", "+", "-", "=", "!=", "<=", "<", ">=", ">"}
)

func (t *tokenizer) scan() lexer.TokenType {
	switch c := t.peek(); {
	case c == '*' || t.atName():
		if endsOperand(t.last) {
			return t.operatorName()
		}
		return t.operandName()
	case c == '"' || c == '\'':
		t.literal()
		return literalToken
	case c == '$':
		t.variableReference()
		return variableReferenceToken
	case t.atNumber():
		t.number()
		return numberToken
	case slices.ContainsFunc(punctuation, t.accept):
		return punctuationToken
	case slices.ContainsFunc(operatorSymbols, t.accept):
		return operatorToken
	default:
		return unknownToken
	}
}

// endsOperand is the first disambiguation rule of section 3.7: after any token
// but @, ::, (, [, a comma or an operator, * and names are operators.
func endsOperand(token lexer.Token) bool {
	switch token.Value {
	case "", "@", "::", "(", "[", ",":
		return false
	default:
		return token.Type != operatorToken
	}
}

// operatorName reads an OperatorName or the MultiplyOperator.
func (t *tokenizer) operatorName() lexer.TokenType {
	if slices.Contains(operatorNames[:], t.nameOrStar()) {
		return operatorToken
	}
	return unknownToken
}

// operandName applies the other two rules: before ( a name is a NodeType or a
// FunctionName, and before :: it is an AxisName.
func (t *tokenizer) operandName() lexer.TokenType {
	start := t.at
	name := t.nameTest()
	switch {
	case strings.Contains(name, "*") || t.fault != nil:
		return nameTestToken
	case t.before("(") && slices.Contains(nodeTypeNames[:], name):
		return nodeTypeToken
	case t.before("("):
		return functionNameToken
	case !t.before("::") || strings.Contains(name, ":") || endsAxisSpecifier(t.last):
		return nameTestToken // in p:a::b and @a::b, the colons are what is wrong
	case !slices.Contains(axisNames[:], name):
		t.fault = &Error{Syntax, start, mismatch("an axis such as child, ancestor or following-sibling", name)}
	}
	return axisNameToken
}

func endsAxisSpecifier(token lexer.Token) bool { return token.Value == "@" || token.Value == "::" }

func isSlash(token lexer.Token) bool { return token.Value == "/" || token.Value == "//" }
