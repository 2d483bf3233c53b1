package qt3

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"
	"time"
)

var files = fstest.MapFS{
	"a.xml":     {Data: []byte(`<a xmlns:p="urn:p"><p:b x="1" y="2">7<!--c--></p:b></a>`)},
	"b.xml":     {Data: []byte(`<b/>`)},
	"typed.xml": {Data: []byte(`<!DOCTYPE a SYSTEM "a.dtd"><a/>`)},
	"a.dtd":     {Data: []byte(`<!ATTLIST a n CDATA "default">`)},
	"latin.txt": {Data: []byte("caf\xe9")},
}

// failureOf runs one case, which has an expression and some more fields. It gives "" for a pass.
func failureOf(t *testing.T, folder fs.FS, options Options, expr, fields string) string {
	t.Helper()
	cases, err := parseCases(fmt.Appendf(nil, `{"id": "it", "set": "s", "expr": %s, %s}`, strconv.Quote(expr), fields))
	if err != nil {
		t.Fatal(err)
	}
	report, err := (&Suite{"test", folder, cases}).Run(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	if len(report.Failures) == 0 {
		return ""
	}
	return report.Failures[0].Got
}

func is(kind, value string) string { return fmt.Sprintf(`{"kind": %q, "value": %q}`, kind, value) }

func raises(code string) string { return fmt.Sprintf(`{"kind": "error", "code": %q}`, code) }

func of(kind string, parts ...string) string {
	return fmt.Sprintf(`{"kind": %q, "of": [%s]}`, kind, strings.Join(parts, ", "))
}

// with adds a field to an assertion.
func with(field, assertion string) string { return "{" + field + ", " + assertion[1:] }

func TestAssertions(t *testing.T) {
	const env = `"env": {"context": {"file": "a.xml", "uri": "urn:a"}, "namespaces": {"n": "urn:p"}}`
	one, two, undecided := is("assert-eq", "1"), is("assert-eq", "2"), is("assert", "1 div 0")
	xml := func(text string) string { return "parse-xml-fragment('" + text + "')" }
	for _, c := range []struct{ expect, holds, fails string }{ // expressions, with " ; " between
		{is("assert-true", ""), "true()", "false() ; 1 ; 'true' ; () ; (true(), true()) ; [true()] ; error()"},
		{is("assert-false", ""), "false()", "true() ; 0 ; () ; error()"},
		{is("assert-empty", ""), "()", "'' ; [] ; error()"},
		{`{"kind": "assert-count", "count": 2}`, "1 to 2", "1 ; [1, 2] ; 1 to 3"},
		{is("assert-eq", "7"), "7 ; 7e0 ; xs:untypedAtomic('7') ; //n:b", "8 ; '7' ; (7, 7) ; () ; [7] ; xs:double('NaN') ; xs:untypedAtomic('x')"},
		{is("assert-eq", "xs:double('NaN')"), "xs:float('NaN')", "0 ; 'NaN'"},
		{is("assert-deep-eq", "1, [2]"), "1, [2]", "[2], 1 ; 1, 2 ; 1"},
		{is("assert-permutation", "1, 1, 'a'"), "'a', 1, 1", "1, 'a', 'a' ; 1, 'a' ; 1, 1, 'a', 1"},
		{is("assert-type", "xs:integer+"), "1 ; 1, xs:byte(2)", "1.0 ; ()"},
		{is("assert-type", "element(n:b)"), "/a/*", "/a"},
		{is("assert-string-value", "1 7"), "1, /a ; '1 7'", "17 ; '1  7' ; [1, 7]"},
		{is("assert-string-value", ""), "() ; ''", "'', '' ; error() ; map{}"},
		{with(`"normalize_space": true`, is("assert-string-value", " a\n b")), "'a  b '", "'ab' ; 'a\u00a0b'"},
		{is("assert", "$result[2]"), "0, 1", "1, 0 ; 1 ; 1, map{}"},
		{is("assert-xml", `<p:b y='2' x="1" xmlns:p="urn:p">&#55;<!--c--></p:b>`), "//n:b", "/a ; //@x ; //n:b, //n:b"},
		{is("assert-xml", `<a n="1"/>t<?p d?>`), xml(`<a n="1"></a>t<?p d?>`),
			strings.Join([]string{xml(`<a n="2"/>t<?p d?>`), xml(`<a n="1"/>t <?p d?>`), xml(`<a n="1"/>t<?p e?>`), xml(`<a n="1"/>t`),
				xml(`<a n="1"><!----></a>t<?p d?>`), xml(`<a n="1" xmlns:u="urn:u"/>t<?p d?>`), xml(`<a n="1">t</a><?p d?>`)}, " ; ")},
		{is("assert-xml", `<a xmlns="urn:a" xmlns:p="urn:a"/>`), xml(`<a xmlns:p="urn:a" xmlns="urn:a"/>`), xml(`<p:a xmlns:p="urn:a" xmlns="urn:a"/>`)},
		{with(`"ignore_prefixes": true`, is("assert-xml", `<a xmlns="urn:a"/>`)), xml(`<p:a xmlns:p="urn:a"/>`), xml(`<a/>`)},
		{is("assert-xml", "1 2"), "1, 2", "12"},
		{raises("FOAR0001"), "1 div 0", "1 ; 1 + 'a' ; error(QName('urn:e', 'FOAR0001'))"},
		{raises("Q{urn:e}E"), "error(QName('urn:e', 'e:E'))", "error(QName('', 'E'))"},
		{raises("*"), "1 + ; error()", "()"},
		{of("all-of", one, is("assert-type", "xs:integer")), "1", "1e0 ; 2 ; error()"},
		{of("any-of", undecided, one, raises("FOAR0001")), "1 ; 1 div 0", "2 ; error()"},
		{of("not", one, two), "3 ; 'a'", "1 ; 2 ; error()"},
		{of("not", undecided), "", "1"},
		{is("assert-nothing-known", ""), "", "1 ; error()"},
	} {
		for holds, list := range map[bool]string{true: c.holds, false: c.fails} {
			for expr := range strings.SplitSeq(list, " ; ") {
				if expr == "" {
					continue
				}
				got := failureOf(t, files, Options{}, expr, env+`, "expect": `+c.expect)
				if holds != (got == "") || strings.Contains(got, "panic") || strings.Contains(got, "XPST") {
					t.Errorf("%s of %s: want %v, got the failure %q", c.expect, expr, holds, got)
				}
			}
		}
	}
}

func TestEnvironment(t *testing.T) {
	const a, b = `{"file": "a.xml", "uri": "http://t.invalid/a"}`, `{"file": "b.xml", "uri": "http://t.invalid/b"}`
	const base = `"base_uri": "http://t.invalid/", `
	for _, c := range []struct{ env, expr string }{
		{`"base_uri": null`, "empty(static-base-uri())"},
		{base + `"context": ` + a, "doc('a') is . and document-uri() = 'http://t.invalid/a' and base-uri() = document-uri()"},
		{`"context": ` + b + `, "vars": {"v": ` + a + `, "w": ` + b + `}`, "$w is . and . << $v and exists($v/a)"},
		{`"vars": {"v": {"select": "1, 2", "as": "xs:integer+"}}`, "sum($v) = 3"},
		{`"context": ` + a + `, "namespaces": {"": "urn:p"}`, "exists(//b) and empty(/a)"},
		{base + `"resources": {"http://t.invalid/r": {"file": "b.xml"}}`, "exists(doc('r')/b) and doc('r') is doc('r') and not(doc-available('b.xml'))"},
		{base + `"resources": {"http://t.invalid/r": {"file": "latin.txt", "encoding": "iso-8859-1"}}`, "unparsed-text('r') = 'café' and not(doc-available('r'))"},
		{base + `"resources": {"http://t.invalid/r": {"file": "typed.xml"}, "http://t.invalid/a.dtd": {"file": "a.dtd"}}`, "doc('r')/a/@n = 'default'"},
		{base + `"resources": {"http://t.invalid/r": {"file": "typed.xml"}}`, "not(doc-available('r'))"},
		{base + `"collections": {"": [` + a + `, ` + b + `]}`, "collection()[2] is doc('b') and uri-collection()[1] = 'http://t.invalid/a'"},
		{`"decimal_formats": {"": {"minus-sign": "_"}, "Q{urn:f}f": {"NaN": "?"}}`, "format-number(-1, '0') || format-number((), '0', 'Q{urn:f}f') = '_1?'"},
		{`"default_collation": "http://www.w3.org/2010/09/qt-fots-catalog/collation/caseblind"`, "'a' eq 'A'"},
		{``, "environment-variable('QTTEST') = '42' and count(available-environment-variables()) = 3"},
		{`}, "needs": ["xpath-1.0-compatibility"], "env": {`, "'1' + 1 = 2"},
	} {
		if got := failureOf(t, files, Options{}, c.expr, `"env": {`+c.env+`}, "expect": {"kind": "assert-true"}`); got != "" {
			t.Errorf("%s with %s: %s", c.expr, c.env, got)
		}
	}
}

// panicking is a folder whose every file panics.
type panicking struct{}

func (panicking) Open(string) (fs.File, error) { panic("on purpose") }

// No fault around a case may pass for the error that it expects.
func TestFaultsAreFailures(t *testing.T) {
	top := t.TempDir()
	inner := filepath.Join(top, "suite")
	if err := errors.Join(os.CopyFS(top, files), os.Mkdir(inner, 0o755)); err != nil {
		t.Fatal(err)
	}
	_ = os.Symlink("../b.xml", filepath.Join(inner, "link.xml")) // where there are no links, the file is just missing
	for _, c := range []struct {
		folder    fs.FS
		env, want string
	}{
		{files, `"context": {"file": "missing.xml"}`, "cannot be set up"},
		{files, `"context": {"file": "latin.txt"}`, "cannot be set up"},
		{files, `"resources": {"urn:r": {"file": "missing.xml"}}`, "cannot be set up"},
		{files, `"vars": {"v": {"select": "1", "as": "xs:string"}}`, "cannot be set up: $v"},
		{files, `"default_collation": "urn:none"`, "cannot be set up"},
		{confined(inner), `"context": {"file": "../b.xml"}`, "cannot be set up"},
		{confined(inner), `"context": {"file": "link.xml"}`, "cannot be set up"},
		{panicking{}, `"context": {"file": "a.xml"}`, "panic: on purpose, at run_test.go:"},
	} {
		if got := failureOf(t, c.folder, Options{}, "error()", `"env": {`+c.env+`}, "expect": `+raises("*")); !strings.Contains(got, c.want) {
			t.Errorf("%s: got the failure %q, want %q", c.env, got, c.want)
		}
	}
}

func TestTimeout(t *testing.T) {
	const endless = "some $a in 1 to 1000000000, $b in 1 to 1000000000 satisfies $a * $b lt 0"
	if got := failureOf(t, files, Options{Timeout: 10 * time.Millisecond}, endless, `"expect": `+raises("*")); got != "no answer within 10ms" {
		t.Errorf("got the failure %q", got)
	}
}

func TestCancelledRun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Builtin().Run(ctx, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestFailureShowsTypes(t *testing.T) {
	const want = `(1, xs:double("1"), "a", true(), [(), (1, 2)], map{"k": <b/>})`
	got := failureOf(t, files, Options{}, "1, 1e0, 'a', true(), [(), (1, 2)], map{'k': /b}", `"env": {"context": {"file": "b.xml"}}, "expect": `+raises("*"))
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestBadLists(t *testing.T) {
	for list, want := range map[string]string{
		"\n":                      "there are no cases",
		"\n{":                     "line 2: ",
		`{"id": "a"}`:             `needs an "id" and a "set"`,
		`{"id": "a", "set": "s"}`: `needs an "expect"`,
	} {
		if _, err := parseCases([]byte(list)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", list, err, want)
		}
	}
}
