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
		{"500 levels", strings.Repeat("<div>", 500), "count(//div[not(*)]/ancestor::div)", "499"},

		{"undeclared Latin-1", "<p>caf\xe9 \x80", "//p", "café €"},
		{"undeclared UTF-8", padding + "<p>café", "//p", "café"},
		{"declared Latin-1", "<meta charset=latin1><p>\xc3\xa9", "//p", "Ã©"},
		{"Shift_JIS", "<meta charset=shift_jis><p>\x93\xfa\x96\x7b", "//p", "日本"},
		{"http-equiv", "<meta http-equiv=Content-Type content='text/html; charset=koi8-r'><p>\xc4\xc1", "//p", "да"},
		{"late meta", padding + "<META charset=windows-1251><p>\xe4\xe0", "//p", "да"},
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
		"512":        strings.Repeat("<div>", 600),
		"size limit": strings.Repeat("x", 5001),
	} {
		_, err := Load(strings.NewReader(page), xtwig.WithMaxSize(5000))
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
