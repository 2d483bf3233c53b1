package xtwig_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
)

func load(tb testing.TB, xml string, opts ...xtwig.LoadOption) *xtwig.Document {
	tb.Helper()
	doc, err := xtwig.LoadString(xml, opts...)
	if err != nil {
		tb.Fatal(err)
	}
	return doc
}

func written(tb testing.TB, doc *xtwig.Document) string {
	tb.Helper()
	var out strings.Builder
	if _, err := doc.WriteTo(&out); err != nil {
		tb.Fatal(err)
	}
	return out.String()
}

func selected(tb testing.TB, at xtwig.Node, expr string) []xtwig.Node {
	tb.Helper()
	v, err := at.Eval(expr)
	if err != nil {
		tb.Fatalf("%s: %v", expr, err)
	}
	return slices.Collect(v.Nodes())
}
