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
	for s.place.endsOperand() && s.top().form == resultType && s.top().awaits == "" {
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
		return s.closeBracket(token)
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

func (s *state) closeBracket(token lexer.Token) place {
	s.endLastParts()
	closed := s.top()
	s.pop()
	switch {
	case closed.form != typeArguments:
		return afterOperand
	case closed.head == "function" && (s.last.Value != "*" || s.last.Type == occurrenceToken):
		s.push(resultType, token, "as")
		return afterOperand
	case closed.head == "empty-sequence" && s.top().form != resultType:
		return afterOperand // it takes no occurrence, though a function type that ends in it does
	default:
		return afterItemType
	}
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
	case "instance", "treat", "castable", "cast":
		s.push(typeOperator, token, secondWord(token.Value))
	case "as", "of":
		return s.introduceType()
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

func (s *state) introduceType() place {
	switch top := s.top(); top.form {
	case typeOperator:
		if s.pop(); top.head == "cast" || top.head == "castable" {
			return beforeSingleType
		}
	case resultType:
		s.await("")
	}
	return beforeType
}
