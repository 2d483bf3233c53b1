package charset

import (
	"cmp"
	"maps"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/simplifiedchinese"

	"github.com/xtwig/xtwig/internal/xml/charset/internal/iconv"
	"github.com/xtwig/xtwig/internal/xml/charset/internal/standards"
)

func needIconv(t *testing.T) {
	if !iconv.IsInstalled() {
		t.Skip("glibc's iconv is not installed")
	}
}

func eachStandard(t *testing.T, check func(*testing.T, standards.Standard, Encoding)) {
	for _, s := range standards.All {
		t.Run(s.Name, func(t *testing.T) {
			t.Parallel()
			e := Encoding{name: s.Name, codec: s.Codec, wide: isWide(s.Codec), differences: differencesOf(s.Name), doubtful: s.Doubtful}
			check(t, s, e)
		})
	}
}

// readByWeb returns x/text's reading of a sequence, or "" if it finds a fault.
func readByWeb(s standards.Standard, sequence string) string {
	text, _ := s.Codec.NewDecoder().String(sequence)
	if strings.ContainsRune(text, utf8.RuneError) {
		return ""
	}
	return text
}

func TestReadingIsIconvsThenTheWebs(t *testing.T) {
	needIconv(t)
	eachStandard(t, func(t *testing.T, s standards.Standard, e Encoding) {
		sequences := iconv.Sequences(s.Codec)
		var byIconv map[string]string
		if s.StandIn == "" {
			var err error
			if byIconv, err = iconv.Characters(s.Name, sequences); err != nil {
				t.Fatal(err)
			}
		}
		var all, wantAll strings.Builder
		for _, sequence := range sequences {
			want, web := byIconv[sequence], readByWeb(s, sequence)
			isASCII := len(sequence) == 1 && sequence[0] < utf8.RuneSelf && !e.wide
			if r, _ := utf8.DecodeRuneInString(want); isASCII || web != "" && unicode.Is(unicode.Co, r) {
				want = web
			}
			want = cmp.Or(want, web)
			got, err := e.Decode([]byte(sequence), noLimit)
			if want == "" {
				if err == nil && utf8.RuneCountInString(got) == 1 {
					t.Fatalf("%+q is read as %+q, but only by us", sequence, got)
				}
				continue
			}
			if len(sequence) > 1 && byIconv[sequence] == "" && utf8.RuneCountInString(web) > 1 && !e.shifts() {
				continue // two characters, each checked on its own
			}
			if got != want || err != nil {
				t.Fatalf("%+q is read as %+q, %v; want %+q", sequence, got, err, want)
			}
			if !e.shifts() && (len(sequence) > 1 || web != "") { // a lone C1 byte may be a lead byte too
				all.WriteString(sequence)
				wantAll.WriteString(want)
			}
		}
		if got, err := e.Decode([]byte(all.String()), noLimit); got != wantAll.String() {
			t.Errorf("the characters are read otherwise in a row: %v", err)
		}
	})
}

func TestWhatTheWebReadsIsRead(t *testing.T) {
	eachStandard(t, func(t *testing.T, s standards.Standard, e Encoding) {
		for _, sequence := range iconv.Sequences(s.Codec) {
			if readByWeb(s, sequence) == "" {
				continue
			}
			if _, err := e.Decode([]byte(sequence), noLimit); err != nil {
				t.Fatalf("%+q: %v", sequence, err)
			}
		}
	})
}

// candidates returns the characters that any decoder gives for any sequence.
func candidates(s standards.Standard, e Encoding) map[rune]bool {
	all := map[rune]bool{}
	for _, sequence := range iconv.Sequences(s.Codec) {
		ours, _ := e.Decode([]byte(sequence), noLimit)
		for _, r := range ours + readByWeb(s, sequence) {
			all[r] = true
		}
	}
	return all
}

func TestWhatIsWrittenIsReadBack(t *testing.T) {
	needIconv(t)
	eachStandard(t, func(t *testing.T, s standards.Standard, e Encoding) {
		var doubtful, sure strings.Builder
		for r := range candidates(s, e) {
			switch {
			case !e.Has(r):
			case !e.IsDoubtful(r):
				sure.WriteRune(r)
			case r >= utf8.RuneSelf:
				doubtful.WriteString(" " + string(r)) // away from any letter to be joined to
			}
		}
		want := sure.String() + doubtful.String()
		written, err := e.NewEncoder(nil).Add(want)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := e.Decode([]byte(written), noLimit); got != want {
			t.Errorf("we read %s: %v", firstDifference(got, want), err)
		}
		if s.Codec == simplifiedchinese.HZGB2312 {
			written = iconv.FromHZ(written)
		}
		if got, err := iconv.Run(written, "-f", cmp.Or(s.StandIn, s.Name), "-t", "UTF-8"); got != want {
			t.Errorf("iconv reads %s: %v", firstDifference(got, want), err)
		}
	})
}

func TestWhatIsReadAsByIconvCanBeWritten(t *testing.T) {
	needIconv(t)
	eachStandard(t, func(t *testing.T, s standards.Standard, e Encoding) {
		if s.StandIn != "" {
			return
		}
		byIconv, err := iconv.Characters(s.Name, iconv.Sequences(s.Codec))
		if err != nil {
			t.Fatal(err)
		}
		for sequence, text := range byIconv {
			ours, _ := e.Decode([]byte(sequence), noLimit)
			if r, size := utf8.DecodeRuneInString(text); ours == text && size == len(text) && !unicode.IsControl(r) && !e.Has(r) {
				t.Fatalf("%U, which is %+q, is lacking", r, sequence)
			}
		}
	})
}

func TestNamesMeanWhatTheyDoToIconvAndKeepTheirCodec(t *testing.T) {
	needIconv(t)
	list, err := iconv.Run("", "-l")
	if err != nil {
		t.Fatal(err)
	}
	names := map[*standards.Standard][]string{}
	for name := range strings.FieldsSeq(strings.ReplaceAll(list, "//", "")) {
		codec, _ := ianaindex.IANA.Encoding(name)
		switch s := standards.Find(name); {
		case s == nil:
		case codec != nil && codec != s.Codec:
			t.Errorf("%s has the codec %v, want %v", name, s.Codec, codec)
		default:
			names[s] = append(names[s], name)
		}
	}
	for s, aliases := range names {
		sequences := iconv.Sequences(s.Codec)
		sequences = sequences[:min(len(sequences), 1<<14)] // standards with one codec differ early
		want, _ := iconv.Characters(s.Name, sequences)
		for _, alias := range aliases {
			if got, err := iconv.Characters(alias, sequences); err != nil || !maps.Equal(got, want) {
				t.Errorf("to iconv, %s is not %s: %v", alias, s.Name, err)
			}
		}
	}
}
