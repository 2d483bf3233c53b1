package parser

import (
	"bytes"
	"fmt"

	"github.com/alecthomas/participle/v2/lexer"
)

// maxDepth bounds the brackets and minus signs open at once, and with them
// the stack of everything that walks the tree. People nest less than a tenth of it.
const maxDepth = 256

// A nesting lists the brackets not yet closed and the minus signs still in force.
// It is kept while tokenizing, since participle puts no limit on its own recursion.
type nesting []byte

// track takes in the next token, and fails if that goes past maxDepth.
func (n *nesting) track(previous, token lexer.Token) *Error {
	switch v := token.Value; {
	case v == "(" && previous.Type == nodeTypeToken:
		*n = append(*n, '(') // holds no expression, so it is never too deep
	case v == "(" || v == "[" || v == "-" && precedesUnaryExpr(previous):
		if *n = append(*n, v[0]); len(*n) > maxDepth {
			return &Error{TooDeep, token.Pos.Offset, fmt.Sprintf("the expression nests deeper than the limit of %d", maxDepth)}
		}
	case v == ")" || v == "]":
		n.endNegations()
		*n = (*n)[:max(0, len(*n)-1)]
	case v == "," || token.Type == operatorToken && !bindsTighterThanMinus(token):
		n.endNegations()
	}
	return nil
}

func (n *nesting) endNegations() { *n = bytes.TrimRight(*n, "-") }

func precedesUnaryExpr(token lexer.Token) bool {
	return !endsOperand(token) && !bindsTighterThanMinus(token)
}

func bindsTighterThanMinus(token lexer.Token) bool { return token.Value == "|" || isSlash(token) }
