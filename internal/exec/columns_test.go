package exec_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/labels"
)

// randomOperands gives a query whose operands are mostly ranges of one list, and
// so can be read from a column. Its names are those of a path in the document.
func randomOperands(r *rand.Rand, nodes []xtwig.Node) string {
	at := pick(r, nodes...)
	name := func(n xtwig.Node) string {
		if n.Kind() == xtwig.ElementNode && n.NamespaceURI() == "" {
			return n.Name()
		}
		return "node()"
	}
	position := func() string {
		return pick(r, "", "", "", "[1]", "[2]", "[last()]", "[last() - 1]", "[position() > 1]", "[position() < 3][last()]",
			"[floor((last() + 1) div 2)]", "[0]", "[position() != 2]")
	}
	down := func(from xtwig.Node) string {
		var steps []string
		for n := pick(r, everyNode(from)...); n != from; n, _ = n.Parent() {
			step := name(n) + pick(r, "", "", position())
			if n.Kind() == xtwig.AttributeNode {
				step = "@" + n.Name()
			}
			steps = append([]string{step}, steps...)
		}
		return strings.Join(append([]string{"."}, steps...), pick(r, "/", "/", "/", "//"))
	}
	operand := func() string {
		parent, _ := at.Parent()
		sibling := pick(r, "following", "preceding") + "-sibling::" + name(at) + position()
		return pick(r, ".", "@x", down(at), down(at), sibling, sibling+"/"+down(at), "../"+down(parent),
			"ancestor::"+name(parent)+position()+"/@x", "/"+down(at.Document().Root()))
	}
	scalar := func() string {
		return pick(r, "1", "2", "'x'", "'1'", "position()", pick(r, "count", "sum", "number", "string", "string-length")+"("+operand()+")")
	}
	op := pick(r, " = ", " != ", " < ", " >= ")
	condition := pick(r, operand()+op+operand(), operand()+op+scalar(), scalar()+op+scalar(), operand(),
		pick(r, "contains", "starts-with")+"("+operand()+", "+scalar()+")", "normalize-space("+operand()+")")
	contexts := pick(r, "//"+name(at), "//*", "//@x", withoutPositions(at.Path()), withoutPositions(at.Path()), withoutPositions(at.Path()))
	return pick(r, contexts+"["+condition+"]", contexts+"[not("+condition+")]", contexts+"[@x]["+condition+"]", "sum("+contexts+")")
}

var positions = regexp.MustCompile(`\[\d+\]`)

func withoutPositions(path string) string { return positions.ReplaceAllString(path, "") }

func TestColumnsAgreeWithTheWalker(t *testing.T) {
	t.Parallel()
	schemes := labels.All()
	for seed := range rounds(12, 200) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 9))
			scheme := pick(r, schemes[0], pick(r, schemes...))
			doc := must.Load(t, regularDocument(r), xtwig.WithLabels(scheme), tuned(tunings[pick(r, "all cores", "all cores", "few and far")]))
			for range 3 {
				nodes := everyNode(doc.Root())[1:]
				jury := newJury(t, must.Write(t, doc), map[string]*xtwig.Document{scheme.Info().Name: doc})
				for range 60 {
					jury.ask(t, randomOperands(r, nodes), "/")
				}
				var err error
				doc, err = doc.Edit(func(e *xtwig.Editor) error {
					for range 4 {
						err := editAtRandom(r, e, nodes)
						if _, refused := errors.AsType[*xtwig.EditError](err); err != nil && !refused {
							return err
						}
					}
					return nil
				})
				if err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

// Read from storage, each text would count for its length.
func TestNumbersAreParsedOnce(t *testing.T) {
	const n = 20_000
	padded := "<b>" + strings.Repeat(" ", 400) + "2</b>"
	doc := must.Load(t, "<r>"+strings.Repeat("<a>"+padded+"</a>", n)+"</r>")
	edited, err := doc.Edit(func(e *xtwig.Editor) error { return e.SetText(must.Select(t, doc.Root(), "/r/a[9]/b")[0], "7") })
	if err != nil {
		t.Fatal(err)
	}
	for expr, want := range map[string][2]float64{
		"sum(//b)":          {2 * n, 2*n + 5},
		"count(//a[b > 2])": {0, 1},
		"count(//a[number(b) > number(preceding-sibling::a[1]/b)])": {0, 1},
	} {
		for i, version := range []*xtwig.Document{doc, edited} {
			if m := measureWarm(t, expr, version.Root()); m.Value.Number() != want[i] || m.BytesRead > 10*int64(len(padded)) {
				t.Errorf("%s, version %d: got %v from %d bytes, want %v", expr, i, m.Value, m.BytesRead, want[i])
			}
		}
	}
}

// Rounding depends on the order of a sum, so a window must keep to that of the document.
func TestWindowsRoundAsASumFromLeftToRightDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 13))
	values := make([]float64, 300)
	var xml strings.Builder
	for i := range values {
		values[i] = float64(r.IntN(100_000)) / 100
		fmt.Fprintf(&xml, "<a>%v</a>", values[i])
	}
	rows, _ := must.Load(t, "<r>"+xml.String()+"</r>").Root().Eval("//a")
	for expr, own := range map[string]func(i int) []float64{
		"sum(preceding::a | .)":               func(i int) []float64 { return values[:i+1] },
		"sum(following::a)":                   func(i int) []float64 { return values[i+1:] },
		"sum(following::a[position() <= 99])": func(i int) []float64 { return values[i+1 : min(i+100, len(values))] },
	} {
		i := 0
		for v, err := range xtwig.MustCompile(expr).EvalEach(t.Context(), rows) {
			want := 0.0
			for _, x := range own(i) {
				want += x
			}
			if i++; err != nil || v.Number() != want {
				t.Fatalf("%s at node %d is %v (error %v), want %v", expr, i, v, err, want)
			}
		}
	}
}
