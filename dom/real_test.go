package dom_test

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"testing"

	"github.com/antchfx/xmlquery"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/dom"
	"github.com/xtwig/xtwig/internal/address"
	"github.com/xtwig/xtwig/internal/suite"
	"github.com/xtwig/xtwig/internal/testing/testenv"
)

// unparsed has the files that xmlquery refuses. The test fails if it parses one.
var unparsed = map[string]string{"dblp.xml": "its entities are declared in a DTD, which xmlquery does not read"}

func TestRealFiles(t *testing.T) {
	shared := os.DirFS(testenv.Shared(t, "."))
	const dir = "suites/real"
	byFile := map[string][]suite.Case{}
	for _, c := range must(suite.Read(shared, dir)) {
		byFile[filepath.Base(c.Doc)] = append(byFile[filepath.Base(c.Doc)], c)
	}
	if len(byFile) == 0 {
		t.Fatal("the suite is empty")
	}
	for file, cases := range byFile {
		t.Run(file, func(t *testing.T) {
			t.Parallel()
			doc, err := xmlquery.Parse(bytes.NewReader(must(cases[0].Source(shared, dir))))
			if reason, listed := unparsed[file]; listed && err != nil {
				t.Skip(reason)
			} else if listed || err != nil {
				t.Fatalf("listed as unparsed: %v; xmlquery's error: %v", listed, err)
			}
			tree := must(dom.FromXML(doc))
			for _, c := range cases {
				if got := answer(tree, doc, c); !c.Expect.Accepts(got) {
					t.Errorf("%s: %s\n got %v\nwant %v", c.ID, c.Expr, got, c.Expect)
				}
			}
		})
	}
}

// answer takes each node of the result to xmlquery's tree and back.
func answer(tree *xmlTree, doc *xmlquery.Node, c suite.Case) suite.Answer {
	var options []xtwig.CompileOption
	for prefix, uri := range c.NS {
		options = append(options, xtwig.WithNamespace(prefix, uri))
	}
	var vars []xtwig.EvalOption
	for name, value := range c.Vars {
		vars = append(vars, xtwig.Var(name, value))
	}
	q := xtwig.MustCompile(c.Expr, options...)
	start, _ := address.Find(must(tree.Node(doc)).Document(), c.Context)
	if v := must(q.Eval(context.Background(), start, vars...)); v.Kind() != xtwig.NodeSetValue {
		return address.Answer(v)
	}
	var addresses []string
	for _, n := range must(tree.Select(context.Background(), must(tree.Original(start)), q, vars...)) {
		addresses = append(addresses, address.Of(must(tree.Node(n))))
	}
	return suite.Nodes(addresses)
}
