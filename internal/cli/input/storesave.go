package input

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/xtwig/xtwig"
	"github.com/xtwig/xtwig/internal/bridge"
	"github.com/xtwig/xtwig/internal/disk"
	"github.com/xtwig/xtwig/internal/xdm"
)

// A Stored is a document as a store last had it.
type Stored struct {
	path, name string
	revision   disk.Revision
	doc        *xtwig.Document // nil if its nodes have other ids in the store
}

// Save commits the last of some versions, each of which was made from the one before. The edits are logged if the
// stored document is among them, and otherwise it is replaced. If another has changed that, confirm must agree.
func (d *Stored) Save(ctx context.Context, versions []*xtwig.Document, confirm func(question string) bool) error {
	s, err := OpenStore(d.path)
	if err != nil {
		return err
	}
	defer s.Close()
	var chain []*xdm.Document
	for _, v := range versions[max(slices.Index(versions, d.doc), 0):] {
		chain = append(chain, bridge.Document(v))
	}
	next, last := *d, chain[len(chain)-1]
	isLogged := chain[0] == bridge.Document(d.doc) && !slices.ContainsFunc(chain, func(v *xdm.Document) bool { return !v.Snapshot().Related(last.Snapshot()) })
	save := func(tx *disk.Tx, mayOverwrite bool) error {
		ref, err := s.Find(d.name)
		if err != nil {
			return fmt.Errorf("it no longer has %s", d.name)
		}
		e, err := ref.Entry()
		switch {
		case err != nil:
			return err
		case e.Revision() == d.revision && isLogged:
			next.doc = bridge.PublicDocument(last)
			next.revision, err = tx.Edit(ref, d.revision, chain...)
			return err
		case e.Revision() != d.revision && !mayOverwrite:
			return errChanged
		}
		next.doc = nil
		next.revision, err = tx.Replace(e, last)
		return err
	}
	err = s.Update(ctx, func(tx *disk.Tx) error { return save(tx, false) })
	if errors.Is(err, errChanged) && confirm != nil && confirm(d.name+" has changed in the store since it was read. Overwrite it?") {
		err = s.Update(ctx, func(tx *disk.Tx) error { return save(tx, true) })
	}
	if err != nil {
		return fmt.Errorf("cannot save %w", Named(d.path, Advised(err)))
	}
	*d = next
	return nil
}
