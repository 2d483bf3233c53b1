package eval

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

var errTooMuchWork = errors.New("too much work")

// A workLimit is a context that ends at one of the evaluation's checkpoints, so no test of it depends on time.
type workLimit struct {
	context.Context
	left atomic.Int64
}

func newWorkLimit(checkpoints int64) *workLimit {
	w := &workLimit{Context: context.Background()}
	w.left.Store(checkpoints)
	return w
}

func (w *workLimit) Err() error {
	if w.left.Add(-1) < 0 {
		return errTooMuchWork
	}
	return nil
}

const testMemory = 16 << 20

func TestLimitsEndWhatWouldCrash(t *testing.T) {
	t.Parallel()
	for _, expr := range []string{
		`let $f := function($f) { 1 + $f($f) } return $f($f)`,
		`let $f := function($f) { for-each(1 to 100, function($i) { $f($f) }) } return $f($f)`,
		`let $f := function($f) { (1 to 100)[$f($f) = .] } return $f($f)`,
		`let $f := function($f) { fold-left(1 to 100, 0, function($a, $i) { $a + $f($f) * $i }) } return $f($f)`,
		`reverse(1 to 1000000000000)[. = 0]`,
		`(1 to 1000000000000) ! (. + 1)`,
		`(0, 1 to 1000000000000)`,
		`array { 1 to 1000000000000 }`,
		`string-join(1 to 1000000000000)`,
		`1 to 100000000000000000000`,
		`for $i in 1 to 100000 return (1 to 100000) ! $i`,
		`fold-left(1 to 60, 'x', function($s, $i) { $s || $s })`,
		`fold-left(1 to 60, 1, function($s, $i) { $s, $s })`,
		`(1 to 100000000) ! map { 'n': . }`,
		`serialize(fold-left(1 to 60, [], function($a, $i) { [$a, $a] }), map { 'method': 'json' })`,
	} {
		for _, name := range []string{"default", "singly"} {
			_, err := compile(t, expr, false).Eval(t.Context(), &Input{MaxMemory: testMemory, Tuning: tunings[name]})
			if codeOf(err) != types.LimitCode || !strings.Contains(err.Error(), "limit") {
				t.Errorf("%s, %s: %v", expr, name, err)
			}
		}
	}
}

func TestTheContextEndsWhatWouldNot(t *testing.T) {
	t.Parallel()
	for _, expr := range []string{
		`count((1 to 1000000000000)[. = 0])`,
		`some $i in 1 to 1000000000000 satisfies $i lt 0`,
		`sum(for $i in 1 to 1000000, $j in 1 to 1000000 return $i * $j)`,
		`fold-left(1 to 1000000000000, 0, function($a, $i) { $i })`,
		`let $f := function($f, $n) { if ($n = 0) then 1 else $f($f, $n - 1) + $f($f, $n - 1) } return $f($f, 90)`,
		`matches(string-join((1 to 60) ! 'a'), '^(a*)*(a*)*\2\1b')`,
		`deep-equal(fold-left(1 to 60, [], function($a, $i) { [$a, $a] }), fold-left(1 to 60, [], function($a, $i) { [$a, $a] }))`,
		`(1 to 1000000000000)[position() != 1][. = 0]`,
	} {
		for name, tuning := range tunings {
			if _, err := compile(t, expr, false).Eval(newWorkLimit(30), &Input{Tuning: tuning}); !errors.Is(err, errTooMuchWork) && codeOf(err) != types.LimitCode {
				t.Errorf("%s, %s: %v", expr, name, err)
			}
		}
	}
}

