package index

import (
	"context"
	"fmt"
	"strings"

	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/disk"
)

// This file stores what the tasks have read, in their order.

// take gives a task its turn. Its error is the store's own, and ends the transaction.
func (u *update) take(ctx context.Context, t *task) error {
	old := u.holderOf(t)
	rank := u.rankOf(old)
	isRefused := old != nil && old.isEdited
	if t.done, t.total = u.sizes.done, u.sizes.total; old != nil {
		t.name = old.name
	}
	close(t.turn)
	var put []int
	for {
		var doc document
		var ok bool
		select {
		case doc, ok = <-t.documents:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
		if !ok {
			break
		}
		if !isRefused {
			if len(put) == 0 {
				if err := u.access.admit(t.origin.Path, t.info); err != nil {
					return err
				}
			}
			number, err := u.tx.Put(disk.Description{Name: t.name, Record: doc.record, Origin: t.origin}, doc.Prepared, rank)
			if err != nil {
				return err
			}
			put = append(put, number)
		}
		doc.spill.Release()
	}
	switch {
	case t.isUnchanged:
		u.keep(t.known)
	case t.isArchive:
		return u.members(ctx, t)
	case t.err != nil:
		u.withdraw(put)
		u.see(t.known...)
		u.fail(t.err)
	case isRefused:
		u.see(old)
		u.refuse(old, "overwritten")
	default:
		u.replace(old, &file{name: t.name, origin: t.origin, rank: rank, put: put})
	}
	return nil
}

func (u *update) withdraw(numbers []int) {
	for _, number := range numbers {
		u.tx.Withdraw(number)
	}
}

func (u *update) keep(files []*file) {
	u.see(files...)
	u.Unchanged += len(files)
}

func (u *update) refuse(f *file, what string) {
	u.fail(fmt.Errorf("%s was edited in the store, and so is not %s; --export writes the edits out, and --remove %s gives them up", f.name, what, show.Quote(f.name)))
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
		u.refuse(f, "dropped with its file")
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
