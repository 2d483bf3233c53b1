package exec_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xtwig/xtwig/internal/exec"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/plan"
)

func TestThousandsOfQueriesStayBoundAndNoMore(t *testing.T) {
	t.Parallel()
	root := must.Load(t, records(2000)).Root()
	bind := func(i int) (*exec.Program, *physical.Plan) {
		p := program(t, fmt.Sprintf("//a[@x = %d]/k", i), plan.Options{}, exec.Options{})
		return p, measure(t, p, root).Plan
	}
	plans := map[*exec.Program]*physical.Plan{}
	for i := range 3000 {
		p, bound := bind(i)
		plans[p] = bound
	}
	for p, bound := range plans {
		if measure(t, p, root).Plan != bound {
			t.Fatal("a query was bound again")
		}
	}
	for i := range 4000 {
		bind(i)
	}
	for p, bound := range plans {
		if measure(t, p, root).Plan == bound {
			t.Fatal("the cache has no bound")
		}
	}
}

func TestAnyStartNodeHasThePathSummary(t *testing.T) {
	t.Parallel()
	root := must.Load(t, "<site><other/>"+records(20_000)+"</site>").Root()
	absolute := measureWarm(t, "/site/r/a[p = 777]/k", root)
	for at, expr := range map[string]string{"/site": "r/a[p = 777]/k", "/site/r": "a[p = 777]/k", "/site/other": "../r/a[p = 777]/k", "//a[9]/@x": "../../a[p = 777]/k"} {
		if m := measureWarm(t, expr, must.Select(t, root, at)[0]); m.Value != absolute.Value || m.Work > 2*absolute.Work || m.Work > 1000 {
			t.Errorf("%s at %s took %d, and from the root %d", expr, at, m.Work, absolute.Work)
		}
	}
}

func TestALoopOverManyPathsBindsFewPlans(t *testing.T) {
	t.Parallel()
	var xml strings.Builder
	for i := range 2000 {
		fmt.Fprintf(&xml, `<e%d><a x="1"/></e%[1]d>`, i)
	}
	p, plans := program(t, "count(distinct(*/@x))", plan.Options{}, exec.Options{}), map[*physical.Plan]bool{}
	for _, n := range must.Select(t, must.Load(t, "<r>"+xml.String()+"</r>").Root(), "/r/*") {
		m := measure(t, p, n)
		if plans[m.Plan] = true; m.Value.Number() != 1 || len(plans) > 50 {
			t.Fatalf("got %v at %v, from plan number %d", m.Value, n, len(plans))
		}
	}
}
