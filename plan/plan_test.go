package plan

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/parser"
)

func build(t *testing.T, expr string, options Options) (*Plan, error) {
	t.Helper()
	ast, err := parser.Parse(expr)
	if err != nil {
		t.Fatalf("%s: %v", expr, err)
	}
	return Build(ast, options)
}

func mustBuild(t *testing.T, expr string, options Options) *Plan {
	t.Helper()
	p, err := build(t, expr, options)
	if err != nil {
		t.Fatalf("%s: %v", expr, err)
	}
	return p
}

func TestConversionsAreExplicit(t *testing.T) {
	options := Options{NoRewrites: true, Variables: map[string]Type{"n": Number, "s": String}}
	for expr, want := range map[string]string{
		`a[2]`:              `child::a[position() = 2]`,
		`a[$n]`:             `child::a[position() = $n]`,
		`a[$s]`:             `child::a[boolean($s)]`,
		`a + 1`:             `number(child::a) + 1`,
		`1 < a`:             `child::a > 1`,
		`a < $s`:            `child::a < number($s)`,
		`a = true()`:        `boolean(child::a) = true()`,
		`a < true()`:        `number(boolean(child::a)) < number(true())`,
		`$s = $n`:           `number($s) = $n`,
		`/a = b`:            `child::b = /child::a`,
		`1 = 2 = 3`:         `(1 = 2) = boolean(3)`,
		`string-length()`:   `string-length(string(.))`,
		`empty(a)`:          `not(boolean(child::a))`,
		`max($s)`:           `number($s)`,
		`-(a | b)[1]/@c`:    `-number((child::a | child::b)[position() = 1]/attribute::c)`,
		`a[last() - 1 = 2]`: `child::a[(last() - 1) = 2]`,
	} {
		if got := algebra.Root(mustBuild(t, expr, options).Operators).String(); got != want {
			t.Errorf("%s\n got %s\nwant %s", expr, got, want)
		}
	}
}

// Each rule's case is followed by the one that its comment says it must leave alone.
func TestRewrites(t *testing.T) {
	for _, c := range []struct{ expr, rules, want string }{
		{`//bid`, "fuse-descendant", `/descendant::bid`},
		{`//@id`, "fuse-descendant", `/descendant-or-self::node()/attribute::id`},
		{`//bid[2]`, "parents-first", `/descendant::bid/parent::node()/child::bid[position() = 2]`},
		{`//descendant::bid[2]`, "", `/descendant-or-self::node()/descendant::bid[position() = 2]`},
		{`count(a) > 0`, "count-to-exists", `boolean(child::a)`},
		{`0 = count(a)`, "count-to-exists", `not(boolean(child::a))`},
		{`count(a) > 1`, "", `count(child::a) > 1`},
		{`string-length(a) >= 1`, "count-to-exists", `boolean(string(child::a))`},
		{`"" = normalize-space(a)`, "empty-string", `not(boolean(normalize-space(string(child::a))))`},
		{`a != ""`, "push-comparison", `boolean(child::a[. != ''])`},
		{`a/b = 1`, "push-comparison", `boolean(child::a/child::b[. = 1])`},
		{`a/b = c`, "", `child::a/child::b = child::c`},
		{`x[a | b]`, "union-to-or", `child::x[boolean(child::a) or boolean(child::b)]`},
		{`x[(a | b)[2]]`, "", `child::x[boolean((child::a | child::b)[position() = 2])]`},
		{`x[a[last()]]`, "any-will-do", `child::x[boolean(child::a)]`},
		{`x[a[1]/b]`, "", `child::x[boolean(child::a[position() = 1]/child::b)]`},
		{`x[a[1][b]]`, "", `child::x[boolean(child::a[position() = 1][boolean(child::b)])]`},
		{`*[local-name() = "a"]`, "name-test", `child::*:a`},
		{`*[local-name() = "a" and @x]`, "split-and name-test", `child::*:a[boolean(attribute::x)]`},
		{`a[b and position() = 2]`, "", `child::a[boolean(child::b) and (position() = 2)]`},
		{`*[name() = "p:a"]`, "name-test", `child::p:a`},
		{`*[2][string(1) = name()]`, "", `child::*[position() = 2][name(.) = string(1)]`},
		{`./a/.`, "", `child::a`},
	} {
		p := mustBuild(t, c.expr, Options{})
		var rules []string
		for _, r := range p.Rewrites {
			rules = append(rules, r.Rule)
		}
		if got := algebra.Root(p.Operators).String(); got != c.want || strings.Join(rules, " ") != c.rules {
			t.Errorf("%s\n got %s by %q\nwant %s by %q", c.expr, got, rules, c.want, c.rules)
		}
	}
}

