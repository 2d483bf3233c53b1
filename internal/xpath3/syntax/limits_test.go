package syntax

import (
	"errors"
	"strings"
	"testing"

	"github.com/xtwig/xtwig/parser"
)

func checkPastLimit(t *testing.T, text string) {
	t.Helper()
	_, err := Parse(text)
	if fault, ok := errors.AsType[*Error](err); !ok || fault.Code != limitCode {
		t.Errorf("%.40s...: got %v", text, err)
	}
}

func TestNestingIsBounded(t *testing.T) {
	for _, c := range []struct{ start, open, middle, end string }{
		{"", "(", "1", ")"},
		{"", "a[", "1", "]"},
		{"", "f(", "1", ")"},
		{"", "[", "1", "]"},
		{"", "map {1: ", "1", "}"},
		{"", "function() {", "1", "}"},
		{"", "if (a = 1) then 1 else ", "1", ""},
		{"", "if (1) then ", "1", " else 1"},
		{"", "let $a := 1 return ", "1", ""},
		{"", "for $a in ", "1", " return 1"},
		{"", "some $a in 1, $b in 1 satisfies ", "1", ""},
		{"", "", "1", " => f()"},
		{"", "", "$f", "()"},
		{"", "", "$m", "?a"},
		{"1 instance of ", "(", "t", ")"},
		{"1 instance of ", "array(", "t", ")"},
		{"1 instance of ", "function() as ", "t", ""},
		{"1 instance of ", "function(function() as t) as ", "t", ""},
	} {
		nest := func(n int) string { return c.start + strings.Repeat(c.open, n) + c.middle + strings.Repeat(c.end, n) }
		mustParse(t, nest(1000))
		checkPastLimit(t, nest(maxDepth+1))
	}
}

func TestListsAreNotNesting(t *testing.T) {
	for _, item := range []string{
		"1 + ", "-1, ", "a/", "a ! ", "if (1) then 1 else 1, ", "let $a := 1 return 1, ",
		"1 instance of function() as t or ", "1 => f() or ", "1 cast as t or ", "function() as t {1} or ",
	} {
		mustParse(t, strings.Repeat(item, 2*maxDepth)+"1")
	}
}

func TestLengthIsBounded(t *testing.T) {
	mustParse(t, strings.Repeat("-", maxLength-1)+"1")
	checkPastLimit(t, strings.Repeat("-", maxLength)+"1")
}

// These are typical of a validator's rules, and are XPath 1.0 too.
var rules = []string{
	"//item[@id = 'a']/name",
	"count(/site/people/person[profile/@income > 50000 and not(homepage)])",
	"not(cac:Party) or normalize-space(cac:Party/cbc:Name) != '' or ../cbc:Amount * 100 >= sum(cac:Line/cbc:Amount)",
}

func parseAll[T any](tb testing.TB, parse func(string) (T, error)) {
	for _, rule := range rules {
		if _, err := parse(rule); err != nil {
			tb.Fatal(err)
		}
	}
}

// Allocation is most of what participle costs, so this guards the grammar's shape.
func TestAllocationsStayNearTheXPath1Parser(t *testing.T) {
	ours := testing.AllocsPerRun(3, func() { parseAll(t, Parse) })
	theirs := testing.AllocsPerRun(3, func() { parseAll(t, parser.Parse) })
	if ours > 1.5*theirs {
		t.Errorf("%.0f allocations, against the XPath 1.0 parser's %.0f", ours, theirs)
	}
}

func BenchmarkParse(b *testing.B) {
	b.Run("3.1", func(b *testing.B) {
		for b.Loop() {
			parseAll(b, Parse)
		}
	})
	b.Run("1.0", func(b *testing.B) {
		for b.Loop() {
			parseAll(b, parser.Parse)
		}
	})
}
