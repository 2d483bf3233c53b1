package simd

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"
)

// markByTheBook goes by Mark's comment, and by XML 1.0's production Char.
func markByTheBook(text string) (marks []uint32, legal bool) {
	for i := range len(text) {
		if strings.IndexByte("<&\r", text[i]) >= 0 || strings.HasPrefix(text[i:], "]>") {
			marks = append(marks, uint32(i))
		}
	}
	return marks, utf8.ValidString(text) && !strings.ContainsFunc(text, func(r rune) bool {
		return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
	})
}

func checkMark(t *testing.T, g *guarded, text string) {
	t.Helper()
	want, wantLegal := markByTheBook(text)
	room := g.room(max(len(text), block) + 8)[:0]
	for _, placed := range g.atBothEnds(text) {
		for i, mark := range []func([]uint32, string) ([]uint32, bool){Mark, markPortable} {
			if got, legal := mark(room, placed); legal != wantLegal || !slices.Equal(got, want) {
				t.Fatalf("version %d on %q: %v, %v; want %v, %v", i, text, got, legal, want, wantLegal)
			}
		}
	}
}

func checkIndex(t *testing.T, g *guarded, s, needle string) {
	t.Helper()
	for _, placed := range g.atBothEnds(s) {
		if got, want := Index(placed, needle), strings.Index(s, needle); got != want {
			t.Fatalf("Index(%q, %q) = %d, want %d", s, needle, got, want)
		}
		if last := len(needle) - 1; useAVX2 && last > 0 && len(s) >= last+32 {
			if got, want := pairAVX2(placed, needle[0], needle[last], last), pairPortable(s, needle[0], needle[last], last); got != want {
				t.Fatalf("the ends of %q in %q: at %d, and portably at %d", needle, s, got, want)
			}
		}
	}
}

// The bytes at which UTF-8's rules change, in every order and across each kind of edge.
func TestMarkKnowsUTF8(t *testing.T) {
	const edges = "\x00\x1f\x7f\x80\x8f\x90\x9f\xa0\xbd\xbe\xbf\xc1\xc2\xdf\xe0\xe1\xed\xef\xf0\xf3\xf4\xf5a"
	g, r := newGuarded(t), rand.New(rand.NewPCG(1, 1))
	for n := range len(edges) * len(edges) * len(edges) * len(edges) {
		var sequence []byte
		for range 4 {
			sequence, n = append(sequence, edges[n%len(edges)]), n/len(edges)
		}
		before := max(r.IntN(4)*32-r.IntN(5), 0)
		checkMark(t, g, strings.Repeat("x", before)+string(sequence)+strings.Repeat("x", r.IntN(2)*40))
	}
}

func TestMarkOnEveryByteAndLength(t *testing.T) {
	g := newGuarded(t)
	for size := range 200 {
		for c := range 256 {
			one := string([]byte{byte(c)})
			checkMark(t, g, strings.Repeat(one, size))
			checkMark(t, g, strings.Repeat("]", size)+one)
		}
		checkMark(t, g, strings.Repeat("é<€&😀\r]]>", 2000)[:size*61])
	}
}

func TestIndexAgreesWithTheLibrary(t *testing.T) {
	g, r := newGuarded(t), rand.New(rand.NewPCG(1, 1))
	random := func(letters string, length int) string {
		s := make([]byte, length)
		for i := range s {
			s[i] = letters[r.IntN(len(letters))]
		}
		return string(s)
	}
	for range 50_000 {
		letters := "ab`c\x80\xff de"[:1+r.IntN(9)]
		s, needle := random(letters, r.IntN(200)), random(letters, r.IntN(7))
		if start := r.IntN(len(s) + 1); r.IntN(3) == 0 {
			needle = s[start:min(len(s), start+r.IntN(70))]
		}
		checkIndex(t, g, s, needle)
	}
}

func FuzzVectors(f *testing.F) {
	f.Add(strings.Repeat("<a k='é'>€&amp;\r\n]]>😀</a>", 5), "😀</")
	f.Add(strings.Repeat("x", 62)+"\uFFFE", "xy")
	g := newGuarded(f)
	f.Fuzz(func(t *testing.T, text, needle string) {
		text = text[:min(len(text), mostGuarded)]
		checkMark(t, g, text)
		checkIndex(t, g, text, needle)
	})
}

// BenchmarkVectors reports how many times faster each loop is than the portable one.
func BenchmarkVectors(b *testing.B) {
	prose := strings.Repeat("<p>page rous lady idle authority capt professes stabs monster petition</p>\n", 2000)
	japanese := strings.Repeat("<p>吾輩は猫である。名前はまだ無い。どこで生れたかとんと見当がつかぬ。</p>\n", 1400)
	marks := make([]uint32, 0, 2*len(prose))
	found := func(at int) {
		if at >= 0 {
			b.Errorf("found at %d, in text that has none", at)
		}
	}
	for name, loops := range map[string][2]func(){
		"ASCII":    {func() { Mark(marks, prose) }, func() { markPortable(marks, prose) }},
		"Japanese": {func() { Mark(marks, japanese) }, func() { markPortable(marks, japanese) }},
		"Index":    {func() { found(Index(prose, "gold")) }, func() { found(pairPortable(prose, 'g', 'd', 3)) }},
	} {
		b.Run(name, func(b *testing.B) {
			var spent [2]time.Duration
			for b.Loop() {
				for i, loop := range loops {
					start := time.Now()
					loop()
					spent[i] += time.Since(start)
				}
			}
			b.ReportMetric(float64(spent[1])/float64(spent[0]), "speedup")
		})
	}
}