// Each of these would pass the limit of work or memory if it were evaluated as it is written.
func TestWhatNeedNotBeDoneIsNot(t *testing.T) {
	t.Parallel()
	const n = 20_000
	var xml strings.Builder
	for i := range n {
		id := types.Integer(int64(i)).String()
		xml.WriteString(`<p id="` + id + `"/><c ref="` + id + `"><k v="` + id + `"/></c>`)
	}
	root := itemOf(must.Load(t, "<r>"+xml.String()+"</r>").Root())
	for expr, want := range map[string]int64{
		`count(1 to 1000000000000)`:                    1_000_000_000_000,
		`(1 to 1000000000000)[. mod 7 = 0][3]`:         21,
		`(1 to 1000000000000)[last()] mod 7`:           1,
		`count((1 to 1000000000000)[position() le 5])`: 5,
		`count(1[999999999 = (1 to 1000000000000)])`:   1,
		`head((1 to 1000000000000) ! (. * 2))`:         2,
		`count((1 to 3000000) ! xs:string(.))`:         3_000_000,
		`max((1 to 3000000) ! (. mod 10))`:             9,

		`count(for $p in //p return //c[@ref = $p/@id])`:                                         n,
		`count(for $p in //p return //c[k[@v = $p/@id]])`:                                        n,
		`count(for $p in //p return //c[xs:integer(@ref) eq xs:integer($p/@id)])`:                n,
		`count(for $p in //p return //c[@ref castable as xs:integer and @ref + 1 = $p/@id])`:     n - 1,
		`count(for $p in //p, $c in //c return if ($c/@ref = $p/@id) then $c else ())`:           n,
		`count(//p[some $c in //c satisfies $c/@ref = @id])`:                                     n,
		`count(for $p in //p return $p/../c[@ref = $p/@id])`:                                     n,
		`count(//p[some $c in ../c satisfies $c/k/@v = @id])`:                                    n,
		`count(//p[some $k in (//k/@v, 'x') satisfies xs:integer($k) = @id mod 2])`:              n,
		`count(//p[@id = //c/@ref])`:                                                             n,
		`count(//p[number(@id) > //c/@ref])`:                                                     n - 1,
		`count(//p[@id = max(//c/@ref)])`:                                                        1,
		`let $all := //c return count(//p ! (let $id := @id return $all[@ref = $id]))`:           n,
		`count(for-each(//p, let $all := //c return function($p) { $all[@ref = $p/@id] }))`:      n,
		`count(for-each(//p, function($p) { root($p)//c[@ref = $p/@id] }))`:                      n,
		`count(for $k in distinct-values(//c/@ref) return //p[@id = $k])`:                        n,
		`count(//p[following-sibling::*[1]/@ref = @id])`:                                         n,
		`count(//p/following-sibling::c[xs:integer(@ref) ge 0][1])`:                              n,
		`map:size(fold-left(//p, map {}, function($m, $p) { map:put($m, string($p/@id), $p) }))`: n,
	} {
		got, err := compile(t, expr, false).Eval(newWorkLimit(3000), &Input{Item: root, MaxMemory: testMemory})
		if answer, _ := got.First().Int64(); err != nil || answer != want {
			t.Errorf("%s gives %s (error %v), want %d", expr, spell(got), err, want)
		}
	}
}

func TestLongExpressionsAreRefusedOrRun(t *testing.T) {
	t.Parallel()
	for _, expr := range []string{
		"1" + strings.Repeat(" + 1", 12_000), "." + strings.Repeat(" ! .", 12_000), "." + strings.Repeat("/a", 12_000),
		"1" + strings.Repeat(", 1", 12_000), "(1, 2)" + strings.Repeat("[. = 1]", 12_000), "a" + strings.Repeat(" | a", 12_000),
		"let $a := ." + strings.Repeat(", $a := ($a, $a)[1]", 6000) + " return $a", "a" + strings.Repeat(" or a", 12_000),
	} {
		p, err := Compile(expr, plan.Options{})
		if err == nil {
			_, err = p.Eval(t.Context(), &Input{Item: itemOf(must.Load(t, "<a/>").Root())})
		}
		if err != nil && codeOf(err) != types.LimitCode {
			t.Errorf("%.30s…: %v", expr, err)
		}
	}
}
