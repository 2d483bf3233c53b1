package exec_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/parser"
)

// A meter is a context that counts work. The engine asks for its error after
// about every 32,000 steps of its loops, and the meter runs out after a
// number of such checkpoints.
type meter struct {
	context.Context
	left atomic.Int64
}

var errTooMuchWork = errors.New("too much work")

func newMeter(checkpoints int64) *meter {
	m := &meter{Context: context.Background()}
	m.left.Store(checkpoints)
	return m
}

func (m *meter) Err() error {
	if m.left.Add(-1) < 0 {
		return errTooMuchWork
	}
	return nil
}

func nest(open, middle, closing string, depth int) string {
	return strings.Repeat(open, depth) + middle + strings.Repeat(closing, depth)
}

func within(t *testing.T, checkpoints int64, root xtwig.Node, expr string, want float64) {
	t.Helper()
	queries, err := bothWays("count(" + expr + ")")
	if err != nil {
		t.Fatal(err)
	}
	for way, q := range queries {
		if v, err := q.Eval(newMeter(checkpoints), root); err != nil || v.Number() != want {
			t.Errorf("%.60s, %s: got %v (error %v), want %v", expr, way, v, err, want)
		}
	}
}

func TestNestingTakesPolynomialWork(t *testing.T) {
	t.Parallel()
	deep := must.Load(t, nest("<a>", "", "</a>", 60)).Root()
	within(t, 300, deep, "//a"+nest("[.//a", "", "]", 30), 30)
	within(t, 300, deep, "//a"+nest("[.//a", "/b", "]", 30), 0)
	within(t, 300, deep, "//a"+nest("[count(.//a", "", ") > 0.5]", 30), 30)
	within(t, 300, deep, "//a"+nest("[descendant::a[position() > 0]", "/b", "]", 30), 0)
	within(t, 300, deep, nest("closure(., ", ".//a", ")", 30), 60)

	wide := must.Load(t, "<r>"+strings.Repeat("<a>1</a>", 20)+"</r>").Root()
	within(t, 300, wide, "/r"+strings.Repeat("/a/..", 50), 1)
	within(t, 300, wide, "/r[a"+strings.Repeat("/../a", 50)+"/b]", 0)
	within(t, 300, wide, "//a"+nest("[../a", "/b", "]", 30), 0)
	within(t, 300, wide, "//a"+nest("[position() = ../a", "", "]", 30), 1)
	within(t, 300, wide, "//a"+nest("[position() <= count(../a", "", ")]", 30), 20)
	within(t, 300, wide, "//a"+nest("[. = //a", "", "]", 30), 20)
	within(t, 300, wide, "//a"+nest("[string(../a", "", ") = 1]", 30), 20)
}

func TestAwkwardShapesTakeLinearWork(t *testing.T) {
	t.Parallel()
	const n = 100_000 // squared, it would pass the meter a hundred times over
	wide := must.Load(t, "<r>"+strings.Repeat(`<a x="1"/>`, n)+"<b/></r>").Root()
	for expr, want := range map[string]float64{
		"//a/following-sibling::a":        n - 1,
		"//a/preceding-sibling::a[1]":     n - 1,
		"//a/following-sibling::*[1]":     n,
		"//a/following-sibling::b[1]":     1,
		"//a/following-sibling::a[@y][1]": 0,
		"//a/following::a[last()]":        1,
		"//a/preceding::a":                n - 1,
		"//a[following::a[50000]]":        n - 50000,
		"//a[preceding-sibling::b]":       0,
		"//a[@x = //a/@x]":                n,
		"//a[@x < count(//a)]":            n,
		"//a[not(../c)]/..":               1,
		"/r/a[position() > last() - 3]":   3,

		"//a[not(@x = preceding-sibling::a/@x)]":                      1,
		"//a[@x >= following-sibling::a/@x]":                          n - 1,
		"//a[string(following-sibling::a/@x)]":                        n - 1,
		"//a/following-sibling::a[position() > 1 and position() < 4]": n - 2,
		"//a/following::a[position() = 1 or position() = 2]":          n - 1,
	} {
		within(t, 3000, wide, expr, want)
	}
	var names strings.Builder
	for i := range n / 2 {
		fmt.Fprintf(&names, ` a%d="1" xmlns:p%[1]d="urn:%[1]d"`, i)
	}
	crowded := must.Load(t, "<r"+names.String()+` xml:lang="en">`+strings.Repeat("<c><d/></c>", n/2)+"</r>").Root()
	for expr, want := range map[string]float64{"//d/namespace::p5": n / 2, "//@*[lang('en')]": n/2 + 1, "//c[../@*[1] = 1]": n / 2} {
		within(t, 3000, crowded, expr, want)
	}
	deep := must.Load(t, nest("<a>", "x", "</a>", 10_000)).Root()
	for expr, want := range map[string]float64{"//a//a": 9999, "//a/ancestor::a": 9999, "//a[a]/ancestor::a[1]": 9998, "//a[.//a]": 9999} {
		within(t, 300, deep, expr, want)
	}
}

