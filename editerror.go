package xtwig

import (
	"fmt"

	"github.com/xtwig/xtwig/internal/tree"
)

// An EditError is a refused edit.
type EditError struct {
	// Code is the reason for the refusal.
	Code EditCode
	// Message names the cause.
	Message string
	// Err is the [*XMLError] of a fragment that could not be parsed, or nil.
	Err error
}

// Error gives the message, and then that of Err.
func (e *EditError) Error() string { return (&tree.EditError{Message: e.Message, Err: e.Err}).Error() }

// Unwrap returns Err.
func (e *EditError) Unwrap() error { return e.Err }

// An EditCode says why an edit was refused. More may be added.
type EditCode uint8

// The values of an [EditError]'s Code.
const (
	EditBadFragment       EditCode = iota + 1 // the fragment is not well-formed
	EditUnboundPrefix                         // a prefix is not declared at that place
	EditNoSuchNode                            // the node is deleted or another document's, or the edit has ended
	EditSecondRoot                            // the document would have two root elements
	EditNoRoot                                // the document would have none
	EditWrongKind                             // the edit does not apply to that kind of node, or at that place
	EditRepeatedAttribute                     // an element would have two attributes of one name
	EditIllegalName                           // not a qualified name, or a reserved one
	EditIllegalText                           // a character or sequence that XML forbids there
	EditUnencodable                           // the document's encoding lacks a character, where no reference can stand
	EditPastLimit                             // too large, too deep, or too much expansion
)

var editCodeNames = [...]string{
	EditBadFragment: "bad fragment", EditUnboundPrefix: "unbound prefix", EditNoSuchNode: "no such node",
	EditSecondRoot: "second root", EditNoRoot: "no root", EditWrongKind: "wrong kind",
	EditRepeatedAttribute: "repeated attribute", EditIllegalName: "illegal name", EditIllegalText: "illegal text",
	EditUnencodable: "unencodable", EditPastLimit: "limit",
}

// String names the code in a few words.
func (c EditCode) String() string {
	if c == 0 || int(c) >= len(editCodeNames) {
		return fmt.Sprintf("EditCode(%d)", uint8(c))
	}
	return editCodeNames[c]
}
