package funcs

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xtwig/xtwig/internal/budget"
)

func newCall(ctx context.Context, args ...Vector) *Call {
	c := &Call{Args: args, Meter: new(budget.Meter), MaxString: 1 << 28}
	c.Out = Vector{make([]string, 1), make([]float64, 1), make([]bool, 1)}
	c.Start(&budget.Budget{Context: ctx, Memory: 1 << 30})
	return c
}

func text(s string) Vector    { return Vector{Texts: []string{s}} }
func number(f float64) Vector { return Vector{Numbers: []float64{f}} }

func codeOf(name string) Code {
	if f := Lookup(name); f.NewCode != nil {
		return f.NewCode()
	}
	return Lookup(name).Code
}

// call runs a function of the table for one context.
func call(name string, args ...Vector) Vector {
	c := newCall(context.Background(), args...)
	if fault := codeOf(name)(c); fault != nil {
		panic(fault.Err)
	}
	return c.Out
}

func substringOf(s string, bounds ...float64) string {
	args := []Vector{text(s)}
	for _, bound := range bounds {
		args = append(args, number(bound))
	}
	return call("substring", args...).Texts[0]
}

// The examples are those of XPath 1.0, section 4.2, and of XPath 2.0's functions.
func TestSpecificationExamples(t *testing.T) {
	translate := func(s, from, to string) string { return string(NewTranslator(from, to).Append(nil, s)) }
	for i, c := range [][2]string{
		{substringOf("12345", 2, 3), "234"},
		{substringOf("12345", 2), "2345"},
		{substringOf("12345", 1.5, 2.6), "234"},
		{substringOf("12345", 0, 3), "12"},
		{substringOf("12345", nan, 3), ""},
		{substringOf("12345", 1, nan), ""},
		{substringOf("12345", -42, infinity), "12345"},
		{substringOf("12345", -infinity, infinity), ""},
		{substringOf("12345", -infinity), "12345"},
		{substringOf("12345", infinity), ""},
		{translate("bar", "abc", "ABC"), "BAr"},
		{translate("--aaa--", "abc-", "ABC"), "AAA"},
		{Upper("abCd0"), "ABCD0"},
		{Lower("ABc!D"), "abc!d"},
		{Upper("straße ﬁ"), "STRASSE FI"},
		{Lower("İÉ"), "i\u0307é"},
	} {
		if c[0] != c[1] {
			t.Errorf("example %d: got %q, want %q", i, c[0], c[1])
		}
	}
}

func TestAFinalSigmaIsKnownWhereverItStands(t *testing.T) {
	for n := range 600 {
		lead, tail := strings.Repeat("a", n), strings.Repeat("c", 300)
		if got := Lower(lead + " ΑΣ ΑΣb " + tail); got != lead+" ας ασb "+tail {
			t.Fatalf("after %d letters, got %q", n, strings.Trim(got, "ac"))
		}
	}
}

func TestLangMatches(t *testing.T) {
	for declared, want := range map[string]bool{"en": true, "EN": true, "en-us": true, "eng": false, "e": false, "": false, "de-en": false} {
		if got := langMatches(declared, "en"); got != want {
			t.Errorf("langMatches(%q, en) = %v", declared, got)
		}
	}
}

func randomText(r *rand.Rand, most int) string {
	alphabet := []rune("abcdefg! à\t\n\r\u00a0\x01語😀")
	alphabet = alphabet[:1+r.IntN(len(alphabet))]
	text := make([]rune, r.IntN(most))
	for i := range text {
		text[i] = alphabet[r.IntN(len(alphabet))]
	}
	return string(text)
}

