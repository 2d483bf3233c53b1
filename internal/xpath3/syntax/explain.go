package syntax

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"
)

// A refusal is where the grammar stopped. participle's own message names rules,
// so ours is worded from the tokens instead.
type refusal struct {
	state    // before the refused token
	text     string
	accepted []lexer.Token // the start of some valid expression
	token    lexer.Token   // what cannot follow them
	fault    *Error        // why the tokenizer stopped, here or further on; may be nil
}

func (r *refusal) explain() *Error {
	if r.token.Type == faultToken {
		return r.fault
	}
	message := mismatch(r.wanted(), r.rest())
	if hint := r.hint(); hint != "" {
		message += "; " + hint
	}
	return &Error{syntaxCode, r.token.Pos.Offset, message}
}

// back gives the token n places before the refused one, or a zero token.
func (r *refusal) back(n int) lexer.Token {
	if n > len(r.accepted) {
		return lexer.Token{}
	}
	return r.accepted[len(r.accepted)-n]
}

// rest gives the text from the refused token on.
func (r *refusal) rest() string { return r.text[r.token.Pos.Offset:] }

// wanted says what may follow the accepted tokens.
func (r *refusal) wanted() string {
	if top := r.top(); top.form == stepArguments || top.form == typeArguments {
		return r.wantedInType(top.head)
	}
	after := " after '" + r.last.Value + "'"
	switch r.place {
	case beforeOperand:
		if len(r.accepted) == 0 {
			return "an expression"
		}
		return "an expression after '" + shorten(r.last.Value) + "'"
	case beforeStep:
		return "a step" + after
	case beforeNodeTest:
		return "a name, '*' or a node test such as text()" + after
	case beforeDeclaration:
		return "a variable such as $x" + after
	case beforeVariableName:
		return "a variable's name" + after
	case beforeKey:
		return "a name without a prefix, a whole number, '*' or '('" + after
	case beforeArity:
		return "the number of arguments" + after
	case beforeFunction:
		return "a function's name, a variable or '('" + after
	case beforeType:
		return "a type such as xs:string or node()" + after
	case beforeSingleType:
		return "an atomic type such as xs:string" + after
	default:
		return r.wantedAfterOperand()
	}
}

func (r *refusal) wantedAfterOperand() string {
	holder := r.holder()
	awaited := "'" + holder.awaits + "'"
	switch {
	case holder.form == wholeExpression:
		return "an operator or the end of the expression"
	case holder.form == resultType:
		return "'as' and the type of the function's result"
	case holder.form == parameters || holder.form == typeArguments:
		return "',' or ')'"
	case !holder.takesOperator():
		return awaited
	case holder.form == conditional || holder.awaits == ":":
		return "an operator or " + awaited
	default:
		return "an operator, ',' or " + awaited
	}
}

// wantedInType says what may come next in the parentheses after a word such as element or map.
func (r *refusal) wantedInType(head string) string {
	first := r.last.Value == "("
	switch {
	case r.place != beforeType && head == "map" && r.back(2).Value == "(" && r.last.Type == nameToken:
		return "',' and the type of the map's values"
	case r.place != beforeType, head == "item", head == "empty-sequence":
		return "')'"
	case head == "element" || head == "attribute":
		if first {
			return "a name, '*' or ')'"
		}
		return "the name of a type"
	case head == "schema-element" || head == "schema-attribute":
		return "a name"
	case head == "processing-instruction":
		return "a name, a string or ')'"
	case head == "document-node":
		return "element(...), schema-element(...) or ')'"
	case slices.Contains(kindNames[:], head):
		return "')'"
	case head == "map" && first:
		return "'*' or an atomic type such as xs:string"
	default:
		return "a type such as xs:string or node()"
	}
}

func reservedName(name string) string {
	message := "'" + name + "' is reserved, and cannot name a function unless it has a prefix"
	switch name {
	case "switch", "typeswitch":
		return message + "; " + name + " is XQuery, so write if (...) then ... else if ..."
	case "map":
		return message + "; a map is written map { key: value }"
	case "array":
		return message + "; an array is written [a, b] or array { a, b }"
	default:
		return message
	}
}

// firstWord gives the name, number or symbol that text starts with, or else its first character.
func firstWord(text string) string {
	t := newTokenizer(text)
	switch {
	case t.atNumber():
		t.skip(digits + ".")
	case t.atName():
		t.ncName()
		t.localPart(true)
	case t.symbol() == unknownToken:
		_, t.at = utf8.DecodeRuneInString(text)
	}
	return text[:t.at]
}

func mismatch(wanted, rest string) string {
	return "expected " + wanted + ", found " + describe(firstWord(rest))
}

// describe names a word so that it is safe and legible in a terminal.
func describe(word string) string {
	switch r, _ := utf8.DecodeRuneInString(word); {
	case word == "":
		return "the end of the expression"
	case isQuote(word[0]):
		return "a string"
	case r == ' ':
		return "a space"
	case !unicode.IsPrint(r):
		return fmt.Sprintf("the character %U", r)
	default:
		return "'" + shorten(word) + "'"
	}
}

// shorten keeps a message to one line, whatever a name holds.
func shorten(word string) string {
	const most = 40 // characters
	if i := strings.IndexFunc(word, unicode.IsControl); i >= 0 {
		return fmt.Sprintf("%.*s...", most, word[:i])
	}
	if utf8.RuneCountInString(word) <= most {
		return word
	}
	return fmt.Sprintf("%.*s...", most, word)
}
