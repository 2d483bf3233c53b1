package exec_test

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/address"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/exec"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/testing/reference"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/plan"
)

// largeDocument is too large for the walker, and has lists of several batches.
func largeDocument(r *rand.Rand, regular bool) string {
	if !regular {
		return reference.RandomDocument(r, 3000)
	}
	xml := ""
	for len(xml) < 400 {
		xml = regularDocument(r)
	}
	var copies strings.Builder
	for i := 0; copies.Len() < 60_000; i++ {
		own := strings.ReplaceAll(xml, ">3<", fmt.Sprintf(">%d<", i%5))
		if i > 0 {
			own = strings.ReplaceAll(own, ` xml:id="i`, fmt.Sprintf(` xml:id="c%d-`, i))
		}
		copies.WriteString(own)
	}
	return "<a>" + copies.String() + "</a>"
}

// With the tuning that users have, an index is built only when queries have earned it,
// and a window or another core only where it pays. So each query runs three times.
func TestLargeDocumentsAgreeWithTheWalker(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(max(runtime.GOMAXPROCS(0), 2)))
	logical := plan.Options{Namespaces: reference.Namespaces, Variables: map[string]plan.Type{}, Functions: map[string]plan.Signature{"same": {MinArgs: 1, MaxArgs: 1}}}
	values := map[string]xdm.Value{}
	for name, value := range reference.Variables {
		v, _ := must.Load(t, "<a/>").Root().Eval("$v", xtwig.Var("v", value))
		values[name] = map[xtwig.ValueKind]xdm.Value{
			xtwig.StringValue: xdm.StringValue(v.String()), xtwig.NumberValue: xdm.NumberValue(v.Number()), xtwig.BooleanValue: xdm.BooleanValue(v.Bool()),
		}[v.Kind()]
		logical.Variables[name] = plan.Type(v.Kind())
	}
	same := func(_ context.Context, _ int, args []xdm.Value) (xdm.Value, error) { return args[0], nil }
	ran := map[string]bool{}
	for seed := range rounds(2, 12) {
		r := rand.New(rand.NewPCG(seed, 10))
		xml := largeDocument(r, seed%2 == 1)
		jury, root := newJury(t, xml, nil), must.Load(t, xml).Root()
		// The reference takes as long as our walker would, so that shows which queries it can afford.
		walking := must.Load(t, xml, tuned(xdm.Tuning{Walk: 400_000, Batch: 1024, Parallel: 1 << 30})).Root()
		ask := func(ours, theirs string, options exec.Options) {
			options.Functions = map[string]exec.Function{"same": same}
			p, in := program(t, ours, logical, options), exec.Input{}
			for _, v := range p.Plan.Variables {
				in.Variables = append(in.Variables, values[v.Name])
			}
			want, err := jury.walker.Eval(theirs, "/")
			for round := 0; round < 3 && err == nil; round++ {
				var m exec.Measure
				if m, err = p.Measure(t.Context(), bridge.Node(root), in); err == nil && !want.Accepts(address.Answer(bridge.PublicValue(m.Value))) {
					t.Fatalf("seed %d, round %d: %s gives another answer", seed, round, ours)
				}
				maps.Copy(ran, m.Ran)
			}
			if err != nil {
				t.Fatalf("%s: %v", ours, err)
			}
		}
		for _, expr := range []string{
			"//*[count(id(@x) | id(.)) = 1]", "//*[count(closure(., *[@x])) > 1]", "//*[lca(*) = 1]", "//*[count(distinct(*)) = 2]",
			"//*[string-join(*/@x, '') = '12']", "//*[position() mod 2 = 0 and @x]", "//*[position() = 1 or position() = last()]", "//*[sum(../*/@x) > -@x]", "count(//a) + count(//*[b = //c/@x])",
			"//*[contains(.., '12')]", "//a/preceding-sibling::*[@x]", "//*[following-sibling::b = 1]", "//*[@x = 1]", "//node()[translate(concat(., ., .), '1', '2') = '222']", "//b[not(@x = preceding::b/@x)]",
		} {
			ask(expr, expr, exec.Options{})
		}
		ask("//*[same(*)/@x = /*/*[1]/@x]", "//*[*/@x = /*/*[1]/@x]", exec.Options{RootAtContext: true})
		nodes := everyNode(root)[1:]
		for range 80 {
			expr := pick(r, reference.RandomQuery(r), randomIdiom(r), randomPathTest(r), randomOperands(r, nodes))
			queries, _ := bothWays(expr)
			if text, _ := queries["rewritten"].Explain(newMeter(30), walking, randomVariables...); strings.Contains(text, "(walked") {
				ask(expr, expr, exec.Options{})
			}
		}
	}
	everything := slices.Clone(exec.Methods)
	for kind := range physical.Kinds {
		everything = append(everything, physical.Kind(kind).String())
	}
	for _, name := range everything {
		if !ran[name] {
			t.Errorf("no query reached %q", name)
		}
	}
}
