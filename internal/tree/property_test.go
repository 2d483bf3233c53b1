package tree

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/xtwig/xtwig/internal/testing/testenv"
	"github.com/xtwig/xtwig/internal/xml/scan"
)

const (
	awkwardDTD = `<!-- first --><!DOCTYPE r [
<!ENTITY plain "pl&#233;in"> <!ENTITY none ""> <!ENTITY cr "x&#13;&#10;y]]">
<!ENTITY one "<a k='1'&#13;m='&#13;&#10;&#8364;'/>">
<!ENTITY mixed "t1<b>in&one;&plain;<![CDATA[&#8364;<&#13;]]></b>&#8364;&cr;<!--c--><?p d?>&one;">
<!ATTLIST a id ID #IMPLIED d CDATA "dv" t NMTOKENS " x  y " e CDATA "ev">
<!ATTLIST b k NMTOKENS #IMPLIED xmlns:q CDATA "urn:q" q:z CDATA "zv">
<!ATTLIST c xmlns CDATA "urn:c" k ID #IMPLIED>]>`
	awkwardBody = "\r\n<r xmlns:p = 'urn:p'\r\n  k=\" 1  2 \" >]]<a id=' i ' p:k=\"&plain;\" />>\r<b k='  u  v'>&mixed;&mixed;</b >\n" +
		"<c xmlns=''><![CDATA[]]><p:a xml:id='j'>]&none;</p:a>]><a></a>&none;<a d='mine'/>&one;</c>ж<![CDATA[x]]>&lt;<?p?></r>\n<?last  one?>\n"
)

var (
	someFragments = []string{
		"", "text", "]", "]]", ">", "]>", "\r", "\n", "\r\n", "<a\nk='\r\n\n'/>", "<a/>", "<b k=' 1 '>in</b>", "x<c><a/></c>y", "&mixed;", "&one;&cr;", "&none;",
		"<!--new-->", " <?t v?>\n", "<p:a p:k='ü€'/>", "<q:a/>", "<n xmlns='urn:n' xmlns:p='urn:other'><p:a/><m/></n>",
		"<![CDATA[€]]]]>", "<a>", "<é/>", "ж~{ж", "<!--€-->",
	}
	someNames = []string{"a", "b", "c", "k", "d", "t", "e", "id", "m", "p:k", "q:k", "q:z", "xml:id", "xmlns", "xmlns:p", "xmlns:q", "1", "é", "ж"}
	someTexts = []string{"", "v", " a  b ", "]]", ">", "<&\"'>", "\r\n\t", "\n", "€😀", "ж~", "urn:p", "urn:q", "--", "\x00"}
)

func randomEdit(rng *rand.Rand, t *Tree) (*Tree, Change, error) {
	nodes := slices.Collect(t.subtree(0))
	n := nodes[rng.IntN(len(nodes))]
	pick := func(from []string) string { return from[rng.IntN(len(from))] }
	switch rng.IntN(11) {
	case 0, 1, 2:
		return t.Insert(n, Where(rng.IntN(4)), pick(someFragments))
	case 3:
		return t.Delete(n)
	case 4:
		return t.Replace(n, pick(someFragments))
	case 5:
		return t.SetText(n, pick(someTexts))
	case 6, 7:
		return t.SetAttr(n, pick(someNames), pick(someTexts))
	case 8:
		return t.RemoveAttr(n, pick(someNames))
	}
	return t.Rename(n, pick(someNames))
}

// checkChange works out what changed by comparing two snapshots.
func checkChange(t *testing.T, before, after *Tree, got Change) {
	t.Helper()
	var want Change
	for n := range before.subtree(0) {
		switch {
		case !after.Has(n):
			want.Deleted = append(want.Deleted, n)
			continue
		case before.NameID(n) != after.NameID(n):
			want.Renamed = append(want.Renamed, n)
		}
		if before.Kind(n) > Element && (before.Text(n) != after.Text(n) || before.IsID(n) != after.IsID(n)) {
			want.Revalued = append(want.Revalued, n)
		}
	}
	want.Inserted = slices.DeleteFunc(slices.Collect(after.subtree(0)), before.Has)
	slices.Sort(want.Renamed)
	slices.Sort(want.Revalued)
	if !slices.Equal(got.Deleted, want.Deleted) || !slices.Equal(got.Inserted, want.Inserted) ||
		!slices.Equal(got.Renamed, want.Renamed) || !slices.Equal(got.Revalued, want.Revalued) {
		t.Fatalf("the change is %+v, want %+v", got, want)
	}
}

func TestRandomEdits(t *testing.T) {
	seeds := 20
	if testenv.IsLong() {
		seeds = 1000
	}
	for name, codec := range map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8BOM, "UTF-16": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"KOI8-R": charmap.KOI8R, "Shift_JIS": japanese.ShiftJIS, "ISO-2022-JP": japanese.ISO2022JP,
		"HZ-GB-2312": simplifiedchinese.HZGB2312,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for seed := range seeds {
				dtd := strings.ReplaceAll(awkwardDTD, "\n", []string{"\n", "\r\n", "\r"}[seed%3]) // it has most of the lines
				src, err := codec.NewEncoder().String(`<?xml version="1.0" encoding="` + name + `"?>` + dtd + awkwardBody)
				if err != nil {
					t.Fatal(err)
				}
				editAtRandom(t, parse(t, src), rand.New(rand.NewPCG(uint64(seed), uint64(len(src)))))
			}
		})
	}
}

func editAtRandom(t *testing.T, loaded *Tree, rng *rand.Rand) {
	snapshots, models := []*Tree{loaded}, []string{model(loaded, 0, true)}
	for len(snapshots) < 40 {
		before := snapshots[len(snapshots)-1]
		if rng.IntN(10) == 0 {
			before = snapshots[rng.IntN(len(snapshots))]
		}
		unmerged, change, err := randomEdit(rng, before)
		if err != nil {
			if _, ok := errors.AsType[*EditError](err); !ok {
				t.Fatalf("error %v is no EditError", err)
			}
			continue
		}
		checkChange(t, before, unmerged, change)
		after, change, err := unmerged.MergeText(change.Seams)
		if err != nil {
			t.Fatal(err)
		}
		checkChange(t, unmerged, after, change)
		checkStructure(t, after)
		want, text := model(after, 0, true), written(t, after)
		again, err := Parse([]byte(text), scan.Options{})
		if err != nil {
			t.Fatalf("%v\nbefore: %q\nafter:  %q", err, written(t, before), text)
		}
		if got := model(again, 0, true); got != want {
			t.Fatalf("before: %q\nafter:  %q\nloads as\n%s\nwant\n%s", written(t, before), text, got, want)
		}
		if got, want := len(after.Prefixes()), len(again.Prefixes()); got != want {
			t.Fatalf("%d prefixes, want %d in %q", got, want, text)
		}
		snapshots, models = append(snapshots, after), append(models, want)
	}
	for i, snapshot := range snapshots {
		if model(snapshot, 0, true) != models[i] {
			t.Fatalf("snapshot %d has changed", i)
		}
	}
}
