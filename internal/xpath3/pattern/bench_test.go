package pattern

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

// textCount is enough that the branch predictor cannot learn the texts.
const textCount = 2048

func texts(kind string) []string {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(words string) string {
		list := strings.Fields(words)
		return list[random.IntN(len(list))]
	}
	prose := func(words int, separator string) string {
		list := make([]string, words)
		for i := range list {
			list[i] = pick("The of and to in that was his with good great shall speak sweet lord blood night honour gentle brother, silence world.")
		}
		return strings.Join(list, separator)
	}
	all := make([]string, textCount)
	for i := range all {
		switch kind {
		case "email":
			all[i] = "mailto:" + pick("Tempesti Rosca Li Vanderbilt Okafor") + "@" + pick("labs washington mit acm sun") + "." + pick("edu org com de ca")
		case "date":
			all[i] = fmt.Sprintf("%02d/%02d/%d", 1+random.IntN(12), 1+random.IntN(28), 1990+random.IntN(30))
		case "list":
			all[i] = prose(8, ",")
		case "phrase":
			all[i] = prose(8, " ")
		case "prose":
			all[i] = prose(200, " ")
		}
	}
	return all
}

// BenchmarkAgainstRegexp is the reason for this package's own engines.
func BenchmarkAgainstRegexp(b *testing.B) {
	for _, c := range []struct{ name, function, text, pattern, flags, replacement string }{
		{"email", "matches", "email", `@[a-z]+\.(edu|org)$`, "", ""},
		{"anchored", "matches", "date", `^[0-9]{2}/[0-9]{2}/20[0-9]{2}$`, "", ""},
		{"words", "matches", "prose", `gold|silver|bronze`, "", ""},
		{"caseless", "matches", "prose", `shakespeare`, "i", ""},
		{"suffix", "matches", "prose", `[a-z]+ing [a-z]+ly`, "", ""},
		{"date", "replace", "date", `(..)/(..)/(....)`, "", "$3-$1-$2"},
		{"strip", "replace", "phrase", `[^a-z]`, "", ""},
		{"swap", "replace", "phrase", `([a-z]+) ([a-z]+)`, "", "$2 $1"},
		{"comma", "tokenize", "list", `,`, "", ""},
		{"space", "tokenize", "phrase", `\s+`, "", ""},
	} {
		inputs := texts(c.text)
		p, re := mustCompile(b, c.pattern, c.flags), regexp.MustCompile("(?"+c.flags+":"+c.pattern+")")
		m := newMeter(b.Context(), 1<<62)
		ours, theirs := func(s string) { p.Matches(m, s) }, func(s string) { re.MatchString(s) }
		switch c.function {
		case "replace":
			r, _ := p.Replacement(c.replacement)
			var buffer []byte
			ours = func(s string) { buffer, _ = r.Apply(m, buffer[:0], s) }
			theirs = func(s string) { re.ReplaceAllString(s, c.replacement) }
		case "tokenize":
			ours = func(s string) {
				for places := [2]int{}; p.Find(m, s, places[1], places[:]); {
					continue
				}
			}
			theirs = func(s string) { re.FindAllStringIndex(s, -1) }
		}
		run := func(engine string, call func(string)) {
			b.Run(c.function+"/"+c.name+"/"+engine, func(b *testing.B) {
				for i := 0; b.Loop(); i++ {
					call(inputs[i%textCount])
				}
			})
		}
		run("pattern", ours)
		run("regexp", theirs)
	}
}

func BenchmarkCompile(b *testing.B) {
	const email = `@[a-z]+\.(edu|org)$`
	b.Run("pattern", func(b *testing.B) {
		for b.Loop() {
			mustCompile(b, email, "")
		}
	})
	b.Run("regexp", func(b *testing.B) {
		for b.Loop() {
			regexp.MustCompile(email)
		}
	})
}
