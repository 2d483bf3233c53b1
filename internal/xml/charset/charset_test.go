package charset

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/xtwig/xtwig/internal/xml/charset/internal/standards"
)

const noLimit = 1 << 30

func named(t *testing.T, name string) Encoding {
	t.Helper()
	e, ok := Named(name, nil)
	if !ok {
		t.Fatalf("%s is not known", name)
	}
	return e
}

func firstDifference(got, want string) string {
	i := 0
	for i < min(len(got), len(want)) && got[i] == want[i] {
		i++
	}
	for 0 < i && i < len(want) && !utf8.RuneStart(want[i]) {
		i--
	}
	return fmt.Sprintf("%+.4q for %+.4q", got[i:], want[i:])
}

func TestReading(t *testing.T) {
	// The texts are iconv's, for a vendor's character under the vendor's name.
	for _, c := range []struct{ name, bytes, want string }{
		{"ISO-8859-15", "it\x92s\xA4", "it\u0092s€"},
		{"ISO-8859-8-I", "\x85\xE0", "\u0085א"},
		{"iso-8859-11", "\x80", "\u0080"},
		{"TIS-620", "\x80", "€"},
		{"KOI8-U", "\xAE", "╝"},
		{"KOI8-RU", "\xAE", "ў"},
		{"Shift_JIS", "\x81\x60\\~\x87\x40", "\u301C\\~①"},
		{"Shift_JIS", "\x82\x81\x60", "ａ`"},
		{"cp932", "\x81\x60\xF0\x40", "\uFF5E\uE000"},
		{"EUC-JP", "\xA1\xC1\x8F\xA2\xB7\xB0\xA1\xC1\xA1", "\u301C\uFF5E亜繊"},
		{"ISO-2022-JP", "!A\x1b$B!A\x1b(J\\!A\x1b(B\\", "!A\u301C¥!A\\"},
		{"ISO-2022-JP", "\x1b$B!A\n!A", "\u301C\n!A"},
		{"EUC-KR", "\x8C\x63\x8C<", "똠\u008C<"},
		{"GB2312", "\xA1\xA4\x81\x40", "\u30FB丂"},
		{"GBK", "\xA1\xA4", "\u00B7"},
		{"Big5-HKSCS", "\xA2\x44\xC6\xA1", "¥①"},
		{"cp950", "\xA2\x44\xC6\xA1", "\uFFE5①"},
	} {
		e := named(t, c.name)
		if got, err := e.Decode([]byte(c.bytes), noLimit); got != c.want || err != nil {
			t.Errorf("%s %+q: got %+q, %v; want %+q", c.name, c.bytes, got, err, c.want)
		}
		if got, err := io.ReadAll(e.NewReader(iotest.OneByteReader(strings.NewReader(c.bytes)))); string(got) != c.want || err != nil {
			t.Errorf("%s %+q, by bytes: got %+q, %v; want %+q", c.name, c.bytes, got, err, c.want)
		}
	}
}

func TestWriting(t *testing.T) {
	// The bytes are iconv's, and for HZ as RFC 1843 has them.
	for _, c := range []struct{ name, text, want, lacking string }{
		{"cp950", "中€包", "\xA4\xA4\xA3\xE1\xA5\x5D", "é①"},
		{"GBK", "中", "\xD6\xD0", "ǹ⺁"},
		{"KOI8-U", "╝", "\xAE", "ўЎ"},
		{"ISO-8859-2", "\u0092", "\x92", "€"},
		{"Shift_JIS", "\u301C", "\x81\x60", "\uFF5E①¥"},
		{"Windows-31J", "\uFF5E", "\x81\x60", "\u301C"},
		{"EUC-KR", "한", "\xC7\xD1", "똠\u008C"},
		{"ISO-2022-JP", "あ\u301C¥a", "\x1b$B$\"!A\x1b(J\\\x1b(Ba", "ｱ\uFF5E\x1b"},
		{"HZ-GB-2312", "中~", "~{VP~}~~", "體"},
	} {
		e := named(t, c.name)
		if got, err := e.NewEncoder(nil).Add(c.text); got != c.want || e.CheckLiteral(c.text) != nil {
			t.Errorf("%s %+q: got %+q, %v; want %+q", c.name, c.text, got, err, c.want)
		}
		for _, r := range c.lacking {
			if e.Has(r) {
				t.Errorf("%s has %U", c.name, r)
			}
		}
	}
}

func TestDoubtfulCharactersCanBeWritten(t *testing.T) {
	eachStandard(t, func(t *testing.T, s standards.Standard, e Encoding) {
		if err := e.CheckLiteral(s.Doubtful); err != nil {
			t.Error(err)
		}
	})
}

