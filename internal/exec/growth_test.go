package exec_test

import (
	"fmt"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/exec"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/plan"
)

// records has n of them. Record i has x = i/2, k = i mod n/4, p = i and f = i/10, and a
// heading stands before every 50th.
func records(n int) string {
	var xml strings.Builder
	for i := range n {
		if i%50 == 0 {
			fmt.Fprintf(&xml, "<h>%d</h>", i/50)
		}
		fmt.Fprintf(&xml, `<a x="%d" f="%d.%d"><k>%d</k><p>%d</p></a>`, i/2, i/10, i%10, i%(n/4), i)
	}
	return "<r>" + xml.String() + "</r>"
}

// A size is what a query costs by three counts. The first two are taken outside the
// executor's own meter, or of another thing, so they show a loop that it has missed.
type size struct{ comparisons, bytesRead, work int64 }

// growsLinearly compares each query's cost on a document with that on one twice as
// large: fresh, with its indexes built, and after an edit has cut its lists into blocks.
func growsLinearly(t *testing.T, document func(n int) string, n int, exprs ...string) {
	// Quadratic growth would be 4, and a logarithm more than linear is about 2.2.
	const mostGrowth, noise = 2.7, 5000
	t.Parallel()
	var calls atomic.Int64
	tuning := xdm.DefaultTuning
	tuning.Batch, tuning.BlockSize = 64, 8 // so that a cost for each batch or block shows
	sizesOn := func(n int, expr string) (sizes []size) {
		doc := must.Load(t, document(n), xtwig.WithLabels(countingScheme(&calls)), tuned(tuning))
		p := program(t, expr, plan.Options{}, exec.Options{})
		for round := range 4 {
			if round == 3 {
				last := must.Select(t, doc.Root(), "(//a)[last()]")[0]
				var xml strings.Builder
				_ = last.WriteXML(&xml) // a Builder takes every write
				var err error
				if doc, err = doc.Edit(func(e *xtwig.Editor) error { return e.Insert(last, xtwig.After, xml.String()) }); err != nil {
					t.Fatal(err)
				}
			}
			calls.Store(0)
			m := measure(t, p, doc.Root())
			sizes = append(sizes, size{calls.Load(), m.BytesRead, m.Work})
		}
		return sizes
	}
	for _, expr := range exprs {
		small, large := sizesOn(n, expr), sizesOn(2*n, expr)
		for round, s := range small {
			grew := func(from, to int64) bool { return float64(to) > mostGrowth*float64(from)+noise }
			if l := large[round]; grew(s.comparisons, l.comparisons) || grew(s.bytesRead, l.bytesRead) || grew(s.work, l.work) {
				t.Errorf("%s, round %d: %+v grew to %+v", expr, round, s, l)
			}
		}
	}
}

func TestSidewaysQuestionsGrowLinearly(t *testing.T) {
	growsLinearly(t, records, 2000,
		"//k[not(normalize-space(.) = preceding::k)]",
		"//a[not(concat(k, '') = following-sibling::a/k)]",
		"//a[number(k) = preceding-sibling::a/p]",
		"//a[k != preceding-sibling::a/k]",
		"//a[@x = (preceding-sibling::a | following-sibling::a)/@x]",
		"//a[not(p + 1 < following::p)]",
		"//*[not(. = preceding::*/@x)]",
		"//a[k = preceding::k/../p]",
		"//a[sum(preceding-sibling::a/p) > 1000]",
		"//a[sum(preceding-sibling::a/@f) > 1000]",
		"//a[sum(following-sibling::a[k > 3]/p) > 1000]",
		"//a[sum(preceding-sibling::a[position() < 500]/p) > 1000]",
		"//*[sum(preceding::*/@x) > 1000]",
		"//a[avg(following::p) > max(preceding::k) + min(following-sibling::a/@f)]",
		"//*[count(preceding::*) > count(following::node())]",
		"//a[count(preceding-sibling::a | following-sibling::a) > 1]",
		"//a[count(k/following::p) > 1]",
		"//a[count(following::a/following-sibling::a) > 1]",
		"//*[count(preceding::* | ancestor::* | .) > 1]",
		"//a[sum((preceding-sibling::a | .)/@f) > 1]",
		"//a[sum(preceding-sibling::a/p | p) > 1]",
		"//a[(following-sibling::a | preceding-sibling::a)[1]/k = 1]",
		"//*[(preceding::*)[1] = 1]",
		"//*[(preceding::*)[last()] = (preceding::*)[2]]",
		"//*[(preceding::*/@x)[last()] = 1]",
		"//a[count(distinct(preceding::k)) > 1]",
		"//a[count(preceding-sibling::a/..) = 1]",
		"//*[string(preceding::*) = '0']",
		"//a[count(. | //a[p > 5]) = count(//a[p > 5])]",
	)
}