// The functions work on bytes and words; here they meet the plain definitions.
func TestAgainstDefinitionsOnRunes(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 30_000 {
		s := randomText(r, 40)
		runes := []rune(s)
		check := func(name string, got, want any) {
			if got != want {
				t.Fatalf("%s of %q = %#v, want %#v", name, s, got, want)
			}
		}
		check("Length", Length(s), len(runes))

		start, length := r.IntN(30)-5, r.IntN(30)-2
		var part []rune
		for i, c := range runes {
			if start <= i+1 && i+1 < start+length {
				part = append(part, c)
			}
		}
		check("Substring", substringOf(s, float64(start), float64(length)), string(part))

		words := strings.FieldsFunc(s, func(c rune) bool { return strings.ContainsRune(" \t\r\n", c) })
		normal := strings.Join(words, " ")
		check("Tokens", strings.Join(slices.Collect(Tokens(s)), " "), normal)
		check("normalize-space", call("normalize-space", text(s)).Texts[0], normal)

		from, to := []rune(randomText(r, 8)), []rune(randomText(r, 8))
		translated := strings.Map(func(c rune) rune {
			switch i := slices.Index(from, c); {
			case i < 0:
				return c
			case i < len(to):
				return to[i]
			}
			return -1
		}, s)
		check("Translator", string(NewTranslator(string(from), string(to)).Append([]byte("x"), s)), "x"+translated)
	}
}

func TestLongStringsGiveTheSameInPieces(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for range 8 {
		var long strings.Builder
		for long.Len() < 3*pieceSize {
			long.WriteString(randomText(r, 40) + "ΑΣ" + strings.Repeat(" ", r.IntN(2)*r.IntN(2)*r.IntN(pieceSize/8)))
		}
		s := long.String()
		runes, needle := []rune(s), s[pieceSize-20:pieceSize+r.IntN(pieceSize)]
		before, after, _ := strings.Cut(s, needle)
		words := strings.FieldsFunc(s, func(c rune) bool { return strings.ContainsRune(" \t\r\n", c) })
		start := r.IntN(len(runes) / 2)
		for name, c := range map[string][2]string{
			"substring-before": {call("substring-before", text(s), text(needle)).Texts[0], before},
			"substring-after":  {call("substring-after", text(s), text(needle)).Texts[0], after},
			"substring":        {substringOf(s, float64(start+1), float64(len(runes)/2)), string(runes[start : start+len(runes)/2])},
			"string-length":    {FormatNumber(call("string-length", text(s)).Numbers[0]), FormatNumber(float64(len(runes)))},
			"normalize-space":  {call("normalize-space", text(s)).Texts[0], strings.Join(words, " ")},
			"translate":        {call("translate", text(s), text("a語"), text("😀")).Texts[0], strings.NewReplacer("a", "😀", "語", "").Replace(s)},
			"lower-case":       {call("lower-case", text(s)).Texts[0], Lower(s)},
		} {
			if c[0] != c[1] {
				t.Errorf("%s gave %d bytes, which differ from the %d wanted", name, len(c[0]), len(c[1]))
			}
		}
	}
}

func TestEveryFunctionOfALongStringStopsSoon(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	long := text(strings.Repeat("ab ", 8*pieceSize))
	for name, args := range map[string][]Vector{
		"contains": {long, text("z")}, "substring-before": {long, text("z")}, "substring-after": {long, text("z")},
		"substring": {long, number(20 * pieceSize)}, "string-length": {long}, "normalize-space": {long}, "concat": {long, long},
		"translate": {long, text("a"), text("b")}, "upper-case": {long}, "matches": {long, text(`\wz`)}, "replace": {long, text("a"), text("b")},
	} {
		c := newCall(ctx, args...)
		err := func() (err error) {
			defer budget.Catch(&err)
			codeOf(name)(c)
			return nil
		}()
		if !errors.Is(err, context.Canceled) || c.BytesRead > 4*pieceSize {
			t.Errorf("%s read %d bytes, and gave %v", name, c.BytesRead, err)
		}
	}
}

func TestHotFunctionsDoNotAllocate(t *testing.T) {
	s := text(" 12.5 and  größer than that\n")
	for name, args := range map[string][]Vector{
		"number": {text("1234567890.1234567")}, "string-length": {s}, "substring": {s, number(3), number(15)}, "lower-case": {text("abc")},
		"normalize-space": {s}, "translate": {s, text("aö "), text("Aé")}, "concat": {s, s}, "contains": {s, text("than")},
	} {
		c, code := newCall(t.Context(), args...), codeOf(name)
		if allocations := testing.AllocsPerRun(10, func() {
			defer c.Release(c.Mark())
			code(c)
		}); allocations != 0 {
			t.Errorf("%s: %v allocations", name, allocations)
		}
	}
}
