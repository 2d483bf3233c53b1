package html

import (
	"errors"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/testing/must"
)

func load(t *testing.T, page string, opts ...xtwig.LoadOption) (doc *xtwig.Document, warnings *[]string) {
	t.Helper()
	warnings = new([]string)
	doc, err := Load(strings.NewReader(page), append(opts, xtwig.WithWarnings(func(e *xtwig.XMLError) { *warnings = append(*warnings, e.Error()) }))...)
	if err != nil {
		t.Fatal(err)
	}
	return doc, warnings
}

func first(t *testing.T, doc *xtwig.Document, expr string) xtwig.Node {
	t.Helper()
	return must.Select(t, doc.Root(), expr)[0]
}

func TestWarnings(t *testing.T) {
	for page, want := range map[string]string{
		"<p>\n<a href=a HREF=b>":           "line 2, column 1: <a> repeats the attribute href, and only the first counts",
		"<a href=a href='a' b b>":          "",
		"<body id=a><body id=b class=c>":   "line 1, column 12: a second <body> is ignored, and its attribute id with it",
		"<p><!--a<p>":                      "line 1, column 4: a comment is never closed, so the rest of the page is in it",
		"<p>a<a href='b":                   "line 1, column 5: the text ends inside a tag, which is dropped",
		"<script src='a'/><p>swallowed":    "line 1, column 1: <script> is never closed, so the rest of the page is its text",
		"<table><b>x<tr><td></i></table>y": "",
	} {
		if _, got := load(t, page); strings.Join(*got, "|") != want {
			t.Errorf("%q: got %q, want %q", page, *got, want)
		}
	}
}

func TestWrite(t *testing.T) {
	indented := []xtwig.WriteOption{xtwig.Indent(" ")}
	asHTML := []xtwig.WriteOption{xtwig.AsHTML()}
	for _, c := range []struct {
		page, expr string
		opts       []xtwig.WriteOption
		want       string
	}{
		{"<p><i></i><br><svg><path/></svg>", "//p", nil, "<p><i></i><br/><svg><path></path></svg></p>"},
		{"<p @a=1 b:c:d=2 1=3 _x0040_a=4>\x01\f<!--a--b-->", "//p", nil,
			`<p xmlns:b="b" _x0040_a="1" b:c_x003A_d="2" _x0031_="3" _x005F_x0040_a="4">` + "\uFFFD <!--a- -b--></p>"},
		{"<p o:a='\"'>&nbsp;&lt;<br><script>a<b&amp;</script>", "//p", asHTML, `<p o:a="&quot;">&nbsp;&lt;<br><script>a<b&amp;</script></p>`},
		{"<svg><style>a&lt;b</style><link/></svg>", "//svg", asHTML, "<svg><style>a&lt;b</style><link></link></svg>"},
		{"<meta charset=koi8-r><meta http-equiv=content-type content='text/html; charset=koi8-r'>", "//head", asHTML,
			`<head><meta charset="utf-8"><meta http-equiv="content-type" content="text/html; charset=utf-8"></head>`},
		{"<pre>\n\na</pre>", "//pre", asHTML, "<pre>\n\na</pre>"},
		{"<!doctype html><title>a</title>", "/", asHTML, "<!doctype html><html><head><title>a</title></head><body></body></html>"},
		{"<ul><li><b>a</b><i>b</i><li><p>c</ul>", "//ul", indented, "<ul>\n <li><b>a</b><i>b</i></li>\n <li>\n  <p>c</p>\n </li>\n</ul>"},
		{"<pre><div><p>a</p></div></pre>", "//div", indented, "<div><p>a</p></div>"},
	} {
		doc, _ := load(t, c.page)
		var got strings.Builder
		if err := first(t, doc, c.expr).Write(&got, c.opts...); err != nil || got.String() != c.want {
			t.Errorf("%q: got %q, %v; want %q", c.page, &got, err, c.want)
		}
	}
}

