package lang

import (
	"errors"
	"fmt"
	"strings"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/xpath3/types"
	"github.com/xtwig/xtwig/parser"
)

// An Error is a fault in an expression, with the text that its offset points into.
type Error struct {
	*xtwig.ExprError
	Expr string
}

// moreHelpful chooses the error of the language in which more of the text makes sense. The first may be nil.
func moreHelpful(released, modern error) error {
	old, isOld := errors.AsType[*xtwig.ExprError](released)
	e, _ := errors.AsType[*types.Error](modern)
	switch isSyntax := e.Code.Local == "XPST0003"; {
	case !isOld:
	case old.Code == parser.Syntax && !isSyntax:
	case old.Code == parser.Syntax && (e.Offset > old.Offset || givesBetterAdvice(e.Message, old.Message)):
	case old.Code == parser.UnknownFunction && !isSyntax && (e.Offset != old.Offset || !strings.HasPrefix(e.Message, "there is no function")):
	case (old.Code == parser.WrongType || old.Code == parser.ArgumentCount) && !isSyntax && e.Offset != old.Offset:
	default:
		return released
	}
	return modern
}

// givesBetterAdvice compares two messages, whose advice follows a semicolon. How to make do with XPath 1.0 is none.
func givesBetterAdvice(modern, released string) bool {
	return strings.Contains(released, "XPath 2.0") || strings.Contains(released, "XPath 1.0") ||
		!strings.Contains(released, "; ") && strings.Contains(modern, "; ") && !strings.HasSuffix(modern, "is not closed")
}

var codes = map[string]parser.Code{"XPST0003": parser.Syntax, "XPST0008": parser.UnboundVariable, "XPST0081": parser.UnboundPrefix, "FONS0004": parser.UnboundPrefix}

func (q *Query) worded(err error) error { return Worded(q.Text, err) }

// Worded makes an [*Error] of a fault in an expression of either language, and words a refusal of memory. Others pass.
func Worded(expr string, err error) error {
	switch e := err.(type) { //nolint:errorlint // Nothing wraps these.
	case *xtwig.ExprError:
		return &Error{e, expr}
	case *xtwig.MemoryError:
		return errors.New(PastMemory(e.Limit))
	case *types.Error:
		return &Error{asReleased(e), expr}
	}
	return err
}

func asReleased(e *types.Error) *xtwig.ExprError {
	if memory, ok := errors.AsType[*budget.MemoryError](e.Err); ok {
		e = &types.Error{Code: e.Code, Offset: e.Offset, Message: PastMemory(memory.Limit)}
	}
	code, ok := codes[e.Code.Local]
	if !ok || code == parser.UnboundVariable && !strings.HasPrefix(e.Message, "the variable") {
		code = parser.BadArgument
	}
	return &xtwig.ExprError{Code: code, Offset: max(e.Offset, 0), Message: e.Error()}
}

// PastMemory says that a limit has been passed, and how to raise it.
func PastMemory(size int64) string {
	unit := 0
	for ; size%1024 == 0 && unit < 4; unit++ {
		size /= 1024
	}
	limit := fmt.Sprint(size, [...]string{" bytes", "K", "M", "G", "T"}[unit])
	return "the query needs more memory than the limit of " + limit + "; --max-memory raises it"
}
