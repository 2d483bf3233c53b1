package main

import (
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/xtwig/xtwig/internal/testing/testenv"
)

func TestMannWhitney(t *testing.T) {
	// shifted gives two samples of ten whose statistic U is u.
	shifted := func(u int) (a, b []float64) {
		for i := range 10 {
			a, b = append(a, float64((u+i)/10)+float64(i)/100), append(b, float64(i)+0.5)
		}
		return a, b
	}
	// Taktek prints these two values of p, for samples of ten.
	for u, want := range map[int]float64{13: 0.004, 42: 0.579} {
		if got := mannWhitney(shifted(u)); math.Abs(got-want) > 0.0005 {
			t.Errorf("U = %d: got p = %v, want %v", u, got, want)
		}
	}
	// Two of the 20 ways to deal six values part them wholly.
	if got := mannWhitney([]float64{1, 2, 3}, []float64{4, 5, 6}); got != 0.1 {
		t.Errorf("apart: got p = %v", got)
	}
	if got := mannWhitney([]float64{1, 1}, []float64{1, 1, 1}); got != 1 {
		t.Errorf("all tied: got p = %v", got)
	}
}

func TestVerdicts(t *testing.T) {
	around := func(x float64) []float64 { return []float64{x, x + 0.1, x + 0.2, x + 0.3, x + 0.4} }
	for i, test := range []struct {
		a        []float64
		expected expectation
		want     string
	}{
		{around(50), byRatio(0.5), holds},
		{around(50), byRatio(0.1), inDirection},
		{around(50), similar, fails},
		{around(200), lower, fails},
		{around(98), lower, fails}, // significant, but within the tolerance
		{around(98), similar, holds},
		{[]float64{90, 95, 100, 105, 900}, similar, tooNoisy},
		{nil, lower, notTimed},
	} {
		if _, got := judgeTimes(test.a, around(100), test.expected); got != test.want {
			t.Errorf("case %d: got %q, want %q", i, got, test.want)
		}
	}
}

func TestTheManualHasEveryPart(t *testing.T) {
	doc, err := os.ReadFile("../../../docs/experiments.md")
	if err != nil {
		t.Fatal(err)
	}
	for i := range experiments {
		if _, err := replacePart(string(doc), "experiment "+strconv.Itoa(i+1), ""); err != nil {
			t.Error(err)
		}
	}
	got, _ := replacePart("a\n<!-- begin x -->\nold\n<!-- end x -->\nb", "x", "new\n")
	if want := "a\n<!-- begin x -->\n\nnew\n\n<!-- end x -->\nb"; got != want {
		t.Errorf("got %q", got)
	}
}

func TestStandInsHaveThePublishedCounts(t *testing.T) {
	r := &runner{loaded: map[string]*dataSet{}}
	for name, want := range map[string]int{orders: 150_001, lineitem: 1_022_976} {
		if d, err := r.data(name); err != nil || d.Tree.Len() != want {
			t.Errorf("%s: %v, or not %d elements", name, err, want)
		}
	}
}

func TestPublishedCounts(t *testing.T) {
	r := &runner{dir: testenv.Shared(t, "data"), untimed: true, loaded: map[string]*dataSet{}}
	if err := khanjariQueries(r); err != nil {
		t.Fatal(err)
	}
	var verdicts []string
	for _, c := range r.claims[:6] {
		verdicts = append(verdicts, c.verdict)
	}
	// The paper counts an auction once for each bidder.
	if want := []string{holds, holds, holds, holds, fails, holds}; !slices.Equal(verdicts, want) {
		t.Errorf("got %v", r.claims)
	}
}
