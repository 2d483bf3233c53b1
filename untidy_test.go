package xtwig_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/testing/must"
)

func records(t *testing.T, xml string, opts ...xtwig.LoadOption) (all []*xtwig.Document) {
	t.Helper()
	for doc, err := range xtwig.Records(strings.NewReader(xml), "item", opts...) {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, doc)
	}
	return all
}

// describe gives a scalar, or what show makes of each node.
func describe(t *testing.T, at xtwig.Node, expr string, show func(xtwig.Node) string, opts ...xtwig.CompileOption) string {
	t.Helper()
	v, err := xtwig.MustCompile(expr, opts...).Eval(t.Context(), at)
	if err != nil {
		t.Fatalf("%s: %v", expr, err)
	}
	if v.Kind() != xtwig.NodeSetValue {
		return v.String()
	}
	var parts []string
	for n := range v.Nodes() {
		parts = append(parts, show(n))
	}
	return strings.Join(parts, " ")
}

const shops = `<!DOCTYPE all [<!ATTLIST shop id ID #IMPLIED kind CDATA "store">]>
<all xml:lang="en" xmlns:p="urn:p" p:k="&lt;"><shop id="north">
<item sku="a" xml:id="i"><name>A</name><!--c--><item/></item><other id="no"/><item sku="b"/></shop>
<delete><shop id="south" xml:lang="fr"><item sku="c">C</item></shop></delete></all>`

func TestStepsDownDoNotSeeAncestors(t *testing.T) {
	plain, knowing := records(t, shops), records(t, shops, xtwig.WithRecordAncestors())
	show := func(n xtwig.Node) string {
		var xml strings.Builder
		_ = n.WriteXML(&xml)
		return n.Path() + xml.String()
	}
	for _, expr := range strings.Split(`/ . * /item item/@sku //* //@* .//@* //node() //. //./* .//.//* /descendant::*[1] //*[1] /node()
		/descendant-or-self::node()[2] /descendant-or-self::* //self::* //descendant-or-self::* /@* /self::* /.. (/)/* (.)//*
		self::node()[item]/* self::node()[shop]/* (/)[item/name] //name[/item] //name[//shop] count(//*) string() name(/*) id('north') id('i')
		/item/namespace::* //name/following::node() //item/preceding::* /*/following-sibling::* closure(/,*) lca(//@*) -count(*) *|//@*`, "\n") {
		for expr := range strings.FieldsSeq(expr) {
			for i := range plain {
				for _, opts := range [][]xtwig.CompileOption{nil, {xtwig.JoinsOnly()}, {xtwig.WithRootAtContext()}} {
					if got, want := describe(t, knowing[i].Root(), expr, show, opts...), describe(t, plain[i].Root(), expr, show, opts...); got != want {
						t.Errorf("%s in record %d gives %q, want %q", expr, i, got, want)
					}
				}
			}
		}
	}
	if children := slices.Collect(knowing[0].Root().Children()); len(children) != 1 || children[0].Name() != "item" {
		t.Errorf("the root's children are %v", children)
	}
}

func TestStepsUpAreThoseOfTheWholeDocument(t *testing.T) {
	whole := must.Select(t, must.Load(t, shops).Root(), "//item[not(parent::item)]")
	show := func(n xtwig.Node) string {
		line, column := n.Location()
		if n.Kind() == xtwig.AttributeNode {
			return fmt.Sprint(n.Name(), n.NamespaceURI(), line, column, n.Text())
		}
		return fmt.Sprint(n.Name(), line, column)
	}
	for i, record := range records(t, shops, xtwig.WithRecordAncestors()) {
		item := must.Select(t, record.Root(), "/item")[0]
		for _, expr := range strings.Fields(`../@id ancestor::delete ancestor::* ancestor::*[1] ancestor::*/@* count(ancestor::node()) lang('en')
			self::*[../@id='north'] name/../../@kind ancestor::*[last()]/namespace::*`) {
			if got, want := describe(t, item, expr, show), describe(t, whole[i], expr, show); got != want {
				t.Errorf("%s in record %d gives %q, want %q", expr, i, got, want)
			}
		}
		for _, n := range must.Select(t, item, "ancestor-or-self::node() | ancestor-or-self::*/@*") {
			if found := must.Select(t, record.Root(), n.Path()); len(found) != 1 || found[0] != n {
				t.Errorf("%s selects %v", n.Path(), found)
			}
		}
	}
}

