package show

import (
	"bytes"
	"regexp"
	"strings"
	"testing"
)

func TestPipesAreLeftAlone(t *testing.T) {
	const text = "<a b='\x1b[2J'>\u202e\xff</a>"
	s := StyleOf(&bytes.Buffer{})
	for _, got := range []string{s.Safe(text), s.XML(text), s.Path(text), s.Dim(text), s.Error(text)} {
		if got != text {
			t.Errorf("got %q", got)
		}
	}
}

func TestSafe(t *testing.T) {
	for text, want := range map[string]string{
		"a\tb\nü":      "a\tb\nü",
		"\x1b[2J\r":    `\x1b[2J\x0d`,
		"\x7f\u009b":   `\x7f\u009b`,
		"\u202e\u2066": `\u202e\u2066`,
		"a\x9bb":       "a\ufffdb",
	} {
		if got := (Style{Terminal: true}).Safe(text); got != want {
			t.Errorf("Safe(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestXML(t *testing.T) {
	s, codes := Style{Colour: true, Terminal: true}, regexp.MustCompile("\x1b\\[(\\d+)m")
	const want = "{36}<a{0}{33} b={0}{32}\"x>y\"{0}{36}>{0}t{36}<c/{0}{36}>{0}{2}<!--<d>-->{0}{36}</a{0}{36}>{0}"
	if got := codes.ReplaceAllString(s.XML(`<a b="x>y">t<c/><!--<d>--></a>`), "{$1}"); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	const xml = `<?p q?><a b="/" c='"' /><!----><![CDATA[<]]>t</a>`
	for end := range len(xml) + 1 {
		if got := codes.ReplaceAllString(s.XML(xml[:end]), ""); got != xml[:end] {
			t.Errorf("colouring %q gave the text %q", xml[:end], got)
		}
	}
}

func TestCaret(t *testing.T) {
	a, b := strings.Repeat("a", 200), strings.Repeat("b", 200)
	for _, c := range []struct {
		expr   string
		offset int
		want   string
	}{
		{"a[", 2, "a[\n  ^"},
		{"a", 9, "a\n ^"},
		{"a\n\tb!\nc", 4, " b!\n  ^"},
		{"本é!", 5, "本é!\n   ^"},
		{"\x1b!", 1, "\\x1b!\n    ^"},
		{a + b, 200, "…" + a[:50] + b[:24] + "…\n" + strings.Repeat(" ", 51) + "^"},
	} {
		if got := Caret(c.expr, c.offset); got != c.want {
			t.Errorf("Caret(%q, %d) =\n%s\nwant\n%s", c.expr, c.offset, got, c.want)
		}
	}
}

func TestCutAndCount(t *testing.T) {
	for _, c := range [][2]string{
		{Cut("abcd", 4), "abcd"}, {Cut("abcde", 4), "abc…"}, {Cut("本本本", 4), "本…"},
		{Count(1, "node"), "1 node"}, {Count(999, "node"), "999 nodes"}, {Count(1234567, "node"), "1,234,567 nodes"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
