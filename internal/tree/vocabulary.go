package tree

import "slices"

// A Vocabulary is all that settles what a name in a query means in a record. Most records
// of a stream have the same, so they can share that work. It keeps no document alive.
type Vocabulary struct {
	table        uint64
	names        int
	holder       int32
	declarations []declaration
}

// Vocabulary returns t's, if it is an unedited record.
func (t *Tree) Vocabulary() (Vocabulary, bool) {
	return Vocabulary{t.doc.names.serial, t.NameCount(), t.doc.holder, t.doc.declarations}, t.edits == nil && t.doc.lines.origin.Line > 0
}

// Equal reports whether both give every name the same meaning.
func (v Vocabulary) Equal(other Vocabulary) bool {
	return v.table == other.table && v.names == other.names && v.holder == other.holder && slices.Equal(v.declarations, other.declarations)
}
