package scan

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// A transcript is a Handler that writes elements as (name ...) and leaves as name=value.
type transcript struct {
	strings.Builder
	scanner *Scanner
	names   []string
}

func (h *transcript) Name(n Name) int32 {
	if n.URI != "" {
		n.Local = "{" + n.URI + "}" + n.Local
	}
	h.names = append(h.names, n.Local)
	return int32(len(h.names) - 1)
}

func (h *transcript) Start(name int32, _ Pos) { h.WriteString("(" + h.names[name]) }
func (h *transcript) Declare(_, _ string)     {}
func (h *transcript) End(Pos)                 { h.WriteString(")") }

func (h *transcript) Leaf(kind Kind, traits Traits, name int32, start, end Pos, decoded []byte) {
	h.WriteString(" ")
	if traits&IsID != 0 {
		h.WriteString("#")
	}
	if kind == Attribute || kind == ProcInst {
		h.WriteString(h.names[name] + "=")
	}
	if decoded == nil {
		h.WriteString(h.scanner.Text[start:end])
	}
	h.Write(decoded)
}

func scan(src string, o Options) (string, error) {
	s, err := New([]byte(src), o)
	if err != nil {
		return "", err
	}
	h := &transcript{scanner: s}
	err = s.Run(h)
	return h.String(), err
}

// outcome returns the transcript, or the code of the refusal.
func outcome(src string, o Options) string {
	got, err := scan(src, o)
	if refusal, ok := errors.AsType[*Error](err); ok {
		return refusal.Code.String()
	}
	return got
}

type inputCase struct {
	src     string
	options Options
	want    string
}

func checkCases(t *testing.T, cases []inputCase) {
	t.Helper()
	for _, c := range cases {
		if got := outcome(c.src, c.options); got != c.want {
			_, err := scan(c.src, c.options)
			t.Errorf("%.200q: got %.200q (%v), want %.200q", c.src, got, err, c.want)
		}
	}
}

func declaring(name, body string) string {
	return `<?xml version="1.0" encoding="` + name + `"?><r>` + body + "</r>"
}

func in(codec encoding.Encoding, text string) string {
	encoded, _ := codec.NewEncoder().String(text)
	return encoded
}

func TestEncodings(t *testing.T) {
	le, be := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	exact, repair := Options{}, Options{RepairEncoding: true}
	checkCases(t, []inputCase{
		{in(le, "<r>é😀\uFFFD</r>"), exact, "(r é😀\uFFFD)"},
		{in(be, declaring("UTF-16", "é")), exact, "(r é)"},
		{in(le, "\uFEFF"+declaring("utf-16le", "é")), exact, "(r é)"},
		{in(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "<r>😀</r>"), exact, "(r 😀)"},
		{in(charmap.CodePage037, declaring("IBM037", "é")), exact, "(r é)"},
		{declaring("utf8", "é"), exact, "(r é)"},
		{declaring("cp1252", "\x80"), exact, "(r €)"},
		{declaring("latin1", "\x80"), exact, "(r \u0080)"},
		{declaring("Latin-1", "\x80"), exact, "(r \u0080)"},
		{declaring("ISO8859_1", "\x80"), exact, "(r \u0080)"},
		{declaring("iso-8859-15", "\xA4"), exact, "(r €)"},
		{declaring("cp932", "\x82\xA0"), exact, "(r あ)"},
		{declaring("cp949", "\xB0\xA1"), exact, "(r 가)"},
		{declaring("cp936", "\xD6\xD0"), exact, "(r 中)"},
		{declaring("ISO-2022-JP", "\x1B$B$\"\x1B(B"), exact, "(r あ)"},
		{declaring("GB18030", "\x84\x31\xA4\x37"), exact, "(r \uFFFD)"},
		{declaring("latin1", strings.Repeat("\xE9", 5000)), exact, "(r " + strings.Repeat("é", 5000) + ")"},

		{"<r>\xE9</r>", repair, "bad encoding"},
		{"<r>\xED\xA0\x80</r>", exact, "bad encoding"},
		{declaring("ascii", "\xE9"), exact, "bad encoding"},
		{declaring("windows-1252", "\x81"), exact, "bad encoding"},
		{declaring("Shift_JIS", "\x82"), exact, "bad encoding"},
		{declaring("GB18030", "\x84\x31\xA4\x37\xFF"), exact, "bad encoding"},
		{declaring("ISO-2022-KR", ""), exact, "bad encoding"},
		{declaring("nonsense", ""), exact, "bad encoding"},
		{in(le, "<r>\uFFFD") + "\x00\xD8" + in(le, "</r>"), exact, "bad encoding"},
		{in(le, "<r/>") + "\n", exact, "bad encoding"},

		{"\uFEFF" + declaring("latin1", "é"), exact, "wrong encoding"},
		{"\uFEFF" + declaring("latin1", "é"), repair, "(r é)"},
		{in(le, "\uFEFF"+declaring("UTF-8", "é")), exact, "wrong encoding"},
		{in(le, "\uFEFF"+declaring("UTF-8", "é")), repair, "(r é)"},
		{in(le, "\uFEFF"+declaring("UTF-16BE", "é")), exact, "wrong encoding"},
		{declaring("UTF-16", "é"), exact, "wrong encoding"},
		{declaring("UTF-16", "é"), repair, "(r é)"},
		{declaring("IBM037", ""), exact, "wrong encoding"},
	})
}

