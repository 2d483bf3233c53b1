package release

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
)

var record = flag.String("record", "", "list the API of this `commit`, as a release")

// Callers compare these with ==, and use them as map keys.
var (
	_ map[xtwig.Value]bool
	_ map[xtwig.Node]bool
	_ map[xtwig.EvalOption]bool
)

func listingOf(t *testing.T, commit string) []string {
	text, err := listings.ReadFile("testdata/" + commit + ".txt")
	if err != nil {
		t.Fatal(err)
	}
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
}

func TestAPIIsKept(t *testing.T) {
	today := load(t, "../../..")
	for _, commit := range Commits() {
		for _, promise := range broken(listingOf(t, commit), today) {
			t.Errorf("release %s has, and today's API lacks: %s", commit, promise)
		}
	}
}

// A field of an interface type would let == compile, and then panic.
func TestValuesCompareWithoutPanic(t *testing.T) {
	doc, err := xtwig.LoadString("<r><a/><a/></r>")
	if err != nil {
		t.Fatal(err)
	}
	for _, expr := range []string{"//a", "/r", "//b", "//namespace::*", "1", "'s'", "true()"} {
		v, err := doc.Root().Eval(expr)
		if err != nil {
			t.Fatal(err)
		}
		first, _ := v.First()
		for _, key := range []any{v, first, xtwig.Var("v", v), xtwig.Var("v", slices.Collect(v.Nodes())), xtwig.Var("v", []int{})} {
			if !map[any]bool{key: true}[key] {
				t.Errorf("%s: a %T differs from itself", expr, key)
			}
		}
	}
}

// Otherwise, editing a listing could hide a break.
func TestListingsAreTheReleases(t *testing.T) {
	NeedHistory(t)
	for _, commit := range Commits() {
		if !slices.Equal(listingOf(t, commit), describe(load(t, Checkout(t, commit)), nil)) {
			t.Errorf("testdata/%s.txt is not the API of that commit; restore it with -record", commit)
		}
	}
}

func TestRecord(t *testing.T) {
	if *record == "" {
		t.Skip("runs only with -record")
	}
	listing := strings.Join(describe(load(t, Checkout(t, *record)), nil), "\n") + "\n"
	if err := os.WriteFile("testdata/"+*record+".txt", []byte(listing), 0o644); err != nil {
		t.Fatal(err)
	}
}
