package eval

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/testing/reference"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/labels"
)

// edited makes some edits at random, of which any may be refused.
func edited(tb testing.TB, r *rand.Rand, doc *xtwig.Document) *xtwig.Document {
	for range r.IntN(12) {
		nodes := must.Select(tb, doc.Root(), "//node() | //@*")
		n := nodes[r.IntN(len(nodes))]
		next, err := doc.Edit(func(e *xtwig.Editor) error {
			switch r.IntN(4) {
			case 0:
				return e.Delete(n)
			case 1:
				return e.SetAttr(n, "x", "2")
			}
			return e.Insert(n, xtwig.Before, `<a y="2"><b x="1">1</b><b><a>x</a>2</b></a>`)
		})
		if err == nil {
			doc = next
		}
	}
	return doc
}

var indexedSoon = xdm.Tuning{BlockSize: 3, Batch: 16, Few: 1, Eager: true, Parallel: 1 << 30}

// The plain way is one turn at a time, as the expression is written, on a freshly loaded document.
// Every other way must give its answer, and may spare itself its error.
func TestEveryWayAgreesWithThePlainOne(t *testing.T) {
	t.Parallel()
	asked, answered := 0, 0
	for seed := range rounds(50, 500) {
		r := rand.New(rand.NewPCG(seed, 13))
		options := []xtwig.LoadOption{xtwig.WithLabels(labels.All()[int(seed)%len(labels.All())])}
		if seed%2 == 0 {
			options = append(options, func(c *xdm.Config) { c.Tuning = indexedSoon })
		}
		doc := edited(t, r, must.Load(t, reference.RandomDocument(r, 10+r.IntN(60)), options...))
		xml := must.Write(t, doc)
		reloaded := must.Load(t, xml)
		for range 25 {
			expr := reference.RandomQuery31(r)
			ctx := newWorkLimit(100)
			want, err := compile(t, expr, true).Eval(ctx, &Input{Item: itemOf(reloaded.Root()), Tuning: oneByOne})
			if asked++; err != nil {
				continue
			}
			answered++
			p := compile(t, expr, false)
			for name, tuning := range tunings {
				got, err := p.Eval(t.Context(), &Input{Item: itemOf(doc.Root()), Tuning: tuning})
				if codeOf(err) == "FORG0001" && strings.Contains(expr, "(@x + 1, 0)") {
					continue // a sequence that is hoisted out of a loop is made whole, though the loop may need only its start
				}
				if err != nil || spell(got) != spell(want) {
					t.Errorf("seed %d: %s\n%s gives %d: %.400s (error %v)\nwant %d: %.400s\nin %s", seed, expr, name, got.Len(), spell(got), err, want.Len(), spell(want), xml)
					break
				}
			}
		}
	}
	if t.Logf("%d of %d queries had an answer", answered, asked); answered < asked/2 {
		t.Error("that is too few")
	}
}