func TestPlanDrawsItself(t *testing.T) {
	want := `+ : number
  count() : number
    path : node-set
      / : node-set
      descendant::a
        boolean() : boolean
          path : node-set
            . : node-set
            attribute::b
  1 : number
`
	if got := mustBuild(t, `count(//a[@b]) + 1`, Options{}).String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestWhatAnExpressionUses(t *testing.T) {
	for expr, want := range map[string]algebra.Context{
		`/a[b][last()]`:        0,
		`id("x")/a`:            0,
		`closure(/a, b)`:       0,
		`a`:                    algebra.Node,
		`lang("en")`:           algebra.Node,
		`name()`:               algebra.Node,
		`position() < last()`:  algebra.Position | algebra.Size,
		`id(position())/a | b`: algebra.Node | algebra.Position,
	} {
		if got := algebra.Root(mustBuild(t, expr, Options{}).Operators).Uses; got != want {
			t.Errorf("%s uses %03b, want %03b", expr, got, want)
		}
	}
}

func TestVariablesAreListedOnce(t *testing.T) {
	got := mustBuild(t, `$b + $p:a + $b`, Options{}).Variables
	if want := []Variable{{"b", 0}, {"p:a", 5}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestErrors(t *testing.T) {
	options := Options{Variables: map[string]Type{"s": String}, Functions: map[string]Signature{"f": {1, 2, Number}}}
	for expr, want := range map[string]parser.Error{
		`a/p:b`:        {Code: parser.UnboundPrefix, Offset: 2, Message: `the namespace prefix "p" is not bound`},
		`1 + nope()`:   {Code: parser.UnknownFunction, Offset: 4, Message: `unknown function nope()`},
		`count()`:      {Code: parser.ArgumentCount, Message: `count() takes 1 argument, not 0`},
		`concat(1)`:    {Code: parser.ArgumentCount, Message: `concat() takes at least 2 arguments, not 1`},
		`f(1, 2, 3)`:   {Code: parser.ArgumentCount, Message: `f() takes 1 to 2 arguments, not 3`},
		`count(1)`:     {Code: parser.WrongType, Offset: 6, Message: `count() needs a node-set, not a number`},
		`a | "b"`:      {Code: parser.WrongType, Offset: 4, Message: `| needs a node-set, not a string`},
		`$s/a`:         {Code: parser.WrongType, Message: `a path step needs a node-set, not a string`},
		`(1 = 1)[1]/a`: {Code: parser.WrongType, Offset: 1, Message: `a predicate needs a node-set, not a boolean`},

		"1" + strings.Repeat("=1", maxComparisons+2): {Code: parser.TooDeep, Message: `more than 10000 comparisons are chained`},
	} {
		_, err := build(t, expr, options)
		if got, ok := errors.AsType[*parser.Error](err); !ok || *got != want {
			t.Errorf("%.20s: got %#v, want %#v", expr, err, want)
		}
	}
}

func TestPublicConstantsAreTheAlgebras(t *testing.T) {
	types := []algebra.Type{algebra.Type(NodeSet), algebra.Type(String), algebra.Type(Number), algebra.Type(Boolean)}
	matches := []algebra.Match{algebra.Match(InNamespace), algebra.Match(AsWritten), algebra.Match(DocumentPrefix), algebra.Match(RootNamespace)}
	if !slices.Equal(types, []algebra.Type{algebra.NodeSet, algebra.String, algebra.Number, algebra.Boolean}) ||
		!slices.Equal(matches, []algebra.Match{algebra.InNamespace, algebra.AsWritten, algebra.DocumentPrefix, algebra.RootNamespace}) {
		t.Errorf("got %v and %v", types, matches)
	}
}