func TestADocumentWithAsManyPathsAsNodes(t *testing.T) {
	t.Parallel()
	const n = 50_000
	var xml strings.Builder
	for i := range n {
		fmt.Fprintf(&xml, `<p:e%d><a x="%d"/></p:e%[1]d>`, i, i%2)
	}
	root := must.Load(t, `<r xmlns:p="urn:p">`+xml.String()+"</r>").Root()
	for expr, want := range map[string]float64{"/r/p:*/a": n, "//a[@x = 1]/..": n / 2, "//p:e7/following::p:*": n - 8, "//*:e7//@x": 1} {
		within(t, 300, root, expr, want)
	}
}

func TestLongChains(t *testing.T) {
	t.Parallel()
	root := must.Load(t, `<r><a n="9999"/><a n="x"/></r>`).Root()
	var ors, unions []string
	for i := range 10_000 {
		ors, unions = append(ors, fmt.Sprintf("@n = %d", i)), append(unions, fmt.Sprintf("/r/a[%d]", i))
	}
	within(t, 300, root, "//a["+strings.Join(ors, " or ")+"]", 1)
	within(t, 300, root, strings.Join(unions, "|"), 2)
	within(t, 300, root, "/r"+strings.Repeat("/a/..", 10_000), 1)
	within(t, 300, root, "/r/a"+strings.Repeat("[1][@n]", 5_000), 1)
	within(t, 300, root, "/r[1"+strings.Repeat("=1", 10_000)+"]", 1)
}

func TestAStringCannotDoubleWithoutEnd(t *testing.T) {
	root := must.Load(t, "<a>"+strings.Repeat("x", 1<<20)+"</a>").Root()
	_, err := root.Eval("concat(." + strings.Repeat(", .", 300) + ")")
	exprFault(t, err, parser.TooLong)
}

// endless builds two strings for each of half a billion pairs of nodes.
func endless(tb testing.TB) (xtwig.Node, *xtwig.Query) {
	root := must.Load(tb, "<r>"+strings.Repeat("<a>1</a>", 30_000)+"</r>").Root()
	return root, xtwig.MustCompile("//a[following::a[string(position()) = concat(last(), name())]]")
}

