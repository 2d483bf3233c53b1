package xtwig_test

import (
	"context"
	"errors"
	"io"
	"os"
	"regexp"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/testing/must"
)

// readerFunc reads by calling itself.
type readerFunc func(p []byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// wholeReaders each take all of a reader, and return its error.
var wholeReaders = map[string]func(io.Reader, ...xtwig.LoadOption) error{
	"Load": func(r io.Reader, opts ...xtwig.LoadOption) error {
		_, err := xtwig.Load(r, opts...)
		return err
	},
	"Records": func(r io.Reader, opts ...xtwig.LoadOption) (err error) {
		for _, err = range xtwig.Records(r, "a", opts...) {
		}
		return err
	},
}

// A bubble ends only when all its goroutines have, so these also show that none is left.
func TestACancelledLoadEnds(t *testing.T) {
	for name, load := range wholeReaders {
		t.Run(name+" of a stalled reader", func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				ctx, cancel := context.WithCancel(t.Context())
				stalled, writer := io.Pipe()
				defer writer.Close()
				go func() { synctest.Wait(); cancel() }()
				if err := load(io.MultiReader(strings.NewReader("<r><a/>"), stalled), xtwig.WithContext(ctx)); !errors.Is(err, context.Canceled) {
					t.Errorf("got %v", err)
				}
			})
		})
		t.Run(name+" of an endless one", func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				const lastRead = 30
				ctx, cancel := context.WithCancel(t.Context())
				var reads atomic.Int32
				endless := readerFunc(func(p []byte) (int, error) {
					if reads.Add(1) == lastRead {
						cancel()
					}
					return copy(p, strings.Repeat(" ", len(p)%8)+strings.Repeat("<a>t</a>", len(p)/8)), nil
				})
				err := load(io.MultiReader(strings.NewReader("<r>"), endless), xtwig.WithContext(ctx))
				if synctest.Wait(); !errors.Is(err, context.Canceled) || reads.Load() != lastRead {
					t.Errorf("got %v after %d reads", err, reads.Load())
				}
			})
		})
	}
}

func TestNoRecordComesAfterItsContextEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var errs []error
	for _, err := range xtwig.Records(strings.NewReader("<r>"+strings.Repeat("<a>t</a>", 100_000)+"</r>"), "a", xtwig.WithContext(ctx)) {
		errs = append(errs, err)
		cancel()
	}
	if len(errs) != 2 || errs[0] != nil || !errors.Is(errs[1], context.Canceled) {
		t.Errorf("got %d results, and last the error %v", len(errs), errs[len(errs)-1])
	}
}

// The race detector sees to this.
func TestACancelledLoadLetsGoOfItsBytes(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	xml := []byte("<r>" + strings.Repeat("<a>t</a>", 2<<20) + "</r>")
	if _, err := xtwig.LoadBytes(xml, xtwig.WithContext(ctx)); err != nil && !errors.Is(err, context.DeadlineExceeded) {
		t.Error(err)
	}
	clear(xml)
}

func TestADocumentOutlivesItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	doc := must.Load(t, "<r/>", xtwig.WithContext(ctx))
	cancel()
	edited, err := doc.Edit(func(e *xtwig.Editor) error {
		return e.Insert(must.Select(t, doc.Root(), "/r")[0], xtwig.LastChild, "<a/>")
	})
	if err == nil {
		edited, err = edited.Compact()
	}
	if err != nil || texts(t, edited.Root(), "count(/r/a)") != "1" {
		t.Errorf("got %v", err)
	}
}

func TestHugePageAdviceEndsWithTheLoad(t *testing.T) {
	mode, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	if !strings.Contains(string(mode), "[madvise]") {
		t.Skip("this system takes no such advice")
	}
	advised := func() bool {
		mappings, err := os.ReadFile("/proc/self/smaps")
		return err != nil || regexp.MustCompile(`VmFlags:.* hg`).Match(mappings)
	}
	body := "<r>" + strings.Repeat("<a>&lt;</a>", 1<<20)
	for _, xml := range []string{body + "</r>", body + "</wrong>"} {
		for _, r := range []io.Reader{strings.NewReader(xml), io.MultiReader(strings.NewReader(xml))} {
			doc, err := xtwig.Load(r)
			if advised() {
				t.Errorf("the advice stands after a load with the error %v", err)
			}
			runtime.KeepAlive(doc)
		}
	}
}

// Records share the walker's bound steps, but not where a name means something else.
func TestEachRecordHasItsOwnNamespaces(t *testing.T) {
	const xml = `<r><a xmlns:p="u"><b xmlns="u"/></a><a xmlns:p="v"><b xmlns="u"/></a><a xmlns:p="u"><b xmlns="u"/></a><a xmlns:p="u"><b xmlns="u"/><p:b/></a></r>`
	q, got := xtwig.MustCompile("count(a/p:b)", xtwig.WithDocumentPrefixes()), ""
	for record, err := range xtwig.Records(strings.NewReader(xml), "a") {
		var v xtwig.Value
		if err == nil {
			v, err = q.Eval(t.Context(), record.Root())
		}
		if err != nil {
			t.Fatal(err)
		}
		got += v.String()
	}
	if got != "1012" {
		t.Errorf("got %s", got)
	}
}
