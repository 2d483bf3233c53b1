package syntax

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func mustParse(tb testing.TB, text string) Expr {
	tb.Helper()
	e, err := Parse(text)
	if err != nil {
		tb.Fatalf("%.200q: %v", text, err)
	}
	return e
}

// sameTree compares all but the offsets.
func sameTree(a, b reflect.Value) bool {
	if !a.IsValid() || !b.IsValid() {
		return a.IsValid() == b.IsValid()
	}
	switch {
	case a.Type() != b.Type():
		return false
	case a.Type() == reflect.TypeFor[At]():
		return true
	case a.Kind() == reflect.Pointer || a.Kind() == reflect.Interface:
		return sameTree(a.Elem(), b.Elem())
	case a.Kind() == reflect.Slice || a.Kind() == reflect.Struct:
		return slices.EqualFunc(parts(a), parts(b), sameTree)
	default:
		return a.Equal(b)
	}
}

func parts(v reflect.Value) (list []reflect.Value) {
	if v.Kind() == reflect.Struct {
		for i := range v.NumField() {
			list = append(list, v.Field(i))
		}
		return list
	}
	for i := range v.Len() {
		list = append(list, v.Index(i))
	}
	return list
}

func same(a, b Expr) bool { return sameTree(reflect.ValueOf(a), reflect.ValueOf(b)) }

func checkRoundTrip(t *testing.T, e Expr) {
	t.Helper()
	text := Format(e)
	again, err := Parse(text)
	if fault, ok := errors.AsType[*Error](err); ok && fault.Code == limitCode {
		return // written out, it is longer and has more brackets
	}
	if err != nil || !same(e, again) {
		t.Errorf("%.200q parses to another tree (error %v)", text, err)
	}
}

var formatted = []struct{ text, want string }{
	{`1, 1., .5, 1.5e-3, 1.E3, 'a''b"', "a""b"`, `1, 1., .5, 1.5e-3, 1.E3, "a'b""", "a""b"`},
	{"'a\r\nb'", "\"a\r\nb\""},
	{`(: a (: b :) " :) 1 (::)`, `1`},
	{`f (: c :) (1), $ (: c :) v, self (: c :) :: a`, `f(1), $v, self::a`},
	{`((1, 2), (), ((3)))`, `(1, 2), (), 3`},

	{`/`, `(/)`},
	{`//a//@b/../.`, `/descendant-or-self::node()/child::a/descendant-or-self::node()/attribute::b/parent::node()/.`},
	{`*, p:*, *:a, Q{u}*, Q{}a, straße`, `child::*, child::p:*, child::*:a, child::Q{u}*, child::Q{}a, child::straße`},
	{"Q{ a \n b }c", `child::Q{a b}c`},
	{`a[1][2], (a)[1], ..[1], .[1]`, `child::a[1][2], (child::a)[1], parent::node()[1], (.)[1]`},
	{`$a/f()/(b | c)/1`, `$a/f()/(child::b | child::c)/1`},
	{`attribute(), schema-attribute(a)`, `attribute::attribute(), attribute::schema-attribute(a)`},
	{`namespace-node(), child::attribute(a)`, `namespace::namespace-node(), child::attribute(a)`},
	{`element(*), element(*, t?), @attribute(a, t)`, `child::element(), child::element(*, t?), attribute::attribute(a, t)`},
	{`document-node(schema-element(a))`, `child::document-node(schema-element(a))`},
	{`processing-instruction(a)/processing-instruction(' b')`, `child::processing-instruction("a")/child::processing-instruction(" b")`},

	// No word is reserved.
	{`div div div`, `child::div div child::div`},
	{`* * *, ***:a`, `child::* * child::*, child::* * child::*:a`},
	{`for, if, map, text, element`, `child::for, child::if, child::map, child::text, child::element`},
	{`if (if) then then else else`, `if (child::if) then child::then else child::else`},
	{`for $for in in return return`, `for $for in child::in return child::return`},
	{`instance instance of of`, `child::instance instance of of`},
	{`for(1), div(2), p:if(3), 4 div(5)`, `for(1), div(2), p:if(3), 4 div 5`},
	{`a-b, a -b, $a - 1, 1-1`, `child::a-b, child::a - child::b, $a - 1, 1 - 1`},

	// A slash takes whatever can be a step.
	{`/ *, / union, / [1], / ?a, /$a`, `/child::*, /child::union, /[1], /.?("a"), /$a`},
	{`/ - 1, / = 1, / | /, 5 * /, / ! 1`, `(/) - 1, (/) = 1, (/) | (/), 5 * (/), (/) ! 1`},

	{`--1, -+-+-1, - - 1, -(-1)`, `--1, -1, --1, -(-1)`},
	{`1 union 2`, `1 | 2`},
	{`let $a:=1, $b := 2 return $a, 3`, `let $a := 1, $b := 2 return $a, 3`},
	{`some $a in 1, $b in 2 satisfies every $c in 3 satisfies 4`, `some $a in 1, $b in 2 satisfies every $c in 3 satisfies 4`},

	{`1 => f(2) => $g(?) => (h#1)()`, `h#1($g(f(1, 2), ?))`},
	{`1 => text()`, `(1 => text())`},
	{`f(?, ?a, ? ), f#99999999999`, `f(?, .?("a"), ?), f#2147483647`},
	{`$m?a?1?*?(1, 2)?if(3)[4]`, `$m?("a")?(1)?*?(1, 2)?("if")(3)[4]`},
	{`$m?* * 2, $m?div div 2`, `$m?* * 2, $m?("div") div 2`},
	{`function($a, $b as t*) as t? {}`, `function($a, $b as t*) as t? {()}`},
	{`[], [1, (2, 3)], array {}, array {1, 2}`, `[], [1, (2, 3)], array {()}, array {1, 2}`},

	// A colon belongs to a name wherever the grammar lets it.
	{`map {}, map {1:2, a :b, a: b}`, `map {}, map {1: 2, child::a: child::b, child::a: child::b}`},
	{`map {a:b:c, a:*:c, *:b:c, *:*}`, `map {child::a:b: child::c, child::a:*: child::c, child::*:b: child::c, child::*: child::*}`},
	{`map {$m?a:b, $m?*:b, $a:*}`, `map {$m?("a"): child::b, $m?*: child::b, $a: child::*}`},

	// An occurrence belongs to the type before it.
	{`4 treat as item() + - 5`, `(4 treat as item()+) - 5`},
	{`4 treat as t* * 5`, `(4 treat as t*) * 5`},
	{`4 cast as t * 5 cast as t? + 6`, `((4 cast as t) * 5 cast as t?) + 6`},
	{`() treat as empty-sequence() + 1`, `(() treat as empty-sequence()) + 1`},
	{`1 instance of function(t, t?) as t*`, `1 instance of function(t, t?) as t*`},
	{`1 instance of (function() as t)*`, `1 instance of (function() as t)*`},
	{`1 instance of function() as empty-sequence()*`, `1 instance of (function() as empty-sequence())*`},
	{`1 instance of map(t, array((function(*))+))?`, `1 instance of map(t, array(function(*)+))?`},
	{`function($a as map(*)) as array(*) {1}, function() as map {1}`, `function($a as map(*)) as array(*) {1}, function() as map {1}`},
}

