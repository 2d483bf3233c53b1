package parser

import (
	"fmt"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// maxLength bounds the memory that parsing takes. It leaves room for generated
// expressions of some tens of thousands of terms. It also keeps repetition within
// participle.MaxIterations, since all that repeats is two bytes or more, apart
// from minus signs, which maxDepth bounds.
const maxLength = 1 << 20

// Without lookahead, participle never gives back a token it has taken. Parsing
// is then linear, and a failure leaves it at the first token that cannot be right.
var grammar = sync.OnceValue(func() *participle.Parser[expr] {
	return participle.MustBuild[expr](participle.Lexer(tokenDefinition{}), participle.UseLookahead(0))
})

// Parse reads an expression. Any error is an [*Error], with the code [Syntax],
// [TooLong] or [TooDeep].
func Parse(expr string) (Expr, error) {
	if len(expr) > maxLength {
		message := fmt.Sprintf("the expression is %d bytes long, and the limit is %d (1 MiB)", len(expr), maxLength)
		return nil, &Error{TooLong, maxLength, message}
	}
	source := newTokenizer(expr)
	tokens, _ := lexer.Upgrade(source) // a tokenizer reports a fault as a token, never as an error
	rule, err := grammar().ParseFromLexer(tokens)
	if err != nil {
		return nil, refusal{expr, tokens.Range(0, tokens.RawCursor()), *tokens.Peek(), source.fault}.explain()
	}
	return rule.build(), nil
}