func TestNamed(t *testing.T) {
	for _, c := range []struct{ name, bytes, want string }{
		{"latin1", "<?xml encoding='UTF-8'?>\xE9", "<?xml encoding='UTF-8'?>é"},
		{"latin1", "a\x00", "a\x00"},
		{"latin1", "\xEF\xBB\xBFé", "é"},
		{"utf8", "é", "é"},
		{"UTF-16BE", "\xFF\xFEa\x00", "a"},
		{"UTF-16BE", "\x4E\x00", "一"},
		{"UTF-16", "<\x00\x00\x4E\x00\x4E", "<一一"},
		{"UTF-16", "\x2D\x4Ea\x00", "中a"},
		{"UTF-16", "\x4E\x2D", "中"},
		{"UTF-32", "\x2D\x4E\x00\x00", "中"},
		{"UTF-32", "\x00\x00\x4E\x2D", "中"},
		{"IBM037", "\x4C\x6F", "<?"},
	} {
		e, ok := Named(c.name, []byte(c.bytes))
		if got, err := e.Decode([]byte(c.bytes), noLimit); got != c.want || !ok {
			t.Errorf("%s %+q: got %+q, %v, %v; want %+q", c.name, c.bytes, got, err, ok, c.want)
		}
	}
	for _, name := range []string{"", "nonsense", "ISO-2022-KR"} {
		if _, ok := Named(name, []byte("\xEF\xBB\xBF")); ok {
			t.Errorf("%q is known", name)
		}
	}
}

func TestLenientReader(t *testing.T) {
	const many = 5000
	for _, c := range []struct{ name, bytes, want string }{
		{"UTF-8", "a\xFF\uFFFD\xE2\x82b\xF0\x9F\x98", "a\uFFFF\uFFFD\uFFFFb\uFFFF"},
		{"UTF-16LE", "\x00\xD8\xFD\xFFa\x00b", "\uFFFF\uFFFDa\uFFFF"},
		{"UTF-32BE", "\x00\x11\x00\x00\x00\x00\xFF\xFD\x00\x00", "\uFFFF\uFFFD\uFFFF"},
		{"windows-1252", "\x81\x80", "\uFFFF€"},
		{"Shift_JIS", "\x82<\x81\x60\x82", "\uFFFF<\u301C\uFFFF"},
		{"GB18030", "\xFF\x84\x31\xA4\x37\xA1\x40\xFF", "\uFFFF\uFFFD\uE4C6\uFFFF"},
		{"ISO-2022-JP", "\x1b$B\x80!A!", "\uFFFF\u301C\uFFFF"},
		{"GB18030", strings.Repeat("\xFFa", many), strings.Repeat("\uFFFFa", many)},
	} {
		for _, r := range []io.Reader{strings.NewReader(c.bytes), iotest.OneByteReader(strings.NewReader(c.bytes))} {
			if got, err := io.ReadAll(named(t, c.name).NewLenientReader(r)); string(got) != c.want || err != nil {
				t.Errorf("%s %+.20q: got %s, %v", c.name, c.bytes, firstDifference(string(got), c.want), err)
			}
		}
	}
}

func TestWebHasTheWebsTables(t *testing.T) {
	// The bytes are those of the Encoding Standard's indexes.
	for _, c := range []struct{ name, text, want string }{
		{"shift_jis", "\uFF5E①\\", "\x81\x60\x87\x40\\"},
		{"koi8-u", "ў", "\xAE"},
		{"utf-16le", "a😀", "a\x00\x3D\xD8\x00\xDE"},
		{"iso-2022-jp", "①a", "\x1b$B-!\x1b(Ba"},
	} {
		codec, _ := htmlindex.Get(c.name)
		e := Web(c.name, codec, 0)
		if got, err := e.NewEncoder(nil).Add(c.text); got != c.want || e.CheckLiteral(c.text) != nil || e.IsDoubtful('\\') {
			t.Errorf("%s %+q: got %+q, %v; want %+q", c.name, c.text, got, err, c.want)
		}
	}
	if !Web("utf-8", nil, 0).IsUTF8() {
		t.Error("no codec is not UTF-8")
	}
}

// checkCopy copies a text a character at a time.
func checkCopy(t *testing.T, e Encoding, raw, text string, decode func(string) (string, error)) {
	t.Helper()
	encoder, copied := e.NewEncoder([]byte(raw)), ""
	for i, r := range text {
		bytes, err := encoder.Copy(i, i+utf8.RuneLen(r))
		if err != nil {
			t.Fatalf("%s %+q: %v", e.name, raw, err)
		}
		copied += bytes
	}
	// Escapes may move, since those after a stretch are left to the next.
	if again, _ := decode(copied); again != text || !e.shifts() && copied != raw {
		t.Fatalf("%s %+q is copied as %+q", e.name, raw, copied)
	}
}

func TestCopyKeepsTheSourcesBytes(t *testing.T) {
	pieces := []string{
		"a", "<", "\\", "~", "\n", "\x00", "!A", "\x1b$B", "\x1b(B", "\x1b(J", "\x1b",
		"\x81\x60", "\xA1\xC1", "\xA1\x40", "\x8C", "\x92", "\xD8", "\xFF", "\xF0\x9F\x98", "é",
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for _, name := range []string{"utf-8", "utf-16be", "iso-8859-3", "shift_jis", "euc-jp", "iso-2022-jp", "euc-kr", "gb18030", "big5"} {
		codec, _ := htmlindex.Get(name)
		standard := named(t, name)
		decode := func(raw string) (string, error) { return standard.Decode([]byte(raw), noLimit) }
		for range 3000 {
			raw := ""
			for range 1 + rng.IntN(6) {
				raw += pieces[rng.IntN(len(pieces))]
			}
			text, _ := codec.NewDecoder().String(raw)
			checkCopy(t, Web(name, codec, 0), raw, text, codec.NewDecoder().String)
			if text, err := decode(raw); err == nil && !standard.IsUTF8() {
				checkCopy(t, standard, raw, text, decode)
			}
		}
	}
}
