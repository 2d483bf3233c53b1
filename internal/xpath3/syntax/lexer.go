package syntax

import (
	"io"
	"slices"

	"github.com/alecthomas/participle/v2/lexer"
)

// The kinds of token. XPath reserves no word, so a word's kind depends on its place and on what follows it.
const (
	punctuationToken lexer.TokenType = iota + 1
	slashToken                       // / or //
	operatorToken                    // of a binaryExpr
	signsToken                       // a run of + and - before an operand
	occurrenceToken
	placeholderToken
	keywordToken    // also any word that stands where no name can
	quantifierToken // some or every
	nameToken       // of a variable, a type, a key or the function after an arrow
	nameTestToken
	functionNameToken
	axisNameToken
	kindNameToken
	stringToken
	integerToken
	decimalToken
	doubleToken

	// No rule matches these two, and they end the tokens.
	unknownToken // text that begins no token
	faultToken   // a token that is malformed or nests too deep
)

// tokenDefinition names the kinds of token for the grammar.
type tokenDefinition struct{}

func (tokenDefinition) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Slash": slashToken, "Operator": operatorToken, "Signs": signsToken,
		"Punctuation": punctuationToken, "Occurrence": occurrenceToken, "Placeholder": placeholderToken,
		"Keyword": keywordToken, "Quantifier": quantifierToken, "Name": nameToken, "NameTest": nameTestToken,
		"FunctionName": functionNameToken, "AxisName": axisNameToken, "KindName": kindNameToken,
		"String": stringToken, "Integer": integerToken, "Decimal": decimalToken, "Double": doubleToken,
	}
}

func (tokenDefinition) Lex(_ string, r io.Reader) (lexer.Lexer, error) {
	text, err := io.ReadAll(r)
	return newTokenizer(string(text)), err
}

// A tokenizer splits an expression into tokens, and stops at the first that is bad.
type tokenizer struct {
	scanner
	state
	stopped bool
}

func newTokenizer(text string) *tokenizer { return &tokenizer{scanner: scanner{text: text}} }

// Next gives the next token. It reports a fault as a token, and never as an error, so that
// the grammar can find an earlier one.
func (t *tokenizer) Next() (lexer.Token, error) {
	token := t.read()
	if !token.EOF() && !t.stopped {
		if t.advance(token); len(t.open) > maxDepth {
			t.fault, token.Type, t.stopped = tooDeep(token.Pos.Offset), faultToken, true
		}
	}
	if token.Type == faultToken {
		token.Value = "" // or a rule could match it by its spelling
	}
	return token, nil
}

// read takes a token from the text, and leaves the state as it was before it.
func (t *tokenizer) read() lexer.Token {
	if t.stopped {
		return lexer.EOFToken(lexer.Position{Offset: t.at})
	}
	t.skipSeparators()
	token := lexer.EOFToken(lexer.Position{Offset: t.at})
	if t.at < len(t.text) {
		token.Type = t.scan()
		token.Value = t.text[token.Pos.Offset:t.at]
	}
	if t.fault != nil {
		token.Type = faultToken
	}
	t.stopped = token.Type == unknownToken || token.Type == faultToken
	return token
}

// stateBefore returns the state in which the tokenizer meets the token at an offset.
func stateBefore(text string, offset int) state {
	t := newTokenizer(text)
	for token := t.read(); token.Pos.Offset < offset && !t.stopped; token = t.read() {
		t.advance(token)
	}
	return t.state
}

func (t *tokenizer) scan() lexer.TokenType {
	switch c := t.peek(); {
	case t.atName() || c == '*' && t.place.takesNameTest():
		return t.word()
	case isQuote(c):
		t.stringLiteral()
		return stringToken
	case t.atNumber():
		return t.number()
	case t.place == afterItemType && (c == '*' || c == '+' || c == '?'), t.place == afterSingleType && c == '?':
		t.at++
		return occurrenceToken
	case t.place == beforeOperand && t.skip("+-"):
		return signsToken
	default:
		return t.symbol()
	}
}

// Where one symbol begins another, the longer comes first.
var symbols = [...]struct {
	text string
	kind lexer.TokenType
}{
	{"(", punctuationToken}, {")", punctuationToken}, {"[", punctuationToken}, {"]", punctuationToken},
	{"//", slashToken}, {"/", slashToken}, {"$", punctuationToken}, {",", punctuationToken}, {"@", punctuationToken},
	{"=>", punctuationToken}, {"=", operatorToken}, {"!=", operatorToken}, {"!", punctuationToken},
	{"..", punctuationToken}, {".", punctuationToken}, {"{", punctuationToken}, {"}", punctuationToken},
	{"::", punctuationToken}, {":=", punctuationToken}, {":", punctuationToken},
	{"?", punctuationToken}, {"#", punctuationToken},
	{"<=", operatorToken}, {"<<", operatorToken}, {"<", operatorToken},
	{">=", operatorToken}, {">>", operatorToken}, {">", operatorToken},
	{"||", operatorToken}, {"|", operatorToken}, {"+", operatorToken}, {"-", operatorToken}, {"*", operatorToken},
}

func (t *tokenizer) symbol() lexer.TokenType {
	for _, symbol := range &symbols {
		switch {
		case !t.accept(symbol.text):
			continue
		case symbol.text == "*" && (t.place == beforeKey || t.place == beforeType):
			return punctuationToken
		case symbol.text == "?" && t.place == beforeOperand:
			if next := t.ahead(); next.sees(",") || next.sees(")") {
				return placeholderToken
			}
		}
		return symbol.kind
	}
	return unknownToken
}

// word reads the longest name that can stand in this place.
func (t *tokenizer) word() lexer.TokenType {
	switch {
	case t.place.takesNameTest():
		return t.operandName()
	case t.place == beforeKey, t.place == beforeType && t.top().head == kindNames[ProcInstNode]:
		t.ncName()
		return nameToken
	case t.place == beforeType:
		return t.typeName()
	case t.place.endsOperand():
		if _, ok := operatorNamed(t.ncName()); ok {
			return operatorToken
		}
		return keywordToken
	default:
		t.eqName(false)
		return nameToken
	}
}

func (t *tokenizer) typeName() lexer.TokenType {
	switch name, next := t.eqName(false), t.ahead(); {
	case !next.sees("("):
		return nameToken
	case slices.Contains(kindNames[:], name):
		return kindNameToken
	case slices.Contains(typeKeywords[:], name):
		return keywordToken
	default:
		return nameToken
	}
}

// operandName reads a name that begins a step or an expression, and tells its kind by the token after it.
func (t *tokenizer) operandName() lexer.TokenType {
	start := t.at
	switch name, next := t.eqName(true), t.ahead(); {
	case t.fault != nil:
		return faultToken
	case next.sees("(") && slices.Contains(kindNames[:], name):
		return kindNameToken
	case t.place == beforeNodeTest || name[0] == '*' || name[len(name)-1] == '*':
		return nameTestToken
	case next.sees("$") && (name == "some" || name == "every"):
		return quantifierToken
	case next.sees("$") && (name == "for" || name == "let"),
		next.sees("(") && (name == "if" || name == "function"),
		next.sees("{") && (name == "map" || name == "array"):
		return keywordToken
	case next.sees("(") || next.sees("#"):
		if isReserved(name) {
			t.fail(start, reservedName(name))
		}
		return functionNameToken
	case next.sees("::"):
		if _, ok := axisNamed(name); !ok {
			t.fail(start, "expected an axis such as child, ancestor or following-sibling, found '"+shorten(name)+"'")
		}
		return axisNameToken
	default:
		return nameTestToken
	}
}
