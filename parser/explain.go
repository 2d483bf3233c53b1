package parser

import (
	"fmt"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"
)

// A refusal is where the grammar stopped. participle's own message names rules,
// so ours is worded from the tokens instead.
type refusal struct {
	text     string
	accepted []lexer.Token // the start of some valid expression
	token    lexer.Token   // what cannot follow them
	fault    *Error        // why the tokenizer stopped, here or further on; may be nil
}

func (r refusal) explain() *Error {
	if r.token.Type == faultToken {
		return r.fault
	}
	offset := r.token.Pos.Offset
	if message := r.inStep(); message != "" {
		return &Error{Syntax, offset, message}
	}
	if r.fault != nil && r.fault.Code == TooDeep && r.fault.Offset == offset {
		return r.fault
	}
	message := mismatch(r.wanted(), r.rest())
	if hint := r.hint(); hint != "" {
		message += "; " + hint
	}
	return &Error{Syntax, offset, message}
}

// back gives the token n places before the refused one, or a zero token.
func (r refusal) back(n int) lexer.Token {
	if n > len(r.accepted) {
		return lexer.Token{}
	}
	return r.accepted[len(r.accepted)-n]
}

// rest gives the text from the refused token on.
func (r refusal) rest() string { return r.text[r.token.Pos.Offset:] }

// inStep words a refusal within a step, and gives "" for any other.
func (r refusal) inStep() string {
	previous := r.back(1)
	switch {
	case previous.Value == "(" && r.back(2).Value == nodeTypeNames[ProcInstTest]:
		return mismatch("a quoted target or ')'", r.rest())
	case previous.Value == "(" && r.back(2).Type == nodeTypeToken,
		previous.Type == literalToken && r.back(3).Type == nodeTypeToken && r.back(2).Value == "(":
		return mismatch("')'", r.rest())
	case r.token.Type == functionNameToken:
		name := shorten(r.token.Value)
		return "expected a step, found a call of " + name + "(); a function as a step is XPath 2.0, so write " + name + "(a/b) for a/b/" + name + "()"
	case endsAxisSpecifier(previous):
		return mismatch("a name, '*' or a node test such as text()", r.rest())
	case isSlash(previous) && !r.afterRoot():
		message := mismatch("a step after '"+previous.Value+"'", r.rest())
		if r.token.Value == "(" {
			message += "; a step in parentheses is XPath 2.0, so write a/b | a/c for a/(b|c)"
		}
		return message
	case r.token.Value == "[" && (previous.Value == "." || previous.Value == ".." || r.afterRoot()):
		return "a predicate cannot follow '.', '..' or a lone '/' in XPath 1.0; write self::node()[...] or parent::node()[...]"
	default:
		return ""
	}
}

// afterRoot reports whether the last token is a slash that can be a whole path.
func (r refusal) afterRoot() bool { return r.back(1).Value == "/" && !endsOperand(r.back(2)) }

func (r refusal) afterOperand() bool { return endsOperand(r.back(1)) || r.afterRoot() }

// wanted says what may follow the accepted tokens, outside a step.
func (r refusal) wanted() string {
	switch previous := r.back(1).Value; {
	case previous == "":
		return "an expression"
	case previous == "|":
		return "a path after '|'"
	case !r.afterOperand():
		return "an expression after '" + previous + "'"
	}
	switch n := r.openBracket(); {
	case n == 0:
		return "an operator or the end of the expression"
	case r.back(n).Value == "[":
		return "an operator or ']'"
	case r.back(n+1).Type == functionNameToken:
		return "an operator, ',' or ')'"
	default:
		return "an operator or ')'"
	}
}

// openBracket says how many places back the innermost open bracket is, or gives 0.
func (r refusal) openBracket() int {
	closed := 0
	for n := 1; n <= len(r.accepted); n++ {
		switch r.back(n).Value {
		case ")", "]":
			closed++
		case "(", "[":
			if closed == 0 {
				return n
			}
			closed--
		}
	}
	return 0
}

// firstWord gives the name or number that text starts with, or else its first character.
func firstWord(text string) string {
	s := scanner{text: text}
	if s.atNumber() {
		s.number()
	} else if s.name() == "" {
		_, s.at = utf8.DecodeRuneInString(text)
	}
	return text[:s.at]
}

func mismatch(wanted, rest string) string {
	return "expected " + wanted + ", found " + describe(firstWord(rest))
}

// describe names a word so that it is safe and legible in a terminal.
func describe(word string) string {
	r, size := utf8.DecodeRuneInString(word)
	switch {
	case word == "":
		return "the end of the expression"
	case r == '"' || r == '\'':
		return "a string"
	case r == utf8.RuneError && size == 1:
		return fmt.Sprintf("the byte 0x%02X, which is not UTF-8", word[0])
	case r == ' ':
		return "a space"
	case !unicode.IsPrint(r):
		return fmt.Sprintf("the character %U", r)
	default:
		return "'" + shorten(word) + "'"
	}
}

// shorten keeps a message to one line, however long a name is.
func shorten(word string) string {
	const most = 40 // characters
	if utf8.RuneCountInString(word) <= most {
		return word
	}
	return fmt.Sprintf("%.*s...", most, word)
}