func TestEditsChangeLittle(t *testing.T) {
	type edit = func(*xtwig.Editor, xtwig.Node) error
	set := func(text string) edit { return func(e *xtwig.Editor, n xtwig.Node) error { return e.SetText(n, text) } }
	attr := func(name, value string) edit {
		return func(e *xtwig.Editor, n xtwig.Node) error { return e.SetAttr(n, name, value) }
	}
	insert := func(where xtwig.Position, text string) edit {
		return func(e *xtwig.Editor, n xtwig.Node) error { return e.Insert(n, where, text) }
	}
	const tangled = "the edits lie where the page's tags overlap, and writing it afresh would lose some of its source"
	rename := func(e *xtwig.Editor, n xtwig.Node) error { return e.Rename(n, "div") }
	for _, c := range []struct {
		page, expr string
		edit       edit
		want       string
	}{
		{"<!DOCTYPE html>\n<TITLE>a</TITLE>\n<p>&copy;<br/>", "//title", set("b<"), "<!DOCTYPE html>\n<TITLE>b&lt;</TITLE>\n<p>&copy;<br/>"},
		{"<a\n href='x'  id=y hidden>", "//a", attr("href", "it's"), "<a\n href='it&#39;s'  id=y hidden>"},
		{"<a href=x id=y>", "//a", attr("href", "a b"), `<a href="a b" id=y>`},
		{"<img src=x />", "//img", attr("alt", "y"), `<img src=x alt="y" />`},
		{"<title>a</title><p>b", "//body", attr("id", "y"), `<title>a</title><body id="y"><p>b`},
		{"<a href=x id=y>", "//@href", (*xtwig.Editor).Delete, "<a id=y>"},
		{"<ul><li>a<li>b</ul>", "//li[1]", insert(xtwig.After, "<li class=c>c"), `<ul><li>a</li><li class="c">c</li><li>b</ul>`},
		{"<body>a</body>\n</html>\n", "//body", insert(xtwig.LastChild, "<script>1<2</script>"), "<body>a<script>1<2</script></body>\n</html>\n"},
		{"<table><tr><td>a</table>", "//tbody", insert(xtwig.FirstChild, "<tr><td>b"), "<table><tr><td>b</td></tr><tr><td>a</table>"},
		{"<svg><g/></svg>", "//g", set("a"), "<svg><g>a</g></svg>"},
		{"<p>a<p>b", "//p[1]", rename, "<div>a</div><p>b"},
		{"<p>a\r\n<p>b", "//p[2]", set("c\nd"), "<p>a\r\n<p>c\r\nd"},
		{"<meta charset=latin1><p>\xe9<p>a", "//p[2]", set("é☃"), "<meta charset=latin1><p>\xe9<p>\xe9&#9731;"},
		{"<p>é\x92<p>a", "//p[2]", set("b"), "<p>é\x92<p>b"},
		{"\xff\xfe<\x00p\x00>\x00a\x00", "//p", set("b"), "\xff\xfe<\x00p\x00>\x00b\x00"},

		// The second b has no tag of its own.
		{"<p><b>a<p>b", "(//b)[2]", (*xtwig.Editor).Delete, "<p><b>a<p>"},
		{"<p><b>a<p>b", "(//b)[1]", (*xtwig.Editor).Delete,
			"<html><head></head><body><p></p><p><b>b</b></p></body></html> the page is written afresh, since the edits lie where its tags overlap"},
		{"<?php x ?><p><b>a<p>b", "(//b)[1]", (*xtwig.Editor).Delete, "error: " + tangled},
		{"<meta charset=utf-8>\xcf<p><b>a<p>b", "(//b)[1]", (*xtwig.Editor).Delete, "error: " + tangled},
		{"<p><b>a<p>b</b>", "//b", attr("class", "x"), `<p><b class="x">a<p>b</b>`},

		{"<meta charset=koi8-r><p>\xc1\xc2", "//@charset", set("utf-8"), "<meta charset=\"utf-8\"><p>аб"},
		{"<meta charset=koi8-r><p>\xc1\xc2", "//meta", (*xtwig.Editor).Delete, "<p>аб"},
		{"<meta charset=utf-8><p>é☃", "//@charset", set("latin1"), "<meta charset=\"latin1\"><p>\xe9&#9731;"},
		{"<html lang=en><p>", "/html", attr("xmlns:og", "urn:og"), `<html lang=en xmlns:og="urn:og"><p>`},
		{"<p onclick=a>", "//p", attr("onClick", "b"), `<p onclick="b">`},
		{"<p>", "//p", attr("@click", "b"), `<p @click="b">`},
		{"<p></p>", "//p", insert(xtwig.LastChild, "<br><svg xmlns=u></svg>"), `<p><br><svg xmlns="u"></svg></p>`},
		{"<head></head><body>a</body>", "//body", func(e *xtwig.Editor, n xtwig.Node) error { return e.Replace(n, "<body id=b><br></body>") },
			`<head></head><body id="b"><br></body>`},
		{"<p></p>", "//p", insert(xtwig.LastChild, `<a href="x>y</a>`), "error: in the fragment: line 1, column 1: the text ends inside a tag, which is dropped"},
		{"<p></p>", "//p", insert(xtwig.LastChild, "</div>"), "error: in the fragment: it is neither well-formed XML, nor HTML that has any node"},

		{"<script>a</script>", "//script", set("</script><b>"), "error: HTML cannot hold the text of a <script>, since that would change where it ends"},
		{"<meta charset=latin1><script>a</script>", "//script", set("☃"), "error: HTML cannot hold the edits: some text would not read back as it is"},
		{"<p>a</p>", "//p", insert(xtwig.LastChild, "<div/>"),
			"<p>a<div></div></p> HTML does not allow the edited elements to nest so, and will be read otherwise from <div>"},
	} {
		doc, warnings := load(t, c.page)
		edited, err := doc.Edit(func(e *xtwig.Editor) error {
			var err error
			for _, n := range must.Select(t, doc.Root(), c.expr) {
				err = errors.Join(err, c.edit(e, n))
			}
			return err
		})
		var out strings.Builder
		if err == nil {
			_, err = edited.WriteTo(&out)
		}
		if err != nil {
			out.WriteString("error: " + err.Error())
		}
		if got := strings.Join(append([]string{out.String()}, *warnings...), " "); got != c.want {
			t.Errorf("%q: got %q, want %q", c.page, got, c.want)
		}
	}
}
