package dom_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/dom"
	"github.com/xtwig/xtwig/internal/lab/xmark"
)

var porting = []xtwig.CompileOption{xtwig.WithRootAtContext(), xtwig.WithNamesAsWritten()}

const feed = `<feed xmlns="urn:atom" xmlns:m="urn:media" id="0">
  <title>Feed</title>
  <entry id="1" m:rank="2"><title>One</title><m:title>Clip</m:title><link href="a"/><link href="b"/></entry>
  <entry id="2" rank="1"><title>Two</title><div xmlns="urn:xhtml"><title>Inner</title><entry id="3"/></div></entry>
</feed>`

// With the two options, a call gives what it gives in xmlquery, from any element.
func TestPortIsMechanical(t *testing.T) {
	tree, doc := fromXML(feed, porting...)
	for _, expr := range []string{
		"/", "/*", "/title", "/entry/title", "/feed/entry", "//title", "//m:title", "//x:title", "//entry/title", "//link/@href",
		"title", "m:title", "./title", ".//title", "../title", "@rank", "@m:rank", "//@m:rank", "/link[2]", "//title/text()",
		"//entry", "//*", "//entry[@id = 2]", "//entry[title = 'One']/link", "//link[/title]", "//title[../@id = /@id]", "(//title)[1]",
		"count(//title)", "string(/title)", "name(/*)", "boolean(/link)",
	} {
		for _, at := range append(xmlquery.Find(doc, "//*"), doc) {
			compare(t, tree, at, expr)
		}
	}
}

// The forms are those in which xmlquery follows XPath: no reverse axes, no
// white space nodes, and no nested matches for a later step to repeat.
func TestAgreesWithXMLQuery(t *testing.T) {
	var source bytes.Buffer
	if err := xmark.Generate(&source, 0.001, 1); err != nil {
		t.Fatal(err)
	}
	doc := must(xmlquery.Parse(&source))
	tree := must(dom.FromXML(doc))
	matches := 0
	for _, names := range [][3]string{
		{"person", "name", "phone"}, {"item", "incategory", "quantity"}, {"open_auction", "bidder", "reserve"}, {"profile", "interest", "age"},
	} {
		for _, form := range []string{
			"//A", "//A/B", "//A/*", "//A/@*", "//A//C", "/site/*/A", "//A[B]", "//A[not(C)]", "//A[B and C]/C", "//A[B or C]",
			"//A/B[1]", "//A/B[2]", "//A/B[last()]", "//A/B[position() < 3]", "(//A)[2]", "//A[count(B) > 1]", "//A[C > 1]",
			"//A[contains(C, '1')]", "//A[starts-with(@id, 'p')]", "//A[string-length(C) > 2]", "//A/C/text()", "//A/C/..",
			"//A/B[1]/following-sibling::C", "//*[local-name() = 'A']", "count(//A/B)", "string(//A/C)", "boolean(//A/C)",
			"normalize-space(//A/C)", "concat(name(//A/*), '-', count(//C))",
		} {
			expr := strings.NewReplacer("A", names[0], "B", names[1], "C", names[2]).Replace(form)
			matches += compare(t, tree, doc, expr)
		}
	}
	if matches < 1000 {
		t.Errorf("only %d nodes were compared", matches)
	}
}

// compare returns the number of nodes in the result.
func compare(t *testing.T, tree *xmlTree, at *xmlquery.Node, expr string) int {
	t.Helper()
	theirs := xpath.MustCompile(expr).Evaluate(xmlquery.CreateXPathNavigator(at))
	if _, isNodes := theirs.(*xpath.NodeIterator); !isNodes {
		expect(t, tree, at, expr, fmt.Sprint(theirs))
		return 0
	}
	got, want := must(tree.QueryAll(at, expr)), xmlquery.Find(at, expr)
	if !slices.EqualFunc(got, want, same) {
		t.Errorf("%s from %s gives %d nodes, and in xmlquery %d", expr, must(tree.Node(at)).Path(), len(got), len(want))
	}
	if !same(must(tree.Query(at, expr)), xmlquery.FindOne(at, expr)) {
		t.Errorf("%s from %s has another first node", expr, must(tree.Node(at)).Path())
	}
	return len(got)
}

func same(a, b *xmlquery.Node) bool {
	if a == nil || b == nil || a.Type != xmlquery.AttributeNode {
		return a == b
	}
	return a.Type == b.Type && a.Parent == b.Parent && a.Data == b.Data && a.InnerText() == b.InnerText()
}

// These are the rows of "What still differs" in docs/porting.md.
func TestWhereXMLQueryDeparts(t *testing.T) {
	tree, doc := fromXML("<r xmlns:p='u'> <a>x<![CDATA[y]]></a> <c><b/><b/></c><?pi?></r>", porting...)
	for _, c := range []struct{ expr, theirs, xpath string }{
		{"name(//b[1]/ancestor::*)", "c", "r"},
		{"count(//b/..)", "2", "1"},
		{"count(/r/text())", "1", "2"},
		{"count(//a/text())", "2", "1"},
		{"count(/r/*)", "3", "2"},
		{"count(/r/@*)", "1", "0"},
		{"string(/)", "", " xy "},
	} {
		expect(t, tree, doc, c.expr, c.xpath)
		if got := fmt.Sprint(xpath.MustCompile(c.expr).Evaluate(xmlquery.CreateXPathNavigator(doc))); got != c.theirs {
			t.Errorf("xmlquery now gives %q for %s", got, c.expr)
		}
	}
}
