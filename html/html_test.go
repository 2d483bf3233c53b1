package html

import (
	"errors"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
)

func TestLoad(t *testing.T) {
	padding := "<script>" + strings.Repeat("x", 2000) + "</script>"
	for _, c := range []struct{ name, page, expr, want string }{
		{"empty", "", "count(/html/*)", "2"},
		{"implied elements", "<table><tr><td>a<td>b", "/html/body/table/tbody/tr/td[2]", "b"},
		{"doctype", "<!doctype html><!--c--><p>", "count(/node())", "2"},
		{"upper case", "<P CLASS=a>", "//p/@class", "a"},
		{"id", "<p id=a>1<p id=b>2<p id=b>3", "string-join(id('b'), '')", "2"},
		{"svg", `<svg xmlns="http://www.w3.org/2000/svg" viewbox=1><clippath/></svg>`, "count(//svg[@viewBox]/clipPath)", "1"},
		{"math", "<math><mi>x</mi></math>", "//math/mi", "x"},
		{"xmlns", `<html xmlns=u xmlns:o=v><svg xmlns:xlink=w>`, "count(//@*)", "0"},
		{"xlink", `<svg><use xlink:href=a href=b>`, "concat(//use/@xlink:href, //use/@href)", "ab"},
		{"xml:lang", `<p xml:lang=en-GB>a`, "//*[lang('en')]", "a"},
		{"odd names", `<o:p @click=a :b=c>x</o:p><p>y`, "concat(//*[name()='o:p']/@*[name()='@click'], //p)", "ay"},
		{"prefixes", `<o:p v-on:click=a>x</o:p><p>y`, "concat(//o:p/@v-on:click, //p)", "ay"},
		{"repeated attribute", `<p a=1 a=2>`, "string-join(//@a, ',')", "1"},
		{"entities", "<p>a&nbsp;&amp;b", "//p", "a\u00a0&b"},
		{"5000 levels", strings.Repeat("<div>", 5000), "count(//div[not(*)]/ancestor::div)", "4999"},
		{"attribute order", `<a z=1 href=2 a=3>`, "string-join(//@*, '')", "123"},
		{"reference in a comment", `<!--a&amp;b-->`, "//comment()", "a&amp;b"},
		{"template in SVG", `<svg><desc><template>a</template></desc></svg><p>b`, "concat(//template, //p)", "ab"},

		// The standard drops these tags. The answers are libxml2's.
		{"noscript", `<p><noscript><img src=a></noscript>`, "//p/noscript/img/@src", "a"},
		{"noscript in the head", `<head><noscript><img src=a></noscript><title>b</title>`, "concat(//img/@src, /html/head/title)", "ab"},
		{"rows", `<tr id=a><td>1<td>2<tr id=b><td>3`, "concat(count(/html/body/tr), //tr[1]/td[2], //tr[2]/td)", "223"},
		{"cells in a block", `<div><td>a</td><th>b</div><p>c`, "concat(//div/td, //div/th, /html/body/p)", "abc"},
		{"section", `<thead><tr><th>a<tbody><tr><td>b`, "concat(//thead/tr/th, /html/body/tbody/tr/td)", "ab"},
		{"table in a stray cell", `<td><table><tr><td>a</table>b<td>c`, "concat(/html/body/td[1], /html/body/td[2])", "abc"},
		{"form in a form", `<form id=a><div><form id=b><input></form></div></form>`, "string-join(//form/@id, '')", "ab"},
		{"frame", `<p>a</p><frame src=b>`, "//frame/@src", "b"},
		{"after a frameset", `<frameset><frame src=a></frameset><body><p>b`, "concat(//frame/@src, //body/p)", "ab"},

		{"undeclared Latin-1", "<p>caf\xe9 \x80", "//p", "café €"},
		{"undeclared UTF-8", padding + "<p>café", "//p", "café"},
		{"declared Latin-1", "<meta charset=latin1><p>\xc3\xa9", "//p", "Ã©"},
		{"Shift_JIS", "<meta charset=shift_jis><p>\x93\xfa\x96\x7b", "//p", "日本"},
		{"http-equiv", "<meta http-equiv=Content-Type content='text/html; charset=koi8-r'><p>\xc4\xc1", "//p", "да"},
		{"late meta", padding + "<META charset=windows-1251><p>\xe4\xe0", "//p", "да"},
		{"stray byte", "<p>café Zürich \x92", "//p", "café Zürich ’"},
		{"stray byte, declared", "<meta charset=utf-8><p>é\x92", "//p", "é\uFFFD"},
		{"XML declaration", "<?xml version='1.0' encoding='koi8-r'?><p>\xc4\xc1", "//p", "да"},
		{"replacement encoding", "<meta charset=iso-2022-kr><p>a", "//p", "a"},
		{"UTF-8 mark", "\xef\xbb\xbf<title>é</title>", "concat(/html/head/title, /html/body)", "é"},
		{"UTF-16 mark", "\xff\xfe<\x00p\x00>\x00\xe9\x00", "/", "é"},
	} {
		t.Run(c.name, func(t *testing.T) {
			doc, err := Load(strings.NewReader(c.page))
			if err != nil {
				t.Fatal(err)
			}
			got, err := xtwig.MustCompile(c.expr, xtwig.WithDocumentPrefixes()).Eval(t.Context(), doc.Root())
			if err != nil || got.String() != c.want {
				t.Errorf("%s = %q, %v; want %q", c.expr, got, err, c.want)
			}
		})
	}
}

func TestOddNamesHavePaths(t *testing.T) {
	doc, err := Load(strings.NewReader(`<o:p @click=a :b=c x"y'z=1 1=2><a.b$ xml:=d></a.b$></o:p><p><o:p>`))
	if err != nil {
		t.Fatal(err)
	}
	all, err := doc.Root().Eval("//* | //@*")
	if err != nil || all.Len() != 12 {
		t.Fatalf("got %d nodes, %v; want 12", all.Len(), err)
	}
	for n := range all.Nodes() {
		got, err := doc.Root().Eval(n.Path())
		if first, _ := got.First(); err != nil || got.Len() != 1 || first != n {
			t.Errorf("%s does not select just %s: %v", n.Path(), n.Name(), err)
		}
	}
}

func TestLimits(t *testing.T) {
	for want, page := range map[string]string{
		"depth limit":     strings.Repeat("<div>", 10_000),
		"expansion limit": "<p><b title=" + strings.Repeat("x", 10_000) + ">" + strings.Repeat("<p>x", 10_000),
		"size limit":      strings.Repeat("x", 100_001),
	} {
		_, err := Load(strings.NewReader(page), xtwig.WithMaxSize(100_000))
		if e, ok := errors.AsType[*xtwig.XMLError](err); !ok || e.Code != xtwig.PastLimit || !strings.Contains(e.Message, want) {
			t.Errorf("got %v, want a limit error with %q", err, want)
		}
	}
}

func TestScheme(t *testing.T) {
	want := xtwig.Schemes()[1]
	if doc, err := Load(strings.NewReader("<p>"), xtwig.WithScheme(want)); err != nil || doc.Scheme() != want {
		t.Errorf("not loaded under %s: %v", want, err)
	}
	if _, err := Load(strings.NewReader("<p>"), xtwig.WithScheme("no such")); err == nil {
		t.Error("an unknown scheme was accepted")
	}
}
