package xtwig

import (
	"github.com/xtwig/xtwig/internal/exec"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/parser"
)

// publicError gives an error of the scanner or the tree its public type. Any
// other, such as a reader's, comes back as it is.
func publicError(err error) error {
	switch e := err.(type) { //nolint:errorlint // Only an edit's error wraps one.
	case *scan.Error:
		return &XMLError{Code: XMLCode(e.Code), Line: e.Line, Column: e.Column, Message: e.Message}
	case *tree.EditError:
		return &EditError{Code: EditCode(e.Code), Message: e.Message, Err: publicError(e.Err)}
	}
	return err
}

// An ExprError is a fault in an expression, found when compiling or evaluating
// it. Its fields are Code (a [parser.Code]), Offset (in bytes from 0) and Message.
type ExprError = parser.Error

// A FunctionError wraps the error of a function given to [WithFunction]. Its
// fields are the function's Name, the call's Offset, and Err.
type FunctionError = exec.FunctionError
