package exec_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/address"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/testing/reference"
	"github.com/xtwig/xtwig/labels"
)

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// editAtRandom makes one edit of any kind, which may well be refused.
func editAtRandom(r *rand.Rand, e *xtwig.Editor, nodes []xtwig.Node) error {
	n := pick(r, nodes...)
	fragment := pick(r, "<a/>", "1", "<b>2</b>", `x<c x="1"/>y`, `<a y="2"><b>1</b><b><a>x</a>2</b></a>`,
		"<!--1--><?a 2?>", `<c xml:id="i1">i2</c> `, `<p:a xmlns:p="urn:p" xml:lang="en"><b/></p:a>`)
	name, value := pick(r, "a", "b", "c", "d"), pick(r, "1", "2", "x", "i1", "i2", "")
	switch choice := r.IntN(12); {
	case choice < 2 || choice < 8 && len(nodes) > 150:
		return e.Delete(n)
	case choice < 7:
		return e.Insert(n, pick(r, xtwig.Before, xtwig.After, xtwig.FirstChild, xtwig.LastChild), fragment)
	case choice == 7:
		return e.Replace(n, fragment)
	case choice == 8:
		return e.Rename(n, name)
	case choice == 9 && len(everyNode(n)) < 8:
		return e.SetText(n, value)
	case choice == 10:
		return e.RemoveAttr(n, pick(r, "x", "y", "xml:id"))
	}
	return e.SetAttr(n, pick(r, "x", "y", "xml:id"), value)
}

// everyAxis also reads the value and ID indexes, so that later edits must keep them current.
var everyAxis = func() (exprs []string) {
	for axis := range strings.FieldsSeq(`child descendant descendant-or-self parent ancestor ancestor-or-self self
		following-sibling preceding-sibling following preceding attribute namespace`) {
		exprs = append(exprs, "//b/"+axis+"::node()", "//*["+axis+"::a]")
	}
	return append(exprs, "//a[b = '1']", "//*[. = 2]", "//*[@x = 1]", "//@*[. = 'x']", "//text()[. = '1']",
		"/*/*[. = 'x']", "id('i1 i2')", "//b/following::a[2]", "(//node())[last()]", "count(//node() | //@*)")
}()

type snapshot struct {
	doc *xtwig.Document
	xml string
}

func TestEditedDocumentsAnswerAsReloadedOnes(t *testing.T) {
	t.Parallel()
	edits := int(rounds(120, 1500))
	for i, scheme := range labels.All() {
		t.Run(scheme.Info().Name, func(t *testing.T) {
			t.Parallel()
			editAndCompare(t, scheme, uint64(i), "few and far", edits)
		})
	}
	for name := range tunings {
		t.Run("span, "+name, func(t *testing.T) {
			t.Parallel()
			for seed := range rounds(6, 30) {
				editAndCompare(t, labels.All()[0], 100+seed, name, 120)
			}
		})
	}
}

func editAndCompare(t *testing.T, scheme *labels.Scheme, seed uint64, tuning string, edits int) {
	r := rand.New(rand.NewPCG(seed, 3))
	xml := reference.RandomDocument(r, 50)
	if seed%2 == 1 {
		xml = regularDocument(r)
	}
	doc := must.Load(t, xml, xtwig.WithLabels(scheme), tuned(tunings[tuning]))
	history := []snapshot{{doc, must.Write(t, doc)}}
	for made := 0; made < edits; {
		nodes := everyNode(doc.Root())
		next, err := doc.Edit(func(e *xtwig.Editor) error {
			for range pick(r, 1, 1, 2, 3, 8) {
				err := editAtRandom(r, e, nodes)
				if _, refused := errors.AsType[*xtwig.EditError](err); err != nil && !refused {
					return err
				} else if err == nil {
					made++
				}
			}
			return nil
		})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		checkLabels(t, scheme, nodes, next)
		doc = next
		// One query now and then builds some lists before an edit, and others after.
		if r.IntN(4) == 0 {
			must.Select(t, doc.Root(), pick(r, everyAxis...))
		}
		if r.IntN(15) == 0 {
			history = append(history, snapshot{doc, must.Write(t, doc)})
			compareWithReloaded(t, r, history[len(history)-1])
		}
	}
	compareWithReloaded(t, r, snapshot{doc, must.Write(t, doc)})
	for range 3 {
		compareWithReloaded(t, r, pick(r, history...))
	}
}

