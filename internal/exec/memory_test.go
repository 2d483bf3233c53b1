package exec_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/address"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/testing/reference"
)

// Each of these would take far more than its limit, if all its sets or strings were held at once.
func TestQueriesStayWithinASmallLimit(t *testing.T) {
	t.Parallel()
	var deep, prefixes strings.Builder
	for i := range 2000 {
		fmt.Fprintf(&deep, "<a>%0100d", i)
		fmt.Fprintf(&prefixes, ` xmlns:p%d="u"`, i)
	}
	wide := "<r>" + strings.Repeat("<a>x</a>", 3000) + "</r>"
	long := xtwig.Var("long", strings.Repeat("y", 100_000))
	same := xtwig.WithFunction("same", 1, 1, func(_ context.Context, args []xtwig.Value) (string, error) { return args[0].String(), nil })
	for _, c := range []struct {
		xml, expr string
		want      float64
	}{
		{deep.String() + strings.Repeat("</a>", 2000), "count(//a[. = //a])", 2000},
		{deep.String() + strings.Repeat("</a>", 2000), "count(//a[contains(concat(., '!'), '99!')])", 2000},
		{deep.String() + strings.Repeat("</a>", 2000), "count(distinct(//a))", 2000},
		{"<r" + prefixes.String() + ">" + wide + "</r>", "count(//namespace::*)", 2001 * 3002},
		{"<r" + prefixes.String() + ">" + wide + "</r>", "count(//a[count(namespace::*) > 1])", 3000},
		{wide, "count(//a[contains(concat($long, .), 'yx')])", 3000},
		{wide, "count(//a[same(.) and contains(concat($long, same(.)), 'yx')])", 3000},
		{wide, "count(//a[count(following::a | preceding::a | .) = 3000])", 3000},
		{wide, "count(/r/a[position() mod 2 = 0 and string-length(concat($long, ., position())) > 0])", 1500},
	} {
		v, err := xtwig.MustCompile(c.expr, same).Eval(t.Context(), must.Load(t, c.xml).Root(), long, xtwig.MaxMemory(4<<20))
		if err != nil || v.Number() != c.want {
			t.Errorf("%s: got %v (error %v), want %v", c.expr, v, err, c.want)
		}
	}
}

func TestAnEditedListIsNeverCopiedWhole(t *testing.T) {
	t.Parallel()
	const n = 1 << 20 // a copy takes 16 MB
	doc := must.Load(t, "<r>"+strings.Repeat("<a>1</a>", n)+"</r>")
	doc, err := doc.Edit(func(e *xtwig.Editor) error {
		return e.Insert(must.Select(t, doc.Root(), "/r/a[9]")[0], xtwig.After, "<a>2</a>")
	})
	if err != nil {
		t.Fatal(err)
	}
	for expr, want := range map[string]float64{
		"count(//a[. > 1])": 1, "count(//node()[. = 'y' or . = '2'])": 2, "number(/r/a[last()])": 1, "count(/r/a[10]/following::a)": n - 9,
		"sum(//a)": n + 2, "max(//a)": 2, "count(//a[text() > 1])": 1,
	} {
		if v, err := xtwig.MustCompile(expr).Eval(t.Context(), doc.Root(), xtwig.MaxMemory(12<<20)); err != nil || v.Number() != want {
			t.Errorf("%s: got %v (error %v), want %v", expr, v, err, want)
		}
	}
}

func TestPastTheLimitTheErrorIsTyped(t *testing.T) {
	root := must.Load(t, "<r>"+strings.Repeat("<a>x</a>", 20_000)+"</r>").Root()
	for _, expr := range []string{"//namespace::*", "string-join(/r/a[position() < 9], string(/))", "closure(/, node())", "//a[. = distinct(//node())]"} {
		_, err := xtwig.MustCompile(expr).Eval(t.Context(), root, xtwig.MaxMemory(100_000))
		if fault, ok := errors.AsType[*xtwig.MemoryError](err); !ok || fault.Limit != 100_000 {
			t.Errorf("%s gave the error %v", expr, err)
		}
	}
	if _, err := root.Eval("//namespace::*", xtwig.MaxMemory(1), xtwig.MaxMemory(0)); err != nil {
		t.Errorf("the default limit, given last, gave %v", err)
	}
}

// Batches that pass their share are halved, at any depth, and that must change no answer.
func TestATightLimitGivesTheAnswerOrTheError(t *testing.T) {
	t.Parallel()
	answered, refused := 0, 0
	for seed := range rounds(15, 300) {
		r := rand.New(rand.NewPCG(seed, 11))
		xml := reference.RandomDocument(r, 120)
		jury := newJury(t, xml, nil)
		root := must.Load(t, xml, tuned(tunings[pick(r, "indexed", "all cores", "all indexes")])).Root()
		for range 60 {
			expr := pick(r, reference.RandomQuery(r), randomIdiom(r))
			queries, _ := bothWays(expr)
			want, _ := jury.walker.Eval(expr, "/")
			v, err := queries["rewritten"].Eval(t.Context(), root, append(randomVariables, xtwig.MaxMemory(int64(2000+r.IntN(30_000))))...)
			if _, ok := errors.AsType[*xtwig.MemoryError](err); ok {
				refused++
			} else if answered++; err != nil || !want.Accepts(address.Answer(v)) {
				t.Fatalf("%s\n got %v (error %v)\nwant %v\nin %s", expr, address.Answer(v), err, want, xml)
			}
		}
	}
	if refused == 0 || answered < refused {
		t.Errorf("%d were answered and %d refused, so the limits are not tight", answered, refused)
	}
}
