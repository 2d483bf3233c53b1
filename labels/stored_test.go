package labels_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/store"
)

func TestADefinedSchemeKeepsItsLabelsInAStore(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	scheme, path := labels.Define(labels.Info{Name: "ruler"}, rulerRules()), filepath.Join(t.TempDir(), "it.xtw")
	s, err := store.Create(path, scheme)
	check(err)
	check(s.Put(t.Context(), "a", strings.NewReader("<a><b/></a>"), xtwig.WithLabels(scheme)))
	edited, err := s.Edit(t.Context(), "a", func(doc *xtwig.Document, e *xtwig.Editor) error {
		n, _, err := doc.Root().First("/a")
		return errors.Join(err, e.Insert(n, xtwig.LastChild, "<c/>"))
	})
	check(errors.Join(err, s.Close()))

	reopen := func(schemes ...*labels.Scheme) (*xtwig.Document, error) {
		s, err := store.Open(path, schemes...)
		check(err)
		defer s.Close()
		return s.Document("a")
	}
	if _, err := reopen(); err == nil || !strings.Contains(err.Error(), "ruler") {
		t.Errorf("without the scheme: %v", err)
	}
	reopened, err := reopen(scheme)
	check(err)
	for _, expr := range []string{"/a", "/a/b", "/a/c"} {
		want, _, _ := edited.Root().First(expr)
		if got, ok, err := reopened.Root().First(expr); !ok || got.Label() != want.Label() {
			t.Errorf("%s: got %q, %v; want %q", expr, got.Label(), err, want.Label())
		}
	}
}