func everyNode(n xtwig.Node) []xtwig.Node {
	nodes := slices.AppendSeq([]xtwig.Node{n}, n.Attributes())
	for child := range n.Children() {
		nodes = append(nodes, everyNode(child)...)
	}
	return nodes
}

func checkLabels(t *testing.T, scheme *labels.Scheme, old []xtwig.Node, next *xtwig.Document) {
	t.Helper()
	changed := 0
	for _, n := range old {
		if m, ok := next.Find(n); ok && m.Label() != n.Label() {
			changed++
		}
	}
	if changed != next.Relabelled() || scheme.Info().Relabels == "" && next.Relabelled() > 0 {
		t.Fatalf("%d labels changed, and the edit reports %d", changed, next.Relabelled())
	}
}

func compareWithReloaded(t *testing.T, r *rand.Rand, s snapshot) {
	t.Helper()
	if now := must.Write(t, s.doc); now != s.xml {
		t.Fatalf("a snapshot changed from\n%s\nto\n%s", s.xml, now)
	}
	reloaded := must.Load(t, s.xml)
	for _, expr := range everyAxis {
		got, err := s.doc.Root().Eval(expr)
		want, _ := reloaded.Root().Eval(expr)
		if err != nil || fmt.Sprint(address.Answer(got)) != fmt.Sprint(address.Answer(want)) {
			t.Fatalf("%s\n got %v (error %v)\nwant %v\nin %s", expr, address.Answer(got), err, address.Answer(want), s.xml)
		}
	}
	newJury(t, s.xml, map[string]*xtwig.Document{"edited": s.doc}).askAtRandom(t, r, 12)
	askByValue(t, r, s.doc, reloaded)
}

// askByValue looks some nodes up by their paths and values, which reads the
// indexes of single paths.
func askByValue(t *testing.T, r *rand.Rand, doc, reloaded *xtwig.Document) {
	t.Helper()
	nodes := everyNode(doc.Root())[1:]
	for range 12 {
		n := pick(r, nodes...)
		expr, value := withoutPositions(n.Path())+"[. = $v]", pick(r, xtwig.Var("v", n.Text()), xtwig.Var("v", 1))
		got, err := doc.Root().Eval(expr, value)
		want, _ := reloaded.Root().Eval(expr, value)
		if err != nil || fmt.Sprint(address.Answer(got)) != fmt.Sprint(address.Answer(want)) {
			t.Fatalf("%s\n got %v (error %v)\nwant %v\nin %s", expr, address.Answer(got), err, address.Answer(want), must.Write(t, doc))
		}
	}
}

func TestValuesAreFoundUnderARenamedElement(t *testing.T) {
	records := strings.Repeat(`<a x="1"><b>2</b><b>3</b></a>`, 200)
	for name, doc := range underEveryTuning(t, "<r><old>"+records+"</old><other>"+records+"</other></r>") {
		// It goes to a new path, to one that has nodes of its own, and back.
		for _, c := range []struct {
			name string
			want float64
		}{{"new", 200}, {"other", 400}, {"old", 200}} {
			var err error
			first := must.Select(t, doc.Root(), "/r/*[1]")[0]
			if doc, err = doc.Edit(func(e *xtwig.Editor) error { return e.Rename(first, c.name) }); err != nil {
				t.Fatal(err)
			}
			for _, predicate := range []string{"b = 2", "b = '3'", "@x = '1'", "b > 2"} {
				expr := "count(/r/" + c.name + "/a[" + predicate + "])"
				if v, err := doc.Root().Eval(expr); err != nil || v.Number() != c.want {
					t.Errorf("%s: %s gave %v (error %v), want %v", name, expr, v, err, c.want)
				}
			}
		}
	}
}
