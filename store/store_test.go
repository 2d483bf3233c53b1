package store_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/html"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/store"
	"github.com/xtwig/xtwig/xpath3"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// create makes a store of names and sources in turn.
func create(t *testing.T, pairs ...string) (s *store.Store, path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "it.xtw")
	s, err := store.Create(path)
	check(t, err)
	t.Cleanup(func() { s.Close() })
	check(t, s.Update(t.Context(), func(tx *store.Tx) (err error) {
		for pair := range slices.Chunk(pairs, 2) {
			err = errors.Join(err, tx.Put(pair[0], strings.NewReader(pair[1])))
		}
		return err
	}))
	return s, path
}

func open(t *testing.T, path string, schemes ...*labels.Scheme) *store.Store {
	t.Helper()
	s, err := store.Open(path, schemes...)
	check(t, err)
	t.Cleanup(func() { s.Close() })
	return s
}

func document(t *testing.T, s *store.Store, name string) *xtwig.Document {
	t.Helper()
	doc, err := s.Document(name)
	check(t, err)
	return doc
}

func contents(t *testing.T, s *store.Store) string {
	t.Helper()
	var all []string
	for f, err := range s.Search("", nil) {
		check(t, err)
		all = append(all, f.Name+"="+must.Write(t, f.Document))
	}
	return strings.Join(all, " ")
}

// appending returns an edit that gives the first node of a path more content.
func appending(path, xml string) func(*xtwig.Document, *xtwig.Editor) error {
	return func(doc *xtwig.Document, e *xtwig.Editor) error {
		n, _, err := doc.Root().First(path)
		return errors.Join(err, e.Insert(n, xtwig.LastChild, xml))
	}
}

func TestATransactionIsAllOrNothing(t *testing.T) {
	s, path := create(t, "a", "<a/>", "b", "<b/>", "c", "<c/>")
	refusal := errors.New("no")
	var ended *store.Tx
	for _, outcome := range []error{refusal, nil} {
		err := s.Update(t.Context(), func(tx *store.Tx) error {
			ended = tx
			check(t, errors.Join(tx.Put("d", strings.NewReader("<old/>")), tx.Put("d", strings.NewReader("<d/>")), tx.Remove("b"), tx.Put("a", strings.NewReader("<A/>"))))
			for _, xml := range []string{"1", "2"} {
				_, err := tx.Edit("c", appending("/c", xml))
				check(t, err)
			}
			if _, isXML := errors.AsType[*xtwig.XMLError](tx.Put("c", strings.NewReader("<c>"))); !isXML || !errors.Is(tx.Remove("b"), fs.ErrNotExist) {
				t.Error("a bad call was not refused")
			}
			if got := contents(t, open(t, path)); got != "a=<a/> b=<b/> c=<c/>" {
				t.Errorf("before the commit, a reader sees %s", got)
			}
			return outcome
		})
		if err != outcome { //nolint:errorlint // It must come back as it is.
			t.Fatalf("got %v", err)
		}
	}
	if got := contents(t, open(t, path)); got != "a=<A/> c=<c>12</c> d=<d/>" || ended.Put("e", strings.NewReader("<e/>")) == nil {
		t.Errorf("the store has %s", got)
	}
	if list, err := s.List(); fmt.Sprint(list) != "[{a 4 span false} {c 4 span true} {d 4 span false}]" {
		t.Errorf("the list is %v (error %v)", list, err)
	}
}

func TestRefusals(t *testing.T) {
	s, path := create(t, "a", "<a/>")
	other := filepath.Join(filepath.Dir(path), "other.xml")
	check(t, os.WriteFile(other, []byte("<other/>"), 0o600))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, exists := store.Create(other)
	_, notStore := store.Open(other)
	_, missing := s.Document("b")
	stopped := s.Put(cancelled, "b", strings.NewReader("<b/>"))
	check(t, s.Close())
	_, closed := s.Document("a")
	if !errors.Is(exists, fs.ErrExist) || !strings.Contains(fmt.Sprint(notStore), "not a store") || !errors.Is(missing, fs.ErrNotExist) ||
		!errors.Is(stopped, context.Canceled) || !errors.Is(closed, store.ErrClosed) || !errors.Is(s.Remove(t.Context(), "a"), store.ErrClosed) {
		t.Error(exists, notStore, missing, stopped, closed)
	}
}

