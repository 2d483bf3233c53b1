package xtwig

import (
	"github.com/xtwig/xtwig/internal/exec"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/parser"
)

// An XMLError is a fault in a document. Its fields are Code; Line and Column,
// from 1 and in characters, or 0 if the fault has no place; and Message, which
// names the cause.
type XMLError = scan.Error

// The values of an [XMLError]'s Code that a caller can act on. Any other means
// that the document is malformed.
const (
	PastLimit        = scan.Limit            // too large, too deep, or too much expansion
	NeedsDTD         = scan.NeedsDTD         // see [WithExternalDTD]
	UnreadableDTD    = scan.UnreadableDTD    // that option could not read it
	UndeclaredEntity = scan.UndeclaredEntity // see [AllowHTMLEntities]
	WrongEncoding    = scan.WrongEncoding    // see [AllowWrongEncoding]
	LooksLikeHTML    = scan.LooksLikeHTML    // see package dom
)

// An ExprError is a fault in an expression, found when compiling or evaluating
// it. Its fields are Code (a [parser.Code]), Offset (in bytes from 0) and Message.
type ExprError = parser.Error

// An EditError is a refused edit. Its Message names the cause. If that is a
// malformed fragment, it wraps the [*XMLError].
type EditError = tree.EditError

// A FunctionError wraps the error of a function given to [WithFunction]. Its
// fields are the function's Name, the call's Offset, and Err.
type FunctionError = exec.FunctionError
