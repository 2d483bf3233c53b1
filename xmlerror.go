package xtwig

import "github.com/xtwig/xtwig/internal/xml/scan"

// An XMLError is a fault in a document.
type XMLError struct {
	// Code is the kind of fault.
	Code XMLCode
	// Line and Column count from 1, the column in characters. Both are 0 if the
	// fault has no place, as with the size limit.
	Line, Column int
	// Message names the cause, without the place.
	Message string
}

func newXMLError(e *scan.Error) *XMLError {
	return &XMLError{Code: XMLCode(e.Code), Line: e.Line, Column: e.Column, Message: e.Message}
}

// Error gives the place, if there is one, and the message.
func (e *XMLError) Error() string {
	return (&scan.Error{Line: e.Line, Column: e.Column, Message: e.Message}).Error()
}

// An XMLCode says why a document was refused. More may be added.
type XMLCode uint8

// The values of an [XMLError]'s Code.
const (
	Malformed        XMLCode = iota + 1 // not well-formed XML; see [WithRecovery]
	BadEncoding                         // an unknown encoding, or a byte that it forbids
	WrongEncoding                       // the bytes contradict the declaration; see [AllowWrongEncoding]
	UnboundPrefix                       // a prefix with no namespace declaration; see [AllowUndeclaredPrefixes]
	UndeclaredEntity                    // an entity that nothing declares; see [AllowHTMLEntities]
	NeedsDTD                            // one that the unread external DTD may declare; see [WithExternalDTD]
	ExternalEntity                      // an external general entity, which is never read
	UnreadableDTD                       // [WithExternalDTD] could not read the DTD
	PastLimit                           // too large, too deep, or too much expansion
	LooksLikeHTML                       // not XML, and it starts as HTML does; see package html
)

// String names the code in a few words.
func (c XMLCode) String() string { return scan.Code(c).String() }
