package exec_test

import (
	"context"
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
)

func TestEvalEachAgreesWithTheWalker(t *testing.T) {
	t.Parallel()
	for seed := range rounds(25, 250) {
		r := rand.New(rand.NewPCG(seed, 12))
		xml := pick(r, reference.RandomDocument(r, 40), regularDocument(r))
		jury, docs := newJury(t, xml, nil), underEveryTuning(t, xml)
		for range 20 {
			rows := pick(r, "//a", "//*", "//node() | //@*", "/*/*", "//@x", "//* | //namespace::xml", "/descendant-or-self::node()")
			expr := pick(r, reference.RandomQuery(r), "sum(../*/@x)", "preceding::*", "count(preceding-sibling::*)", "concat(.., position())", "../*[@x]")
			queries, _ := bothWays(expr)
			name := pick(r, "default", "tiny blocks", "all cores", "all indexes")
			set, _ := docs[name].Root().Eval(rows)
			var contexts []string
			for n := range set.Nodes() {
				contexts = append(contexts, address.Of(n))
			}
			i := 0
			for v, err := range queries[pick(r, "rewritten", "joins only")].EvalEach(t.Context(), set, randomVariables...) {
				if want, _ := jury.walker.Eval(expr, contexts[i]); err != nil || !want.Accepts(address.Answer(v)) {
					t.Fatalf("%s\nat %s of %s, %s\n got %v (error %v)\nwant %v\nin %s", expr, contexts[i], rows, name, address.Answer(v), err, want, xml)
				}
				i++
			}
			if i != set.Len() {
				t.Fatalf("%s gave %d values for %d nodes", expr, i, set.Len())
			}
		}
	}
}

func TestEvalEachSharesWorkAmongItsNodes(t *testing.T) {
	const n = 40_000
	rows, _ := must.Load(t, records(n)).Root().Eval("//a")
	for expr, want := range map[string]float64{
		"sum(../a/p)": n * (n - 1) / 2, "count(preceding-sibling::a)": n - 1, "../a/p": 0, "p div count(//a)": (n - 1.0) / n, "string-length(..) > 0": 1,
	} {
		var last xtwig.Value
		for v, err := range xtwig.MustCompile(expr).EvalEach(newMeter(200), rows) {
			if last = v; err != nil {
				t.Fatalf("%s: %v", expr, err)
			}
		}
		if last.Number() != want {
			t.Errorf("%s is %v at the last node, want %v", expr, last, want)
		}
	}
}

func TestEvalEachFailsAfterTheGoodNodes(t *testing.T) {
	rows, _ := must.Load(t, "<r>"+strings.Repeat("<a>x</a>", 700)+"<a>(</a>"+strings.Repeat("<a>[</a>", 700)+"</r>").Root().Eval("//a")
	errParenthesis := errors.New("(")
	custom := xtwig.WithFunction("f", 1, 1, func(_ context.Context, args []xtwig.Value) (bool, error) {
		if args[0].String() != "x" {
			return false, errParenthesis
		}
		return true, nil
	})
	for _, expr := range []string{"matches('x', .)", "f(.)"} {
		var got []string
		for v, err := range xtwig.MustCompile(expr, custom).EvalEach(t.Context(), rows) {
			got = append(got, fmt.Sprint(v.Bool(), err != nil && strings.HasSuffix(strings.TrimSuffix(err.Error(), `"`), "(")))
		}
		if want := append(slices.Repeat([]string{"true false"}, 700), "false true"); !slices.Equal(got, want) {
			t.Errorf("%s gave %d values, the last %q", expr, len(got), got[len(got)-1])
		}
	}
}
