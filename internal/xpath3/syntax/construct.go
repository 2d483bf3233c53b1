package syntax

import (
	"slices"

	"github.com/alecthomas/participle/v2/lexer"
)

// A construct is a bracket or a keyword that has begun something, and awaits the rest.
type construct struct {
	form   form
	head   string // its keyword or its bracket; for the parentheses of a type, the word before them
	offset int    // of the token that opened it
	awaits string // the token that moves it on; "" in a last part, which ends with whatever holds it
}

// A form is a kind of construct.
type form uint8

const (
	wholeExpression form = iota
	brackets             // around expressions
	mapEntries
	binding
	conditional
	inlineFunction // up to its body
	parameters
	arrow        // up to its arguments
	typeOperator // between its two words
	stepArguments
	typeArguments
	resultType // of a function type
)

// top returns the innermost construct.
func (s *state) top() construct {
	if len(s.open) == 0 {
		return construct{}
	}
	return s.open[len(s.open)-1]
}

// holder returns the innermost construct that still awaits a token.
func (s *state) holder() construct {
	for _, c := range slices.Backward(s.open) {
		if c.awaits != "" {
			return c
		}
	}
	return construct{}
}

// takesOperator reports whether c is in the middle of an expression, which an operator could continue.
func (c construct) takesOperator() bool {
	switch c.form {
	case wholeExpression, brackets, mapEntries:
		return true
	case binding:
		return c.awaits != binder(c.head)
	case conditional:
		return c.awaits != "then"
	default:
		return false
	}
}

func (s *state) push(form form, token lexer.Token, awaits string) {
	s.open = append(s.open, construct{form, token.Value, token.Pos.Offset, awaits})
}

func (s *state) pop() { s.open = s.open[:max(0, len(s.open)-1)] }

func (s *state) await(next string) { s.open[len(s.open)-1].awaits = next }

// endLastParts closes the constructs that have no token of their own to close them.
func (s *state) endLastParts() {
	for len(s.open) > 0 && s.top().awaits == "" {
		s.pop()
	}
}

// after returns the token that c awaits once it has had word.
func (c construct) after(word string) string {
	switch word {
	case ":":
		return "}"
	case "then":
		return "else"
	case "in", ":=":
		return bodyKeyword(c.head)
	default:
		return ""
	}
}
