package pattern

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

// commonSyntax matches the patterns that mean the same in Go, if both accept them.
var commonSyntax = regexp.MustCompile(`^(?:[^\\\[{]|\\[^sSdDwWpP1-9]|\{(?:0|[1-9]\d?)(?:,|,[1-9]\d?)?\}|\[[^\\\[\]]+\])*$`)

// hasEmptyLoop reports whether a loop can go round on nothing, where engines may capture differently.
func hasEmptyLoop(n *node) bool {
	return n.kind == repeat && n.max > 1 && n.parts[0].minLength == 0 || slices.ContainsFunc(n.parts, hasEmptyLoop)
}

// check compares the engines with one another, and with Go's regexp where that has the same rules.
func check(t *testing.T, pattern, flags, text string) {
	t.Helper()
	p, err := Compile(pattern, flags)
	if err != nil {
		return
	}
	root, _, _ := parse(pattern, p.flags)
	counted := &Pattern{program: compile(root, len(p.parents), -maxExpansion), flags: p.flags, parents: p.parents}
	places, others := make([]int, 2*len(p.parents)), make([]int, 2*len(p.parents))
	var matches, found, foundCounted bool
	m := newMeter(t.Context(), 1<<24)
	m.Ration(1 << 20)
	if caught(func() {
		matches, found, foundCounted = p.Matches(m, text), p.Find(m, text, 0, places), counted.Find(m, text, 0, others)
	}) != nil || !utf8.ValidString(pattern) || !utf8.ValidString(text) {
		return
	}
	if matches != found || found != foundCounted || !hasEmptyLoop(root) && !slices.Equal(places, others) {
		t.Fatalf("%#q with flags %q on %q: Matches %v, Find %v %v, with counters %v %v",
			pattern, flags, text, matches, found, places, foundCounted, others)
	}
	forgetful := &Pattern{program: p.program, flags: p.flags, parents: p.parents}
	forgetful.regular = false
	if caught(func() { forgetful.Find(m, text, 0, others) }) == nil && !slices.Equal(places, others) {
		t.Fatalf("%#q with flags %q on %q: got %v, but %v without the memo", pattern, flags, text, places, others)
	}
	if !commonSyntax.MatchString(pattern) || strings.ContainsAny(flags, "xq") || strings.Contains(text, "\r") ||
		p.flags.multiline && strings.HasSuffix(text, "\n") ||
		p.flags.caseless && strings.ContainsFunc(pattern+text, func(c rune) bool { return c > 0xFF && c != '€' }) {
		return
	}
	re, err := regexp.Compile("(?" + flags + ":" + pattern + ")")
	if err != nil {
		return
	}
	want := re.FindStringSubmatchIndex(text)
	if found != (want != nil) || found && !hasEmptyLoop(root) && !slices.Equal(places[:len(want)], want) {
		t.Fatalf("%#q with flags %q on %q: got %v %v, want %v", pattern, flags, text, found, places, want)
	}
	if p.MatchesEmpty() != re.MatchString("") {
		t.Fatalf("%#q: MatchesEmpty is %v", pattern, p.MatchesEmpty())
	}
}

func FuzzPattern(f *testing.F) {
	f.Add(`@[a-z]+\.(edu|org)$`, "", "ann@mit.edu")
	f.Add(`^(é|b*?){2,3}(?:[^a]|$)+`, "mi", "x\nÉbbc")
	f.Add(`(['"])[\w-[\d]]*\1 \p{IsThai}?`, "x", `say "no"`)
	f.Add(`(..)/(.{2,})`, "s", "1€/\n31")
	f.Fuzz(check)
}

func randomPattern(random *rand.Rand, depth int) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	var pattern string
	for range random.IntN(4) {
		if depth > 0 && random.IntN(3) == 0 {
			pattern += pick("(", "(?:") + randomPattern(random, depth-1) + ")"
		} else {
			pattern += pick("a", "a", "b", "c", "é", "€", ".", "[ab]", "[^a]", "[b-é]", `\n`, "^", "$")
		}
		if random.IntN(2) == 0 {
			pattern += pick("*", "+", "?", "{2}", "{0}", "{1,3}", "{2,}") + pick("", "", "?")
		}
	}
	if depth > 0 && random.IntN(4) == 0 {
		pattern += "|" + randomPattern(random, depth-1)
	}
	return pattern
}

func TestRandomPatterns(t *testing.T) {
	random, alphabet := rand.New(rand.NewPCG(3, 1)), []rune("aaaabbcAéÉ€\n")
	for range 10_000 {
		text := make([]rune, random.IntN(2<<random.IntN(9))) // the longest need the memo
		for i := range text {
			text[i] = alphabet[random.IntN(len(alphabet))]
		}
		pattern := randomPattern(random, 3) + []string{"", "€c", "$"}[random.IntN(3)]
		check(t, pattern, []string{"", "s", "m", "i"}[random.IntN(4)], string(text))
	}
}
