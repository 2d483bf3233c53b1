package syntax

import (
	"slices"
	"strings"
	"testing"
)

func TestSlots(t *testing.T) {
	for slot, texts := range map[Slot][]string{
		OperandSlot:  {"‸", "‸cou", "a[2*‸pr", "a[b = 'c]' and ‸no", "f(1, ‸", "if (‸a", "map {1: ‸", "(: c :) ‸", "1 < 2 < ‸"},
		StepSlot:     {"/‸", "a//‸dc:", "a/‸*:b", "a/‸Q{u}b", "a/‸stra", "a[/‸", "a/‸following-s", "/‸text"},
		NodeTestSlot: {"@‸", "a/@‸m:", "ancestor::‸p"},
		FunctionSlot: {"a => ‸", "f(a => ‸fn:up"},
		VariableSlot: {"$‸", "a[@b = $‸pr", "a => $‸f", "for $a in $‸"},
		KeySlot:      {"$m?‸", "$m[?‸na"},
		KeywordSlot:  {"a ‸", "a[div ‸d", "f()‸", "for $a ‸i", "a instance ‸"},
		TypeSlot:     {"a cast as ‸xs:", "a instance of map(xs:string, ‸", "function($a as ‸no", "element(a, ‸"},
		StringSlot:   {"a[b = '‸", `a[b eq "‸c d`, "a = ('b', '‸c''d"},
		NoSlot: {"1‸", "(: a‸", "f('a‸", "'a‸", "for $a‸", "let $a := 1, $‸", "function($‸", "f#‸", "element(‸",
			"a]]/[(‸", "a b ‸", "a b/‸", "a % ‸", "\xff/‸", "Q{a‸"},
	} {
		for _, text := range texts {
			before, word, _ := strings.Cut(text, mark)
			if c := Locate(before + word); c.Slot != slot || c.Word != word || c.Offset != len(before) {
				t.Errorf("%s: got slot %d and %q at %d, want slot %d", text, c.Slot, c.Word, c.Offset, slot)
			}
		}
	}
}

func TestNodesAtTheCursor(t *testing.T) {
	for text, want := range map[string]string{
		"":                                  "*",
		"/":                                 "/*",
		"//@":                               "//@*",
		"a/ancestor::p":                     "a/ancestor::*",
		"//a[@b][c":                         "//a[@b]/*",
		"a[b[c]/":                           "a/b[c]/*",
		"a[b[f(1, c":                        "a/b/*",
		"a[b = 1 and ../":                   "a/../*",
		"a[/b/":                             "/b/*",
		"a[$v/@":                            "$v/@*",
		"a[(b | c)/":                        "a/(b | c)/*",
		"a/(for $b in c return ":            "a ! (for $b in c return *)",
		"a | b/":                            "b/*",
		"(a)[1][":                           "(a)[1]/*",
		"a ! b ! f(":                        "(a ! b)/*",
		"a/(if (b) then map {":              "a/*",
		"let $a := b, $c := $a/":            "let $a := b return $a/*",
		"a[some $b in c satisfies $b/@":     "a ! (for $b in c return $b/@*)",
		"for $a in b return $a => f(c[d, e": "for $a in b return c/*",
	} {
		c := Locate(text)
		if got := Within(c.Trail, &Step{Axis: c.Axis, Name: Name{Prefix: "*", Local: "*"}}); !same(got, mustParse(t, want)) {
			t.Errorf("%s: got %s, want %s", text, Format(got), want)
		}
	}
}

func TestComparedValues(t *testing.T) {
	c := Locate("//a[b/@c = ('d', 'e")
	if got := Within(c.Trail, c.Compared); !same(got, mustParse(t, "//a/b/@c")) {
		t.Errorf("got %s", Format(got))
	}
}

func TestVariablesInScope(t *testing.T) {
	for text, want := range map[string]string{
		"for $a in 1, $b in $":                        "a",
		"let $a := 1 return function($b, $p:c) { f($": "a b p:c",
		"(let $a := 1 return 2) + $":                  "",
		"every $a in 1 satisfies 2, $":                "",
	} {
		var got []string
		for _, name := range Locate(text).Variables {
			got = append(got, name.String())
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %q, want %s", text, got, want)
		}
	}
}

func TestKeywordsAtTheCursor(t *testing.T) {
	for text, want := range map[string]string{
		"a i":                                "idiv instance intersect is",
		"for $a ":                            "in",
		"for $a in if (b) then c else d r":   "return",
		"for $a in (b r":                     "",
		"if (a) ":                            "then",
		"if (a) then b e":                    "else eq except",
		"a instance of function() ":          "as",
		"a castable ":                        "as",
		"function($a ":                       "as",
		"some $a in b instance of item()* s": "satisfies",
	} {
		c := Locate(text)
		got := slices.DeleteFunc(c.Keywords, func(word string) bool { return !strings.HasPrefix(word, c.Word) })
		if slices.Sort(got); strings.Join(got, " ") != want {
			t.Errorf("%s: got %q, want %s", text, got, want)
		}
	}
}

// checkCursor checks what holds for any text.
func checkCursor(t *testing.T, text string) {
	t.Helper()
	c := Locate(text)
	if text[c.Offset:] != c.Word {
		t.Errorf("%q has the word %q at %d", text, c.Word, c.Offset)
	}
	checkRoundTrip(t, Within(c.Trail, &Step{Axis: c.Axis, Name: Name{Local: "a"}}))
}