func TestFormat(t *testing.T) {
	for _, c := range formatted {
		e := mustParse(t, c.text)
		if got := Format(e); got != c.want {
			t.Errorf("%s\n got %s\nwant %s", c.text, got, c.want)
		}
		checkRoundTrip(t, e)
	}
}

func TestPrecedence(t *testing.T) {
	for text, grouped := range map[string]string{
		`1 or 2 and 3 = 4 || 5 to 6 + 7 * 8 | 9 except 0`:    `1 or (2 and (3 = (4 || (5 to (6 + (7 * (8 | (9 except 0))))))))`,
		`1 except 2 | 3 * 4 + 5 to 6 || 7 is 8 and 9 or 0`:   `((((((((1 except 2) | 3) * 4) + 5) to 6) || 7) is 8) and 9) or 0`,
		`1 - 2 * 3 idiv 4 + 5`:                               `1 - (2 * 3 idiv 4) + 5`,
		`1 = 2 and 3 = 4 or 5 to 6 || 7 to 8`:                `((1 = 2) and (3 = 4)) or ((5 to 6) || (7 to 8))`,
		`1 cast as a castable as b treat as c instance of d`: `(((1 cast as a) castable as b) treat as c) instance of d`,
		`1 except -a ! b/c[1] => f() cast as t`:              `1 except (f(-(a ! (b/(c[1])))) cast as t)`,
		`-a | b`:                                             `(-a) | b`,
		`if (1) then 2 else 3 or 4, 5`:                       `(if (1) then 2 else (3 or 4)), 5`,
	} {
		if !same(mustParse(t, text), mustParse(t, grouped)) {
			t.Errorf("%s is not %s", text, grouped)
		}
	}
}

func TestChainsAreFlat(t *testing.T) {
	want := &Chain{0, []Expr{&Literal{0, IntegerLiteral, "1"}, &Literal{4, DecimalLiteral, "2."}, &Literal{9, DoubleLiteral, "3e0"}},
		[]Infix{{2, Subtract}, {7, Add}}}
	if got := mustParse(t, "1 - 2. + 3e0"); !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v", got)
	}
}

func TestInspectGivesOffsets(t *testing.T) {
	const text = `$m?k(?) + a//b[1] => f(), map {2: 3}`
	var got []string
	Inspect(mustParse(t, text), func(e Expr) bool {
		got = append(got, text[e.Offset():e.Offset()+1])
		_, isMap := e.(*Map)
		return !isMap
	})
	if want := "$ $ ( ? $ k f a a / b 1 m"; strings.Join(got, " ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range formatted {
		f.Add(c.text)
	}
	for _, c := range refused {
		f.Add(strings.Replace(c.text, mark, "", 1))
	}
	f.Fuzz(func(t *testing.T, text string) {
		checkCursor(t, text)
		e, err := Parse(text)
		if err == nil {
			checkRoundTrip(t, e)
			checkAllClosed(t, text)
			return
		}
		fault, ok := errors.AsType[*Error](err)
		if !ok || fault.Offset < 0 || fault.Offset > len(text) || strings.ContainsAny(fault.Message, "\n\x1b") {
			t.Fatalf("bad error %#v", err)
		}
	})
}

// checkAllClosed checks that the tokenizer has followed a valid expression as the grammar did.
func checkAllClosed(t *testing.T, text string) {
	t.Helper()
	if end := stateBefore(text, len(text)); end.holder().form != wholeExpression {
		t.Errorf("%.200q leaves %+v open", text, end.holder())
	}
}
