package disk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/xtwig/xtwig/internal/disk/skip"
	"github.com/xtwig/xtwig/internal/xdm"
)

// A Tx gathers one commit. It belongs to one goroutine, and sees the store as it was before.
type Tx struct {
	store    *Store
	file     *file
	out      *output
	start    int64
	record   record
	batch    batchWriter
	count    int // of the documents that were ever added, this commit's too
	settings map[string]extent
	latest   *Entry // that it has put
}

func (s *Store) newTx(ctx context.Context, file File, start int64) *Tx {
	return &Tx{store: s, out: &output{ctx: ctx, file: file, size: s.Sizes.Written, at: start + 2*prefaceSize}, start: start}
}

// lock waits for the turn to write, among goroutines and then among processes.
func (s *Store) lock(ctx context.Context) (unlock func(), err error) {
	select {
	case s.turn <- struct{}{}:
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
	release, err := s.FS.Lock(ctx, s.path)
	if err != nil {
		<-s.turn
		if system, ok := errors.AsType[*fs.PathError](err); ok {
			err = system.Err
		}
		return nil, cmp.Or(context.Cause(ctx), fmt.Errorf("no lock can be made in its folder: %w", err))
	}
	_ = s.FS.Remove(s.tempPath()) // which a writer that was killed may have left
	return func() {
		release()
		<-s.turn
	}, nil
}

// Update waits for its turn, and commits what change does, unless that fails. It returns once the commit is durable.
func (s *Store) Update(ctx context.Context, change func(*Tx) error) error {
	unlock, err := s.lock(ctx)
	if err != nil {
		return err
	}
	defer unlock()
	if err := s.commit(ctx, change); err != nil {
		return err
	}
	var isWasteful bool
	if s.latest(func(state *state) error { isWasteful = state.isWasteful(); return nil }) == nil && isWasteful {
		_ = s.rewrite(ctx, false, nil) // the commit stands, and the next will try again
	}
	return nil
}

func (s *Store) commit(ctx context.Context, change func(*Tx) error) error {
	var before state
	if err := s.latest(func(state *state) error { before = *state; return state.broken }); err != nil {
		return err
	}
	file, err := s.FS.Open(s.path, os.O_RDWR)
	if err != nil {
		return err
	}
	defer file.Close() // by then it is synced, or of no account
	// A writer that was killed may have renamed the file, and not synced that.
	if !before.file.isDurable {
		if err := s.FS.SyncFolder(filepath.Dir(s.path)); err != nil {
			return err
		}
		before.file.isDurable = true
	}
	if info, err := file.Stat(); err == nil && info.Size() > before.end {
		// The header may count less than the disk's, if a writer has withdrawn its commit.
		if err := file.Sync(); err != nil {
			return err
		}
		_ = file.Truncate(before.end) // or it is overwritten
	}

	tx, mayDrop := s.newTx(ctx, file, before.end), true
	tx.file, tx.count = before.file, before.count
	defer func() {
		if tx.out.err = cmp.Or(tx.out.err, errEnded); mayDrop && tx.out.at > tx.start+2*prefaceSize {
			_ = file.Truncate(before.end)
		}
	}()
	if err := cmp.Or(change(tx), tx.out.err); err != nil || !tx.finish() {
		return err
	}
	if tx.out.sync(); tx.out.err != nil {
		return tx.out.err
	}
	mayDrop = false
	tx.out.ctx = context.WithoutCancel(ctx)
	tx.out.writeAt(endsOf(tx.out.at), int64(endsAt))
	if tx.out.sync(); tx.out.err != nil {
		if _, err := file.WriteAt(endsOf(before.end), int64(endsAt)); err == nil {
			_ = file.Sync()
		}
	}
	return tx.out.err
}

var errEnded = errors.New("the transaction has ended")

// finish writes all but the header, and reports false if there is nothing to commit.
func (tx *Tx) finish() bool {
	if tx.flushBatch(); tx.record.isEmpty() {
		return false
	}
	tx.out.end(tx.start, &tx.record)
	return true
}

func (tx *Tx) flushBatch() {
	if len(tx.batch.rows) > 0 {
		tx.record.batches = append(tx.record.batches, tx.batch.flush(tx.out))
	}
}

// NextRank returns a rank that puts a document after all those that were not put between others.
func (tx *Tx) NextRank() uint64 { return uint64(tx.count+1) * RankGap }

// Put adds a document. The caller sees to it that no other has its name. It returns its number, for Withdraw.
func (tx *Tx) Put(d Description, doc *Prepared, rank uint64) (number int, err error) {
	e := &Entry{Description: d, Scheme: doc.scheme, Size: doc.size}
	tx.out.align(8)
	var head []byte
	if e.body = tx.out.gather(func() { head, err = doc.write(tx.out) }); err != nil {
		return 0, err
	}
	e.head, e.setting = tx.out.put(head), tx.setting(doc.setting)
	return tx.add(e, doc.filter, rank), tx.out.err
}

func (tx *Tx) add(e *Entry, filter skip.Filter, rank uint64) (number int) {
	if tx.batch.add(e, filter, rank, tx.store.folder()); tx.batch.isFull() {
		tx.flushBatch()
	}
	tx.count, tx.latest = tx.count+1, e
	return tx.count - 1
}

// setting writes one that the commit does not have yet.
func (tx *Tx) setting(data []byte) extent {
	e, ok := tx.settings[string(data)]
	if !ok {
		if tx.settings == nil || len(tx.settings) == mostSettings {
			tx.settings = map[string]extent{}
		}
		e = tx.out.put(data)
		tx.settings[string(data)] = e
	}
	return e
}

// Withdraw removes a document that this commit has put.
func (tx *Tx) Withdraw(number int) {
	if last := len(tx.record.removed) - 1; last >= 0 && tx.record.removed[last].first+tx.record.removed[last].count == number {
		tx.record.removed[last].count++
	} else {
		tx.record.removed = append(tx.record.removed, numberRange{number, 1})
	}
}

var errForeign = errors.New("the document was chosen before the transaction began")

// Remove removes a document that was chosen during the transaction.
func (tx *Tx) Remove(r Ref) error {
	if r.batch.file != tx.file {
		return errForeign
	}
	if e, err := r.Entry(); err == nil {
		tx.record.freed += e.body.size + e.head.size
	}
	for _, delta := range r.edits {
		tx.record.freed += delta.size
	}
	tx.Withdraw(r.number())
	return tx.out.err
}

// Edit logs the edits of a document that was chosen during the transaction. The first of the
// versions is the document as it stands, which has a revision, and each other was made from the one before it.
// It returns the revision of the last.
func (tx *Tx) Edit(r Ref, v Revision, versions ...*xdm.Document) (Revision, error) {
	if r.batch.file != tx.file {
		return v, errForeign
	}
	var deltas [][]byte
	for i, now := range versions[1:] {
		delta, err := deltaOf(versions[i], now)
		if err != nil {
			return v, err
		}
		deltas = append(deltas, delta)
	}
	for _, delta := range deltas {
		if delta != nil {
			written := tx.out.put(delta)
			tx.record.edits, v = append(tx.record.edits, editPlace{r.number(), written}), v.after(written)
		}
	}
	return v, tx.out.err
}

// Replace puts a document in the place of one that was chosen during the transaction, as an edit of that.
func (tx *Tx) Replace(e *Entry, doc *xdm.Document) (Revision, error) {
	if err := tx.putEdited(e, doc, e.Rank()); err != nil {
		return Revision{}, err
	}
	return tx.latest.Revision(), tx.Remove(e.Ref)
}

func (tx *Tx) putEdited(e *Entry, doc *xdm.Document, rank uint64) error {
	spill := tx.store.NewSpill()
	defer spill.Release()
	prepared, err := tx.store.Prepare(doc, spill)
	if err == nil {
		d := e.Description
		d.WasEdited = true
		_, err = tx.Put(d, prepared, rank)
	}
	return err
}
