package syntax

import "github.com/alecthomas/participle/v2/lexer"

// A state is what the tokens so far have left open. It tells the kind of the next token, bounds
// the nesting, which participle does not, and says what an error or the cursor is in the middle of.
//
// It judges nothing, and need be right only after tokens that the grammar accepts.
type state struct {
	place place
	last  lexer.Token
	open  []construct
}

// A place is the gap between two tokens.
type place uint8

const (
	beforeOperand      place = iota
	beforeStep               // after / or //
	beforeNodeTest           // after @ or ::
	beforeDeclaration        // where a variable is bound, before its $
	beforeVariableName       // after $
	beforeKey                // after the ? of a lookup
	beforeArity              // after #
	beforeFunction           // after =>
	beforeType               // also inside the parentheses of a type or a kind test
	beforeSingleType         // after cast as or castable as
	afterSingleType
	afterItemType
	afterOperand // or after anything else that only a keyword or a sign can follow
)

func (p place) takesNameTest() bool { return p <= beforeNodeTest }
func (p place) endsOperand() bool   { return p >= afterSingleType }

// advance takes in the next token.
func (s *state) advance(token lexer.Token) {
	for s.top().form == resultType && s.place.endsOperand() && token.Value != "as" {
		s.pop()
	}
	s.place, s.last = s.placeAfter(token), token
}

func (s *state) placeAfter(token lexer.Token) place {
	switch token.Type {
	case operatorToken, signsToken:
		return beforeOperand
	case slashToken:
		return beforeStep
	case punctuationToken:
		return s.punctuation(token)
	case keywordToken, quantifierToken, kindNameToken:
		if s.place == beforeType {
			return beforeType
		}
		return s.keyword(token)
	}
	switch s.place {
	case beforeType:
		return afterItemType
	case beforeSingleType:
		return afterSingleType
	default:
		return afterOperand
	}
}

func (s *state) punctuation(token lexer.Token) place {
	switch token.Value {
	case "(":
		return s.openParenthesis(token)
	case "[":
		s.push(brackets, token, "]")
	case "{":
		s.openBrace(token)
	case ")", "]", "}":
		return s.closeBracket()
	case ",":
		return s.comma()
	case ":", ":=":
		return s.separator(token.Value)
	case "=>":
		s.push(arrow, token, "(")
		return beforeFunction
	case "@", "::":
		return beforeNodeTest
	case "$":
		return beforeVariableName
	case "?":
		return beforeKey
	case "#":
		return beforeArity
	case ".", "..", "*":
		return afterOperand
	}
	return beforeOperand
}

func (s *state) openParenthesis(token lexer.Token) place {
	named := s.last.Type == kindNameToken || s.last.Type == keywordToken && s.last.Value != "as" && s.last.Value != "of"
	switch top := s.top(); {
	case s.place == beforeType:
		if named {
			token.Value = s.last.Value
		}
		s.push(typeArguments, token, ")")
		return beforeType
	case s.last.Type == kindNameToken:
		token.Value = s.last.Value
		s.push(stepArguments, token, ")")
		return beforeType
	case top.form == inlineFunction:
		s.push(parameters, token, ")")
		return beforeDeclaration
	case top.form == arrow && s.place == afterOperand:
		s.pop()
	}
	s.push(brackets, token, ")")
	return beforeOperand
}

func (s *state) openBrace(token lexer.Token) {
	switch {
	case s.top().form == inlineFunction:
		s.pop()
	case s.last.Value == "map":
		s.push(mapEntries, token, ":")
		return
	}
	s.push(brackets, token, "}")
}

func (s *state) closeBracket() place {
	s.endLastParts()
	closed := s.top()
	s.pop()
	// An empty sequence takes no occurrence, but the function type whose result it is does.
	if closed.form == typeArguments && (closed.head != "empty-sequence" || s.top().form == resultType) {
		return afterItemType
	}
	return afterOperand
}

func (s *state) comma() place {
	s.endLastParts()
	switch top := s.top(); top.form {
	case binding:
		s.await(binder(top.head))
		return beforeDeclaration
	case parameters:
		return beforeDeclaration
	case stepArguments, typeArguments:
		return beforeType
	case mapEntries:
		s.await(":")
	}
	return beforeOperand
}

func (s *state) keyword(token lexer.Token) place {
	switch token.Value {
	case "for", "let", "some", "every":
		s.push(binding, token, binder(token.Value))
		return beforeDeclaration
	case "if":
		s.push(conditional, token, "then")
	case "function":
		s.push(inlineFunction, token, "{")
	case "in", "return", "satisfies", "then", "else":
		return s.separator(token.Value)
	case "instance":
		s.push(typeOperator, token, "of")
	case "cast", "castable", "treat":
		s.push(typeOperator, token, "as")
	case "as", "of":
		return s.introduceType(token)
	}
	return afterOperand
}

// separator moves a construct on to its next part.
func (s *state) separator(word string) place {
	if s.endLastParts(); s.top().awaits == word {
		s.await(s.top().after(word))
	}
	return beforeOperand
}

func (s *state) introduceType(token lexer.Token) place {
	switch top := s.top(); {
	case top.form == typeOperator:
		if s.pop(); top.head == "cast" || top.head == "castable" {
			return beforeSingleType
		}
	case s.place == afterItemType:
		s.push(resultType, token, "")
	}
	return beforeType
}
