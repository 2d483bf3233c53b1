//go:build linux && (amd64 || arm64)

package store_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/xpath3"
)

// large is long enough to be mapped.
var large = `<r><a id="needle">needle</a>` + strings.Repeat("<b>hay</b>", 40_000) + "</r>"

func isMapped(t *testing.T, path string) bool {
	maps, err := os.ReadFile("/proc/self/maps")
	check(t, err)
	return strings.Contains(string(maps), path)
}

// awaitUnmapping leaves it to the test's own time limit to fail.
func awaitUnmapping(t *testing.T, path string) {
	for isMapped(t, path) {
		runtime.GC()
		time.Sleep(time.Millisecond)
	}
}

func TestStringsOutliveTheirMapping(t *testing.T) {
	s, path := create(t, "it", large)
	kept := func() (kept []string) {
		doc := document(t, s, "it")
		a := must.Select(t, doc.Root(), "//a")[0]
		id, _ := a.Attr("id")
		v, err := a.Eval("string(.)")
		var decoded struct {
			A string `xpath:"//a"`
		}
		check(t, errors.Join(err, doc.Root().Decode(&decoded)))
		kept = append(kept, a.Text(), id, v.String(), decoded.A)
		keep := xtwig.WithFunction("keep", 1, 1, func(_ context.Context, args []xtwig.Value) (bool, error) {
			kept = append(kept, args[0].String())
			return true, nil
		})
		_, err = xtwig.MustCompile("keep(string(@id))", keep).Eval(t.Context(), a)
		check(t, err)
		rows, _ := a.Eval("//b[position() < 20]")
		for v, err := range xtwig.MustCompile("string(../a)").EvalEach(t.Context(), rows) {
			check(t, err)
			kept = append(kept, v.String())
		}

		keep3 := xpath3.WithFunction("keep", 1, func(_ context.Context, args []xpath3.Sequence) (any, error) {
			kept = append(kept, args[0].String())
			return args[0], nil
		})
		items, err := xpath3.MustCompile("collection()//a ! (keep(string()), trace(data(), string()), map{string(): [data(@id)]})", keep3).Eval(t.Context(), nil,
			xpath3.WithCollection("", s), xpath3.WithTrace(func(label string, v xpath3.Sequence) { kept = append(kept, label, v.String()) }))
		check(t, err)
		for item := range items.All() {
			entries, isMap := item.Value().(map[string]any)
			for key, array := range entries {
				kept = append(kept, key, array.([]any)[0].(string))
			}
			if !isMap {
				kept = append(kept, item.String(), item.Value().(string))
			}
		}
		_, err = xpath3.MustCompile("error((), string(.))").Eval(t.Context(), a)
		fault, _ := errors.AsType[*xpath3.Error](err)
		if !isMapped(t, path) {
			t.Fatal("the document is not mapped")
		}
		runtime.KeepAlive(doc)
		return append(kept, fault.Message)
	}()
	check(t, s.Close())
	awaitUnmapping(t, path)
	if got := strings.Join(kept, ""); got != strings.Repeat("needle", 34) {
		t.Errorf("got %s", got)
	}
}

func TestWhatIsReachableStaysMapped(t *testing.T) {
	for name, hold := range map[string]func(*xtwig.Document) fmt.Stringer{
		"a value": func(doc *xtwig.Document) fmt.Stringer {
			v, _ := doc.Root().Eval("//a")
			return v
		},
		"a sequence": func(doc *xtwig.Document) fmt.Stringer {
			items, _ := xpath3.MustCompile("string($d//a)").Eval(t.Context(), nil, xpath3.Var("d", doc))
			return items
		},
		"a sequence made from one": func(doc *xtwig.Document) fmt.Stringer {
			f, _ := xpath3.MustCompile("let $s := string(//a) return function() { $s }").Eval(t.Context(), doc)
			items, _ := xpath3.MustCompile("$f()").Eval(t.Context(), nil, xpath3.Var("f", f))
			return items
		},
	} {
		s, path := create(t, "it", large)
		held := hold(document(t, s, "it"))
		check(t, errors.Join(s.Remove(t.Context(), "it"), s.Compact(t.Context()), s.Close()))
		for range 3 {
			runtime.GC()
			time.Sleep(time.Millisecond)
		}
		if !isMapped(t, path) || held.String() != "needle" {
			t.Errorf("%s has lost its mapping", name)
		}
		awaitUnmapping(t, path)
	}
}
