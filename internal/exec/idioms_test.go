package exec_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/testing/reference"
)

// XPath 1.0 has no grouping, maximum or intersection, so people write these with
// predicates that look at a node's neighbours. Taken literally, each is quadratic.
func TestIdiomsTakeLinearWork(t *testing.T) {
	const n = 40_000
	root := must.Load(t, records(n)).Root()
	for expr, want := range map[string]float64{
		"//a[not(@x = preceding-sibling::a/@x)]":         n / 2,
		"//a[not(preceding::a/k = k)]":                   n / 4,
		"//k[not(. = following::k)]":                     n / 4,
		"//k[not(. = ../following-sibling::a/k)]":        n / 4,
		"//@x[not(. = ../preceding-sibling::*[p]/@x)]":   n / 2,
		"//a[not(p < preceding-sibling::a/p)]":           n,
		"//k[not(. >= following::k)]":                    n / 4,
		"//a[not(preceding::a/@x >= @x)]":                n / 2,
		"//a[not(p < ../a/p)]":                           1,
		"//a[not(../a/p < number(p))]":                   1,
		"//a[p > sum(../a/p) div count(../a)]":           n / 2,
		"//a[p = ../a/@x]":                               n / 2,
		"//p[. = ancestor::r//k]":                        n / 4,
		"//*[count(../../*/*) > 2]":                      3*n + n/50,
		"//a[../a[p > 39990]/k = k]":                     4 * 9,
		"//a[contains(.., 'z') or string(..) = '']":      0,
		"//a[count(preceding-sibling::*) < 51]":          50,
		"//*[count(preceding-sibling::h) = 3]":           51,
		"//a[count(following-sibling::a[p > 5]) = 3]":    1,
		"//a[preceding-sibling::*[self::h][1] = 7]":      50,
		"//a[preceding::a[@x = 0][1]/p = 1]":             n - 2,
		"//a[count(. | //a[p > 5]) = count(//a[p > 5])]": n - 6,
		"//a/following-sibling::a[position() > 1]":       n - 2,
		"//a/preceding::a[position() >= 3]":              n - 3,
		"//a/following-sibling::a[position() > 1][1]":    n - 2,
		"//a[following::a[position() < last()]]":         n - 2,
	} {
		if v, err := xtwig.MustCompile("count("+expr+")").Eval(newMeter(200), root); err != nil || v.Number() != want {
			t.Errorf("%s: got %v (error %v), want %v", expr, v, err, want)
		}
	}
}

func TestNamesAreTestedOnceForEachPath(t *testing.T) {
	root := must.Load(t, "<r>"+strings.Repeat("<a><b/><b/></a>", 200_000)+"<h1/><c><h2/><b/></c></r>").Root()
	for expr, want := range map[string]int{
		"//*[self::h1 or self::h2]": 2, "//*[starts-with(name(), 'h')]": 2, "//b[not(ancestor::a)]": 1, "//*[h2]": 1,
	} {
		q := xtwig.MustCompile(expr)
		for _, checkpoints := range []int64{10, 0} { // the first run builds indexes
			if v, err := q.Eval(newMeter(checkpoints), root); err != nil || v.Len() != want {
				t.Errorf("%s: got %d nodes (error %v), want %d", expr, v.Len(), err, want)
			}
		}
	}
}

// An ancestor has much of the document under it, which no node's turn may read.
func TestAncestorsInALoopTakeLinearWork(t *testing.T) {
	const chains, depth = 300, 20
	root := must.Load(t, "<a>"+strings.Repeat(nest(`<a x="1">`, "t", "</a>", depth), chains)+"</a>").Root()
	for expr, want := range map[string]float64{
		"//a[count(ancestor::*/@x) > 15]":              4 * chains,
		"//a[count(ancestor::*[@x = 1]) > 15]":         4 * chains,
		"//a[count(ancestor::*[.//a[@x > 0]]) > 16]":   4 * chains,
		"//a[count(ancestor::*[not(a[text()])]) > 18]": 2 * chains,
		"//a[count(ancestor-or-self::*/text()) = 1]":   chains,
	} {
		if v, err := xtwig.MustCompile("count("+expr+")").Eval(newMeter(100), root); err != nil || v.Number() != want {
			t.Errorf("%s: got %v (error %v), want %v", expr, v, err, want)
		}
	}
}

func TestTheRareValueComesFirstWhereverItStands(t *testing.T) {
	root := must.Load(t, "<r>"+strings.Repeat(`<a x="0" y="0"/>`, 200_000)+`<a x="0" y="1"/></r>`).Root()
	for _, expr := range []string{"//a[@x = '0'][@y = '1']", "//a[@y = '1' and @x = '0']"} {
		if m := measureWarm(t, expr, root); m.Value.Len() != 1 || m.Work > 1000 {
			t.Errorf("%s: got %d nodes for %d work, want 1", expr, m.Value.Len(), m.Work)
		}
	}
}

