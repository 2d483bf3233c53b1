package report

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/lab"
	"github.com/xtwig/xtwig/labels"
)

const markup = `</text></svg></title><script>alert(1)</script>`

var sample = &lab.Comparison{
	Nodes: 3, Budget: 2e8, Pairs: 4, Insertions: 1, Under: markup, Queries: []lab.Query{{Expr: markup, Results: 1}},
	Rows: []lab.Row{
		{Info: labels.Info{Name: "a"}, Scheme: "a", Refused: markup},
		{Info: labels.Info{Name: "b", Ours: true}, Scheme: "b", Ours: true, Figures: []lab.Figure{
			{Measure: lab.Labelling, Case: "time", Value: new(1500.0), Unit: lab.Nanoseconds, CutShort: true},
			{Measure: lab.QueryTime, Case: markup, Problem: markup},
		}},
	},
}

func TestText(t *testing.T) {
	var out strings.Builder
	if err := Text(&out, sample, show.Style{}); err != nil {
		t.Fatal(err)
	}
	want := "Labelling\nscheme             time\na                refused: " + markup + "\nb (our version)  1.5 µs*\n"
	if !strings.HasPrefix(out.String(), want) || !strings.Contains(out.String(), "* Cut short by the budget of 200ms") {
		t.Errorf("got\n%s", &out)
	}
}

func TestPageKeepsTextAsText(t *testing.T) {
	var out strings.Builder
	if err := Page(&out, sample, markup); err != nil {
		t.Fatal(err)
	}
	page, err := html.Parse(strings.NewReader(out.String()))
	if err != nil {
		t.Fatal(err)
	}
	var holders []string
	for n := range page.Descendants() {
		if n.Type == html.ElementNode && n.Data == "script" {
			t.Fatal("the page has a script")
		}
		if n.Type == html.TextNode && strings.Contains(n.Data, markup) {
			holders = append(holders, n.Parent.Data)
		}
	}
	if want := []string{"title", "h1", "p", "text", "td", "p", "p"}; !slices.Equal(holders, want) {
		t.Errorf("the text is in %v, want %v", holders, want)
	}
}

func TestAmount(t *testing.T) {
	for _, test := range []struct {
		x    float64
		unit lab.Unit
		want string
	}{
		{0, lab.Bits, "0 bits"}, {7999, lab.Bits, "7,999 bits"}, {8000, lab.Bits, "1 kB"}, {-1234.5, lab.Bits, "-1,235 bits"},
		{999.7, lab.Nanoseconds, "1 µs"}, {12_345_678, lab.Nanoseconds, "12.3 ms"}, {0.01234, lab.Nodes, "0.0123"},
	} {
		if got := Amount(test.x, test.unit); got != test.want {
			t.Errorf("%v %s: got %q, want %q", test.x, test.unit, got, test.want)
		}
	}
}
