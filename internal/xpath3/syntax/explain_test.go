package syntax

import (
	"errors"
	"strings"
	"testing"
)

// mark shows where in a text the error is.
const mark = "‸"

var refused = []struct{ text, says string }{
	{`‸`, "expected an expression, found the end of the expression"},
	{`1 + ‸)`, "expected an expression after '+', found ')'; no bracket is open"},
	{`a ‸b`, "expected an operator or the end of the expression, found 'b'"},
	{`a[f(1‸]`, "expected an operator, ',' or ')', found ']'; the '(' at offset 3 is not closed"},
	{`a[1‸`, "the '[' at offset 1 is not closed"},
	{`f(1, ‸)`, "expected an expression after ','"},
	{`a/‸`, "expected a step after '/'"},
	{`//‸`, "expected a step after '//'"},
	{`@‸1`, "a node test such as text() after '@'"},
	{`$‸1`, "a variable's name"},
	{`f#‸1.0`, "the number of arguments"},
	{`1 => ‸2`, "a function's name"},
	{`1 => f‸`, "expected '('"},
	{`$m?‸1.0`, "a whole number"},
	{`$m?p‸:a`, "found ':'"},
	{`$m?‸"a"`, `?("key")`},
	{`a‸?b`, "only a map or an array"},
	{`(‸?)`, "whole argument"},
	{`‸sibling::a`, "expected an axis"},
	{`a ‸: b`, "with no space"},
	{`a- ‸b`, "before a minus sign"},

	{`1, ‸"a""`, `no closing "`},
	{`1 ‸(: (: :)`, "no closing :)"},
	{`‸Q{a{}b`, "no closing }"},
	{`Q{a}‸ b`, "a name straight after"},
	{`10‸div 3`, "after the number 10, found 'div'"},
	{`10 ‸div3`, "found 'div3'"},
	{`1.2‸.3`, "after the number 1.2"},
	{`1‸e+`, "after the number 1"},
	{"'a‸\xff'", "0xFF is not UTF-8"},
	{"1 ‸\x1b", "U+001B"},
	{"1‸\u00a0+ 2", "no-break space"},

	{`a =‸= 1`, "compares with ="},
	{`a ‸&& b`, "XPath writes 'and'"},
	{`a ‸&lt; b`, "no entities"},
	{`a <‸> b`, "XPath writes !="},
	{`a ‸AND b`, "lower case"},
	{`a ‸% b`, "'mod'"},
	{`a ‸in (1, 2)`, "a = (1, 2)"},
	{`‸!a`, "not(...)"},
	{`not ‸a`, "not(...)"},
	{`a = ‸“b”`, "straight quotes"},
	{`"a\"‸b"`, "write a quote twice"},
	{`1 < 2 ‸< 3`, "cannot be compared again"},
	{`1 to 2 + 3 ‸to 4`, "only two ends"},
	{`/ * ‸5`, "write (/)"},
	{`let $a := / return ‸$a`, "write (/)"},

	{`if (a) then b‸`, "expected an operator or 'else', found the end of the expression; every 'if' needs an 'else'"},
	{`if (a) ‸b`, "expected 'then'"},
	{`if ‸a then b else c`, "if (a) then b else c"},
	{`if (a) then b ‸elif (c)`, "'else if'"},
	{`1 + ‸if (a) then b else c`, "parentheses around the whole 'if'"},
	{`let $a ‸= 1 return $a`, "expected ':=', found '='; write let $x :="},
	{`for ‸x in a return x`, "begins with $"},
	{`for $a in b, ‸return c`, "a variable such as $x"},
	{`some $a in b ‸return c`, "'satisfies'"},
	{`for $a in b ‸where c return d`, "'where' is XQuery"},
	{`for $a in b ‸order by c return d`, "sort("},
	{`for $a in b ‸group by $c return d`, "distinct-values("},
	{`for $a ‸at $i in b return c`, "'at' is XQuery"},
	{`let $a := 1 ‸for $b in 2 return 3`, "'return' before this 'for'"},
	{`‸<a>b</a>`, "constructing nodes is XQuery"},
	{`element ‸a {1}`, "constructing nodes is XQuery"},
	{`declare ‸variable $a := 1; $a`, "declarations are XQuery"},
	{`‸switch (a) case 1 return 2`, "switch is XQuery"},
	{`‸text#0`, "is reserved"},
	{`‸map(1)`, "map { key: value }"},
	{`‸{"a": 1}`, "map { key: value }"},
	{`map {a:b‸}`, "'a:b' is one name"},
	{`function(‸a) {1}`, "a variable such as $x"},
	{`function($a) ‸$a`, "expected '{'"},

	{`1 instance ‸t`, "expected 'of'"},
	{`1 instance of ‸2`, "expected a type"},
	{`1 treat as item() + ‸5`, "the '+' belongs to the type"},
	{`1 treat as node()‸/a`, "parentheses around what comes before '/'"},
	{`1 cast as t ‸cast as t`, "parentheses around what comes before 'cast'"},
	{`1 cast as node‸()`, "only an atomic type"},
	{`1 instance of function(t)‸`, "the function's result"},
	{`1 instance of map(t‸)`, "the map's values"},
	{`1 instance of empty-sequence()‸?`, "found '?'"},
	{`text(‸1)`, "expected ')'"},
	{`attribute(a, t‸?)`, "expected ')'"},
	{`schema-element(‸*)`, "expected a name"},
	{`processing-instruction(p‸:a)`, "expected ')'"},
	{`document-node(‸text())`, "element(...)"},
}

func TestErrors(t *testing.T) {
	for _, c := range refused {
		before, after, _ := strings.Cut(c.text, mark)
		_, err := Parse(before + after)
		fault, ok := errors.AsType[*Error](err)
		if !ok || fault.Code != syntaxCode || fault.Offset != len(before) || !strings.Contains(fault.Message, c.says) {
			t.Errorf("%s\n got %v\nwant offset %d: %s", c.text, err, len(before), c.says)
		}
	}
}