func TestPrologAndEntities(t *testing.T) {
	const external, standalone = `<!DOCTYPE r SYSTEM "r.dtd">`, `<?xml version="1.0" standalone="yes"?>`
	const unreadParameter = `<!DOCTYPE r [<!ENTITY % p SYSTEM "p.ent">%p;<!ATTLIST r k CDATA "v"><!ENTITY own "o">]>`
	exact := Options{}
	checkCases(t, []inputCase{
		{`<?xml version="1.1"?><r/>`, exact, "(r)"},
		{`<?xml version="2.0"?><r/>`, exact, "malformed"},
		{"\n" + declaring("latin1", "\xE9"), exact, "malformed"},
		{"\n" + declaring("latin1", "\xE9"), Options{LeadingSpace: true}, "(r é)"},
		{"<r>&eacute;</r>", exact, "undeclared entity"},
		{"<r k='&nbsp;'>&eacute;&semi;&NotEqualTilde;</r>", Options{HTMLEntities: true}, "(r k=\u00A0 é;\u2242\u0338)"},
		{"<r>&notit;</r>", Options{HTMLEntities: true}, "undeclared entity"},
		{external + "<r>&eacute;</r>", exact, "(r é)"},
		{external + "<r>&mine;</r>", exact, "needs DTD"},
		{standalone + external + "<r>&eacute;</r>", exact, "undeclared entity"},
		{`<!DOCTYPE r [<!ENTITY % p "">%p;]><r>a&mine;b</r>`, exact, "(r ab)"},
		{unreadParameter + "<r>&eacute;&own;</r>", exact, "(r éo)"},
		{unreadParameter + "<r>&mine;</r>", exact, "needs DTD"},
		{`<!DOCTYPE r [%p;<!ATTLIST r k CDATA "&">]><r/>`, exact, "malformed"},
		{standalone + unreadParameter + "<r/>", exact, "(r k=v)"},
		{`<!DOCTYPE r [<!ENTITY e SYSTEM "e.xml">]><r>&e;</r>`, Options{DTD: fstest.MapFS{"e.xml": {}}}, "external entity"},
		{`<!DOCTYPE r [<!ENTITY e "&#13;&#10;">]><r k="&e;">&e;</r>`, exact, "(r k=   \r\n)"},
		{"<!DOCTYPE html>\n<html><br></html>", exact, "looks like HTML"},
		{"<!-- c --><!doctype HTML><p>", exact, "looks like HTML"},
		{"<html><br/></html>", exact, "(html(br))"},
		{"<htmlish>", exact, "malformed"},
	})
}

