// Package must has the calls of the public API that a test does not expect to fail.
package must

import (
	"slices"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
)

// Load loads a document.
func Load(tb testing.TB, xml string, opts ...xtwig.LoadOption) *xtwig.Document {
	tb.Helper()
	doc, err := xtwig.LoadString(xml, opts...)
	if err != nil {
		tb.Fatalf("%v in %.200s", err, xml)
	}
	return doc
}

// Write returns a document's XML.
func Write(tb testing.TB, doc *xtwig.Document) string {
	tb.Helper()
	var out strings.Builder
	if _, err := doc.WriteTo(&out); err != nil {
		tb.Fatal(err)
	}
	return out.String()
}

// Select returns the nodes that an expression selects.
func Select(tb testing.TB, at xtwig.Node, expr string) []xtwig.Node {
	tb.Helper()
	v, err := at.Eval(expr)
	if err != nil {
		tb.Fatalf("%s: %v", expr, err)
	}
	return slices.Collect(v.Nodes())
}
