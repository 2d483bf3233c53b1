// Package publicerr gives the scanner's errors their public type, for the
// packages that make a tree without going through the root package.
package publicerr

import (
	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// From returns a *scan.Error as an *xtwig.XMLError, and any other error as it is.
func From(err error) error {
	if e, ok := err.(*scan.Error); ok { //nolint:errorlint // Nothing below wraps one.
		return &xtwig.XMLError{Code: xtwig.XMLCode(e.Code), Line: e.Line, Column: e.Column, Message: e.Message}
	}
	return err
}