func TestExternalDTD(t *testing.T) {
	files := fstest.MapFS{}
	for name, text := range map[string]string{
		"dtd/main file.dtd": "<?xml encoding='latin1'?>\r\n<!ENTITY % yes 'INCLUDE'><!ENTITY % id 'id ID #IMPLIED'><!ENTITY % m SYSTEM 'more.ent'>%m;" +
			"<![%yes;[<!ATTLIST r %id; k CDATA 'outer' m CDATA '&e;'>]]><![IGNORE[<![ x ]]> <!ATTLIST r no CDATA ''>]]>",
		"dtd/more.ent": "<!ENTITY % word '\xC3\xA9'><!ENTITY e '[%word;]'>",
		"bad.dtd":      "\n<!ELEMENT r>",
		"loop.dtd":     "<!ENTITY % p SYSTEM 'loop.dtd'>%p;",
	} {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	o := Options{DTD: files}
	using := func(id string) string { return `<!DOCTYPE r SYSTEM "` + id + `"><r/>` }
	checkCases(t, []inputCase{
		{`<!DOCTYPE r SYSTEM "./dtd/main%20file.dtd" [<!ATTLIST r k CDATA "inner">]><r id=" a ">&e;</r>`, o, "(r #id=a k=inner m=[é] [é])"},
		{`<!DOCTYPE r SYSTEM "dtd/more.ent"><r>&eacute;</r>`, o, "undeclared entity"},
		{`<?xml version="1.0" standalone="yes"?><!DOCTYPE r SYSTEM "dtd/more.ent"><r>&e;</r>`, o, "undeclared entity"},
		{using("http://dtd.invalid/bad.dtd"), o, "(r)"},
		{using("bad.dtd"), Options{}, "(r)"},
		{using("bad.dtd"), o, "malformed"},
		{using("loop.dtd"), o, "malformed"},
		{using("absent.dtd"), o, "unreadable DTD"},
		{using("dtd"), o, "unreadable DTD"},
		{using("../bad.dtd"), o, "unreadable DTD"},
		{using("/bad.dtd"), o, "unreadable DTD"},
	})
}

func TestMessages(t *testing.T) {
	for src, want := range map[string]string{
		"":                           "line 1, column 1: the document is empty",
		"<r>\r\né<a></b>":            "line 2, column 5: expected </a>, found </b>",
		"<r k=1/>":                   "line 1, column 6: expected a quoted attribute value, found '1'",
		"<r>R&D</r>":                 `line 1, column 5: '&' must begin a reference that ends in ';'; write "&amp;" for the character`,
		"<r>\x1B</r>":                "line 1, column 4: character U+001B is not allowed in XML",
		"<r>\n<!-- x":                "line 2, column 1: the comment is never closed",
		"<r p:k=''/>":                "line 1, column 4: the prefix p of p:k is not declared",
		declaring("ascii", "\n\xE9"): "line 2, column 1: the bytes here are not valid ascii",
		"<!DOCTYPE r [<!ENTITY a '&b;'><!ENTITY b '<x>'>]>\n<r>&a;</r>": "line 2, column 4: in &b;: <x> is not closed",
	} {
		if _, err := scan(src, Options{}); err == nil || err.Error() != want {
			t.Errorf("%q:\n got %v\nwant %s", src, err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	nested := func(depth int) string { return strings.Repeat("<a>", depth) + strings.Repeat("</a>", depth) }
	kilobytes := func(count, padding int) string {
		return "<!DOCTYPE r [<!ENTITY k '" + strings.Repeat("x", 1024) + "'>]><r>" + strings.Repeat("&k;", count) + "</r>" + strings.Repeat(" ", padding)
	}
	defaults := func(count int) string { // each adds 1024 bytes, as written
		return "<!DOCTYPE r [<!ATTLIST a k CDATA '" + strings.Repeat("x", 1019) + "'>]><r>" + strings.Repeat("<a/>", count) + "</r>"
	}
	chain := func(leaf string, levels, fanOut int, root string) string {
		var text strings.Builder
		for i := 1; i < levels; i++ {
			fmt.Fprintf(&text, "<!ENTITY e%d '%s'>", i, strings.Repeat(fmt.Sprintf("&e%d;", i+1), fanOut))
		}
		return fmt.Sprintf("<!DOCTYPE r [%s<!ENTITY e%d '%s'>]>%s", &text, levels, leaf, root)
	}
	model := func(depth int) string {
		return "<!DOCTYPE r [<!ELEMENT r " + strings.Repeat("(", depth) + "a" + strings.Repeat(")", depth) + ">]><r/>"
	}
	const million = 1_024_000
	padding := million - len(kilobytes(10_000, 0))
	for name, c := range map[string]struct {
		within, past string
		options      Options
	}{
		"size":           {within: "<r>1</r>", past: "<r>12</r>", options: Options{MaxSize: 8}},
		"depth":          {within: nested(MaxDepth), past: nested(MaxDepth + 1)},
		"8 MiB":          {within: kilobytes(8192, 0), past: kilobytes(8193, 0)},
		"ten times":      {within: kilobytes(10_000, padding), past: kilobytes(10_000, padding-1)},
		"defaults":       {within: defaults(8192), past: defaults(8193)},
		"nested text":    {within: chain("lol", 7, 10, "<r>&e1;</r>"), past: chain("lol", 10, 10, "<r>&e1;</r>")},
		"nested value":   {within: chain("lol", 5, 10, "<r k='&e1;'/>"), past: chain("lol", 10, 10, "<r k='&e1;'/>")},
		"nested nothing": {within: chain("", 5, 10, "<r>&e1;</r>"), past: chain("", 20, 10, "<r>&e1;</r>")},
		"entity depth":   {within: chain("<a/>", MaxDepth, 1, "<r>&e1;</r>"), past: chain("<a/>", MaxDepth+1, 1, "<r>&e1;</r>")},
		"model depth":    {within: model(MaxDepth), past: model(MaxDepth + 1)},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if _, err := scan(c.within, c.options); err != nil {
				t.Errorf("within the limit: %v", err)
			}
			if got := outcome(c.past, c.options); got != "limit" {
				t.Errorf("past the limit: got %.40q", got)
			}
		})
	}
}
