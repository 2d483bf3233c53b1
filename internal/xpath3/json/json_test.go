package json_test

import (
	"context"
	stdjson "encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xml/scan"
	"github.com/xtwig/xtwig/internal/xpath3/json"
	"github.com/xtwig/xtwig/internal/xpath3/serialize"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func run(ctx context.Context, memory int64, do func(c *types.Context)) (err error) {
	defer budget.Catch(&err)
	c := &types.Context{}
	c.Start(&budget.Budget{Context: ctx, Memory: memory})
	do(c)
	return nil
}

func throughMaps(c *types.Context, text string) string {
	value := json.Parse(c, text, json.Options{Duplicates: json.UseLast})
	return serialize.Compact(types.NewArray(c, []types.Sequence{value}))
}

func throughXML(c *types.Context, text string) string {
	t, err := json.ToXML(c, text, json.Options{Duplicates: json.Reject, Escape: true})
	if err != nil {
		budget.Abort(err)
	}
	config := xdm.Configure[func(*xdm.Config)](nil)
	doc, err := xdm.NewDocument(t, config.Scheme, config.Tuning)
	if err != nil {
		budget.Abort(err)
	}
	return "[" + json.FromXML(c, doc.Node(0), true) + "]"
}

// isXML reports whether XML allows all the characters in what encoding/json has read.
func isXML(value any) bool { return scan.IllegalChar(fmt.Sprint(value)) < 0 }

func hasCode(err error, code string) bool {
	fault, ok := errors.AsType[*types.Error](err)
	return ok && fault.Code.Local == code
}

// Both ways of reading must accept what encoding/json does, and write back a text that means the same to it.
func FuzzJSON(f *testing.F) {
	for _, seed := range []string{
		`null`, ` [true, false, -0, 1.5e+3, 12345678901234567890, 1e-320, 0.1] `, `{"a": {"b": []}, "a": {}, "": "\/"}`,
		`"\u00e9\uD834\uDD1E\uD834 \b\f\n\r\t\"\\ é` + "\u0085\x7F\"", `[1,]`, `{"a" 1}`, `01`, `1.`, `-`, `"\u+123"`, `"\x"`, "\"\t\"", `tru`, `[] []`, "1\x00",
		"[" + strings.Repeat(`{"ab": 1, "c": 2}, {"c": 3, "ab": 4}, {"axb": 5, "axb": 6}, {"ayb": 7, "axb": 8}, `, 20) + "{}]",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) || strings.HasPrefix(text, "\uFEFF") || strings.Count(text, "[")+strings.Count(text, "{") > 1000 {
			return
		}
		var want any
		isValid, isFinite := stdjson.Valid([]byte(text)), stdjson.Unmarshal([]byte(text), &want) == nil
		for way, convert := range map[string]func(*types.Context, string) string{"maps": throughMaps, "XML": throughXML} {
			var written string
			err := run(t.Context(), 1<<30, func(c *types.Context) { written = convert(c, text) })
			var got []any
			switch {
			case way == "XML" && hasCode(err, "FOJS0003"), isValid && !isFinite:
			case !isValid:
				if !hasCode(err, "FOJS0001") {
					t.Errorf("through %s, %q gives %s, %v; want FOJS0001", way, text, written, err)
				}
			case err != nil, stdjson.Unmarshal([]byte(written), &got) != nil,
				(way == "XML" || isXML(want)) && !reflect.DeepEqual(got, []any{want}):
				t.Errorf("through %s, %q gives %s, %v", way, text, written, err)
			}
		}
	})
}

func records(n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, `,{"id": %d, "name": "customer number %d", "price": %d.25, "tags": ["new", "paid"], "note": "a\tb", "open": true}`, i, i, i%1000)
	}
	return "[" + text.String()[1:] + "]"
}

func TestLimits(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, convert := range []func(*types.Context, string) string{throughMaps, throughXML} {
		on := func(text string) func(*types.Context) { return func(c *types.Context) { convert(c, text) } }
		if err := run(cancelled, 1<<30, on(records(10_000))); !errors.Is(err, context.Canceled) {
			t.Errorf("when cancelled: %v", err)
		}
		if err := run(t.Context(), 1<<20, on(records(10_000))); !errors.Is(err, budget.ErrMemory) {
			t.Errorf("with little memory: %v", err)
		}
		if err := run(t.Context(), 1<<30, on(strings.Repeat(`[{"a":`, 1_000_000))); !hasCode(err, types.LimitCode) {
			t.Errorf("with deep nesting: %v", err)
		}
	}
}

func BenchmarkParse(b *testing.B) {
	text := records(50_000)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		if err := run(b.Context(), 1<<30, func(c *types.Context) { json.Parse(c, text, json.Options{}) }); err != nil {
			b.Fatal(err)
		}
	}
}
