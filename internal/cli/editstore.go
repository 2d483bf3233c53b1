package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/cli/action"
	"github.com/xtwig/xtwig/internal/cli/input"
	"github.com/xtwig/xtwig/internal/disk"
	"github.com/xtwig/xtwig/internal/disk/skip"
	"github.com/xtwig/xtwig/internal/xdm"
)

// store edits the documents of a store, or of one file in it. Each is changed wholly or not at all, and all in one commit.
func (e *editing) store(ctx context.Context, path, member string) error {
	deferCollection(path)
	s, err := input.OpenStore(path)
	if err != nil {
		return err
	}
	defer s.Close()
	if !e.inPlace || e.diff {
		return e.documentsOf(ctx, s, member, nil)
	}
	ctx, ended := untilSignalled(ctx)
	defer ended()
	var outcome error
	err = s.Update(ctx, func(tx *disk.Tx) error {
		outcome = e.documentsOf(ctx, s, member, tx)
		if _, isReported := errors.AsType[exitCode](outcome); isReported {
			return nil
		}
		return outcome
	})
	if err != nil && !errors.Is(err, outcome) {
		return fmt.Errorf("cannot save %w", input.Named(path, err))
	}
	return outcome
}

func (e *editing) documentsOf(ctx context.Context, s *input.Store, member string, tx *disk.Tx) error {
	isMany, _, err := s.Shape()
	if err != nil {
		return err
	}
	var need *skip.Need
	if isMany && member == "" && e.allowEmpty {
		need = e.need()
		e.prefixes.seeStore(s, e.Load)
	}
	refs, err := s.Choose(member, need)
	if err != nil {
		return err
	}
	inner := *e
	if inner.many = e.many || isMany && member == "" || len(refs) > 1; !inner.many && len(refs) == 1 {
		return inner.stored(ctx, s, refs[0], tx)
	} else if !e.inPlace && !e.diff {
		return usagef("a store of several documents needs -i, or --diff to look first; STORE!NAME is one of them")
	}
	var worst exitCode
	for _, ref := range refs {
		if err := e.tally(ctx, inner.stored(ctx, s, ref, tx), &worst); err != nil {
			return err
		}
	}
	if err := e.prefixes.fault("any document"); err != nil && !e.many {
		return e.locate(err)
	} else if worst == 0 {
		return nil
	}
	return worst
}

// need returns what a document must have for any action to select something.
func (e *editing) need() *skip.Need {
	var needs []*skip.Need
	for _, act := range e.actions {
		tree, _ := act.Query.Syntax()
		needs = append(needs, skip.Variables(e.Strings()).OfResult(tree))
	}
	return skip.AnyOf(needs...)
}

// stored edits one document. With no transaction it prints the result.
func (e *editing) stored(ctx context.Context, s *input.Store, ref disk.Ref, tx *disk.Tx) error {
	entry, err := ref.Entry()
	if err != nil || !(input.Choice{Include: e.include}).Within(s.Path()).Includes(entry) {
		return err
	}
	const mostDiffed = 1 << 30 // since both versions are held in memory
	if e.diff && entry.Size > mostDiffed {
		return input.Named(entry.FullName(), errors.New("--diff has a size limit of 1 GiB"))
	}
	doc, err := s.Open(entry, e.Load)
	if err != nil {
		return err
	}
	if e.prefixes.see(doc); !e.many {
		if err := e.prefixes.fault("the document"); err != nil {
			return e.locate(err)
		}
	}
	// Every version is kept, since the labels depend on each step.
	var versions []*xdm.Document
	next := func(r action.Result) (*xtwig.Document, error) {
		doc, err := r.Document()
		versions = append(versions, bridge.Document(doc))
		return doc, err
	}
	name := entry.FullName()
	result, isChanged, outcome := e.apply(ctx, name, doc, next)
	if isChanged || !e.many {
		s.WarnIfStale(entry, e.warn)
	}
	if isDone, err := e.show(ctx, name, doc, result, isChanged, outcome); isDone {
		return err
	}
	if _, err = next(result); err == nil {
		_, err = tx.Edit(ref, entry.Revision(), versions...)
	}
	if err != nil {
		return input.Named(name, err)
	}
	return nil
}
