package xtwig_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/conformance"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/testing/reference"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
)

// texts evaluates an expression, and joins the string-values of what it gives.
func texts(tb testing.TB, at xtwig.Node, expr string, opts ...xtwig.CompileOption) string {
	tb.Helper()
	q, err := xtwig.Compile(expr, opts...)
	if err != nil {
		tb.Fatal(err)
	}
	v, err := q.Eval(tb.Context(), at)
	if err != nil {
		tb.Fatalf("%s: %v", expr, err)
	}
	if v.Kind() != xtwig.NodeSetValue {
		return v.String()
	}
	var all []string
	for n := range v.Nodes() {
		all = append(all, n.Text())
	}
	return strings.Join(all, " ")
}

func exprFault(tb testing.TB, err error, want parser.Code) {
	tb.Helper()
	if got, ok := errors.AsType[*xtwig.ExprError](err); !ok || got.Code != want {
		tb.Errorf("got the error %v, want one of kind %q", err, want)
	}
}

func TestLoadErrors(t *testing.T) {
	path := filepath.Join(t.TempDir(), "bad.xml")
	if _, err := xtwig.LoadFile(path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
	if err := os.WriteFile(path, []byte("<a>\n  <b></a>"), 0o600); err != nil {
		t.Fatal(err)
	}
	doc, err := xtwig.LoadFile(path)
	if fault, ok := errors.AsType[*xtwig.XMLError](err); doc != nil || !ok || fault.Line != 2 || !strings.HasPrefix(err.Error(), path) {
		t.Errorf("a malformed file gave %v", err)
	}
	if _, err := xtwig.LoadString("<a/>", xtwig.WithScheme("nope")); err == nil || !strings.Contains(err.Error(), "dewey") {
		t.Errorf("an unknown scheme gave %v", err)
	}
	_, err = xtwig.LoadString("<a/>", xtwig.WithMaxSize(3))
	if fault, ok := errors.AsType[*xtwig.XMLError](err); !ok || fault.Code != xtwig.PastLimit {
		t.Errorf("a string past the size limit gave %v", err)
	}
	var faults []error
	for _, err := range xtwig.Records(strings.NewReader("<r><a/></r>"), "/r/a") {
		faults = append(faults, err)
	}
	if len(faults) != 1 || faults[0] == nil {
		t.Errorf("a path given for a record's name gave %v", faults)
	}
}

func TestLoadBytesKeepsACopy(t *testing.T) {
	source := []byte("<a>old</a>")
	doc, err := xtwig.LoadBytes(source)
	if err != nil {
		t.Fatal(err)
	}
	if copy(source[3:], "new"); doc.Root().Text() != "old" {
		t.Error("the document changed with the caller's bytes")
	}
}

func TestNamespaceOptions(t *testing.T) {
	root := must.Load(t, `<r xmlns="urn:r" xmlns:p="urn:p"><a>1</a><a xmlns="">2</a><a xmlns="urn:o">3</a>`+
		`<p:a>4</p:a><q:a xmlns:q="urn:p">5</q:a><p:a xmlns:p="urn:other">6</p:a></r>`).Root()
	for _, c := range []struct {
		expr, want string
		option     xtwig.CompileOption
	}{
		{"//a", "2", nil},
		{"//*:a", "1 2 3 4 5 6", nil},
		{"//a", "1", xtwig.WithNamespace("", "urn:r")},
		{"//x:a", "4 5", xtwig.WithNamespace("x", "urn:p")},
		{"//a", "1 2", xtwig.WithRootNamespace()},
		{"//q:*", "4 5", xtwig.WithDocumentPrefixes()},
		{"//p:a", "4 5 6", xtwig.WithDocumentPrefixes()},
		{"//a", "1 2 3", xtwig.WithNamesAsWritten()},
		{"//p:a", "4 6", xtwig.WithNamesAsWritten()},
	} {
		if got := texts(t, root, c.expr, c.option); got != c.want {
			t.Errorf("%s gave %q, want %q", c.expr, got, c.want)
		}
	}
	_, err := xtwig.MustCompile("//z:a", xtwig.WithDocumentPrefixes()).Eval(t.Context(), root)
	exprFault(t, err, parser.UnboundPrefix)
}

func TestRootAtContext(t *testing.T) {
	at := must.Select(t, must.Load(t, `<r><a><b>1</b></a><b>2</b></r>`).Root(), "//a")[0]
	if whole, part := texts(t, at, "//b"), texts(t, at, "//b[/b]", xtwig.WithRootAtContext()); whole != "1 2" || part != "1" {
		t.Errorf("got %q and %q", whole, part)
	}
}

func TestOneQueryTakesVariablesOfEveryType(t *testing.T) {
	type celsius float32
	root := must.Load(t, `<r><a>1.0</a><a>2</a><a/></r>`).Root()
	as, q := must.Select(t, root, "//a"), xtwig.MustCompile("count(//a[. = $v])")
	set, _ := root.Eval("//a[. != 2]")
	for range 2 {
		for _, c := range []struct {
			value any
			want  float64
		}{
			{"1", 0}, {1, 1}, {uint8(2), 1}, {celsius(1), 1}, {true, 3}, {as[1], 1}, {set, 2},
			{[]xtwig.Node{as[2], as[0], as[2]}, 2}, {xtwig.Value{}, 0}, {xtwig.Node{}, 0},
		} {
			if v, err := q.Eval(t.Context(), root, xtwig.Var("v", "hidden"), xtwig.Var("v", c.value)); err != nil || v.Number() != c.want {
				t.Errorf("with %v: got %v (error %v), want %v", c.value, v, err, c.want)
			}
		}
	}
	other := must.Load(t, "<a/>").Root()
	for _, value := range []any{nil, struct{}{}, other, []xtwig.Node{root, other}} {
		_, err := q.Eval(t.Context(), root, xtwig.Var("v", value))
		exprFault(t, err, parser.BadArgument)
	}
	_, err := q.Eval(t.Context(), root)
	exprFault(t, err, parser.UnboundVariable)
	_, err = root.Eval("$v/a", xtwig.Var("v", 1))
	exprFault(t, err, parser.WrongType)
}

func TestNamespaceNodesInVariables(t *testing.T) {
	root := must.Load(t, `<r xmlns:p="urn:p"><a>1</a></r>`).Root()
	set, _ := root.Eval("//namespace::p | //a")
	if v, err := root.Eval("count($v/.. | $v/following::a | $v)", xtwig.Var("v", set)); err != nil || v.Number() != 4 {
		t.Errorf("got %v (error %v), want r, a and their two namespace nodes", v, err)
	}
}

func TestCustomFunctions(t *testing.T) {
	root := must.Load(t, `<r><a n="4">x</a><a>y</a><a n="0">z</a></r>`).Root()
	errZero := errors.New("zero")
	inverse := xtwig.WithFunction("my:inverse", 1, 1, func(_ context.Context, args []xtwig.Value) (float64, error) {
		if args[0].Number() == 0 {
			return 0, errZero
		}
		return 1 / args[0].Number(), nil
	})
	backward := xtwig.WithFunction("backward", 1, -1, func(_ context.Context, args []xtwig.Value) (nodes []xtwig.Node, _ error) {
		for _, arg := range slices.Backward(args) {
			nodes = slices.AppendSeq(nodes, arg.Nodes())
		}
		return nodes, nil
	})
	var kept []xtwig.Value
	keep := xtwig.WithFunction("keep", 1, 1, func(_ context.Context, args []xtwig.Value) (bool, error) {
		kept = append(kept, args[0])
		return true, nil
	})
	if got := texts(t, root, "//a[my:inverse(@n) < 1 and @n > 0]", inverse); got != "x" {
		t.Errorf("a guarded call gave %q", got)
	}
	if got := texts(t, root, "backward(//a[1], //a, //a[3])[2]/text()", backward); got != "y" {
		t.Errorf("nodes in any order gave %q", got)
	}
	if texts(t, root, "//a[keep(concat(., '!'))]", keep); fmt.Sprint(kept) != "[x! y! z!]" {
		t.Errorf("the arguments that a function kept are now %v", kept)
	}
	_, err := xtwig.MustCompile("//a[my:inverse(@n)]", inverse).Eval(t.Context(), root)
	if fault, ok := errors.AsType[*xtwig.FunctionError](err); !ok || !errors.Is(err, errZero) || fault.Offset != 4 {
		t.Errorf("a failing function gave %v", err)
	}
	_, err = xtwig.Compile("my:inverse()", inverse)
	exprFault(t, err, parser.ArgumentCount)
}

func TestPatternsAreCheckedAsEarlyAsTheyCanBe(t *testing.T) {
	_, err := xtwig.Compile(`//a[matches(., "(")]`)
	exprFault(t, err, parser.BadArgument)
	_, err = must.Load(t, "<a>(</a>").Root().Eval(`matches("x", a)`)
	exprFault(t, err, parser.BadArgument)
}

func TestFirst(t *testing.T) {
	root := must.Load(t, `<r><a>1</a><a>2</a><b/></r>`).Root()
	for expr, want := range map[string]string{"//b/preceding::a": "1", "//a[. = 2] | //b": "2", "//none": ""} {
		if n, found, err := root.First(expr); err != nil || n.Text() != want || found != (want != "") {
			t.Errorf("%s gave %q, %v, %v", expr, n.Text(), found, err)
		}
	}
	if _, _, err := root.First("count(//a)"); err == nil || !strings.HasSuffix(err.Error(), "the result is a number, not a node-set") {
		t.Errorf("a number gave %v", err)
	}
}

func TestAResultOutlivesLaterEvaluations(t *testing.T) {
	root := must.Load(t, `<r><a>1<b/>x</a><a>2<b/>y</a><a>3</a></r>`).Root()
	nodes, _ := root.Eval("//a[b]")
	text, _ := root.Eval("concat(//a, '!')")
	must.Select(t, root, "//node()[concat('..', .) != '']")
	if got := slices.Collect(nodes.Nodes()); text.String() != "1x!" || len(got) != 2 || got[1].Text() != "2y" {
		t.Errorf("the results are now %q and %v", text, got)
	}
}

func TestTheZeroNodeIsHarmless(t *testing.T) {
	var n xtwig.Node
	root := must.Load(t, "<a/>").Root()
	line, _ := n.Location()
	_, hasParent := n.Parent()
	_, hasAttr := n.Attr("a")
	_, related := n.CommonAncestor(n)
	_, found := root.Document().Find(n)
	if text := n.Name() + n.LocalName() + n.NamespaceURI() + n.Text() + n.Label() + n.Path(); text != "" || line != 0 ||
		hasParent || hasAttr || related || found || n.IsParentOf(root) || root.IsAncestorOf(n) || n.IsSiblingOf(n) ||
		n.Compare(root) >= 0 || len(slices.Collect(n.Children())) > 0 || n.Document() != nil {
		t.Error("the zero Node has something to say")
	}
	if _, err := n.Eval("."); err == nil || n.WriteXML(new(strings.Builder)) == nil {
		t.Error("the zero Node gave no error")
	}
	if _, err := new(xtwig.Query).Eval(t.Context(), root); err == nil {
		t.Error("the zero Query gave no error")
	}
}

const everything = "/ | //node() | //@* | //namespace::*"

func TestAPathSelectsJustItsNode(t *testing.T) {
	wide := `<r xmlns:p="urn:p">` + strings.Repeat(`<a/>x<p:a/><b/><?t?>`, 30) + `<div p:x="1" x="2"/><é/></r>`
	for seed := range uint64(40) {
		xml := reference.RandomDocument(rand.New(rand.NewPCG(seed, 4)), 40)
		if seed == 0 {
			xml = wide
		}
		root := must.Load(t, xml).Root()
		for _, n := range must.Select(t, root, everything) {
			want := []xtwig.Node{n}
			forgiving, _ := xtwig.MustCompile(n.Path(), xtwig.WithRootNamespace()).Eval(t.Context(), root)
			if !slices.Equal(must.Select(t, root, n.Path()), want) || !slices.Equal(slices.Collect(forgiving.Nodes()), want) {
				t.Fatalf("%s selects something else in %s", n.Path(), xml)
			}
		}
	}
}

func TestRelationsAgreeWithTheTreeUnderEveryScheme(t *testing.T) {
	lineage := func(n xtwig.Node) (nodes []xtwig.Node) {
		for ok := true; ok; n, ok = n.Parent() {
			nodes = append(nodes, n)
		}
		return nodes
	}
	for _, scheme := range xtwig.Schemes() {
		root := must.Load(t, `<r xmlns:p="urn:p" x="1" y="2">t<a><b z="3"/>u</a><!--c--><a/></r>`, xtwig.WithScheme(scheme)).Root()
		nodes := must.Select(t, root, everything)
		for i, n := range nodes {
			for j, m := range nodes {
				np, _ := n.Parent()
				mp, _ := m.Parent()
				common, _ := n.CommonAncestor(m)
				above := lineage(n)
				lowest := above[slices.IndexFunc(above, func(a xtwig.Node) bool { return slices.Contains(lineage(m), a) })]
				if n.Compare(m) != cmp.Compare(i, j) || n.IsParentOf(m) != (n == mp) || common != lowest ||
					n.IsAncestorOf(m) != slices.Contains(lineage(m)[1:], n) || n.IsSiblingOf(m) != (n != m && np == mp) {
					t.Fatalf("%s relates %s and %s wrongly", scheme, n.Path(), m.Path())
				}
			}
		}
	}
}

// ranges is a containment scheme whose subtrees end that many nodes too early.
func ranges(mistake int32) *labels.Scheme {
	type label struct{ rank, last, level int32 }
	return labels.Define(labels.Info{Name: "ranges", Relabels: "always"}, labels.Rules[label]{
		Label: func(t *labels.Table[label]) error {
			for n := range labels.NodeID(t.Tree().Len()) {
				last, level := t.Tree().Extent(n)
				t.Set(n, label{n, last, level})
			}
			return nil
		},
		Compare:    func(a, b label) int { return cmp.Compare(a.rank, b.rank) },
		IsAncestor: func(a, d label) bool { return a.rank < d.rank && d.rank <= a.last-mistake },
		Level:      func(a label) int { return int(a.level) },
		Format:     func(a label) string { return fmt.Sprint(a) },
		Encode:     func(*labels.Encoder, label) {},
		Decode:     func(*labels.Decoder) label { return label{} },
	})
}

func TestTheComparatorsDecideTheAnswers(t *testing.T) {
	for mistake, want := range []string{"1 2 3", "1 2"} {
		scheme := ranges(int32(mistake))
		root := must.Load(t, `<r><a>1<b/>2<b/>3</a><c/></r>`, xtwig.WithLabels(scheme)).Root()
		if got := texts(t, root, "/r/a/text()", xtwig.JoinsOnly()); got != want {
			t.Errorf("with a mistake of %d, got %q", mistake, got)
		}
		options := conformance.Options{Schemes: []*labels.Scheme{scheme}, JoinsOnly: true}
		report, err := conformance.Run(t.Context(), options, conformance.Builtin()...)
		if err != nil || (len(report.Failures) > 0) != (mistake > 0) {
			t.Errorf("with a mistake of %d: %d cases failed (error %v)", mistake, len(report.Failures), err)
		}
	}
}

func TestTheComparatorsDecideByDefaultToo(t *testing.T) {
	const n = 1000 // too many for the walker
	xml := "<r>" + strings.Repeat("<a><c/><b>1</b><b/></a>", n) + "<z/></r>"
	for mistake := range int32(2) {
		root := must.Load(t, xml, xtwig.WithLabels(ranges(mistake))).Root()
		// The mistake leaves each a's last b outside it.
		for expr, want := range map[string][2]int{
			"count(//a[position() mod 2 = 1]/b)":  {n, n / 2},
			"count(//a[count(b) = 2])":            {n, 0},
			"count(//a[count(b[. = '']) = 1])":    {n, 0},
			"count(//a[b[last()] = 1])":           {0, n},
			"count(//b[. = '']/ancestor::a)":      {n, 0},
			"count(//c/following-sibling::b)":     {2 * n, n},
			"count(//a[count(following::b) = 1])": {0, 1},
		} {
			for round := range 3 { // later ones use what the joins of earlier ones have built
				if got := texts(t, root, expr); got != fmt.Sprint(want[mistake]) {
					t.Errorf("%s, with a mistake of %d, round %d: got %s", expr, mistake, round, got)
				}
			}
		}
	}
}

func TestExplainShowsTheJoinWithItsRows(t *testing.T) {
	root := must.Load(t, "<r>"+strings.Repeat("<item><text><keyword/></text></item><item/>", 500)+"</r>").Root()
	text, err := xtwig.MustCompile("count(//keyword/ancestor::item)").Explain(t.Context(), root)
	if err != nil {
		t.Fatal(err)
	}
	words := strings.Join(strings.Fields(text), " ")
	for _, want := range []string{"fuse-descendant at offset 8", "descendant::keyword (500 by path) 500 500 1", "path summary", "ancestor join", "Result 500 in"} {
		if !strings.Contains(words, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestRecords(t *testing.T) {
	const xml = "<r xmlns:p='urn:p'>\n<a>1<a>2</a></a>\n<p:a>3</p:a>\n<a>4</b>"
	for name, want := range map[string]string{"a": "12@2 fault@4", "p:a": "3@3 fault@4", "*:a": "12@2 3@3 fault@4"} {
		var got []string
		for doc, err := range xtwig.Records(strings.NewReader(xml), name, xtwig.WithScheme("dewey")) {
			if fault, ok := errors.AsType[*xtwig.XMLError](err); ok {
				got = append(got, fmt.Sprint("fault@", fault.Line))
				continue
			}
			line, _ := must.Select(t, doc.Root(), "*[namespace::p]")[0].Location()
			got = append(got, fmt.Sprint(doc.Root().Text(), "@", line))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s gave %q, want %s", name, got, want)
		}
	}
}
