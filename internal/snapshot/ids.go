package snapshot

import (
	"iter"
	"strings"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
)

// An idIndex finds a loaded element by its ID. A lookup should touch nothing but
// the index, so that holds copies of the IDs, side by side, and whole postings.
type idIndex map[string]identified

type identified struct {
	element   index.Posting
	attribute labels.NodeID
}

// WithID returns the first element that has id as an ID.
func (s *Snapshot) WithID(id string) (index.Posting, bool) {
	loaded, ok := s.base.withID(id)
	if s.edits == nil || (!ok || s.Tree.Untouched(loaded.attribute)) && !s.mayHaveEditedID(id) {
		return loaded.element, ok
	}
	first := s.editedID(id, loaded.attribute, ok)
	if first == labels.None {
		return index.Posting{}, false
	}
	return s.Posting(s.Tree.Parent(first)), true
}

func (b *base) withID(id string) (identified, bool) {
	if b.tables != nil && !tree.IsBlank(id) {
		return b.findIDInTables(id)
	}
	loaded, ok := (*b.ids.get(b.indexIDs))[id]
	return loaded, ok
}

// editedIDs yields the edited attributes that may have an ID.
func (s *Snapshot) editedIDs(id string) iter.Seq[labels.NodeID] {
	return func(yield func(labels.NodeID) bool) {
		if s.edits.backlog == nil {
			filed(s.edits.ids, hashText(id), anyName)(yield)
			return
		}
		for _, name := range s.Tree.IDNames() {
			for n := range s.valued(hashText(id), name) {
				if !yield(n) {
					return
				}
			}
		}
	}
}

func (s *Snapshot) mayHaveEditedID(id string) bool {
	if s.edits.ids.Len() > 0 || s.edits.backlog != nil {
		for range s.editedIDs(id) {
			return true
		}
	}
	return false
}

// HasIDs reports whether WithID will return at once.
func (s *Snapshot) HasIDs() bool { return s.base.tables != nil || s.base.ids.built() }

func (b *base) indexIDs() idIndex {
	var attributes []labels.NodeID
	size := 0
	for _, name := range b.tree.IDNames() {
		for _, p := range flatten(b.list(NameKey(name))) {
			if b.tree.IsID(p.Node) {
				attributes, size = append(attributes, p.Node), size+len(b.tree.Text(p.Node))
			}
		}
	}
	ids := make(idIndex, len(attributes))
	var copies strings.Builder
	copies.Grow(size)
	for _, n := range attributes {
		start := copies.Len()
		copies.WriteString(b.tree.Text(n))
		id, element := copies.String()[start:], b.tree.Parent(n)
		if first, taken := ids[id]; !taken || n < first.attribute {
			ids[id] = identified{index.Posting{Label: b.order.Of(element), Node: element}, n}
		}
	}
	return ids
}

// editedID chooses among the attributes that edits gave the value id, and the
// first that had it when loaded.
func (s *Snapshot) editedID(id string, loaded labels.NodeID, wasLoaded bool) labels.NodeID {
	first := labels.None
	consider := func(n labels.NodeID) bool {
		isMatch := s.Tree.Has(n) && s.Tree.Kind(n) == tree.Attribute && s.Tree.IsID(n) && s.Tree.Text(n) == id
		if isMatch && (first == labels.None || s.Order.Before(s.Order.Of(n), s.Order.Of(first))) {
			first = n
		}
		return isMatch
	}
	if wasLoaded && !consider(loaded) {
		// An invalid document may repeat an ID, and the next one now counts.
		for _, name := range s.base.tree.IDNames() {
			for _, p := range s.Source(NameKey(name)).WithText(id).Sure {
				consider(p.Node)
			}
		}
	}
	for n := range s.editedIDs(id) {
		consider(n)
	}
	return first
}
