package disk

import (
	"errors"
	"slices"
	"strings"

	"github.com/xtwig/xtwig/internal/cores"
	"github.com/xtwig/xtwig/internal/pages"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/spans"
	"github.com/xtwig/xtwig/internal/textbuf"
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
	var w, rows wire.Writer
	if order := now.Snapshot().Order; order.Scheme() == span {
		inserted := tree.Difference(old.Tree(), now.Tree()).Inserted
		rows.Count(len(inserted))
		for _, n := range inserted {
			label := spanAccess().Of(order, n)
			rows.Count(int(n))
			rows.Uint(uint64(label.Gap))
			rows.Count(int(label.Level))
			rows.Text(label.Start, label.End)
		}
	}
	w.Text(textbuf.View(rows.Head))
	tree.PutDelta(&w, old.Tree(), now.Tree())
	return w.Head, nil
}

// A delta is the new nodes' labels, or "" if it was made under another scheme than span, and the change to the tree.
type delta struct{ labels, tree string }

// replay applies the deltas to a loaded document. Under span that is one change to its indexes, however many they
// are. Any other scheme is told of each in turn, and gives the labels that it gave before.
func replay(doc *xdm.Document, f *file, places []extent) (*xdm.Document, error) {
	w, deltas := &window{file: f, limit: places[len(places)-1].end()}, make([]delta, len(places))
	if err := w.readIfDense(places); err != nil {
		return nil, err
	}
	for i, place := range places {
		data, err := w.read(place, "an edit")
		if err != nil {
			return nil, err
		}
		r := readerOf(data)
		deltas[i].labels = r.Text()
		deltas[i].tree = r.Head
	}
	now, trees, atOnce := *doc.Snapshot(), tree.NewReplay(doc.Tree(), len(deltas)), 0
	for now.Order.Scheme() == span && atOnce < len(deltas) && deltas[atOnce].labels != "" {
		atOnce++
	}
	if atOnce > 0 {
		now = restore(&now, trees, deltas[:atOnce])
	}
	for _, d := range deltas[atOnce:] {
		var err error
		trees.Apply(d.tree)
		if now, err = now.Advance(trees.Tree()); err != nil {
			return nil, err
		}
	}
	return doc.Successor(now, 0), nil
}

func restore(loaded *snapshot.Snapshot, trees *tree.Replay, deltas []delta) snapshot.Snapshot {
	var order *labels.Labelling
	var inserted []labels.NodeID
	t := trees.Next()
	cores.EachOn(1+len(deltas)/64, 2, func(part int) {
		if part == 0 {
			for _, d := range deltas {
				trees.Apply(d.tree)
			}
			return
		}
		all := labelsIn(deltas)
		order = spanAccess().Restore(t, func(yield func(labels.NodeID, spans.Label) bool) {
			for i := 0; i < len(all) && yield(all[i].node, all[i].label); i++ {
			}
		})
		inserted = inDocumentOrder(all)
	})
	change := tree.Difference(loaded.Tree, trees.Tree())
	if len(inserted) > len(change.Inserted) {
		inserted = slices.DeleteFunc(inserted, func(n labels.NodeID) bool { return !t.Has(n) })
	}
	change.Inserted = inserted
	return loaded.Restore(t, order, change)
}

type labelled struct {
	node  labels.NodeID
	label spans.Label
}

func labelsIn(deltas []delta) []labelled {
	count := 0
	for _, d := range deltas {
		count += (&wire.Reader{Head: d.labels}).Count()
	}
	all := pages.Slab[labelled](count)[:0]
	for _, d := range deltas {
		r := wire.Reader{Head: d.labels}
		for range r.Count() {
			all = append(all, labelled{labels.NodeID(r.Uint()), spans.Label{Gap: uint32(r.Uint()), Level: int32(r.Uint()), Start: r.Text(), End: r.Text()}})
		}
	}
	return all
}

// inDocumentOrder sorts by gaps as numbers, and then each gap by codes.
func inDocumentOrder(inserted []labelled) []labels.NodeID {
	keys := make([]uint64, len(inserted))
	for i, l := range inserted {
		keys[i] = uint64(l.label.Gap)<<32 | uint64(i)
	}
	slices.Sort(keys)
	nodes := make([]labels.NodeID, 0, len(keys))
	for len(keys) > 0 {
		count := 1
		for count < len(keys) && keys[count]>>32 == keys[0]>>32 {
			count++
		}
		slices.SortFunc(keys[:count], func(a, b uint64) int {
			return strings.Compare(inserted[uint32(a)].label.Start, inserted[uint32(b)].label.Start)
		})
		for _, key := range keys[:count] {
			nodes = append(nodes, inserted[uint32(key)].node)
		}
		keys = keys[count:]
	}
	return nodes
}
