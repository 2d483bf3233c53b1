package snapshot

import (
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
	if s.edits == nil || (!ok || s.Tree.Untouched(loaded.attribute)) && !s.edits.mayHaveID(id) {
		return loaded.element, ok
	}
	first := s.editedID(id, loaded.attribute, ok)
	if first == labels.None {
		return index.Posting{}, false
	}
	return s.Posting(s.Tree.Parent(first)), true
}

func (b *base) withID(id string) (identified, bool) {
	if b.tables != nil && !IsBlank(id) {
		return b.findIDInTables(id)
	}
	loaded, ok := (*b.ids.get(b.indexIDs))[id]
	return loaded, ok
}

func (e *edits) mayHaveID(id string) bool {
	if e.ids.Len() > 0 {
		for range valued(e.ids, hashText(id), anyName) {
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
	for n := range valued(s.edits.ids, hashText(id), anyName) {
		consider(n)
	}
	return first
}
