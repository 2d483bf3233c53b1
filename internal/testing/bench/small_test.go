package bench

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/testing/testenv"
)

// catalogue returns a document of about size bytes, like an API's response.
func catalogue(size int) []byte {
	xml := []byte("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<catalogue>\n")
	for i := 0; len(xml) < size; i++ {
		xml = fmt.Appendf(xml, `  <book id="b%d" lang="en">
    <title>Trees &amp; Twigs, volume %[1]d</title>
    <author><first>Ada</first><last>Writer</last></author>
    <price currency="EUR">%d.95</price>
  </book>
`, i, i*17%60)
	}
	return append(xml, "</catalogue>\n"...)
}

// BenchmarkLoadAndQuery reads a small document from an io.Reader, runs one
// compiled query, and reads the text of each result.
func BenchmarkLoadAndQuery(b *testing.B) {
	const expr = "//book[price > 30]/title"
	ours, theirs := xtwig.MustCompile(expr), xpath.MustCompile(expr)
	for _, kilobytes := range []int{2, 100} {
		b.Run(fmt.Sprint(kilobytes, "KB"), func(b *testing.B) { raceLoads(b, catalogue(kilobytes*1000), ours, theirs) })
	}
}

func raceLoads(b *testing.B, source []byte, ours *xtwig.Query, theirs *xpath.Expr) {
	var got, want int
	b.ReportMetric(raceXMLQuery(b, 1, func() {
		doc, err := xtwig.Load(bytes.NewReader(source))
		check(b, err)
		got = textLength(eval(b, ours, doc.Root()))
	}, func() {
		doc, err := xmlquery.Parse(bytes.NewReader(source))
		check(b, err)
		want = peerTextLength(theirs, doc)
	}), "speedup")
	agree(b, got, want)
}

// BenchmarkLoadAndQueryReal is BenchmarkLoadAndQuery on real files, which have
// many more names for their size.
func BenchmarkLoadAndQueryReal(b *testing.B) {
	const expr = "//*[not(*)]"
	ours, theirs := xtwig.MustCompile(expr), xpath.MustCompile(expr)
	for _, name := range []string{"Info.plist", "rss-appcast.xml", "soap-response.xml", "pom.xml", "jats-article.xml"} {
		b.Run(name, func(b *testing.B) { raceLoads(b, testenv.ReadShared(b, "data/real/"+name), ours, theirs) })
	}
}

// BenchmarkRelative runs a compiled query from each of XMark 1's 25,500 persons,
// and reads the text of each result. Times are for one person.
//
// A person has 25,500 siblings, so the query that goes by the parent starts from
// each person's name.
func BenchmarkRelative(b *testing.B) {
	source := xmarkSource(b, largeFactor())
	doc, peerDoc := load(b, source), loadPeer(b, source)
	const persons = "/site/people/person"
	for _, c := range []struct {
		name, from, expr string
		scalar           bool
	}{
		{"child", persons, "name", false},
		{"attribute", persons, "@id", false},
		{"string", persons, "string(address/city)", true},
		{"sibling", persons + "/name", "../emailaddress", false},
	} {
		b.Run(c.name, func(b *testing.B) {
			nodes, peerNodes := selectAll(b, doc, c.from), xmlquery.Find(peerDoc, c.from)
			ours, theirs := xtwig.MustCompile(c.expr), xpath.MustCompile(c.expr)
			var got, want int
			b.ReportMetric(raceXMLQuery(b, len(nodes), func() {
				got = 0
				for _, n := range nodes {
					got += textLength(eval(b, ours, n))
				}
			}, func() {
				want = 0
				for _, n := range peerNodes {
					if c.scalar {
						want += len(theirs.Evaluate(xmlquery.CreateXPathNavigator(n)).(string))
					} else {
						want += peerTextLength(theirs, n)
					}
				}
			}), "speedup")
			agree(b, got, want)
		})
	}
}

// BenchmarkCompile compiles those of the workload's expressions that xmlquery
// accepts. Times are for one expression.
func BenchmarkCompile(b *testing.B) {
	var exprs []string
	for _, q := range readWorkload(b) {
		if _, err := xpath.Compile(q.expr); err == nil {
			exprs = append(exprs, q.expr)
		}
	}
	b.ReportMetric(1/raceXMLQuery(b, len(exprs), func() {
		for _, expr := range exprs {
			_, err := xtwig.Compile(expr)
			check(b, err)
		}
	}, func() {
		for _, expr := range exprs {
			_, err := xpath.Compile(expr)
			check(b, err)
		}
	}), "cost")
	b.ReportMetric(float64(len(exprs)), "expressions")
}

func textLength(v xtwig.Value) (length int) {
	if v.Kind() == xtwig.StringValue {
		return len(v.String())
	}
	for n := range v.Nodes() {
		length += len(n.Text())
	}
	return length
}

// peerTextLength uses xmlquery's iterator, which unlike QuerySelectorAll makes
// neither a slice nor nodes for attributes.
func peerTextLength(expr *xpath.Expr, at *xmlquery.Node) (length int) {
	for nodes := expr.Select(xmlquery.CreateXPathNavigator(at)); nodes.MoveNext(); {
		length += len(nodes.Current().Value())
	}
	return length
}

func agree(b *testing.B, got, want int) {
	b.Helper()
	if got != want || got == 0 {
		b.Fatalf("xtwig read %d bytes of results and xmlquery %d", got, want)
	}
}
