package show

import (
	"bytes"
	"context"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/xtwig/xtwig"
)

func TestMain(m *testing.M) {
	HintTime = time.Hour // answers must not depend on the machine's speed
	m.Run()
}

func TestPipesAreLeftAlone(t *testing.T) {
	const text = "<a b='\x1b[2J'>\u202e\xff</a>"
	s := StyleOf(&bytes.Buffer{})
	for _, got := range []string{s.Safe(text), s.XML(text), s.Path(text), s.Dim(text), s.Error(text)} {
		if got != text {
			t.Errorf("got %q", got)
		}
	}
}

func TestSafe(t *testing.T) {
	for text, want := range map[string]string{
		"a\tb\nü":      "a\tb\nü",
		"\x1b[2J\r":    `\x1b[2J\x0d`,
		"\x7f\u009b":   `\x7f\u009b`,
		"\u202e\u2066": `\u202e\u2066`,
		"a\x9bb":       "a\ufffdb",
	} {
		if got := (Style{Terminal: true}).Safe(text); got != want {
			t.Errorf("Safe(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestXML(t *testing.T) {
	s, codes := Style{Colour: true, Terminal: true}, regexp.MustCompile("\x1b\\[(\\d+)m")
	const want = "{36}<a{0}{33} b={0}{32}\"x>y\"{0}{36}>{0}t{36}<c/{0}{36}>{0}{2}<!--<d>-->{0}{36}</a{0}{36}>{0}"
	if got := codes.ReplaceAllString(s.XML(`<a b="x>y">t<c/><!--<d>--></a>`), "{$1}"); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	const xml = `<?p q?><a b="/" c='"' /><!----><![CDATA[<]]>t</a>`
	for end := range len(xml) + 1 {
		if got := codes.ReplaceAllString(s.XML(xml[:end]), ""); got != xml[:end] {
			t.Errorf("colouring %q gave the text %q", xml[:end], got)
		}
	}
}

func TestCaret(t *testing.T) {
	a, b := strings.Repeat("a", 200), strings.Repeat("b", 200)
	for _, c := range []struct {
		expr   string
		offset int
		want   string
	}{
		{"a[", 2, "a[\n  ^"},
		{"a", 9, "a\n ^"},
		{"a\n\tb!\nc", 4, " b!\n  ^"},
		{"本é!", 5, "本é!\n   ^"},
		{"\x1b!", 1, "\\x1b!\n    ^"},
		{a + b, 200, "…" + a[:50] + b[:24] + "…\n" + strings.Repeat(" ", 51) + "^"},
	} {
		if got := Caret(c.expr, c.offset); got != c.want {
			t.Errorf("Caret(%q, %d) =\n%s\nwant\n%s", c.expr, c.offset, got, c.want)
		}
	}
}

func TestCutAndCount(t *testing.T) {
	for _, c := range [][2]string{
		{Cut("abcd", 4), "abcd"}, {Cut("abcde", 4), "abc…"}, {Cut("本本本", 4), "本…"},
		{Count(1, "node"), "1 node"}, {Count(999, "node"), "999 nodes"}, {Count(1234567, "node"), "1,234,567 nodes"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestWhyEmpty(t *testing.T) {
	doc, err := xtwig.LoadString(`<shop xmlns:p="urn:p">
		<item id="1"><name>a</name><p:price>3</p:price></item>
		<item id="2"><name>b</name><note xmlns="urn:n"/></item></shop>`)
	if err != nil {
		t.Fatal(err)
	}
	const items = " selects nothing from the 2 nodes before it"
	options := []xtwig.CompileOption{xtwig.WithDocumentPrefixes()}
	vars := []xtwig.EvalOption{xtwig.Var("none", []xtwig.Node{}), xtwig.Var("n", 7)}
	for expr, want := range map[string]string{
		"//item":                    "",
		"//item | //nothing":        "",
		"not(//nothing)":            "",
		"1 = 2":                     "",
		"//item[":                   "",
		"$unbound/a":                "",
		"//item/nmae":               "the step nmae" + items + "; did you mean name?",
		"count(//item/NAME/text())": "the step NAME" + items + "; did you mean name?",
		"//itme":                    "the step //itme selects nothing; did you mean item?",
		"//item/id":                 "the step id" + items + "; did you mean @id?",
		"//item/@name":              "the step @name" + items + "; did you mean name?",
		"//item/price":              "the step price" + items + "; price is in the namespace urn:p there: try p:price",
		"//item/note":               "the step note" + items + "; note is in the namespace urn:n there: try *:note",
		"//item/p:name":             "the step p:name" + items + "; name is in no namespace there: try name",
		"//item/colour":             "the step colour" + items + "; there is only name, *:note, p:price",
		"//item/comment()":          "the step comment()" + items,
		"//name/ancestor::itm":      "the step ancestor::itm" + items + "; did you mean ancestor::item?",
		"shop/name":                 "the step name selects nothing from <shop>; it occurs elsewhere: try //name",
		"/catalogue":                "the step catalogue selects nothing; there is only shop",
		"//item[@id][name = ']']":   "the predicate [name = ']'] rejects all 2 nodes",
		"//item[@id = $n]":          "the predicate [@id = $n] rejects all 2 nodes",
		"//item[0]":                 "the predicate [0] rejects all 2 nodes; positions start at 1",
		"(//item)[1][2]/name":       "the predicate [2] rejects the only node",
		"//item[nam = 'a']":         "the predicate [nam = 'a'] rejects all 2 nodes: the step nam" + items + "; did you mean name?",
		"//item[name=b]":            `the predicate [name=b] rejects all 2 nodes; b without quotes is an element's name: try "b"`,
		"//item[name = nmae]":       "the predicate [name = nmae] rejects all 2 nodes: the step nmae" + items + "; did you mean name?",
		"//itme | //b":              "the step //itme selects nothing; did you mean item?",
		"$none/a":                   "$none holds no nodes",
	} {
		if got := WhyEmpty(t.Context(), doc.Root(), expr, options, vars); got != want {
			t.Errorf("%s:\n got %s\nwant %s", expr, got, want)
		}
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got := WhyEmpty(ctx, doc.Root(), "//item/name", nil, nil); got != "" {
		t.Errorf("a cancelled search blamed a good step: %s", got)
	}
}
