package syntax

import (
	"fmt"
	"sync"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

const (
	syntaxCode = "XPST0003"
	limitCode  = "XPDY0130"
)

// maxLength bounds the memory that parsing takes. It also keeps repetition within
// participle.MaxIterations, since all that repeats is two bytes or more.
const maxLength = 1 << 20

// maxDepth bounds both the constructs open at once and the depth of the tree, and with them the
// stack of the parser and of all that walks the tree. It leaves room for a thousand else-ifs.
const maxDepth = 1024

// Without lookahead, participle never gives back a token it has taken. Parsing
// is then linear, and a failure leaves it at the first token that cannot be right.
var grammar = sync.OnceValue(func() *participle.Parser[expr] {
	return participle.MustBuild[expr](participle.Lexer(tokenDefinition{}), participle.UseLookahead(0))
})

// Parse reads an expression. Any error is an [*Error].
//
// Line ends in a string are kept as they are: XPath leaves that choice to its host.
func Parse(text string) (Expr, error) {
	if fault := checkText(text); fault != nil {
		return nil, fault
	}
	rule, refused := match(text)
	if refused != nil {
		return nil, refused.explain()
	}
	var b builder
	e := b.expr(rule)
	if b.fault != nil {
		return nil, b.fault
	}
	if deep := below(e, maxDepth); deep != nil {
		return nil, tooDeep(deep.Offset())
	}
	return e, nil
}

// ParseEither is Parse for text that is known to be good XPath 1.0 or 3.1, and gives nil if it is not. It lets
// comparisons follow each other, as they can in XPath 1.0.
func ParseEither(text string) Expr {
	if checkText(text) != nil {
		return nil
	}
	rule, refused := match(text)
	if refused != nil {
		return nil
	}
	if e := new(builder).expr(rule); below(e, maxDepth) == nil {
		return e
	}
	return nil
}

// Brackets returns the innermost square brackets around an offset, with what is between them, or "".
func Brackets(text string, offset int) string {
	var open []int
	for t := newTokenizer(text); ; {
		switch token, _ := t.Next(); {
		case token.EOF():
			return ""
		case token.Value == "[":
			open = append(open, token.Pos.Offset)
		case token.Value == "]" && len(open) > 0:
			start := open[len(open)-1]
			if open = open[:len(open)-1]; start < offset && offset < token.Pos.Offset {
				return text[start : token.Pos.Offset+1]
			}
		}
	}
}

// Commas returns the offsets of the commas that part the outermost items of a text, which may be unfinished.
func Commas(text string) (offsets []int) {
	for t := newTokenizer(text); ; {
		switch token, _ := t.Next(); {
		case token.EOF():
			return offsets
		case token.Value == "," && len(t.open) == 0:
			offsets = append(offsets, token.Pos.Offset)
		}
	}
}

func checkText(text string) *Error {
	if len(text) > maxLength {
		message := fmt.Sprintf("the expression is %d bytes long, and the limit is %d (1 MiB)", len(text), maxLength)
		return &Error{limitCode, maxLength, message}
	}
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRuneInString(text[i:])
		if r == utf8.RuneError && size == 1 {
			return &Error{syntaxCode, i, fmt.Sprintf("the byte 0x%02X is not UTF-8", text[i])}
		}
		i += size
	}
	return nil
}

// match applies the grammar to text.
func match(text string) (*expr, *refusal) {
	source := newTokenizer(text)
	tokens, _ := lexer.Upgrade(source) // a tokenizer never gives an error
	rule, err := grammar().ParseFromLexer(tokens)
	if err != nil {
		token := *tokens.Peek()
		return nil, &refusal{stateBefore(text, token.Pos.Offset), text, tokens.Range(0, tokens.RawCursor()), token, source.fault}
	}
	return rule, nil
}

// below returns an expression that lies under so many levels of e, or nil. Arrows,
// lookups and dynamic calls deepen the tree without leaving anything open in the text.
func below(e Expr, levels int) (deep Expr) {
	if levels == 0 {
		return e
	}
	eachChild(e, func(child Expr) {
		if deep == nil {
			deep = below(child, levels-1)
		}
	})
	return deep
}

func tooDeep(offset int) *Error {
	return &Error{limitCode, offset, fmt.Sprintf("the expression nests deeper than the limit of %d", maxDepth)}
}
