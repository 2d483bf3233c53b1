package disk

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/html"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/disk/skip"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
)

var writesSample = flag.String("sample", "", "write a store of the present format to this new file, to be kept in testdata")

// kept is what the store of each released version holds. Nothing here may ever change.
var kept = []struct{ name, source, appended, edited, query, answer string }{
	{
		name:     "dtd.xml",
		source:   `<!DOCTYPE a SYSTEM "a.dtd" [<!ENTITY e "<b>1</b>">]><a xmlns:p="urn:p">&e;&f;<b x="i1">&lt;</b><p:c n="7.0"/><!--c--><?t d?></a>`,
		appended: `text<b x="i2" xmlns:q="urn:q"><q:new>&f;</q:new></b>`,
		edited:   `<!DOCTYPE a SYSTEM "a.dtd" [<!ENTITY e "<b>1</b>">]><a xmlns:p="urn:p">&e;&f;<b x="i1">&lt;</b><p:c n="7.0"/><!--c--><?t d?>text<b x="i2" xmlns:q="urn:q"><q:new>&f;</q:new></b></a>`,
		query:    "concat(id('i1'), id('i2'), count(//b[@kind = 'plain']), count(//*[@n = 7]), count(//b[. = '1']), namespace-uri(//b/*))", answer: "<eff311urn:q",
	},
	{name: "latin1.xml", source: "<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<a>caf\xe9\r\n</a>", query: "string(/a[. = 'café\n'])", answer: "café\n"},
	{name: "utf16.xml", source: "\xff\xfe<\x00a\x00/\x00>\x00", query: "name(/a)", answer: "a"},
	{name: "ordpath.xml", source: "<a><b/></a>", appended: "<c/>", edited: "<a><b/><c/></a>", query: "name(//b/following::*)", answer: "c"},
	{name: "page.html", source: "<title>t</title><p>one<p>two", query: "string(/html/body/p[2])", answer: "two"},
	{name: "long.xml", source: "<r>" + strings.Repeat("<v k='1'>x</v>\n", 160) + "<v k='2'>last</v></r>", query: "string(//v[@k = '2'])", answer: "last"},
	{name: "dump.xml#1", source: `<r xmlns:p="urn:p">1</r>`, query: "concat(/r/../@id, /r)", answer: "all1"},
}

func writeSample(t *testing.T, path string) {
	s, err := Create(t.Context(), path, Options{Sizes: &asLarge})
	check(t, err)
	dtd := xtwig.WithExternalDTD(fstest.MapFS{"a.dtd": {Data: []byte(`<!ENTITY f "eff"><!ATTLIST b x ID #IMPLIED kind CDATA "plain">`)}})
	check(t, s.Update(t.Context(), func(tx *Tx) error {
		for _, k := range kept {
			var doc *xtwig.Document
			d := Description{Name: k.name, Origin: Origin{Path: "/files/" + k.name, Stamp: Stamp{1, 2, 3, 4}, Reading: "--strict"}}
			switch k.name {
			case "page.html":
				doc, err = html.Load(strings.NewReader(k.source))
			case "dump.xml#1":
				d.Name, d.Record = "dump.xml", 1
				for doc, err = range xtwig.Records(strings.NewReader("<all id='all' xmlns:p='urn:p'><r>1</r></all>"), "r", xtwig.WithRecordAncestors()) {
				}
			case "ordpath.xml":
				doc, err = xtwig.LoadString(k.source, xtwig.WithScheme("ordpath"))
			default:
				doc, err = xtwig.LoadString(k.source, dtd)
			}
			check(t, err)
			prepared, err := s.Prepare(bridge.Document(doc), s.NewSpill())
			check(t, err)
			_, err = tx.Put(d, prepared, tx.NextRank())
			check(t, err)
		}
		return put(t, s, tx, "gone", "<gone/>")
	}))
	check(t, s.Update(t.Context(), func(tx *Tx) error {
		err := remove(s, tx, "gone")
		for _, k := range kept {
			if k.appended != "" {
				err = errors.Join(err, appendTo(t, s, tx, k.name, k.appended))
			}
		}
		return err
	}))
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestEveryReleasedVersionOpens(t *testing.T) {
	if *writesSample != "" {
		writeSample(t, *writesSample)
	}
	for version := 1; version <= Version; version++ {
		data, err := os.ReadFile(fmt.Sprintf("testdata/version%d.xtw", version))
		path := filepath.Join(t.TempDir(), "store")
		check(t, errors.Join(err, os.WriteFile(path, data, 0o600)))
		for _, sizes := range []*Sizes{&DefaultSizes, &asLarge} {
			s, err := Open(path, Options{Sizes: sizes})
			check(t, err)
			defer s.Close()
			checkKept(t, s)
			if sizes == &asLarge {
				check(t, s.Compact(t.Context(), nil))
				checkKept(t, s)
			}
		}
	}
}

func checkKept(t *testing.T, s *Store) {
	if r, err := s.Check(t.Context(), nil); err != nil || r.Faults != nil || r.Documents != len(kept) {
		t.Fatalf("the check gives %+v and %v", r, err)
	}
	docs := map[string]*xtwig.Document{}
	for _, k := range kept {
		ref, err := s.Find(k.name)
		check(t, err)
		e, err := ref.Entry()
		check(t, err)
		opened, err := e.Open(nil)
		check(t, err)
		doc := bridge.PublicDocument(opened)
		if got := must.Write(t, doc); got != cmp.Or(k.edited, k.source) || e.IsEdited() != (k.edited != "") || e.Origin.Stamp != (Stamp{1, 2, 3, 4}) {
			t.Errorf("%s is %q, with %+v", k.name, got, e.Description)
		}
		if v, err := doc.Root().Eval(k.query); v.String() != k.answer {
			t.Errorf("in %s, %s is %q (error %v)", k.name, k.query, v, err)
		}
		docs[k.name] = doc
	}
	last := must.Select(t, docs["long.xml"].Root(), "//v[. = 'last']")[0]
	if line, _ := last.Location(); line != 161 || must.Select(t, docs["ordpath.xml"].Root(), "//c")[0].Label() != "1.1.3" {
		t.Errorf("a line or a label has changed")
	}
	for expr, want := range map[string]string{"//v[@k = 2.0]": "long.xml", "//p[. = 'two']": "page.html"} {
		refs, err := s.Select(skip.Variables{}.OfResult(syntax.ParseEither(expr)))
		check(t, err)
		refs = slices.DeleteFunc(refs, func(r Ref) bool { return r.edits != nil })
		if len(refs) != 1 {
			t.Fatalf("%s is in %d documents", expr, len(refs))
		}
		if e, err := refs[0].Entry(); err != nil || e.Name != want {
			t.Errorf("%s is not found in %s (error %v)", expr, want, err)
		}
	}
}