func TestPositionsGrowLinearly(t *testing.T) {
	growsLinearly(t, records, 2000,
		"//a[following::a[900]]",
		"//a[following::a[last() div 2]/k = 1]",
		"//*[preceding::*[900]]",
		"//*/preceding::*[last() - 1]",
		"//a/following-sibling::a[position() mod 2 = 0][1]",
		"//a/following-sibling::a[position() mod 2 = 0]",
		"//a/preceding-sibling::a[position() mod 2 = 0 and k > 1][2]",
		"//a/following-sibling::a[position() mod 2 = 0][k > 1][1]",
		"//a[count(following-sibling::a[position() mod 3 = 0]) > 5]",
		"//a[following-sibling::a[position() mod 2 = 0]/k = 1]",
		"//a[count(following::a[position() > 1 and position() < last()]) > 5]",
		"//a/following::a[position() != last()]",
		"//a/following::a[position() = 1 or position() = last()]",
		"//a[count(preceding-sibling::a[position() < 3 or position() > last() - 2]) = 4]",
		"//a[count((../a)[position() mod 2 = 0 and k > 1]) > 5]",
		"/r/a[position() > count(preceding-sibling::h) * 50]",
		"closure(/r/a[1], following-sibling::a[1])",
		"closure(/r/a[last()], preceding-sibling::*[k > 1][1])",
		"closure(/r/a[1], following-sibling::*[position() < 3][following-sibling::*[1]/node() != 'z'])",
		"closure(/r/a[1], following-sibling::*[position() < 3][following-sibling::*[1]])",
		"closure(/r/a[1], following-sibling::*[1][following-sibling::*])",
		"closure(/r/a[last()], preceding::a[1])",
		"closure(/r/a[1]/@x, following::a[count(following::k) > 3][1]/@x | following::p[2])",
		"//h[count(closure(., following-sibling::*[1][self::a])) > 5]",
	)
}

func TestSharedAncestorsGrowLinearly(t *testing.T) {
	growsLinearly(t, records, 2000,
		"//a[p > sum(../a/@f) div count(../a)]",
		"//a[contains(.., 'z')]",
		"//k[contains(ancestor::r, 'z')]",
		"//k[string-length(normalize-space(../..)) > 1]",
		"//a[../a/k = ../a/@f]",
		"//a[count(../a/k | ../h | ../a/p) > 5]",
		"//a[string-join(../a/k, ',') = 'x']",
		"//a[count(distinct(../a/k)) > 5]",
		"//k[. = ancestor::*]",
		"//*[count(../*) > 2]",
		"//a[k = ../a[p > 5]/k]",
		"//a[lang('en')]",
		"boolean(//a[contains(.., k)])",
		"/r[a[contains(string-join(following-sibling::*, ''), '1')]]",
	)
}

func TestNestedNodesGrowLinearly(t *testing.T) {
	// A comb: each a has a leaf and then the next a.
	comb := func(n int) string { return nest(`<a x="1"><b>1</b>`, "", "</a>", n) }
	growsLinearly(t, comb, 1100,
		"//a[count(ancestor::a) > 5]",
		"//a[count(ancestor::*[@x = 1]) > 5]",
		"//a[ancestor::a[700]]",
		"closure((//b)[last()], ancestor::a[1])",
		"//b[ancestor::a[last()]/@x = 1]",
		"//a[count(.//b) > 5]",
		"//a[sum(.//b) > 5]",
		"//a[.//b = @x]",
		"//a[count(.//a//b) > 5]",
		"//a[count(a/b) = 1]",
		"//a[b = 1][not(c)]",
		"//a[starts-with(., '11')]",
		"//a[. = '11']",
		"//*[count(preceding::*) > 5]",
		"//b[following-sibling::a/b = .]",
		"//a[@x = ancestor::a/@x]",
		"//b[sum(ancestor::a/@x) > 5]",
	)
}

func TestAncestorsThatBranchGrowLinearly(t *testing.T) {
	// No two of the b have all their ancestors in common.
	branching := func(n int) string { return nest(`<a x="1.1"><c>2</c><a x="2"><b>1</b></a>`, "", "</a>", n) }
	growsLinearly(t, branching, 1100,
		"//b[sum(ancestor::a/@x) > 5]",
		"//b[avg(ancestor::a[c]/c) > 1]",
		"//b[max(ancestor::a/@x) > min(ancestor-or-self::*/@x)]",
		"//b[. > ancestor::a/@x]",
		"//b[. = ancestor::a/@x]",
		"//b[ancestor::a/c != number(.)]",
		"//b[count(ancestor::a/c) > 5]",
		"//b[count(ancestor::a) > 5]",
		"//b[ancestor::a/c]",
		"//b[ancestor::a[last() - 1]/@x = 1]",
		"//b[string(ancestor::a/@x) = '1']",
		"//b[ancestor::a/@x = //c]",
	)
}

func TestWorkDoesNotGrowWithTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	xml := records(40_000)
	for _, expr := range []string{
		"//a[contains(k, '1') and p = //a[@x < 900]/k]",
		"//a[number(k) > number(preceding-sibling::a[1]/p) or starts-with(., '1')]/*[contains(., '2')]",
		"//*[string-length() > 3][count(*[. > 5]) = 2]",
	} {
		var alone [3]exec.Measure
		for _, cores := range []int{1, 2, 16} {
			runtime.GOMAXPROCS(cores)
			root, p, forked := must.Load(t, xml).Root(), program(t, expr, plan.Options{}, exec.Options{}), false
			for round := range alone {
				m := measure(t, p, root)
				if forked = forked || m.Ran["all cores"]; cores == 1 {
					alone[round] = m
				}
				// Dealing out the batches is itself a little work.
				if want := alone[round]; m.Work > want.Work+want.Work/20 || m.BytesRead != want.BytesRead || m.Value.Len() != want.Value.Len() {
					t.Errorf("%s, round %d: %d cores did %d and read %d; one did %d and read %d", expr, round, cores, m.Work, m.BytesRead, want.Work, want.BytesRead)
				}
			}
			if forked != (cores > 1) {
				t.Errorf("%s on %d cores: forked is %v", expr, cores, forked)
			}
		}
	}
}
