package parser

import (
	"errors"
	"strings"
	"testing"
)

const (
	atTop       = "expected an operator or the end of the expression, found "
	theEnd      = "the end of the expression"
	noPredicate = "a predicate cannot follow '.', '..' or a lone '/' in XPath 1.0; write self::node()[...] or parent::node()[...]"
)

var refused = []struct {
	text    string
	offset  int
	message string
}{
	{``, 0, "expected an expression, found " + theEnd},
	{`  `, 2, "expected an expression, found " + theEnd},
	{`[1]`, 0, "expected an expression, found '['"},
	{`1 +`, 3, "expected an expression after '+', found " + theEnd},
	{`-`, 1, "expected an expression after '-', found " + theEnd},
	{`+1`, 0, "expected an expression, found '+'"},
	{`a[`, 2, "expected an expression after '[', found " + theEnd},
	{`a[]`, 2, "expected an expression after '[', found ']'"},
	{`a[-1`, 4, "expected an operator or ']', found " + theEnd},
	{`a[f(1)) 'x`, 6, "expected an operator or ']', found ')'"},
	{`a]`, 1, atTop + "']'"},
	{`()`, 1, "expected an expression after '(', found ')'"},
	{`1 or (2`, 7, "expected an operator or ')', found " + theEnd},
	{`f(`, 2, "expected an expression after '(', found " + theEnd},
	{`f(1 2.5)`, 4, "expected an operator, ',' or ')', found '2.5'"},
	{`f(1,)`, 4, "expected an expression after ',', found ')'"},
	{`a b`, 2, atTop + "'b'"},
	{`1 div2`, 2, atTop + "'div2'"},
	{`1.2.3`, 3, atTop + "'.3'"},
	{`...`, 2, atTop + "'.'"},
	{`$f(1)`, 2, atTop + "'('"},
	{`a | -b`, 4, "expected a path after '|', found '-'"},
	{`a/`, 2, "expected a step after '/', found " + theEnd},
	{`//`, 2, "expected a step after '//', found " + theEnd},
	{`a///b`, 3, "expected a step after '//', found '/'"},
	{`/ /a`, 2, atTop + "'/'"},
	{`/ * 2`, 4, atTop + "'2'"},
	{`/ or (a)`, 2, "expected a step, found a call of or(); a function as a step is XPath 2.0, so write or(a/b) for a/b/or()"},
	{`a 'b`, 2, atTop + "a string"},
	{`processing-instruction('a' 'b')`, 27, "expected ')', found a string"},
	{`a/1`, 2, "expected a step after '/', found '1'"},
	{`@`, 1, "expected a name, '*' or a node test such as text(), found " + theEnd},
	{`child::.`, 7, "expected a name, '*' or a node test such as text(), found '.'"},
	{`a/sibling::b`, 2, "expected an axis such as child, ancestor or following-sibling, found 'sibling'"},
	{`@child::a`, 6, atTop + "':'"},
	{`p: a`, 2, "expected a name after 'p:', found a space"},
	{`*:*`, 2, "expected a name after '*:', found '*'"},
	{`a:b:c`, 3, atTop + "':'"},
	{`text(1)`, 5, "expected ')', found '1'"},
	{`processing-instruction(x)`, 23, "expected a quoted target or ')', found 'x'"},
	{`$ a`, 1, "expected a variable's name after '$', found a space"},
	{`a = "b`, 4, `the string that starts here has no closing "`},
	{"'\xff'", 0, "the string that starts here is not valid UTF-8"},
	{"a\xff", 1, atTop + "the byte 0xFF, which is not UTF-8"},
	{"a\x1b", 1, atTop + "the character U+001B"},
	{"a\u00a0b", 1, atTop + "the character U+00A0"},
	{"a×b", 1, atTop + "'×'"},
	{"·a", 0, "expected an expression, found '·'"},
	{"a " + strings.Repeat("é", 50), 2, atTop + "'" + strings.Repeat("é", 40) + "...'"},
	{`.[1]`, 1, noPredicate},
	{`a/ ..[1]`, 5, noPredicate},
	{`/[1]`, 1, noPredicate},

	{`a/count(b)`, 2, "expected a step, found a call of count(); a function as a step is XPath 2.0, so write count(a/b) for a/b/count()"},
	{`a/(b|c)`, 2, "expected a step after '/', found '('; a step in parentheses is XPath 2.0, so write a/b | a/c for a/(b|c)"},
	{`a eq 1`, 2, atTop + "'eq'; XPath 1.0 writes ="},
	{`a == 1`, 3, "expected an expression after '=', found '='; XPath compares with a single ="},
	{`a && b`, 2, atTop + "'&'; XPath writes 'and'"},
	{`a || b`, 3, "expected a path after '|', found '|'; XPath 1.0 writes 'or', or concat() to join strings"},
	{`!a`, 0, "expected an expression, found '!'; XPath writes not(...)"},
	{`(1, 2)`, 2, "expected an operator or ')', found ','; sequences are XPath 2.0, so join node-sets with |"},
	{`(: note :) a`, 1, "expected an expression after '(', found ':'; comments are XPath 2.0"},
	{`if (a) then b else c`, 7, atTop + "'then'; if-then-else is XPath 2.0"},
	{`for $x in a return $x`, 4, atTop + "'$'; 'for' expressions are not in XPath 1.0"},
	{`1e-3`, 1, atTop + "'e-3'; XPath 1.0 numbers have no exponent"},
	{`'it''s'`, 4, atTop + "a string; XPath 1.0 cannot escape a quote, so use the other kind or concat()"},
	{`a[@b=“c”]`, 5, `expected an expression after '=', found '“'; strings take straight quotes, ' or "`},
}

func TestSyntaxErrors(t *testing.T) {
	for _, c := range refused {
		_, err := Parse(c.text)
		want := Error{Syntax, c.offset, c.message}
		if got, ok := errors.AsType[*Error](err); !ok || *got != want {
			t.Errorf("%q\n got %v\nwant %v", c.text, err, &want)
		}
	}
}

func TestErrorText(t *testing.T) {
	_, err := Parse("a[")
	if want := "xpath: offset 2: expected an expression after '[', found the end of the expression"; err.Error() != want {
		t.Errorf("got %q, want %q", err, want)
	}
}
