package index

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/cespare/xxhash/v2"

	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/disk"
)

// This file stores what the tasks have read, in their order.

// take gives a task its turn. Its error is the store's own, and ends the transaction.
func (u *update) take(ctx context.Context, t *task) error {
	old := u.holderOf(t)
	now := &file{name: t.name, rank: u.rankOf(old)}
	if t.done, t.total = u.sizes.done, u.sizes.total; old != nil {
		now.name = old.name
	}
	close(t.turn)
	refusal := sync.OnceValue(func() error { return u.refusal(t, old) })
	for {
		doc, ok := t.next(ctx)
		if !ok {
			break
		}
		if refusal() == nil {
			if err := u.put(t, now, doc); err != nil {
				return err
			}
		}
		doc.spill.Release()
	}
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case t.isUnchanged:
		u.see(t.known...)
		u.Unchanged += len(t.known)
		return u.admit(t, t.known[0].first.DTDFiles())
	case t.isArchive:
		return u.members(ctx, t)
	case t.err != nil:
		u.withdraw(now.put)
		u.see(t.known...)
		u.fail(t.err)
	case refusal() != nil:
		u.see(old)
		u.fail(refusal())
	default:
		now.origin = t.origin
		u.replace(old, now)
	}
	return nil
}

func (u *update) put(t *task, into *file, doc document) error {
	if len(into.put) == 0 || len(doc.DTDFiles) > 0 {
		if err := u.admit(t, doc.DTDFiles); err != nil {
			return err
		}
	}
	number, err := u.tx.Put(disk.Description{Name: into.name, Record: doc.record, Origin: t.origin}, doc.Prepared, into.rank)
	into.put = append(into.put, number)
	return err
}

// admit lets nobody read the store who cannot read a task's file, and those of its DTD.
func (u *update) admit(t *task, dtdFiles map[string]string) error {
	err := u.access.admit(t.origin.Path, t.info)
	for name := range dtdFiles {
		if path := filepath.Join(t.origin.DTD, name); !u.access.admitted[path] && t.origin.DTD != "" {
			info, _ := os.Stat(path)
			u.access.admitted[path], err = true, cmp.Or(err, u.access.admit(path, info))
		}
	}
	return err
}

// refusal returns why a task's file may not take the place of an old one, or nil.
func (u *update) refusal(t *task, old *file) error {
	switch {
	case old == nil:
		return nil
	case old.isEdited && !isExported(old, t.origin):
		return editedError(old, "overwritten")
	case old.origin.Path != t.origin.Path && old.origin.Path != "" && !isGone(old.origin.Path) && (t.info == nil || !isSameFile(old.origin.Path, t.info)):
		return fmt.Errorf("%s: the store has that name already, for %s; give a longer path, or --remove the other", old.name, old.origin.Path)
	}
	return nil
}

func isSameFile(path string, info fs.FileInfo) bool {
	other, err := os.Stat(path)
	return err == nil && os.SameFile(other, info)
}

// isExported reports whether a file has just what an edited document does, so that no edit is lost.
func isExported(f *file, now disk.Origin) bool {
	if len(f.refs) > 1 || now.Path == "" || now.Member != "" {
		return false
	}
	hash := xxhash.New()
	doc, err := f.first.Open(nil)
	if err == nil {
		_, err = doc.Tree().WriteTo(hash)
	}
	return err == nil && hash.Sum64() == now.Hash
}

func (u *update) withdraw(numbers []int) {
	for _, number := range numbers {
		u.tx.Withdraw(number)
	}
}

func editedError(f *file, what string) error {
	return fmt.Errorf("%s was edited in the store, and so is not %s; --export writes the edits out, and --remove %s gives them up", f.name, what, show.Quote(f.name))
}

func (u *update) remove(f *file) {
	for _, ref := range f.refs {
		_ = u.tx.Remove(ref) // it was chosen in this transaction, which keeps any other error
	}
	u.withdraw(f.put)
	u.forget(f)
}

func (u *update) replace(old, now *file) {
	if old == nil && now.put == nil { // it has no records
		return
	} else if old == nil {
		u.Added++
	} else if u.remove(old); old.refs != nil {
		u.Updated++
	}
	if u.add(now); old != nil {
		u.see(old)
	}
	u.see(now)
}

// drop removes a document whose file is gone.
func (u *update) drop(f *file) {
	if f.isSeen = true; f.isEdited {
		u.fail(editedError(f, "dropped with its file"))
		return
	}
	u.remove(f)
	u.Removed++
}

// members reads an archive, whose turn it is, as a folder.
func (u *update) members(ctx context.Context, t *task) (err error) {
	if t.archive == nil {
		if t.archive, err = t.entry.Open(u.Stdin, u.optionsFor(ctx, t)); err != nil {
			u.fail(err)
			return nil
		}
	}
	defer t.archive.Close()
	origin, isWhole := t.origin, true
	origin.IsAmongMany, origin.Reading = true, u.membersReading()
	err = u.each(ctx, func(yield func(*task) bool) {
		for e := range t.archive.Members(ctx, u.choice()) {
			origin.Member, isWhole = strings.TrimPrefix(e.Path, input.Name(t.entry.Path)+"!"), isWhole && e.Err == nil
			if !yield(&task{entry: e, name: e.Path, origin: origin, info: t.info, isMember: true}) {
				return
			}
		}
	})
	for _, f := range t.known {
		if err == nil && isWhole && !f.isSeen && f.origin.Reading == origin.Reading {
			u.drop(f)
		}
	}
	return err
}
