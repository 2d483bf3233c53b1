package xtwig

import (
	"fmt"

	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/parser"
)

// publicError gives an error of the scanner, the tree or the executor its public type.
// Any other, such as a reader's, comes back as it is.
func publicError(err error) error {
	switch e := err.(type) { //nolint:errorlint // Only an edit's error wraps one.
	case *scan.Error:
		return newXMLError(e)
	case *tree.EditError:
		return &EditError{Code: EditCode(e.Code), Message: e.Message, Err: publicError(e.Err)}
	case *budget.MemoryError:
		return &MemoryError{e.Limit}
	}
	return err
}

// An ExprError is a fault in an expression, found when compiling or evaluating
// it. Its fields are Code (a [parser.Code]), Offset (in bytes from 0) and Message.
type ExprError = parser.Error

// A FunctionError wraps the error of a function given to [WithFunction].
type FunctionError struct {
	Name   string // of the function
	Offset int    // of the call, in bytes from the start of the expression
	Err    error
}

func (e *FunctionError) Error() string {
	return fmt.Sprintf("xpath: offset %d: %s(): %v", e.Offset, e.Name, e.Err)
}

// Unwrap returns the function's own error.
func (e *FunctionError) Unwrap() error { return e.Err }

// A MemoryError ends an evaluation that needs more memory than it may use. See [MaxMemory].
type MemoryError struct {
	Limit int64 // in bytes
}

func (e *MemoryError) Error() string {
	return fmt.Sprintf("xpath: the evaluation needs more than its memory limit of %d bytes", e.Limit)
}
