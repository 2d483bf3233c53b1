package disk

import (
	"cmp"
	"context"
	"fmt"
	"hash/fnv"
	"os"
	"path/filepath"
)

// Compact writes the store afresh, with each edited document as if it had been written out and read again.
// It tells progress, unless that is nil, about how far it has come.
func (s *Store) Compact(ctx context.Context, progress func(done, total int64)) error {
	unlock, err := s.lock(ctx)
	if err != nil {
		return err
	}
	defer unlock()
	return s.rewrite(ctx, true, progress)
}

// rewrite leaves out all that is unused. Unless it folds the edits in, every node keeps its id and its label.
func (s *Store) rewrite(ctx context.Context, folds bool, progress func(done, total int64)) error {
	refs, err := s.Select(nil)
	if err = cmp.Or(err, s.Broken()); err != nil {
		return err
	}
	err = s.replace(ctx, func(tx *Tx) error {
		if progress != nil {
			var size int64
			_ = s.latest(func(state *state) error { size = state.end - state.freed; return nil })
			tx.out.progress = func(at int64) { progress(at, size) }
		}
		for _, r := range refs {
			e, err := r.Entry()
			if err != nil {
				return err
			}
			if folds && r.edits != nil {
				err = tx.fold(e)
			} else {
				err = tx.copy(e)
			}
			if err != nil {
				return cmp.Or(tx.out.err, fmt.Errorf("%s: %w", e.FullName(), err))
			}
		}
		return nil
	})
	return cmp.Or(err, s.Broken()) // which lets go of the old file
}

func (s *Store) tempPath() string {
	name := fnv.New64a() // the store's own may be as long as a name can be
	name.Write([]byte(filepath.Base(s.path)))
	return filepath.Join(filepath.Dir(s.path), fmt.Sprintf(".xtwig-%x.new", name.Sum64()))
}

// replace puts a new file in the store's place, with one commit, or with none if fill is nil.
func (s *Store) replace(ctx context.Context, fill func(*Tx) error) (err error) {
	file, err := s.FS.Open(s.tempPath(), os.O_RDWR|os.O_CREATE|os.O_EXCL)
	if err != nil {
		return err
	}
	defer func() {
		if file.Close(); err != nil {
			_ = s.FS.Remove(s.tempPath())
		}
	}()
	tx := s.newTx(ctx, file, int64(headerSize))
	tx.out.writeAt(newHeader(), 0)
	if fill != nil {
		if err := cmp.Or(inherit(file, s.path), fill(tx)); err != nil {
			return err
		}
	}
	if tx.finish() {
		tx.out.writeAt(endsOf(tx.out.at), int64(endsAt))
	}
	if tx.out.sync(); tx.out.err != nil {
		return tx.out.err
	}
	if err := s.FS.Rename(s.tempPath(), s.path); err != nil {
		return err
	}
	return s.FS.SyncFolder(filepath.Dir(s.path))
}

func (tx *Tx) fold(e *Entry) error {
	doc, err := e.Open(nil)
	if err != nil {
		return err
	}
	return tx.putEdited(e, doc, tx.NextRank())
}

func (tx *Tx) copy(e *Entry) (err error) {
	from := e.batch.file
	move := func(old extent, what string) extent {
		return tx.out.gather(func() { err = cmp.Or(err, from.copyTo(tx.out, old, what)) })
	}
	setting, settingErr := from.read(e.setting, "its DTD")
	filter, _, filterErr := e.readPart(e.batch.filters, 4)
	if err := cmp.Or(settingErr, filterErr); err != nil {
		return err
	}
	tx.out.align(8)
	moved := *e
	moved.body, moved.head, moved.setting = move(e.body, "its content"), move(e.head, "its content"), tx.setting(setting)
	number := tx.add(&moved, filter, tx.NextRank())
	for _, delta := range e.edits {
		tx.record.edits = append(tx.record.edits, editPlace{number, move(delta, "an edit")})
	}
	return err
}