func TestWritersTakeTurnsAndReadersKeepTheirSnapshot(t *testing.T) {
	first, path := create(t, "it", "<r/>")
	before := document(t, first, "it")
	const writers, edits = 4, 15
	var all sync.WaitGroup
	for w := range writers {
		s := []*store.Store{first, open(t, path)}[w%2]
		all.Go(func() {
			for i := range edits {
				_, err := s.Edit(t.Context(), "it", func(doc *xtwig.Document, e *xtwig.Editor) error {
					count, err := doc.Root().Eval("count(/r/n)")
					return errors.Join(err, appending("/r", "<n>"+count.String()+"</n>")(doc, e))
				})
				if i%7 == 6 {
					err = errors.Join(err, s.Compact(t.Context()))
				}
				if _, readErr := first.Document("it"); errors.Join(err, readErr) != nil {
					t.Error(err, readErr)
				}
			}
		})
	}
	all.Wait()
	v, err := document(t, first, "it").Root().Eval("count(/r/n[. = count(preceding-sibling::n)])")
	if err != nil || v.Number() != writers*edits || must.Write(t, before) != "<r/>" {
		t.Errorf("%v of the edits saw all those before them (error %v)", v, err)
	}
}

func TestAnEditCostsItsOwnSize(t *testing.T) {
	s, path := create(t, "it", "<r>"+strings.Repeat("<a>text</a>", 20_000)+strings.Repeat("x", 50_000)+"</r>")
	size := func() int64 {
		info, err := os.Stat(path)
		check(t, err)
		return info.Size()
	}
	for range 20 { // the long text grows each time
		before := size()
		_, err := s.Edit(t.Context(), "it", appending("/r", strings.Repeat("y", 300)))
		if check(t, err); size()-before > 1000 {
			t.Fatalf("it has taken %d bytes", size()-before)
		}
	}
	if v, err := document(t, open(t, path), "it").Root().Eval("string-length(/r/text())"); v.Number() != 56_000 {
		t.Errorf("got %v (error %v)", v, err)
	}
}

func TestALongLogThatTwoDocumentsShare(t *testing.T) {
	s, path := create(t, "a", "<r/>", "b", "<r/>")
	want := map[string]string{}
	for i := range 12 {
		name, added := string(rune('a'+i%2)), "<p>"+strings.Repeat(fmt.Sprint(i%10), 150_000)+"</p>"
		_, err := s.Edit(t.Context(), name, appending("/r", added))
		check(t, err)
		want[name] += added
	}
	if contents(t, open(t, path)) != "a=<r>"+want["a"]+"</r> b=<r>"+want["b"]+"</r>" {
		t.Error("the documents differ from what was appended to them")
	}
}

func TestUnusedRoomIsFreedAndLabelsStay(t *testing.T) {
	s, path := create(t, "kept", "<r><a/><b/></r>")
	edited, err := s.Edit(t.Context(), "kept", appending("/r/a", "<c/>"))
	check(t, err)
	for range 12 {
		check(t, s.Put(t.Context(), "large", strings.NewReader("<r>"+strings.Repeat("x", 400_000)+"</r>")))
	}
	info, err := os.Stat(path)
	check(t, err)
	got, want := must.Select(t, document(t, open(t, path), "kept").Root(), "//c")[0], must.Select(t, edited.Root(), "//c")[0]
	if info.Size() > 2<<20 || got.Label() != want.Label() {
		t.Errorf("the store has %d bytes, and the label %s is now %s", info.Size(), want.Label(), got.Label())
	}
}

