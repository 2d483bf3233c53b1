package html

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

// A standardCase is one of html5lib's, which come with x/net's module.
type standardCase struct{ page, tree string }

func standardCases(tb testing.TB) (cases []standardCase) {
	module, err := exec.CommandContext(tb.Context(), "go", "list", "-m", "-f", "{{.Dir}}", "golang.org/x/net").Output()
	if err != nil {
		tb.Fatal(err)
	}
	files, _ := filepath.Glob(filepath.Join(strings.TrimSpace(string(module)), "html/testdata/html5lib-tests/tree-construction/*.dat"))
	doctype := regexp.MustCompile(`(?m)^\| <!DOCTYPE .*\n`)
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			tb.Fatal(err)
		}
		for _, text := range strings.Split("\n"+string(content), "\n#data\n")[1:] {
			page, rest, _ := strings.Cut("\n"+text, "\n#errors")
			// A browser fills selectedcontent, by rules that are not the parser's.
			if _, want, ok := strings.Cut(rest, "#document\n"); ok && !strings.Contains(rest, "#document-fragment") && !strings.Contains(page, "selectedcontent") {
				cases = append(cases, standardCase{strings.TrimPrefix(page, "\n"), doctype.ReplaceAllString(strings.TrimRight(want, "\n")+"\n", "")})
			}
		}
	}
	return cases
}

// dump writes html5lib's format, with no DOCTYPE.
func dump(out *strings.Builder, parent *html.Node, indent string) {
	for n := range parent.ChildNodes() {
		switch n.Type {
		case html.TextNode:
			fmt.Fprintf(out, "| %s\"%s\"\n", indent, n.Data)
		case html.CommentNode:
			fmt.Fprintf(out, "| %s<!-- %s -->\n", indent, n.Data)
		case html.ElementNode:
			fmt.Fprintf(out, "| %s<%s>\n", indent, strings.TrimPrefix(n.Namespace+" "+n.Data, " "))
			var attrs [][2]string
			for _, a := range n.Attr {
				if n.Namespace != "" && foreignAttribute.MatchString(a.Key) {
					a.Key = strings.Replace(a.Key, ":", " ", 1)
				}
				attrs = append(attrs, [2]string{a.Key, a.Val})
			}
			slices.SortFunc(attrs, func(a, b [2]string) int { return strings.Compare(a[0], b[0]) })
			for _, a := range attrs {
				fmt.Fprintf(out, "| %s  %s=\"%s\"\n", indent, a[0], a[1])
			}
			if n.Data == "template" && n.Namespace == "" {
				fmt.Fprintf(out, "| %s  content\n", indent)
				dump(out, n, indent+"    ")
			} else {
				dump(out, n, indent+"  ")
			}
		}
	}
}

var foreignAttribute = regexp.MustCompile(`^(xlink:(actuate|arcrole|href|role|show|title|type)|xml:(lang|space)|xmlns:xlink)$`)

func TestStandardCases(t *testing.T) {
	compared, cases := 0, standardCases(t)
	for _, c := range cases {
		root, r, err := parse(&source{text: c.page}, scan.Options{}, false)
		if err != nil {
			t.Fatalf("%q: %v", c.page, err)
		}
		var got strings.Builder
		if dump(&got, &root.Node, ""); !r.isStandard {
			// It keeps more than the standard does, so at least as many elements.
			if strings.Count(got.String(), "<") < strings.Count(c.tree, "<") && !strings.Contains(c.page, "noscript") {
				t.Errorf("%q gives\n%sand loses some of\n%s", c.page, &got, c.tree)
			}
		} else if compared++; got.String() != c.tree {
			t.Errorf("%q gives\n%swant\n%s", c.page, &got, c.tree)
		}
	}
	t.Logf("%d of %d cases have the standard's tree", compared, len(cases))
	if compared < 1000 {
		t.Errorf("only %d cases were compared", compared)
	}
}

// FuzzParse checks that any page loads, prints as well-formed XML, and can be edited.
func FuzzParse(f *testing.F) {
	for _, c := range standardCases(f) {
		f.Add(c.page)
	}
	f.Fuzz(func(t *testing.T, text string) {
		page, err := Parse([]byte(text), scan.Options{Warn: func(*scan.Error) {}})
		if err != nil {
			if !strings.Contains(err.Error(), "limit") {
				t.Fatal(err)
			}
			return
		}
		var xml strings.Builder
		if err := page.Write(&xml, 0, tree.Layout{}); err != nil {
			t.Fatal(err)
		}
		again, err := tree.Parse([]byte(xml.String()), scan.Options{})
		if err != nil || again.Len() != page.Len() {
			t.Fatalf("%q does not read back: %v", &xml, err)
		}
		edited, _, err := page.Delete(int32(page.Len() - 1))
		if err == nil {
			_, _ = edited.WriteTo(&xml) // HTML cannot hold every tree
		}
	})
}