func TestUntidyOptions(t *testing.T) {
	undeclared := []xtwig.LoadOption{xtwig.AllowUndeclaredPrefixes(map[string]string{"q": "urn:q"})}
	const sjis = "<?xml version='1.0' encoding='Shift_JIS'?>"
	for _, c := range []struct {
		xml        string
		opts       []xtwig.LoadOption
		expr, want string
	}{
		{"<r><p:a/><a q:k='1'/></r>", undeclared, "concat(count(//a), namespace-uri(/r/*), namespace-uri(//@*))", "1purn:q"},
		{"<?xml version='1.0' encoding='utf-8'?><r>\xc4\xc1</r>", []xtwig.LoadOption{xtwig.WithEncoding("koi8-r")}, "string()", "да"},
		{"<?xml version='1.1'?><r k='&#1;'>&#x1B;</r>", nil, "concat(/r/@k, /r)", "\x01\x1b"},
		{"<!DOCTYPE r SYSTEM 'jats.dtd'><r>&Agr;&khgr;&udiagr;&b.zeta;</r>", nil, "string()", "Αχΰ𝛇"},
		{sjis + "<r>\x81\x7c</r>", nil, "string()", "\u2212"},
		{sjis + "<r><a\x81\x7cb/></r>", nil, "name(/r/*)", "a\uFF0Db"},
	} {
		if got := describe(t, must.Load(t, c.xml, c.opts...).Root(), c.expr, nil); got != c.want {
			t.Errorf("%q: %s is %q, want %q", c.xml, c.expr, got, c.want)
		}
	}
	for _, before := range []int{0, 50_000} {
		got := records(t, sjis+"<r>"+strings.Repeat("<item>\x93\xfa</item>", before)+"<item><a\x81\x7cb>\x93\xfa</a\x81\x7cb></item><item/></r>")
		if len(got) != before+2 || describe(t, got[before].Root(), "concat(name(/*/*), /)", nil) != "a\uFF0Db日" {
			t.Errorf("a name that only the web's tables allow, after %d records: %d in all", before, len(got))
		}
	}
	for _, xml := range []string{"<r>&#1;</r>", "<?xml version='1.1'?><r>&#0;</r>", "<?xml version='1.1'?><r>\x01</r>", "<p:r/>", "<r/><r/>"} {
		if _, err := xtwig.LoadString(xml, xtwig.AllowSeveralRoots()); err == nil {
			t.Errorf("%q loads", xml)
		}
	}
}

func TestUndeclaredPrefixIsNotWrittenBack(t *testing.T) {
	doc := must.Load(t, "<r><p:a/></r>", xtwig.AllowUndeclaredPrefixes(nil))
	r := must.Select(t, doc.Root(), "/r")[0]
	edited, err := doc.Edit(func(e *xtwig.Editor) error {
		if e.Insert(r, xtwig.LastChild, "<q:b/>") == nil {
			t.Error("an edit brought in an undeclared prefix")
		}
		return e.SetAttr(r, "k", "1")
	})
	if err != nil {
		t.Fatal(err)
	}
	var source, printed strings.Builder
	_, _ = edited.WriteTo(&source)
	_ = must.Select(t, doc.Root(), "/r/*")[0].WriteXML(&printed)
	if source.String() != `<r k="1"><p:a/></r>` || printed.String() != `<p:a xmlns:p="p"/>` {
		t.Errorf("written as %q, and printed as %q", &source, &printed)
	}
}

func TestPruneNamespaces(t *testing.T) {
	const around = `<r xmlns="urn:d" xmlns:a="urn:a" xmlns:b="urn:b" xmlns:i="http://www.w3.org/2001/XMLSchema-instance">%s</r>`
	for element, want := range map[string]string{
		`<a:x>a b</a:x>`:                            `<a:x xmlns:a="urn:a">a b</a:x>`,
		`<x k="b c">a:Server</x>`:                   `<x xmlns="urn:d" xmlns:a="urn:a" xmlns:b="urn:b" k="b c">a:Server</x>`,
		`<a:x k="count(/b:y)"/>`:                    `<a:x xmlns:a="urn:a" xmlns:b="urn:b" k="count(/b:y)"/>`,
		`<a:x i:type="T"/>`:                         `<a:x xmlns="urn:d" xmlns:a="urn:a" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:type="T"/>`,
		`<a:x><b:y xmlns:b="2" xmlns:c="3"/></a:x>`: `<a:x xmlns:a="urn:a"><b:y xmlns:b="2"/></a:x>`,
	} {
		var got strings.Builder
		err := must.Select(t, must.Load(t, fmt.Sprintf(around, element)).Root(), "/*/*")[0].Write(&got, xtwig.PruneNamespaces())
		if err != nil || got.String() != want {
			t.Errorf("got %s, %v; want %s", &got, err, want)
		}
	}
}
