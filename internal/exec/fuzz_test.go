package exec_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/address"
	"github.com/xtwig/xtwig/internal/testing/reference"
)

// FuzzQuery varies a query and a document together. Nothing may panic, and every
// way of evaluating must give one answer.
func FuzzQuery(f *testing.F) {
	r := rand.New(rand.NewPCG(1, 5))
	for range 60 {
		f.Add(reference.RandomQuery(r), reference.RandomDocument(r, 20))
	}
	f.Add(`replace(upper-case(a), "(.)\b", "$1&", "i")`, `<!DOCTYPE a [<!ENTITY e "<b/>ß"><!ATTLIST b i ID "x">]><a>&e;&e;</a>`)
	f.Fuzz(func(t *testing.T, expr, xml string) {
		queries, err := bothWays(expr)
		if err != nil || len(xml) > 2000 {
			return
		}
		answers := map[string]string{}
		for _, setup := range [][2]string{{"default", "span"}, {"tiny blocks", "dewey"}, {"all walking", "span"}} {
			doc, err := xtwig.LoadString(xml, tuned(tunings[setup[0]]), xtwig.WithScheme(setup[1]))
			if err != nil {
				return
			}
			for way, q := range queries {
				v, err := q.Eval(newMeter(30), doc.Root(), randomVariables...)
				if _, isFault := errors.AsType[*xtwig.ExprError](err); isFault || errors.Is(err, errTooMuchWork) {
					continue // a plan may spare itself the part that fails
				} else if err != nil {
					t.Fatal(err)
				}
				answers[fmt.Sprint(address.Answer(v))] = fmt.Sprint(setup, way)
			}
		}
		if len(answers) > 1 {
			t.Fatalf("the answers differ: %q", answers)
		}
	})
}