func TestEvaluationHeedsItsContext(t *testing.T) {
	root, q := endless(t)
	if _, err := q.Eval(newMeter(5), root); !errors.Is(err, errTooMuchWork) {
		t.Errorf("got %v from a context that ran out", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	go cancel()
	for range 2 {
		if _, err := q.Eval(ctx, root); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v from a cancelled context", err)
		}
	}
}

func TestNoCustomFunctionRunsAfterEvalReturns(t *testing.T) {
	root, _ := endless(t)
	ctx, cancel := context.WithCancel(t.Context())
	calls := 0 // unguarded, for the race detector to judge
	q := xtwig.MustCompile("//a[f(.)]", xtwig.WithFunction("f", 1, 1, func(context.Context, []xtwig.Value) (bool, error) {
		if calls++; calls == 100 {
			cancel()
			runtime.Gosched()
			calls++
		}
		return true, nil
	}))
	if _, err := q.Eval(ctx, root); !errors.Is(err, context.Canceled) || calls != 101 {
		t.Errorf("got %v after %d calls", err, calls)
	}
}

func TestALongMatchHeedsItsContext(t *testing.T) {
	root := must.Load(t, "<a>"+strings.Repeat("ab ", 100_000)+"c</a>").Root()
	within(t, 300, root, `a[matches(., 'b\sc$') and not(matches(., '^b')) and not(matches(., 'never'))]`, 1)
	for _, expr := range []string{`matches(., '\w c')`, `replace(., '.', 'xx')`} {
		if _, err := xtwig.MustCompile(expr).Eval(newMeter(5), root); !errors.Is(err, errTooMuchWork) {
			t.Errorf("%s gave %v under a context that ran out", expr, err)
		}
	}
}

func TestGoroutinesShareADocumentAndAQuery(t *testing.T) {
	const n = 8_000
	var xml strings.Builder
	for i := range n {
		fmt.Fprintf(&xml, `<a xml:id="i%d"><b>%d</b></a>`, i, i%8)
	}
	doc := must.Load(t, "<r>"+xml.String()+"</r>")
	q := xtwig.MustCompile("count(//a[b = $v][matches(@xml:id, '^i')][id(@xml:id)/b = b]) + count(/r/new)")
	var all sync.WaitGroup
	for i := range 8 {
		all.Go(func() {
			last := must.Select(t, doc.Root(), "/r/a[last()]")[0]
			edited, err := doc.Edit(func(e *xtwig.Editor) error { return e.Insert(last, xtwig.After, strings.Repeat("<new/>", i)) })
			if err != nil || last.Path() != "/r/a[8000]" {
				t.Errorf("at %s: %v", last.Path(), err)
				return
			}
			for version, want := range map[*xtwig.Document]int{doc: n / 8, edited: n/8 + i} {
				for _, value := range []any{i, fmt.Sprint(i)} {
					if v, err := q.Eval(t.Context(), version.Root(), xtwig.Var("v", value)); err != nil || v.Number() != float64(want) {
						t.Errorf("goroutine %d got %v (error %v), want %d", i, v, err, want)
					}
				}
			}
		})
	}
	all.Wait()
}

func TestTheFirstFaultIsTheSameOnEveryCore(t *testing.T) {
	xml := "<r>" + strings.Repeat("<a>x</a>", 500) + "<a>(first</a>" + strings.Repeat("<a>[later</a>", 500) + "</r>"
	for name, tuning := range tunings {
		for range 20 {
			if _, err := must.Load(t, xml, tuned(tuning)).Root().Eval("//a[matches('x', .)]"); err == nil || !strings.Contains(err.Error(), "(first") {
				t.Fatalf("%s: got %v", name, err)
			}
		}
	}
}

func TestNothingIsAllocatedForEachNode(t *testing.T) {
	root := must.Load(t, "<r>"+strings.Repeat(`<a x="1"><b>2.5</b><b>x <i>y</i></b></a>`, 2000)+"</r>").Root()
	one := must.Select(t, root, "/r/a[7]")[0]
	for _, c := range []struct {
		at   xtwig.Node
		expr string
		most float64
	}{
		{one, "@x", 0},
		{one, "string(b)", 0},
		{one, "count(../a)", 0},
		{root, "/r/a/b", 1},
		{root, "//a[b > 2 and not(c)]/b[last()]", 5},
		{root, "//a[sum(b[1]) * 2 > @x][contains(normalize-space(b[2]), concat('x', ' y'))]", 5},
		{root, "//a[b = following::b[1]][translate(., 'x', 'y') != '']", 2},
	} {
		q := xtwig.MustCompile(c.expr)
		// The race detector makes pools drop what they hold now and then, so take the best run.
		least := 1e9
		for range 20 {
			least = min(least, testing.AllocsPerRun(1, func() {
				if v, err := q.Eval(context.Background(), c.at); err != nil || !v.Bool() {
					t.Fatalf("%s gave %v (error %v)", c.expr, v, err)
				}
			}))
		}
		if least > c.most {
			t.Errorf("%s allocates %v times, want at most %v", c.expr, least, c.most)
		}
	}
}
