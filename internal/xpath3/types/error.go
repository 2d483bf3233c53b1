package types

import (
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/budget"
)

// An Error is a static, type or dynamic error of the language.
type Error struct {
	Code    QName
	Message string
	Offset  int      // in the expression, or Unplaced until the evaluator has said
	Value   Sequence // the third argument of fn:error
	Err     error    // the failure of a reader or a caller's function, or nil
}

// Unplaced is the offset of an error that has none yet.
const Unplaced = -1

// LimitCode is the code of an error that comes from one of our limits.
const LimitCode = "XPDY0130"

func (e *Error) Error() string { return e.CodeText() + ": " + e.Message }

// CodeText returns the local name of a standard code, and writes any other as Q{uri}local.
func (e *Error) CodeText() string {
	if e.Code.URI == ErrorNamespace {
		return e.Code.Local
	}
	return "Q{" + e.Code.URI + "}" + e.Code.Local
}

// Unwrap returns the cause, if there is one.
func (e *Error) Unwrap() error { return e.Err }

// NewError makes an error with one of the standard codes.
func NewError(code, format string, args ...any) *Error {
	return &Error{Code: QName{"err", ErrorNamespace, code}, Message: fmt.Sprintf(format, args...), Offset: Unplaced}
}

// Raise ends the evaluation with an error that has one of the standard codes.
func Raise(code, format string, args ...any) { budget.Abort(NewError(code, format, args...)) }

// RaiseFrom is Raise for an error that has a cause, whose text ends the message.
func RaiseFrom(cause error, code, format string, args ...any) {
	e := NewError(code, format, args...)
	e.Message, e.Err = e.Message+": "+cause.Error(), cause
	budget.Abort(e)
}

// Try runs do, and returns the error of the language that it raises, if any. A limit or
// a cancelled context still ends the evaluation.
func Try(do func()) *Error {
	err := func() (err error) {
		defer budget.Catch(&err)
		do()
		return nil
	}()
	fault, ok := err.(*Error) //nolint:errorlint // Nothing wraps one.
	if err != nil && (!ok || fault.Code.Local == LimitCode) {
		budget.Abort(err)
	}
	return fault
}

// Quote returns the start of a text in quotes, for a message.
func Quote(text string) string {
	const most = 40
	if len(text) <= most {
		return strconv.Quote(text)
	}
	end := most
	for end > 0 && !utf8.RuneStart(text[end]) {
		end--
	}
	return strconv.Quote(text[:end] + "…")
}

// Describe words an item for a message.
func (i Item) Describe() string {
	switch i.Type() {
	case NodeType:
		if name := NodeName(i.Node()); name.Local != "" {
			return "the " + kindNames[NodeKind(i.Node())] + " " + name.String()
		}
		return "a " + kindNames[NodeKind(i.Node())] + " node"
	case MapType:
		return "a map"
	case ArrayType:
		return "an array"
	case FunctionType:
		return "the function " + i.String()
	}
	return "the " + i.Type().String() + " " + Quote(i.String())
}

// Describe words a sequence for a message.
func (s Sequence) Describe() string {
	switch s.Len() {
	case 0:
		return "an empty sequence"
	case 1:
		return s.First().Describe()
	}
	return fmt.Sprintf("a sequence of %d items, the first being %s", s.Len(), s.First().Describe())
}
