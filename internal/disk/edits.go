package disk

import (
	"errors"

	"github.com/xtwig/xtwig/internal/spans"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/wire"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/labels"
)

func spanAccess() spans.Access[*labels.Labelling, labels.Tree] {
	return spans.Take[*labels.Labelling, labels.Tree]()
}

// deltaOf returns what one edit has done, or nil if that is nothing. Under span it starts with the new nodes' labels.
func deltaOf(old, now *xdm.Document) (_ []byte, err error) {
	if !old.Snapshot().Related(now.Snapshot()) {
		return nil, errors.New("the edited document does not come from the stored one")
	} else if old.Tree() == now.Tree() {
		return nil, nil
	}
	defer now.Tree().Memory().Guard().Catch(&err)
	var w wire.Writer
	order, inserted := now.Snapshot().Order, tree.Difference(old.Tree(), now.Tree()).Inserted
	if w.Flags(order.Scheme() == span); order.Scheme() != span {
		inserted = nil
	}
	w.Count(len(inserted))
	for _, n := range inserted {
		label := spanAccess().Of(order, n)
		w.Count(int(n))
		w.Uint(uint64(label.Gap))
		w.Count(int(label.Level))
		w.Text(label.Start, label.End)
	}
	tree.PutDelta(&w, old.Tree(), now.Tree())
	return w.Head, nil
}

type labelled struct {
	node  labels.NodeID
	label spans.Label
}

// replay applies the deltas to a loaded document. Under span that is one change to its indexes, however many they
// are. Any other scheme is told of each in turn, and gives the labels that it gave before.
func replay(doc *xdm.Document, f *file, deltas []extent) (*xdm.Document, error) {
	w, trees := &window{file: f, limit: deltas[len(deltas)-1].end()}, tree.NewReplay(doc.Tree())
	now, isAtOnce := *doc.Snapshot(), doc.Snapshot().Order.Scheme() == span
	var inserted []labelled
	advance := func() (err error) {
		t, order := trees.Tree(), (*labels.Labelling)(nil)
		if isAtOnce {
			order = spanAccess().Restore(t, func(yield func(labels.NodeID, spans.Label) bool) {
				for i := 0; i < len(inserted) && (!t.Has(inserted[i].node) || yield(inserted[i].node, inserted[i].label)); i++ {
				}
			})
		}
		now, err = now.Advance(t, order)
		return err
	}
	for _, delta := range deltas {
		data, err := w.read(delta, "an edit")
		if err != nil {
			return nil, err
		}
		r, hasLabels := readerOf(data), false
		if r.Flags(&hasLabels); isAtOnce && !hasLabels { // it was made under another scheme
			if err := advance(); err != nil {
				return nil, err
			}
			isAtOnce = false
		}
		for range r.Count() {
			inserted = append(inserted, labelled{labels.NodeID(r.Uint()), spans.Label{Gap: uint32(r.Uint()), Level: int32(r.Uint()), Start: r.Text(), End: r.Text()}})
		}
		if trees.Apply(r); !isAtOnce {
			if err := advance(); err != nil {
				return nil, err
			}
		}
	}
	if isAtOnce {
		if err := advance(); err != nil {
			return nil, err
		}
	}
	return doc.Successor(now, 0), nil
}
