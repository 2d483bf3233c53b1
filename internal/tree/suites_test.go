package tree

import (
	"bytes"
	"encoding/json"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/xtwig/xtwig/internal/testing/testenv"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

type suiteCase struct {
	ID, Doc, XML, Expr, Note, Context string
	Needs                             []string
	Expect                            struct {
		Error, Number string
		String        *string
	}
}

// TestSuites checks that each suite's documents load or are refused, and the few
// answers that need no evaluator.
func TestSuites(t *testing.T) {
	for _, suite := range []string{"xmlconf", "reports", "real", "libxml2", "jaxen"} {
		t.Run(suite, func(t *testing.T) {
			t.Parallel()
			folder := path.Join("suites", suite)
			cases := json.NewDecoder(bytes.NewReader(testenv.ReadShared(t, folder+"/cases.jsonl")))
			var tree *Tree
			for last := (suiteCase{Doc: "none"}); cases.More(); {
				var c suiteCase
				if err := cases.Decode(&c); err != nil {
					t.Fatal(err)
				}
				if c.Doc != last.Doc || c.XML != last.XML || !slices.Equal(c.Needs, last.Needs) {
					tree, last = loadCase(t, folder, c), c
				}
				if tree != nil && c.Context == "" {
					checkAnswer(t, tree, c)
				}
			}
		})
	}
}

func loadCase(t *testing.T, folder string, c suiteCase) *Tree {
	src, o := []byte(c.XML), scan.Options{}
	if c.Doc != "" {
		src = testenv.ReadShared(t, path.Join(folder, c.Doc))
	}
	if slices.Contains(c.Needs, "external-dtd") {
		o.DTD = os.DirFS(filepath.Dir(testenv.Shared(t, path.Join(folder, c.Doc))))
	}
	checkParts(t, src, o, len(src)/7+1)
	tree, err := Parse(src, o)
	if refuse := c.Expect.Error == "doc"; refuse != (err != nil) {
		t.Errorf("%s (%s %s): error %v", c.ID, c.Doc, c.Note, err)
	}
	return tree
}

func checkAnswer(t *testing.T, tree *Tree, c suiteCase) {
	switch {
	case c.Expr == "string(/)" && c.Expect.String != nil:
		if got := tree.Text(0); got != *c.Expect.String {
			t.Errorf("%s: text %q, want %q", c.ID, got, *c.Expect.String)
		}
	case c.Expr == "count(//*)" && c.Expect.Number != "":
		elements := 0
		for n := range tree.subtree(0) {
			if tree.Kind(n) == Element {
				elements++
			}
		}
		if strconv.Itoa(elements) != c.Expect.Number {
			t.Errorf("%s: %d elements, want %s", c.ID, elements, c.Expect.Number)
		}
	}
}
