package listing

import (
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/lab"
	"github.com/xtwig/xtwig/labels"
)

// comb lists elements nested to a depth, each with a leaf before the next.
func comb(t *testing.T, depth int, scheme string) *Listing {
	t.Helper()
	doc, err := xtwig.LoadString(strings.Repeat("<a><b/>", depth) + "<b/>" + strings.Repeat("</a>", depth))
	if err != nil {
		t.Fatal(err)
	}
	s, _ := labels.Lookup(scheme)
	list, refusals := New(lab.NewSubject(doc, true), []*labels.Scheme{s})
	if refusals != nil {
		t.Fatal(refusals)
	}
	return list
}

// In a comb of depth d, kary's last label is 2^(d+1) - 1.
func TestIntegersPastSQLitesAreText(t *testing.T) {
	for depth, wants := range map[int][]string{
		62: {`"number" INTEGER`, ",9223372036854775807);"},
		63: {`"number" TEXT`, ",'18446744073709551615');"},
	} {
		var out strings.Builder
		if err := comb(t, depth, "kary").WriteSQL(&out); err != nil {
			t.Fatal(err)
		}
		for _, want := range wants {
			if !strings.Contains(out.String(), want) {
				t.Errorf("depth %d: no %s", depth, want)
			}
		}
	}
}

func TestIndentIsBounded(t *testing.T) {
	var out strings.Builder
	if err := comb(t, 500, "global").WriteTree(&out, show.Style{}); err != nil {
		t.Fatal(err)
	}
	if want := "\n" + strings.Repeat("  ", maxIndent) + "(level 500) b  1001\n"; !strings.HasSuffix(out.String(), want) {
		t.Errorf("the tree ends in %q", out.String()[out.Len()-len(want):])
	}
}
