package hint

import (
	"context"
	"testing"
	"time"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/lang"
	"github.com/xtwig/xtwig/internal/testing/must"
)

func TestMain(m *testing.M) {
	Timeout = time.Hour // answers must not depend on the machine's speed
	m.Run()
}

func TestWhyEmpty(t *testing.T) {
	doc, err := xtwig.LoadString(`<shop xmlns:p="urn:p">
		<item id="1"><name>a</name><p:price>3</p:price></item>
		<item id="2"><name>b</name><note xmlns="urn:n"/></item></shop>`)
	if err != nil {
		t.Fatal(err)
	}
	const items = " selects nothing from the 2 nodes before it"
	options := lang.Options{Variables: map[string]lang.Value{"none": {}, "n": lang.Text("7")}}
	for expr, want := range map[string]string{
		"//item":                            "",
		"//item | //nothing":                "",
		"not(//nothing)":                    "",
		"1 = 2":                             "",
		"$unbound/a":                        "",
		"//item/nmae":                       "the step nmae" + items + "; did you mean name?",
		"count(//item/NAME/text())":         "the step NAME" + items + "; did you mean name?",
		"//itme":                            "the step //itme selects nothing; did you mean item?",
		"//item/id":                         "the step id" + items + "; did you mean @id?",
		"//item/@name":                      "the step @name" + items + "; did you mean name?",
		"//item/price":                      "the step price" + items + "; price is in the namespace urn:p there: try p:price",
		"//item/note":                       "the step note" + items + "; note is in the namespace urn:n there: try *:note",
		"//item/p:name":                     "the step p:name" + items + "; name is in no namespace there: try name",
		"//item/colour":                     "the step colour" + items + "; there is only name, *:note, p:price",
		"//item/comment()":                  "the step comment()" + items,
		"//name/ancestor::itm":              "the step ancestor::itm" + items + "; did you mean ancestor::item?",
		"shop/name":                         "the step name selects nothing from <shop>; it occurs elsewhere: try //name",
		"/catalogue":                        "the step catalogue selects nothing; there is only shop",
		"//item[@id][name = ']']":           "the predicate [name = ']'] rejects all 2 nodes",
		"//item[@id = $n]":                  "the predicate [@id = $n] rejects all 2 nodes",
		"//item[0]":                         "the predicate [0] rejects all 2 nodes; positions start at 1",
		"(//item)[1][2]/name":               "the predicate [2] rejects the only node",
		"//item[nam = 'a']":                 "the predicate [nam = 'a'] rejects all 2 nodes: the step nam" + items + "; did you mean name?",
		"//item[name=b]":                    `the predicate [name=b] rejects all 2 nodes; b without quotes is an element's name: try "b"`,
		"//item[name = nmae]":               "the predicate [name = nmae] rejects all 2 nodes: the step nmae" + items + "; did you mean name?",
		"//itme | //b":                      "the step //itme selects nothing; did you mean item?",
		"$none/a":                           "$none holds no nodes",
		"//item[@id = 1 = 0 = 0][9]":        "the predicate [9] rejects the only node",
		"//item[1div 1]/nmae":               "the step nmae selects nothing from <item>; did you mean name?",
		"//item/nmae/string()":              "the step nmae" + items + "; did you mean name?",
		"for $i in //item return $i/nmae":   "the step nmae" + items + "; did you mean name?",
		"//item ! upper-case(nmae)":         "the step nmae" + items + "; did you mean name?",
		"//item[name = ('x', (: ] :) 'y')]": "the predicate [name = ('x', (: ] :) 'y')] rejects all 2 nodes",
		"(1 to 3)[. gt 3]":                  "the predicate [. gt 3] rejects all 3 items",
	} {
		if got := WhyEmpty(t.Context(), doc.Root(), compile(t, options, expr)); got != want {
			t.Errorf("%s:\n got %s\nwant %s", expr, got, want)
		}
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got := WhyEmpty(ctx, doc.Root(), compile(t, options, "//item/name")); got != "" {
		t.Errorf("a cancelled search blamed a good step: %s", got)
	}
}

func compile(t *testing.T, options lang.Options, expr string) *lang.Query {
	t.Helper()
	query, err := options.Compile(expr)
	if err != nil {
		t.Fatalf("%s: %v", expr, err)
	}
	return query
}

func TestSurprise(t *testing.T) {
	doc := must.Load(t, `<r><v date="2024-02-01" until="2024-03-01" note="n/a">2</v><v date="2023-02-01">1.2E7</v></r>`)
	const exponent = `XPath 1.0 does not read "1.2E7" as a number; 3.1 does`
	for expr, want := range map[string]string{
		"//v[@date > '2024-01-01']":  `in XPath 1.0, < and > do not compare text such as "2024-02-01"; 3.1 does`,
		"//v[@until > @date]":        `in XPath 1.0, < and > do not compare text such as "2024-03-01"; 3.1 does`,
		"//v[@note >= 'm']":          `in XPath 1.0, < and > do not compare text such as "m"; 3.1 does`,
		"//v[. > 1]":                 exponent,
		"//v[. = 12000000]":          exponent,
		"round(sum(//v)) + 1":        exponent,
		"//v[1][. > 1]":              "",
		"//v[@note > 1]":             "",
		"//v[@date = '2024-02-01']":  "",
		"//v[. = '1.2E7']":           "",
		"//v[@date gt '2024-01-01']": "",
	} {
		if got := Surprise(t.Context(), doc.Root(), compile(t, lang.Options{}, expr), "3.1"); got != want {
			t.Errorf("%s:\n got %s\nwant %s", expr, got, want)
		}
	}
	if got := Surprise(t.Context(), doc.Root(), compile(t, lang.Options{Version: lang.XPath1}, "//v[. > 1]"), "3.1"); got != "" {
		t.Errorf("one who chose XPath 1.0 is told: %s", got)
	}
}
