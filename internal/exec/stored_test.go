package exec_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/disk"
	"github.com/xtwig/xtwig/internal/testing/must"
	"github.com/xtwig/xtwig/internal/testing/reference"
	"github.com/xtwig/xtwig/internal/testing/stored"
	"github.com/xtwig/xtwig/labels"
)

func TestStoredDocumentsAgreeWithTheWalker(t *testing.T) {
	t.Parallel()
	folder := stored.NewFolder(t)
	for seed := range rounds(3, 120) {
		r := rand.New(rand.NewPCG(seed, 11))
		xml := pick(r, reference.RandomDocument(r, 5+r.IntN(120)), regularDocument(r))
		docs := map[string]*xtwig.Document{"small": folder.Put(must.Load(t, xml), disk.DefaultSizes).Open()}
		for _, name := range []string{"default", "indexed", "all cores", "all indexes"} {
			docs[name] = folder.Put(must.Load(t, xml, tuned(tunings[name])), stored.AsLarge).Open()
			askByValue(t, r, docs[name], must.Load(t, xml))
		}
		newJury(t, xml, docs).askAtRandom(t, r, 80)
	}
}

func TestStoredEditsKeepEveryLabelAndByte(t *testing.T) {
	t.Parallel()
	for i, scheme := range labels.All() {
		t.Run(scheme.Info().Name, func(t *testing.T) {
			t.Parallel()
			editInStore(t, scheme, uint64(i), int(rounds(8, 60)))
		})
	}
	for seed := range rounds(3, 60) {
		t.Run(fmt.Sprint("span, seed ", seed), func(t *testing.T) {
			t.Parallel()
			editInStore(t, labels.All()[0], 100+seed, 40)
		})
	}
}

// editInStore goes on now from the document that it has edited, and now from one that it has opened again.
func editInStore(t *testing.T, scheme *labels.Scheme, seed uint64, commits int) {
	r := rand.New(rand.NewPCG(seed, 12))
	xml, tuning := pick(r, reference.RandomDocument(r, 50), regularDocument(r)), tunings[pick(r, "few and far", "all indexes")]
	d := stored.NewFolder(t).Put(must.Load(t, xml, xtwig.WithLabels(scheme), tuned(tuning)), pick(r, stored.AsLarge, disk.DefaultSizes))
	doc := d.Open()
	for commit := range commits {
		// An edit that is never committed takes ids and names too.
		_, _ = doc.Edit(func(e *xtwig.Editor) error {
			return e.Insert(pick(r, everyNode(doc.Root())...), xtwig.After, fmt.Sprintf(`<n%d xmlns:u="urn:%[1]d"/>`, commit))
		})
		next := editSomehow(t, r, doc)
		d.Commit(doc, next)
		reopened := d.Open()
		if got, want := must.Write(t, reopened), must.Write(t, next); got != want {
			t.Fatalf("seed %d: the store has\n%s\nand not\n%s", seed, got, want)
		}
		if got, want := everyLabel(reopened), everyLabel(next); !slices.Equal(got, want) {
			t.Fatalf("seed %d: the store has the labels\n%v\nand not\n%v", seed, got, want)
		}
		if doc = pick(r, next, reopened); commit%8 == 7 {
			compareWithReloaded(t, r, snapshot{reopened, must.Write(t, next)})
		}
	}
	d.Compact()
	compareWithReloaded(t, r, snapshot{d.Open(), must.Write(t, doc)})
}

func editSomehow(t *testing.T, r *rand.Rand, doc *xtwig.Document) *xtwig.Document {
	nodes := everyNode(doc.Root())
	next, err := doc.Edit(func(e *xtwig.Editor) error {
		e.SetTidy(r.IntN(4) == 0)
		for range pick(r, 1, 2, 3, 8) {
			var err error
			if n := pick(r, nodes...); r.IntN(10) == 0 && len(everyNode(n)) < 8 {
				_, err = e.Move(n, pick(r, nodes...), xtwig.LastChild)
			} else {
				err = editAtRandom(r, e, nodes)
			}
			if _, refused := errors.AsType[*xtwig.EditError](err); err != nil && !refused {
				return err
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return next
}

func everyLabel(doc *xtwig.Document) (all []string) {
	for _, n := range everyNode(doc.Root()) {
		line, column := n.Location()
		all = append(all, fmt.Sprint(n.Name(), " ", n.Label(), " ", line, column))
	}
	return all
}
