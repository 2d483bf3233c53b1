package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/xtwig/xtwig/internal/cli/index"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/cli/show"
	"github.com/xtwig/xtwig/internal/disk"
)

// This file has what xtwig index does to a store that exists: list, check, compact, export and remove.

func (a *app) listStore(path string) error {
	s, err := input.Salvage(path)
	if err != nil {
		return err
	}
	defer s.Close()
	refs, err := s.Select(nil)
	out, style := bufio.NewWriter(a.stdout), show.StyleOf(a.stdout)
	for _, ref := range refs {
		e, failure := ref.Entry()
		if err = cmp.Or(err, failure); failure != nil {
			continue
		}
		var states []string
		if e.IsEdited() {
			states = append(states, "edited")
		}
		if s.IsStale(e) {
			states = append(states, "stale")
		}
		line := fmt.Sprintf("%s\t%d\t%s\t%s", style.Path(e.FullName()), e.Size, style.Safe(e.Scheme), strings.Join(states, ","))
		fmt.Fprintln(out, strings.TrimSuffix(line, "\t"))
	}
	if err = cmp.Or(err, s.Broken()); err != nil {
		err = input.Named(path, err)
	}
	return cmp.Or(writeFailed(out.Flush()), err)
}

func (a *app) checkStore(ctx context.Context, path string) error {
	var r disk.Report
	s, err := disk.Open(path, disk.Options{})
	if err == nil {
		defer s.Close()
		err = a.underBar(path, func(progress func(done, total int64)) (err error) {
			r, err = s.Check(ctx, progress)
			return err
		})
	}
	if errors.Is(err, disk.ErrDamaged) {
		r.Faults, r.IsBroken = []string{disk.Fault(err)}, true
	} else if err != nil {
		return input.Named(path, err)
	}
	var lines []string
	for _, fault := range r.Faults {
		lines = append(lines, "damaged: "+fault)
	}
	for _, loss := range r.Lost {
		switch {
		case loss.Name != "":
			lines = append(lines, "lost: "+loss.Name)
		case loss.After != "":
			lines = append(lines, "lost, with its name: a document after "+loss.After)
		default:
			lines = append(lines, "lost, with its name: a document at the start")
		}
	}
	if r.IsBroken {
		lines = append(lines, "lost: every document and edit that was committed from there on; this store takes no more, so make a new one")
	}
	if lines = append(lines, fmt.Sprintf("%s: %s sound", path, show.Count(r.Documents, "document"))); r.Faults != nil && r.Documents > 0 {
		lines[len(lines)-1] += ", which --export can write out"
	}
	if _, err := fmt.Fprintln(a.stdout, show.StyleOf(a.stdout).Safe(strings.Join(lines, "\n"))); err != nil || r.Faults == nil {
		return writeFailed(err)
	}
	return exitTrouble
}

func (a *app) compactStore(ctx context.Context, path string) error {
	s, err := input.OpenStore(path)
	if err != nil {
		return err
	}
	defer s.Close()
	if err := a.underBar(path, func(progress func(done, total int64)) error { return s.Compact(ctx, progress) }); err != nil {
		return fmt.Errorf("cannot compact %w", input.Named(path, err))
	}
	return nil
}

func (a *app) exportStore(ctx context.Context, f *indexFlags, path string) error {
	s, err := input.Salvage(path)
	if err != nil {
		return err
	}
	defer s.Close()
	var t index.Tally
	if err := a.underBar(path, func(progress func(done, total int64)) (err error) {
		f.Progress = progress
		t, err = index.Export(ctx, s.Store, f.export, f.Options)
		return err
	}); err != nil {
		return err
	}
	a.remark(fmt.Sprintf("%s: %s written", f.export, show.Count(t.Added, "file")))
	if err := s.Broken(); err != nil {
		return input.Named(path, err)
	} else if t.Failed > 0 {
		return exitTrouble
	}
	return nil
}

// removeFromStore drops all the named documents, or none.
func removeFromStore(ctx context.Context, path string, names []string) error {
	s, err := input.OpenStore(path)
	if err != nil {
		return err
	}
	defer s.Close()
	var missing error
	err = s.Update(ctx, func(tx *disk.Tx) error {
		for _, name := range names {
			var refs []disk.Ref
			if refs, missing = s.Choose(name, nil); missing != nil {
				return missing
			}
			for _, ref := range refs {
				_ = tx.Remove(ref) // it was chosen in this transaction, which keeps any other error
			}
		}
		return nil
	})
	if err != nil && missing == nil {
		return fmt.Errorf("cannot write %w", input.Named(path, err))
	}
	return missing
}
