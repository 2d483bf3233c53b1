package pattern

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"github.com/xtwig/xtwig/internal/budget"
)

func newMeter(ctx context.Context, memory int64) *budget.Meter {
	m := &budget.Meter{}
	m.Start(&budget.Budget{Context: ctx, Memory: memory})
	return m
}

func mustCompile(t testing.TB, pattern, flags string) *Pattern {
	t.Helper()
	p, err := Compile(pattern, flags)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func codeOf(err error) string {
	if fault, ok := errors.AsType[*Error](err); ok {
		return fault.Code
	}
	return ""
}

// These are the rules in which XPath differs from Go, so that the fuzzer cannot check them.
func TestMatches(t *testing.T) {
	for _, c := range []struct {
		pattern, flags string
		yes, no        []string
	}{
		{`^.$`, "", []string{"é", "\u2028"}, []string{"\r", "\n", "a\n"}},
		{`^.$`, "s", []string{"\r", "\n"}, []string{""}},
		{`^$`, "m", []string{"", "\n", "a\n\nb"}, []string{"a\n", "a\nb\n"}},
		{`\n$`, "m", []string{"a\n\n"}, []string{"a\n"}},
		{`\n^`, "m", []string{"a\nb"}, []string{"a\n"}},
		{`^*a$+`, "", []string{"ba"}, []string{"ab"}},
		{`^\i\c*$`, "", []string{"x:é-1.·", "_"}, []string{"1a", "-", "a b"}},
		{`^\w$`, "", []string{"é", "+", "٣"}, []string{"_", " ", "\u0378"}},
		{`^\d\s$`, "", []string{"٣\r"}, []string{"1\f", "1\u00a0", "² "}},
		{`\p{C}`, "", []string{"\u0378", "\ue000"}, []string{"a"}},
		{`\p{IsGreek}\P{IsLatin-1Supplement}`, "", []string{"λa"}, []string{"λé", "aa"}},
		{`\p{IsPrivateUse}`, "", []string{"\ue000", "\U00100000"}, []string{"\uf900"}},
		{`[a-z-[b-y-[m]]]`, "", []string{"a", "m", "z"}, []string{"b", "-"}},
		{`[^a-c-[x]]`, "", []string{"d"}, []string{"a", "x"}},
		{`[a-[a]]`, "", nil, []string{"", "a"}},
		{`[a-c-x]`, "", []string{"-", "x"}, []string{"d"}},
		{`[\d-x][a--[a]][--][^^]`, "", []string{"---a"}, []string{"-a-a", "---^"}},
		{`[\--/]`, "", []string{"."}, []string{","}},
		{`[a-k-[b]]`, "i", []string{"A", "\u212a", "ı"}, []string{"B", "İ"}},
		{`[^x]|\p{Lu}`, "i", []string{"X"}, []string{"x"}},
		{`^(é+)-\1$`, "", []string{"éé-éé"}, []string{"éé-é", "é-É"}},
		{`^(ké)\1$`, "i", []string{"ké\u212aÉ"}, []string{"kék", "kéke"}},
		{`^(a)?b\1$`, "", []string{"b", "aba"}, []string{"ab"}},
		{`^(a)\12$`, "", []string{"aa2"}, []string{"aa"}},
		{`^()()()()()()()()()(a)\10$`, "", []string{"aa"}, []string{"a0"}},
		{"^a \\ d{ 1 0 }\n[ ]( ?: \\p{ L } ) \\[ $", "x", []string{"a0123456789 b["}, []string{"a0123456789b["}},
		{`^a. [`, "qxi", []string{"^A. ["}, []string{"ab [", "^a.["}},
		{`^(ab){40000,40001}$`, "", []string{strings.Repeat("ab", 40001)}, []string{strings.Repeat("ab", 40002)}},
		{`^(a|b?){2,99999999999999999999}c`, "", []string{"c", "abbac"}, []string{"abxc"}},
		{`^(a?){1000000000}b`, "", []string{"b", "aab"}, []string{"aa"}},
		{`(a{1000000}){1000000}`, "", nil, []string{"aaa"}},
	} {
		p, m := mustCompile(t, c.pattern, c.flags), newMeter(t.Context(), 1<<26)
		for i, s := range slices.Concat(c.yes, c.no) {
			if want := i < len(c.yes); p.Matches(m, s) != want || p.Find(m, s, 0, nil) != want {
				t.Errorf("%#q with flags %q on %.40q: want %v", c.pattern, c.flags, s, want)
			}
		}
	}
}

func TestFaults(t *testing.T) {
	for _, pattern := range append(strings.Fields(`( ) (a (?i)a (?=a) * a** a*+ a??? a|+ { } ] a{ a{} a{,1} a{1 a{2,1} a{1}{2}
		a{99999999999999999999,99999999999999999998} \ \b \0 \x41 \/ \1 (a\1) \2(a)(b) (a)[\1] [ [] [^] [a [a- [b-a] [[] [a]]
		[--a] [+--] [a-\d] [-[a]] [a-[b]c] [a-[b] [a-[]] \p \pL \p{ \p{} \p{L \p{Cs} \p{LC} \p{Greek} \p{Is} \p{IsNone} \p{isThai}`),
		strings.Repeat("(", 100000), strings.Repeat("[a-", 50000), strings.Repeat("a", maxLength+1), strings.Repeat(`[\w]`, 50000),
	) {
		if _, err := Compile(pattern, ""); codeOf(err) != "FORX0002" {
			t.Errorf("%.40q: got %v", pattern, err)
		}
	}
	if _, err := Compile("a", "g"); codeOf(err) != "FORX0001" {
		t.Errorf("flag g: got %v", err)
	}
	const want = "FORX0002: this ( is never closed, at character 2 of the regular expression `é(a`"
	if _, err := Compile("é(a", ""); err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestGroups(t *testing.T) {
	p := mustCompile(t, `(a(?:(b)|(c(d))))[(](e)`, "")
	var parents []int
	for group := range p.Groups() {
		parents = append(parents, p.Parent(group+1))
	}
	if want := []int{0, 1, 1, 3, 0}; !slices.Equal(parents, want) {
		t.Errorf("got the parents %v, want %v", parents, want)
	}
	m, places := newMeter(t.Context(), 1<<20), make([]int, 8)
	p.Find(m, "ab(e ab(e", 1, places)
	if want := []int{5, 9, 5, 7, 6, 7, -1, -1}; !slices.Equal(places, want) {
		t.Errorf("got the places %v, want %v", places, want)
	}
	if mustCompile(t, `^a`, "").Find(m, "aa", 1, nil) {
		t.Error("^ matched where the search was resumed")
	}
}

func TestReplace(t *testing.T) {
	for _, c := range []struct{ text, pattern, flags, replacement, want string }{
		{"12/31/1999", `(..)/(..)/(....)`, "", "$3-$1-$2", "1999-12-31"},
		{"a1é22", `[^a-z]`, "", "", "a"},
		{" a \t b", `\s+`, "", "[$0]", "[ ]a[ \t ]b"},
		{"xyx", `(x)|(y)`, "", "<$2>", "<><y><>"},
		{"x", `(x)`, "", `$9|$10|$01|$002|$99999999999999999999`, "|x0|x||9999999999999999999"},
		{"x", `()()()()()()()()()(x)`, "", `$10$11`, "x1"},
		{"x", `(y){0}x`, "", `\$1\\$1`, `$1\`},
		{"a.b", `.`, "q", `\$1`, `a\$1b`},
		{"a\nb\n", `^.`, "m", "-", "-\n-\n"},
		{"x", `y`, "", "z", ""},
		{"x", `x`, "", "$", "FORX0004"},
		{"x", `x`, "", "$a", "FORX0004"},
		{"x", `x`, "", `\1`, "FORX0004"},
		{"x", `x`, "", `\\\`, "FORX0004"},
		{"x", `x|$`, "", "", "FORX0003"},
	} {
		r, err := mustCompile(t, c.pattern, c.flags).Replacement(c.replacement)
		got := codeOf(err)
		if err == nil {
			out, _ := r.Apply(newMeter(t.Context(), 1<<20), nil, c.text)
			got = string(out)
		}
		if got != c.want {
			t.Errorf("%q in %q by %q: got %q, want %q", c.pattern, c.text, c.replacement, got, c.want)
		}
	}
}

// Case variants are defined by the full mappings to lower and upper case, which x/text has.
func TestCaseVariants(t *testing.T) {
	const lastCased = 0x1E943
	lower, upper := cases.Lower(language.Und), cases.Upper(language.Und)
	byLower, byUpper := map[string][]rune{}, map[string][]rune{}
	var cased []rune
	for c := range rune(lastCased + 1) {
		if unicode.In(c, unicode.Lu, unicode.Ll, unicode.Lt, unicode.M, unicode.Nl, unicode.So) {
			l, u := lower.String(string(c)), upper.String(string(c))
			cased, byLower[l], byUpper[u] = append(cased, c), append(byLower[l], c), append(byUpper[u], c)
		}
	}
	sorted := func(list []rune) []rune { return slices.Compact(slices.Sorted(slices.Values(list))) }
	for _, c := range cased {
		want := sorted(slices.Concat(byLower[lower.String(string(c))], byUpper[upper.String(string(c))]))
		if got := sorted(slices.AppendSeq([]rune{c}, caseVariants(charRange{c, c}))); !slices.Equal(got, want) {
			t.Errorf("%U: got %U, want %U", c, got, want)
		}
	}
}