func TestAStepInALoopIsFilteredOnce(t *testing.T) {
	record := "<a>" + strings.Repeat(`<b x="0"/>`, 40) + "</a>"
	root := must.Load(t, "<r>"+strings.Repeat(record, 7_500)+`<a><b x="1"/><b x="1">z</b></a></r>`).Root()
	for _, expr := range []string{"//a[count(b[@x = 1]) > 1]", "//a[contains(b[@x = '1'][2], 'z')]", "//a[count(b[. = 'z']) = 1]"} {
		// To visit each b at all would be at least as much work as there are of them.
		if m := measureWarm(t, expr, root); m.Value.Len() != 1 || m.Work > 300_000 {
			t.Errorf("%s: got %d nodes for %d work, want 1", expr, m.Value.Len(), m.Work)
		}
	}
}

func TestAPredicateThatCanFailRunsOnlyWhereItIsAsked(t *testing.T) {
	for name, doc := range underEveryTuning(t, `<r><a p="x"/><a p="("/><b/>`+strings.Repeat(`<b/><a p="x"/>`, 200)+`</r>`) {
		v, err := doc.Root().Eval(`count(//b[count(following-sibling::a[matches('x', @p)]) > 100])`)
		if err != nil || v.Number() != 101 {
			t.Errorf("%s: got %v (error %v), want 101", name, v, err)
		}
	}
}

// randomIdiom gives a query of those kinds, which a wholly random one seldom is.
func randomIdiom(r *rand.Rand) string {
	test := func() string { return pick(r, "a", "b", "c", "*", "*", "node()", "text()") }
	predicate := func() string {
		return pick(r, "", "", "", "[@x]", "[. = 1]", "[@x = 1]", "[not(b)]", "[. != ../*]", "[2]", "[last()]", "[*][1]",
			"[position() = 1 or position() = last()]", "[position() > 1 and position() < 4 or position() >= last() - 1 or last() = 3]",
			"[position() mod 2 = 0]", "[position() mod 2 = 1 and @x][2]", "[position() != 2][*][1]", "[position() != last()]", "[position() = @x]",
			"[position() "+pick(r, ">", ">=", "<", "<=", "=", "!=")+pick(r, " 1", " 2", " 1.5", " -1", " last()", " last() div 2", " 0 div 0", " 1 div 0")+"]")
	}
	lateral := func() string {
		return pick(r, "following", "preceding") + pick(r, "::", "-sibling::") + test() + predicate()
	}
	up := func() string {
		return pick(r, "..", "..", "../..", "parent::a", "parent::a/..", "parent::*[@x]", "ancestor::"+test()+predicate(), "../ancestor::a")
	}
	down := func() string {
		return pick(r, "", "", "/@x", "/@*", "/"+test()+predicate(), "//"+test(), "/*/@x", "/"+test()+"/..")
	}
	set := func() string {
		return pick(r, lateral(), lateral(), up(), up()+"/"+lateral(), "("+up()+"/*)"+predicate()) + down()
	}
	below := func() string { return pick(r, "", "*/", ".//") + test() + predicate() + predicate() }
	own := pick(r, ".", ".", "@x", "@*", test(), "string()", "number(@x)", "name()", "position()", set(), set(), "count("+below()+")")
	op := pick(r, " = ", " = ", " = ", " != ", " < ", " <= ", " > ", " >= ")
	condition := pick(r,
		own+op+set(), set()+op+own, "not("+own+" = "+set()+")", set(), own+op+pick(r, ".", "@x", "@y", "string("+below()+")"),
		"count("+set()+") mod 2 = 1", "count(. | "+set()+") = 2", "count("+set()+" | "+set()+") mod 2 = 0",
		"count(distinct("+set()+")) mod 2 = 0", "sum("+set()+" | "+pick(r, ".", "@x", set())+") > 2", "("+set()+" | "+set()+")["+pick(r, "1", "2", "last()")+"] = 1",
		"count("+lateral()+down()+" | "+pick(r, ".", up(), below(), lateral())+") mod 2 = 0", "count("+lateral()+"/"+lateral()+") mod 2 = 0",
		"count(id("+set()+"/../@x)"+down()+") = 1", "count(id(*/../@x)) = 1", "not("+pick(r, "a", "@x", "*")+"/"+pick(r, "absent", "text()", "b/d")+") or @y",
		"("+lateral()+")"+predicate()+predicate()+" = 1", "name(("+up()+")"+predicate()+") = 'a'",
		"sum("+set()+") > 2", "string-length(concat("+set()+", "+set()+")) mod 2 = 0", "lang(name("+set()+"))")
	contexts := pick(r, "//"+test(), "//"+test(), "//@*", "(/ | //node() | //@*)", "(//* | //namespace::xml)", "/*/*")
	return pick(r, contexts+"["+condition+"]", contexts+"["+condition+"]", "//*[*["+condition+"]]", contexts+"/"+lateral())
}