func TestPagesAndRecords(t *testing.T) {
	s, path := create(t)
	page, err := html.Load(strings.NewReader("<!doctype html><ul><li>caf\xe9<li>b</ul>"))
	check(t, err)
	check(t, s.Update(t.Context(), func(tx *store.Tx) error {
		err := tx.PutDocument("page", page)
		for record, failure := range xtwig.Records(strings.NewReader("<all xmlns:p='urn:p' id='1'>\n<other/>\n<p:r>x</p:r></all>"), "p:r", xtwig.WithRecordAncestors()) {
			err = errors.Join(err, failure, tx.PutDocument("record", record))
		}
		return err
	}))
	_, err = s.Edit(t.Context(), "page", appending("//ul", "<li>c"))
	check(t, err)
	_, err = s.Edit(t.Context(), "record", appending("/*", "<p:s/>"))
	check(t, err)
	edited, err := page.Edit(func(e *xtwig.Editor) error { return appending("//ul", "<li>c")(page, e) })
	check(t, err)
	for range 2 {
		s := open(t, path)
		if got := must.Write(t, document(t, s, "page")); got != must.Write(t, edited) || !strings.HasPrefix(got, "<!doctype html><ul><li>caf\xe9<li>b") {
			t.Errorf("the page is %q", got)
		}
		root := document(t, s, "record").Root()
		v, err := root.Eval("concat(name(/*), ' ', /*/../@id, ' ', namespace-uri(/*/*))")
		if line, _ := must.Select(t, root, "/*")[0].Location(); v.String() != "p:r 1 urn:p" || line != 3 {
			t.Errorf("the record gives %v (error %v), on line %d", v, err, line)
		}
		check(t, s.Compact(t.Context()))
	}
}

func TestACollectionSkipsWhatCannotMatch(t *testing.T) {
	var pairs []string
	for i := range 200 {
		pairs = append(pairs, fmt.Sprint(i, ".xml"), fmt.Sprintf(`<order id="o%d"><total>%[1]d</total></order>`, i))
	}
	s, _ := create(t, pairs...)
	_, err := s.Edit(t.Context(), "5.xml", appending("/order", `<order id="o7"><total>100</total></order>`))
	check(t, err)
	const expr = "collection()//order[@id = $id] ! (total || ' in ' || document-uri(/))"
	if docs, err := s.Collection("collection()//order[@id = $id]", map[string]string{"id": "o7"}); len(docs) != 2 {
		t.Errorf("%d documents were opened (error %v)", len(docs), err)
	}
	for query, want := range map[string]string{expr: "100 in 5.xml 7 in 7.xml", "count(collection())": "200", "collection()[3]//total": "2"} {
		got, err := xpath3.MustCompile(query).Eval(t.Context(), nil, xpath3.WithCollection("", s), xpath3.Var("id", "o7"))
		if got.String() != want {
			t.Errorf("%s gives %v (error %v), and not %s", query, got, err, want)
		}
	}
}

func TestCheckNamesWhatIsLost(t *testing.T) {
	s, path := create(t, "a", "<a/>", "b", "<b>needle</b>")
	check(t, s.Check(t.Context()))
	data, err := os.ReadFile(path)
	check(t, errors.Join(err, os.WriteFile(path, []byte(strings.Replace(string(data), "needle", "noodle", 1)), 0o600)))
	damage, ok := errors.AsType[*store.Damage](s.Check(t.Context()))
	if _, err := s.Document("b"); !ok || !slices.Equal(damage.Lost, []string{"b"}) || !errors.Is(err, store.ErrDamaged) {
		t.Fatalf("got %v and %v", damage, err)
	}
	check(t, errors.Join(s.Remove(t.Context(), "b"), s.Compact(t.Context()), s.Check(t.Context())))
}
