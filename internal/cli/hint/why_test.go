package hint

import (
	"context"
	"testing"
	"time"

	"github.com/xtwig/xtwig"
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