// randomPathTest gives a query with predicates that the path summary may decide.
func randomPathTest(r *rand.Rand) string {
	name := func() string { return pick(r, "a", "b", "c", "*", "p:a", "p:*", "node()", "text()") }
	term := func() string {
		return pick(r, "self::"+name(), "parent::"+name(), "ancestor::"+name(), "ancestor-or-self::"+name()+"[2]/self::a",
			"name() = 'b'", "name(..) = name()", "starts-with(name(), 'p')", "namespace-uri()", "count(ancestor::*) > 2",
			"(self::a | parent::b)", "../parent::*[not(self::a)]", "@x", name(), "ancestor::*[@x]", "position() = 2",
			"normalize-space()", "normalize-space(*) = ''", "string-length() > 0", "string(@x) != ''", "text() = 1")
	}
	var path string
	for range 1 + r.IntN(3) {
		path += pick(r, "/", "//", "//") + pick(r, name(), "*", "*", "@*", "descendant-or-self::*")
		for range r.IntN(3) {
			path += "[" + pick(r, term(), "not("+term()+")", term()+" or "+term(), term()+" and "+term()) + "]"
		}
	}
	return pick(r, path, path, "count("+path+")", "/*/*[."+path+"]", "/*/*[count(."+path+") = 1]")
}

func TestIdiomsAgreeWithTheWalker(t *testing.T) {
	t.Parallel()
	for seed := range rounds(18, 150) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 8))
			xml := pick(r, reference.RandomDocument(r, 5+r.IntN(60)), regularDocument(r))
			jury := newJury(t, xml, underEveryTuning(t, xml))
			for range 50 {
				jury.ask(t, randomIdiom(r), "/")
				jury.ask(t, randomPathTest(r), "/")
			}
		})
	}
}

// A closure's step starts from nodes on any path, a few at a time.
func TestClosuresOfNearestNodesAgreeWithTheWalker(t *testing.T) {
	t.Parallel()
	for seed := range rounds(6, 80) {
		r := rand.New(rand.NewPCG(seed, 9))
		xml := pick(r, reference.RandomDocument(r, 5+r.IntN(60)), regularDocument(r))
		jury := newJury(t, xml, underEveryTuning(t, xml))
		for range 40 {
			step := pick(r, "following-sibling", "preceding-sibling", "child", "ancestor", "ancestor-or-self") + "::" +
				pick(r, "a", "*", "node()") + pick(r, "", "[@x]", "[. != '1']") +
				pick(r, "[1]", "[2]", "[position() < 3]", "[position() < 4][last()]", "[1][self::a]")
			step = pick(r, step, step, "("+step+")[1]", "../*["+step+"/@x]")
			start := fmt.Sprintf("(%s)[position() > %d][position() < %d]", pick(r, "//a", "//node()", "//@x"), r.IntN(6), 2+r.IntN(4))
			jury.ask(t, "closure("+start+pick(r, "", "", "/namespace::*")+", "+step+")", "/")
		}
	}
}

func TestASearchUnderEachOfAFewStopsAtItsFirstHit(t *testing.T) {
	const n = 20_000
	root := must.Load(t, "<r>"+strings.Repeat("<part>"+strings.Repeat("<a>text</a>", n)+"</part>", 3)+"</r>").Root()
	if m := measureWarm(t, "/r/part[.//text()[contains(., 'x')]]", root); m.Value.Len() != 3 || m.Work > n/10 {
		t.Errorf("got %d nodes for %d work, want 3", m.Value.Len(), m.Work)
	}
}

func TestWhatTheSummaryProvesEmptyOrRepeats(t *testing.T) {
	const n = 600
	xml := "<r>" + strings.Repeat("<a><b/></a>", n) + `<p xml:id="i" r="i"><a/><a/></p><p/></r>`
	for name, doc := range underEveryTuning(t, xml) {
		for expr, want := range map[string]float64{
			"count(/r/a[not(b/c)])": n, "count(/r/a[b/c or b])": n, "count(//p[count(id(a/../@r)) = 1])": 1, "count(//p[count(id(a/../@r)/a) = 2])": 1,
		} {
			if v, err := doc.Root().Eval(expr); err != nil || v.Number() != want {
				t.Errorf("%s: %s gave %v (error %v), want %v", name, expr, v, err, want)
			}
		}
	}
}

func TestAncestriesAgreeWithTheWalker(t *testing.T) {
	t.Parallel()
	for seed := range rounds(10, 100) {
		r := rand.New(rand.NewPCG(seed, 10))
		xml := pick(r, reference.RandomDocument(r, 20+r.IntN(80)), regularDocument(r))
		jury := newJury(t, xml, underEveryTuning(t, xml))
		for range 40 {
			set := pick(r, "ancestor::", "ancestor-or-self::") + pick(r, "a", "*", "node()", "*[@x]") +
				pick(r, "", "/@x", "/@x", "/@*", "/*/@x", "/text()", "/*[1]", "/*[last()]/@*")
			other := pick(r, ".", "@x", "1", "'1'", "number(@x)", "//@y", "preceding::*/@x", "ancestor::b/@y")
			op := pick(r, " = ", " != ", " < ", " >= ")
			jury.ask(t, pick(r, "//*", "//node()", "//@*")+"["+pick(r, set+op+other, other+op+set, "name("+set+") = 'a'",
				pick(r, "sum", "avg", "min", "max", "count", "number")+"("+set+")"+op+pick(r, "1", "2", "3"))+"]", "/")
		}
	}
}
