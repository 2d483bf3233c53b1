package reference

import (
	"io/fs"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xtwig/xtwig/internal/suite"
	"github.com/xtwig/xtwig/internal/testing/testenv"
)

// beyondTheWalker lists what a case may need that the walker lacks.
var beyondTheWalker = []string{"external-dtd", "matches", "replace", "lower-case", "upper-case"}

// rawSpaceInValue finds the attribute values that encoding/xml fails to normalise.
var rawSpaceInValue = regexp.MustCompile(`<[^<>]*=\s*("[^"<]*[\t\n][^"<]*"|'[^'<]*[\t\n][^'<]*')`)

// answerSuite checks the walker on the cases whose documents it can load, and counts them.
func answerSuite(t *testing.T, fsys fs.FS, dir string) (answered int) {
	t.Helper()
	cases, err := suite.Read(fsys, dir)
	if err != nil {
		t.Fatal(err)
	}
	loaded := map[string]*Document{}
	for _, c := range cases {
		if c.Expect.Kind == suite.DocError || slices.ContainsFunc(c.Needs, func(need string) bool { return slices.Contains(beyondTheWalker, need) }) {
			continue
		}
		doc, ok := loaded[c.Doc]
		if !ok || c.XML != nil {
			source, err := c.Source(fsys, dir)
			if err != nil {
				t.Fatal(err)
			}
			if doc = nil; !rawSpaceInValue.Match(source) {
				doc, _ = Parse(string(source))
			}
			loaded[c.Doc] = doc
		}
		if doc == nil {
			continue
		}
		got, err := doc.evalWith(c.Expr, c.Context, c.NS, c.Vars)
		if err != nil {
			got = Result{Kind: suite.ExprError, Text: err.Error()}
		}
		if answered++; !c.Expect.Accepts(got) {
			t.Errorf("%s: %s\nwant %v\n got %v", c.ID, c.Expr, c.Expect, got)
		}
	}
	return answered
}

func TestEmbeddedSuites(t *testing.T) {
	for name, least := range map[string]int{"core": 375, "reports": 300} {
		if answered := answerSuite(t, os.DirFS("../../../conformance/suites"), name); answered < least {
			t.Errorf("%s: only %d cases could be run", name, answered)
		}
	}
}

func TestSharedSuites(t *testing.T) {
	for name, least := range map[string]int{"jaxen": 200, "libxml2": 300} {
		if answered := answerSuite(t, os.DirFS(testenv.Shared(t, "suites")), name); answered < least {
			t.Errorf("%s: only %d cases could be run", name, answered)
		}
	}
}

// randomTrials answers seeded queries on seeded documents, at the root and elsewhere.
func randomTrials(t *testing.T, check func(doc *Document, query, at string, result Result)) {
	t.Helper()
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 0))
		source := RandomDocument(r, 50)
		doc, err := Parse(source)
		if err != nil {
			t.Fatalf("%s: %v", source, err)
		}
		for range 20 {
			query, at := RandomQuery(r), pick(r, "/", pick(r, doc.Addresses()...))
			result, err := doc.Eval(query, at)
			if err != nil {
				t.Fatalf("%s: %v", query, err)
			}
			check(doc, query, at, result)
		}
	}
}

func TestRandomQueriesAreVariedAndFindNodes(t *testing.T) {
	var all strings.Builder
	sets, found := 0, 0
	randomTrials(t, func(_ *Document, query, _ string, result Result) {
		all.WriteString(query)
		if result.Kind == suite.NodeSet {
			sets, found = sets+1, found+min(1, len(result.Nodes))
		}
	})
	if 2*found < sets {
		t.Errorf("only %d of %d node-sets have nodes", found, sets)
	}
	for name := range functions {
		if !strings.Contains(all.String(), name+"(") {
			t.Errorf("no query calls %s", name)
		}
	}
}

func TestRandomQueriesIgnoreTheOrderOfNamespaceNodes(t *testing.T) {
	randomTrials(t, func(doc *Document, query, at string, want Result) {
		if !strings.Contains(query, "namespace::") {
			return
		}
		root := doc.nodes[0]
		for _, n := range doc.nodes {
			slices.Reverse(n.namespaces)
		}
		doc.nodes = nil
		doc.number(root, "")
		root.address = "/"
		if got, err := doc.Eval(query, at); err != nil || !want.Accepts(got) {
			t.Errorf("%s: %v, but in the other order %v (error %v)", query, want, got, err)
		}
	})
}
