package xpath3

import (
	"fmt"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/mapped"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// An Error is a static, type or dynamic error of the language.
type Error struct {
	// Code is the standard's, such as XPTY0004. XPDY0130 is for a limit, and wraps an
	// [*xtwig.MemoryError] if it is that of memory. For a name that fn:error was given
	// in another namespace than the standard's, Code is written Q{uri}local.
	Code    string
	Message string
	Offset  int      // in bytes from the start of the expression, or -1 if the fault is an option's
	Value   Sequence // the third argument of fn:error
	Err     error    // the cause, if that is a file or a function of the caller's
}

func (e *Error) Error() string {
	if e.Offset < 0 {
		return fmt.Sprintf("xpath: %s: %s", e.Code, e.Message)
	}
	return fmt.Sprintf("xpath: offset %d: %s: %s", e.Offset, e.Code, e.Message)
}

// Unwrap returns the cause, or nil.
func (e *Error) Unwrap() error { return e.Err }

func publicError(err error, memories *mapped.Set) error {
	e, ok := err.(*types.Error) //nolint:errorlint // Nothing wraps one.
	if !ok {
		return err
	}
	public := &Error{Code: memories.Own(e.CodeText()), Message: memories.Own(e.Message), Offset: e.Offset, Value: Sequence{e.Value, memories}, Err: e.Err}
	if memory, ok := e.Err.(*budget.MemoryError); ok { //nolint:errorlint // Nor that.
		public.Err = &xtwig.MemoryError{Limit: memory.Limit}
	}
	return public
}
