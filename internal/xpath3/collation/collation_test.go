package collation

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/xtwig/xtwig/internal/budget"
)

// mustLookup takes a URI, or else the parameters of a UCA collation.
func mustLookup(t *testing.T, name string) *Collation {
	t.Helper()
	if !strings.HasPrefix(name, "http:") {
		name = ucaFamily + "?fallback=no;" + name
	}
	c, err := Lookup(name)
	if err != nil || c.URI() != name {
		t.Fatalf("%s: got %s, %v", name, c.URI(), err)
	}
	return c
}

func newMeter(ctx context.Context, memory int64) *budget.Meter {
	m := &budget.Meter{}
	m.Start(&budget.Budget{Context: ctx, Memory: memory})
	return m
}

// The UCA orders are ICU's, except those of blanked, which it lacks and UTS #10 defines.
func TestOrder(t *testing.T) {
	for name, order := range map[string]string{
		Codepoint:    "B < a < é < ￮ < 𐀀",
		htmlCaseless: "_ < a = A < aB = Ab < É < é",

		"":                                       "_ < - < + < $ < 10 < 9 < a < A < á = a\u0301 < b < α < я < 中",
		"strength=primary":                       "a = A = á < ss = ß",
		"strength=2":                             "a = A < á = Á",
		"strength=identical":                     "á = a\u0301 < ab < a\u200bb",
		"strength=1;caseLevel=yes":               "a = á = ａ < A = Á",
		"caseFirst=upper":                        "Á < á < Ab < aB < ab",
		"backwards=yes":                          "cote < côte < coté < côté",
		"numeric=yes":                            "$ < 0a < 1 = 001 < 1a < 9 = ٩ < 10 < 100000000000000000000 < a2 < a12",
		"alternate=shifted":                      "a+b < ab = a-b = a-\u0301b < aB",
		"alternate=shifted;strength=4":           "a_b < a-b < ab < a-B",
		"alternate=blanked;strength=4":           "a_b = a-b = ab < a-B",
		"alternate=blanked;strength=5":           "a-b < a_b < ab",
		"alternate=shifted;maxVariable=space":    "a-b < aa < ab = a\tb",
		"alternate=shifted;maxVariable=currency": "a1b < a+b = a$b = ab",
		"reorder=Grek,digit":                     "- < α < 1 < a < я",
		"reorder=Hira,Zzzz,punct":                "$ < ア < a < 中 < -",
		"lang=sv":                                "z < å < ä < ö",
		"lang=no":                                "z < æ < ø < å",
		"lang=da":                                "A < a < z < Å < å",
		"lang=da;caseFirst=lower":                "a < A < z < å < Å",
		"lang=cs;numeric=yes":                    "cz < h < ch2 < ch10 < i",
		"lang=hu;caseFirst=upper":                "cz < cs < ccs < d",
		"lang=de-u-co-phonebk":                   "ad < ä < af",
		"lang=fr-CA":                             "côte < coté",
		"lang=ru":                                "1 < и < й < a",
	} {
		c, words := mustLookup(t, name), strings.Split(order, " ")
		for i := 0; i+2 < len(words); i += 2 {
			a, want, b := words[i], strings.Index("<=", words[i+1])-1, words[i+2]
			if c.Compare(a, b) != want || c.Compare(b, a) != -want || strings.Compare(c.Key(a), c.Key(b)) != want {
				t.Errorf("%s: want %s %s %s", name, a, words[i+1], b)
			}
		}
	}
}

func TestSubstrings(t *testing.T) {
	for _, c := range []struct {
		name, s, sub   string
		marked         string // s with the match in brackets
		prefix, suffix bool
	}{
		{Codepoint, "abab", "ab", "[ab]ab", true, true},
		{Codepoint, "ab", "", "[]ab", true, true},
		{htmlCaseless, "éAb", "aB", "é[Ab]", false, true},
		{htmlCaseless, "É", "é", "", false, false},
		{"strength=1", "Crème", "EM", "Cr[èm]e", false, false},
		{"strength=1", "Maße", "ass", "M[aß]e", false, false},
		{"strength=1", "Maß", "mas", "", false, false},
		{"strength=2", "café", "cafe", "", false, false},
		{"strength=1;caseLevel=yes", "áÁ", "A", "á[Á]", false, true},
		{"", "cafe\u0301s", "fé", "ca[fe\u0301]s", false, false},
		{"alternate=blanked", "-a-b-", "a*b*", "-[a-b]-", true, true},
		{"alternate=blanked", "", "--", "[]", true, true},
		{"alternate=shifted;strength=4", "ab a-b", "a-b", "ab [a-b]", false, true},
		{"strength=5", "a\u200bb ab", "ab", "a\u200bb [ab]", false, true},
		{"lang=cs", "chce", "c", "ch[c]e", false, false},
	} {
		collation, m, marked := mustLookup(t, c.name), newMeter(t.Context(), 1<<20), ""
		if start, end := collation.Index(m, c.s, c.sub); start >= 0 {
			marked = c.s[:start] + "[" + c.s[start:end] + "]" + c.s[end:]
		}
		prefix, suffix := collation.HasPrefix(m, c.s, c.sub), collation.HasSuffix(m, c.s, c.sub)
		if !collation.MatchesSubstrings() || marked != c.marked || prefix != c.prefix || suffix != c.suffix || m.Used() != 0 {
			t.Errorf("%+v: got %q, %v, %v", c, marked, prefix, suffix)
		}
	}
	if mustLookup(t, "numeric=yes").MatchesSubstrings() {
		t.Error("a numeric collation matches substrings")
	}
}

func TestLongTexts(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	text := strings.Repeat("a", 1<<20-1) + "bc"
	index := func(ctx context.Context, memory int64, name string) (start int, err error) {
		defer budget.Catch(&err)
		start, _ = mustLookup(t, name).Index(newMeter(ctx, memory), text, "BC")
		return start, nil
	}
	if start, err := index(t.Context(), 1<<20, htmlCaseless); start != len(text)-2 {
		t.Errorf("got %d, %v", start, err)
	}
	if _, err := index(t.Context(), 1<<20, ""); !errors.Is(err, budget.ErrMemory) {
		t.Errorf("got %v, want the memory limit", err)
	}
	for _, name := range []string{Codepoint, htmlCaseless, ""} {
		if _, err := index(cancelled, 1<<30, name); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v, want a cancellation", name, err)
		}
	}
}

func TestFallback(t *testing.T) {
	for _, parameter := range strings.Fields(`colour=red strength=6 numeric version=15.0 lang=tlh lang=123456789
		lang=de-u-kn-true reorder=Qaaa reorder=digit,digit reorder= maxVariable=digit`) {
		if _, err := Lookup(ucaFamily + "?fallback=no;" + parameter); err == nil {
			t.Errorf("%s was accepted without a fallback", parameter)
		}
		if c, err := Lookup(ucaFamily + "?fallback=no;" + parameter + ";fallback=yes"); err != nil || c.Compare("a", "B") != -1 {
			t.Errorf("%s has no fallback: %v", parameter, err)
		}
	}
	for _, uri := range []string{"", "http://example.com/collation", ucaFamily + "x", Codepoint + "?strength=1"} {
		if _, err := Lookup(uri); err == nil {
			t.Errorf("%q was accepted", uri)
		}
	}
}

func TestCacheIsBounded(t *testing.T) {
	for i := range 2 * maxCached {
		mustLookup(t, fmt.Sprint("fallback=yes;version=", i))
	}
	if len(cache.byURI) > maxCached {
		t.Errorf("%d collations are cached", len(cache.byURI))
	}
}
