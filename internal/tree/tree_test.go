package tree

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/xtwig/xtwig/internal/testing/testenv"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

func TestColumns(t *testing.T) {
	tree := parse(t, `<r xmlns="u" k="1">a<![CDATA[b]]><e/><!--c--><?p d?></r>`)
	var got []string
	for n := range int32(tree.Len()) {
		last, level := tree.Extent(n)
		got = append(got, fmt.Sprint(tree.Kind(n), tree.Parent(n), last, level, *tree.nameOf(n), tree.Text(n)))
	}
	want := []string{
		"0 -1 6 0 {0    }ab", "1 0 6 1 {1  r u r}ab", "2 1 2 2 {2  k  k}1", "3 1 3 2 {3    }ab",
		"1 1 4 2 {1  e u e}", "4 1 5 2 {4    }c", "5 1 6 2 {5  p  p}d",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestReadingTextDoesNotAllocate(t *testing.T) {
	tree := parse(t, `<r k="a&amp;b"><e><f>x&lt;</f></e><g>y</g></r>`)
	buffer, e := make([]byte, 0, 16), find(t, tree, "e")
	allocations := testing.AllocsPerRun(10, func() {
		if tree.Text(2) != "a&b" || tree.Text(e) != "x<" || string(tree.AppendText(buffer, 0)) != "x<y" {
			t.Error("wrong text")
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestNamesAndNamespaces(t *testing.T) {
	tree := parse(t, `<r xmlns:p="1" xmlns="2"><p:a xmlns:p="3" xmlns="" a="" xml:id=" i "><?a?></p:a><a xmlns="4"/></r>`)
	var scope []Binding
	for _, id := range tree.Namespaces(find(t, tree, "p:a")) {
		scope = append(scope, tree.Namespace(id))
	}
	if want := []Binding{xmlBinding, {"p", "3"}}; !slices.Equal(scope, want) {
		t.Errorf("in scope: %v, want %v", scope, want)
	}
	if got, want := tree.Prefixes(), []Binding{{"p", "1"}, {"", "2"}}; !slices.Equal(got, want) {
		t.Errorf("prefixes: %v, want %v", got, want)
	}
	if got := tree.NamesWithLocal("a"); len(got) != 4 {
		t.Errorf("names with the local name a: %v, want 4", got)
	}
	if id := find(t, tree, "xml:id"); !tree.IsID(id) || tree.Text(id) != "i" || tree.IsID(id-1) {
		t.Error("xml:id should be the only ID, and normalised")
	}
}

func TestPosition(t *testing.T) {
	tree := parse(t, "\uFEFF<!DOCTYPE r [<!ENTITY e '<in/>'><!ATTLIST b d CDATA ''>]>\r\n<r\r k = 'v'>é😀<a/>\n"+
		strings.Repeat("é", 1000)+"<!--c--> <?p  q?>&e;<b/></r>")
	for name, want := range map[string][2]int{
		"r": {2, 1}, "k": {3, 2}, "=é😀": {3, 10}, "a": {3, 12}, "=c": {4, 1001}, "p": {4, 1010}, "in": {4, 1018}, "d": {4, 1021},
	} {
		if line, column := tree.Position(find(t, tree, name)); [2]int{line, column} != want {
			t.Errorf("%s is at %d:%d, want %v", name, line, column, want)
		}
	}
	edited, change, _ := tree.Insert(1, LastChild, "<new/>")
	if line, column := edited.Position(change.Inserted[0]); line != 0 || column != 0 {
		t.Errorf("an inserted node is at %d:%d", line, column)
	}
}

func TestWriteXML(t *testing.T) {
	for _, c := range []struct{ src, node, indent, want string }{
		{`<r xmlns="u" xmlns:p="v"><a k='"&#9;&lt;'>]]&gt;&#13;<b xmlns=""/></a></r>`, "a", "", `<a xmlns="u" xmlns:p="v" k="&quot;&#9;&lt;">]]&gt;&#13;<b xmlns=""/></a>`},
		{`<r k="&amp;"/>`, "k", "", `k="&amp;"`},
		{"<!--c--><r> <a><b/></a><m>x<i><j/></i></m><s> </s></r>", "", " ", "<!--c-->\n<r>\n <a>\n  <b/>\n </a>\n <m>x<i><j/></i></m>\n <s> </s>\n</r>"},
		{`<r xml:space="preserve"><a><b/></a></r>`, "a", " ", "<a><b/></a>"},
		{`<r><a xml:space="preserve"><b/></a></r>`, "r", "\t", "<r>\n\t<a xml:space=\"preserve\"><b/></a>\n</r>"},
	} {
		tree := parse(t, c.src)
		if got := printed(t, tree, find(t, tree, c.node), c.indent); got != c.want {
			t.Errorf("%s:\n got %q\nwant %q", c.src, got, c.want)
		}
	}
}

func TestBuilder(t *testing.T) {
	b := NewBuilder()
	ids := []int32{b.Text(""), b.Text("top"), b.Start("p", "a", "u")}
	b.Declare("p", "u")
	ids = append(ids, b.Attr("", "id", "", "", true))
	b.SetLine(7, 3)
	ids = append(ids, b.Text("x"), b.Text("y"), b.Comment("a--b-"), b.ProcInst("t", ""))
	tree, err := b.Finish()
	if want := []int32{None, 1, 2, 3, 4, 4, 5, 6}; err != nil || !slices.Equal(ids, want) {
		t.Fatalf("ids %v and %v, want %v", ids, err, want)
	}
	checkStructure(t, tree)
	if got, want := written(t, tree), `top<p:a xmlns:p="u" id="">xy<!--a- -b- --><?t?></p:a>`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if line, column := tree.Position(4); line != 7 || column != 3 || !tree.IsID(3) {
		t.Errorf("the text is at %d:%d, or the ID is lost", line, column)
	}
	for depth, refuse := range map[int]bool{scan.MaxDepth: false, scan.MaxDepth + 1: true} {
		b := NewBuilder()
		for range depth {
			b.Start("", "a", "")
		}
		if _, err := b.Finish(); refuse != (err != nil) {
			t.Errorf("depth %d: error %v", depth, err)
		}
	}
}

func numbered(format string, count int) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

// At its long size, each shape would take minutes or gigabytes if some step were quadratic.
func TestAwkwardShapes(t *testing.T) {
	const mostBytesPerByte = 100
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2)) // each core adds buffers of a fixed size
	many, textSize := 25_000, 5<<20
	if testenv.IsLong() {
		many, textSize = 100_000, 100<<20
	}
	for name, c := range map[string]struct {
		src   string
		nodes int
	}{
		"siblings":     {"<r>" + strings.Repeat("<a/>", 10*many) + "</r>", 10*many + 2},
		"depth":        {strings.Repeat("<a>", scan.MaxDepth) + strings.Repeat("</a>", scan.MaxDepth), scan.MaxDepth + 1},
		"attributes":   {"<r" + numbered(" a%d=''", many) + "/>", many + 2},
		"names":        {"<r>" + numbered("<e%d/>", many) + "</r>", many + 2},
		"declarations": {"<r" + numbered(" xmlns:p%d='%[1]d' p%[1]d:a=''", many) + "/>", many + 2},
		"namespaces":   {"<r>" + numbered("<a xmlns='%d'/>", many) + "</r>", many + 2},
		"defaults":     {"<!DOCTYPE r [<!ATTLIST r" + numbered(" a%d CDATA ''", many) + ">]><r/>", many + 2},
		"text":         {"<r>" + strings.Repeat("long text ", textSize/10) + "</r>", 3},
		"CDATA":        {"<r>" + strings.Repeat("<![CDATA[<]]>&lt;", 2*many) + "</r>", 3},
	} {
		// Two collections empty the pools, so the cost is the worst, whatever ran before.
		runtime.GC()
		runtime.GC()
		var tree *Tree
		if spent := allocated(func() { tree = parse(t, c.src) }); spent > mostBytesPerByte*uint64(len(c.src)) {
			t.Errorf("%s: %d bytes for an input of %d", name, spent, len(c.src))
		}
		edited, _, err := tree.SetAttr(1, "new", "")
		if err == nil {
			edited, err = edited.Reload()
		}
		if err != nil || tree.Len() != c.nodes || edited.Len() != c.nodes+1 || parse(t, printed(t, tree, 1, "")).Len() != c.nodes {
			t.Errorf("%s: %d nodes and %v, want %d", name, tree.Len(), err, c.nodes)
		}
	}
}

func TestLoadAllocatesColumnsOnce(t *testing.T) {
	// On one core the parts take turns in one builder, whose own memory is then next to nothing.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	const inSummary = 2
	src := "<r>" + numbered("<a k='%d'>text</a>\n", 400_000) + "</r>"
	var tree *Tree
	spent := allocated(func() { tree = parse(t, src) }) - uint64(len(src))
	if perNode := spent / uint64(tree.Len()); perNode > 27+inSummary {
		t.Errorf("%d bytes a node", perNode)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(awkwardDTD + awkwardBody))
	f.Add([]byte("<?xml version='1.0' encoding='latin1'?><r xmlns='u'>\xE9<a/></r>"))
	f.Add([]byte("\xFF\xFE<\x00a\x00/\x00>\x00"))
	f.Add([]byte(`<!DOCTYPE a SYSTEM "x" [<!ENTITY % p "<!ELEMENT a (b|(c,d)*)>">%p;]><a>&nbsp;</a>`))
	f.Fuzz(func(t *testing.T, src []byte) {
		tree, err := Parse(src, scan.Options{})
		var streamErr error
		for _, streamErr = range Records(strings.NewReader(string(src)), scan.Options{}, named("a"), asItIs) {
		}
		if (err == nil) != (streamErr == nil) {
			t.Fatalf("Parse gives %v, and Records %v", err, streamErr)
		}
		if err != nil {
			if _, ok := errors.AsType[*scan.Error](err); !ok {
				t.Fatalf("error %v has the wrong type", err)
			}
			return
		}
		if tree.Len() > 10_000 {
			return
		}
		checkStructure(t, tree)
		checkRecords(t, tree, strings.NewReader(string(src)), "a")
		// An entity can bring a CR into a comment or an instruction, which XML cannot write.
		if text := printed(t, tree, 0, ""); !strings.Contains(text, "\r") && model(parse(t, text), 0, false) != model(tree, 0, false) {
			t.Fatalf("written as %q, which loads differently", text)
		}
	})
}
