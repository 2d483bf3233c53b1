// Package stored lets any test run on documents that come from a store.
package stored

import (
	"path/filepath"
	"strconv"
	"sync/atomic"
	"testing"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/disk"
)

// AsLarge makes a store treat every document as it does large ones.
var AsLarge = disk.Sizes{Filtered: disk.DefaultSizes.Filtered, Spilled: 1 << 10, Written: 1 << 14, Waste: disk.DefaultSizes.Waste}

// A Document is the only one of its store, which is closed between any two calls.
type Document struct {
	tb      testing.TB
	path    string
	options disk.Options
}

// A Folder holds stores. Goroutines may share it.
type Folder struct {
	tb     testing.TB
	path   string
	stores atomic.Int64
}

// NewFolder returns one that lasts as long as a test.
func NewFolder(tb testing.TB) *Folder { return &Folder{tb: tb, path: tb.TempDir()} }

// Put makes a store of a document, with its tuning.
func (f *Folder) Put(doc *xtwig.Document, sizes disk.Sizes) *Document {
	d := &Document{f.tb, filepath.Join(f.path, strconv.FormatInt(f.stores.Add(1), 10)), disk.Options{Sizes: &sizes, Tuning: bridge.Document(doc).Tuning()}}
	s, err := disk.Create(f.tb.Context(), d.path, d.options)
	d.check(err)
	defer s.Close()
	spill := s.NewSpill()
	defer spill.Release()
	prepared, err := s.Prepare(bridge.Document(doc), spill)
	d.check(err)
	d.check(s.Update(f.tb.Context(), func(tx *disk.Tx) error {
		_, err := tx.Put(disk.Description{Name: "it"}, prepared, tx.NextRank())
		return err
	}))
	return d
}

// check panics, since a test may call it on any goroutine.
func (d *Document) check(err error) {
	if err != nil {
		panic(err)
	}
}

func (d *Document) with(use func(*disk.Store)) {
	s, err := disk.Open(d.path, d.options)
	d.check(err)
	defer s.Close()
	use(s)
}

func (d *Document) entry(s *disk.Store) *disk.Entry {
	ref, err := s.Find("it")
	d.check(err)
	e, err := ref.Entry()
	d.check(err)
	return e
}

// Open returns the document as the store has it.
func (d *Document) Open() (doc *xtwig.Document) {
	d.with(func(s *disk.Store) {
		opened, err := d.entry(s).Open(nil)
		d.check(err)
		doc = bridge.PublicDocument(opened)
	})
	return doc
}

// Commit logs the edit that has made now from old, which is the document as the store has it.
func (d *Document) Commit(old, now *xtwig.Document) {
	d.with(func(s *disk.Store) {
		d.check(s.Update(d.tb.Context(), func(tx *disk.Tx) error {
			e := d.entry(s)
			_, err := tx.Edit(e.Ref, e.Revision(), bridge.Document(old), bridge.Document(now))
			return err
		}))
	})
}

// Compact compacts the store.
func (d *Document) Compact() {
	d.with(func(s *disk.Store) { d.check(s.Compact(d.tb.Context(), nil)) })
}

// Shaken returns the document after two commits that undo each other. They leave it with the same
// nodes, but with a log to replay, and with edited lists.
func (d *Document) Shaken() *xtwig.Document {
	rootElement := func(doc *xtwig.Document) (root xtwig.Node) {
		for root = range doc.Root().Children() {
			if root.Kind() == xtwig.ElementNode {
				break
			}
		}
		return root
	}
	edit := func(change func(root xtwig.Node, e *xtwig.Editor) error) {
		old := d.Open()
		now, err := old.Edit(func(e *xtwig.Editor) error { return change(rootElement(old), e) })
		d.check(err)
		d.Commit(old, now)
	}
	edit(func(root xtwig.Node, e *xtwig.Editor) error {
		return e.Insert(root, xtwig.FirstChild, `<shaken a="1">2</shaken>`)
	})
	edit(func(root xtwig.Node, e *xtwig.Editor) error {
		for first := range root.Children() {
			return e.Delete(first)
		}
		return nil
	})
	return d.Open()
}
