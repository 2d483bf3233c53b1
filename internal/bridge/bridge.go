// Package bridge converts between the root package's types and the data model's,
// for this module's packages that need both. Each public type is a struct whose one
// field is the model's, so they have the same memory.
package bridge

import (
	"unsafe"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// These fail to compile if a public type gains a field.
var (
	_ [unsafe.Sizeof(xtwig.Document{})]byte = [unsafe.Sizeof(xdm.Document{})]byte{}
	_ [unsafe.Sizeof(xtwig.Node{})]byte     = [unsafe.Sizeof(xdm.Node{})]byte{}
	_ [unsafe.Sizeof(xtwig.Value{})]byte    = [unsafe.Sizeof(xdm.Value{})]byte{}
)

// Document returns the model of a document.
func Document(d *xtwig.Document) *xdm.Document { return (*xdm.Document)(unsafe.Pointer(d)) }

// Node returns the model of a node.
func Node(n xtwig.Node) xdm.Node { return *(*xdm.Node)(unsafe.Pointer(&n)) }

// Value returns the model of a value.
func Value(v xtwig.Value) xdm.Value { return *(*xdm.Value)(unsafe.Pointer(&v)) }

// PublicDocument is the reverse of Document.
func PublicDocument(d *xdm.Document) *xtwig.Document { return (*xtwig.Document)(unsafe.Pointer(d)) }

// PublicNode is the reverse of Node.
func PublicNode(n xdm.Node) xtwig.Node { return *(*xtwig.Node)(unsafe.Pointer(&n)) }

// PublicValue returns a value as callers see it.
func PublicValue(v xdm.Value) xtwig.Value { return *(*xtwig.Value)(unsafe.Pointer(&v)) }

// PublicError returns a *scan.Error as an *xtwig.XMLError, and any other error as it is.
func PublicError(err error) error {
	if e, ok := err.(*scan.Error); ok { //nolint:errorlint // Nothing below wraps one.
		return &xtwig.XMLError{Code: xtwig.XMLCode(e.Code), Line: e.Line, Column: e.Column, Message: e.Message}
	}
	return err
}
