package store

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/disk"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
)

// A Tx makes the changes of one [Store.Update]. A method that fails changes nothing. A Tx
// belongs to one goroutine, and ends with its Update.
type Tx struct {
	ctx     context.Context //nolint:containedctx // It lives as long as the call.
	store   *Store
	disk    *disk.Tx // nil once it has ended
	changed map[string]change
}

// A change is what a transaction has made of one name.
type change struct {
	isRemoved, isPut bool
	number           int    // if it is put
	rank             uint64 // which the name keeps
	edited           opened
}

// Update waits for other writers, and then commits all that change does, or nothing if that returns an
// error. Until then the store's own methods see it as it was, and change must call none that writes.
// A commit takes two syncs, so one Update of many documents is far quicker than a Put of each.
func (s *Store) Update(ctx context.Context, change func(*Tx) error) error {
	tx := &Tx{ctx: ctx, store: s}
	defer func() { tx.disk = nil }()
	var own error
	err := s.disk.Update(ctx, func(d *disk.Tx) error {
		tx.disk = d
		own = change(tx)
		return own
	})
	if err != nil {
		return cmp.Or(own, named("write", s.path, err))
	}
	for name, c := range tx.changed {
		if c.edited.doc != nil {
			s.keep(name, c.edited)
		}
	}
	return nil
}

// Put is [Tx.Put] in an Update of its own.
func (s *Store) Put(ctx context.Context, name string, r io.Reader, opts ...xtwig.LoadOption) error {
	return s.Update(ctx, func(tx *Tx) error { return tx.Put(name, r, opts...) })
}

// Remove is [Tx.Remove] in an Update of its own.
func (s *Store) Remove(ctx context.Context, name string) error {
	return s.Update(ctx, func(tx *Tx) error { return tx.Remove(name) })
}

// Edit is [Tx.Edit] in an Update of its own.
func (s *Store) Edit(ctx context.Context, name string, change func(*xtwig.Document, *xtwig.Editor) error) (doc *xtwig.Document, err error) {
	if err := s.Update(ctx, func(tx *Tx) error {
		doc, err = tx.Edit(name, change)
		return err
	}); err != nil {
		return nil, err
	}
	return doc, nil
}

var errEnded = errors.New("the transaction has ended")

// Put reads a document as [xtwig.Load] does, and stores it in the place of any that has the name. It may
// be larger than 4 GiB, and than memory: a large one is built in temporary files beside the store.
func (tx *Tx) Put(name string, r io.Reader, opts ...xtwig.LoadOption) error {
	c, spill := xdm.Configure(opts), tx.store.disk.NewSpill()
	defer spill.Release()
	if c.XML.Spill, c.XML.Context = spill, cmp.Or(c.XML.Context, tx.ctx); r == nil {
		c.Err = errors.New("the reader is nil")
	}
	if c.Err != nil {
		return named("put", name, c.Err)
	}
	t, err := tree.Read(r, c.XML)
	if err != nil {
		return named("put", name, bridge.PublicError(err))
	}
	doc, err := xdm.NewDocument(t, c.Scheme, c.Tuning)
	if err == nil {
		err = tx.put(name, doc, spill)
	}
	return named("put", name, err)
}

// PutDocument is [Tx.Put] for a document that is loaded: a page, a record, or any other. An edited one is compacted first.
func (tx *Tx) PutDocument(name string, doc *xtwig.Document) error {
	if doc == nil {
		return named("put", name, errors.New("the document is nil"))
	}
	spill := tx.store.disk.NewSpill()
	defer spill.Release()
	return named("put", name, tx.put(name, bridge.Document(doc), spill))
}

func (tx *Tx) put(name string, doc *xdm.Document, spill *disk.Spill) error {
	if name == "" {
		return errors.New("a document needs a name")
	}
	prepared, err := tx.store.disk.Prepare(doc, spill)
	if err != nil {
		return bridge.PublicError(err)
	}
	if err := tx.remove(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	c := change{isPut: true, rank: cmp.Or(tx.changed[name].rank, tx.disk.NextRank())}
	c.number, err = tx.disk.Put(disk.Description{Name: name}, prepared, c.rank)
	tx.note(name, c)
	return err
}

func (tx *Tx) note(name string, c change) {
	if tx.changed == nil {
		tx.changed = map[string]change{}
	}
	tx.changed[name] = c
}

// Remove drops a document. Its room is freed once half of the file is unused, or by [Store.Compact].
func (tx *Tx) Remove(name string) error { return named("remove", name, tx.remove(name)) }

func (tx *Tx) remove(name string) error {
	c := tx.changed[name]
	switch {
	case tx.disk == nil:
		return errEnded
	case c.isRemoved:
		return fs.ErrNotExist
	case c.isPut:
		tx.disk.Withdraw(c.number)
	default:
		ref, err := tx.store.disk.Find(name)
		if err == nil {
			err = tx.disk.Remove(ref)
		}
		if err != nil {
			return err
		}
		c.rank = ref.Rank()
	}
	tx.note(name, change{isRemoved: true, rank: c.rank})
	return nil
}

// Edit is [xtwig.Document.Edit] of a document's latest version, which change is given to find its nodes in. It
// returns the new version. The document must have been put by an earlier transaction.
func (tx *Tx) Edit(name string, change func(*xtwig.Document, *xtwig.Editor) error) (*xtwig.Document, error) {
	c := tx.changed[name]
	switch {
	case tx.disk == nil:
		return nil, named("edit", name, errEnded)
	case c.isRemoved:
		return nil, named("edit", name, fs.ErrNotExist)
	case c.isPut:
		return nil, named("edit", name, errors.New("this transaction has put it; edit it first, and give it to PutDocument"))
	}
	e, old, err := tx.store.find(name)
	if err != nil {
		return nil, named("edit", name, err)
	}
	revision := e.Revision()
	if c.edited.doc != nil {
		old, revision = c.edited.doc, c.edited.revision
	}
	doc, err := old.Edit(func(editor *xtwig.Editor) error { return change(old, editor) })
	if err != nil {
		return nil, err
	}
	if revision, err = tx.disk.Edit(e.Ref, revision, bridge.Document(old), bridge.Document(doc)); err != nil {
		return nil, named("edit", name, err)
	}
	c.edited = opened{doc, revision}
	tx.note(name, c)
	return doc, nil
}
