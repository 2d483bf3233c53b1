package tree

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/xtwig/xtwig/internal/cores"
	"github.com/xtwig/xtwig/internal/wire"
)

// A delta is how one snapshot of a stored document differs from an earlier one: the records that
// changed, and the fragments that they come from. It holds what the edits did, and not what was asked
// for, so it means the same whatever later releases make of a request. replay.go reads it.

// A leafPair is one leaf of two overlays.
type leafPair struct {
	first    int32 // its first node
	old, now *leaf
}

// changedLeaves yields the leaves that two overlays do not share, in time that follows their number.
func changedLeaves(old, now *overlay) iter.Seq[leafPair] {
	return func(yield func(leafPair) bool) {
		for i := range int32(max(len(old.top), len(now.top))) {
			first := i << (4 * fanBits)
			for i3, b2 := range unshared(old.trunk(first), now.trunk(first)) {
				for i2, b1 := range unshared(b2[0], b2[1]) {
					for i1 := range unshared(b1[0], b1[1]) {
						n := first + ((i3*fanOut+i2)*fanOut+i1)*fanOut
						if !yield(leafPair{n, old.leaf(n), now.leaf(n)}) {
							return
						}
					}
				}
			}
		}
	}
}

func unshared[T any](old, now *branch[T]) iter.Seq2[int32, [2]*T] {
	return func(yield func(int32, [2]*T) bool) {
		for i := uint32(0); i < fanOut && old != now; i++ {
			if a, b := old.child(i), now.child(i); a != b && !yield(int32(i), [2]*T{a, b}) {
				return
			}
		}
	}
}

// changed has a bit for each record that differs.
func (p leafPair) changed() (mask uint32) {
	for i, r := range p.now.records {
		if r != p.old.records[i] {
			mask |= 1 << i
		}
	}
	return mask
}

// places yields those of the bits that are set.
func places(mask uint32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for ; mask != 0 && yield(int32(bits.TrailingZeros32(mask))); mask &= mask - 1 {
		}
	}
}

// Difference returns what has changed between two snapshots of a document, in the order of the ids.
func Difference(old, now *Tree) Change {
	const leavesPerPart = 1 << 10 // each waits for memory
	parts := slices.Collect(slices.Chunk(slices.Collect(changedLeaves(old.overlay(), now.overlay())), leavesPerPart))
	changes := make([]Change, len(parts))
	cores.Each(len(parts), func(i int) { changes[i] = differenceIn(old, parts[i]) })
	var all Change
	for _, c := range changes {
		all.Deleted, all.Inserted = append(all.Deleted, c.Deleted...), append(all.Inserted, c.Inserted...)
		all.Renamed, all.Revalued = append(all.Renamed, c.Renamed...), append(all.Revalued, c.Revalued...)
	}
	return all
}

func differenceIn(old *Tree, leaves []leafPair) (c Change) {
	for _, p := range leaves {
		changed, deleted := p.changed(), p.old.deleted^p.now.deleted
		if int(p.first)+fanOut <= old.Len() { // a loaded node that is untouched has only new neighbours
			changed &= p.now.touched
		}
		for i := range places(changed | deleted) {
			n, was, is, loaded := p.first+i, p.old.records[i], p.now.records[i], record{}
			switch {
			case is == nil:
				c.Deleted = append(c.Deleted, n)
				continue
			case was == nil && int(n) >= old.Len():
				c.Inserted = append(c.Inserted, n)
				continue
			case was == nil:
				was, loaded.name, loaded.flags = &loaded, old.name[n], is.flags
				if Kind(is.flags&kindMask) == Attribute {
					was.flags = old.flags[n]
				}
			}
			if was.name != is.name {
				c.Renamed = append(c.Renamed, n)
			}
			if was.value != is.value || (was.flags^is.flags)&isID != 0 {
				c.Revalued = append(c.Revalued, n)
			}
		}
	}
	return c
}

// The forms of a value in a delta.
const (
	noValue     = iota
	pieceValue  // its text and its markup
	parsedValue // its origin, which has the text
	joinedValue // its left and its right
	oldValue    // a node, whose value before the delta it is
	oldLeft     // the same, for one half of that
	oldRight
	valueForms
)

// The numbers of an origin's store. That of a fragment is its id, beyond these.
const (
	noOrigin = iota
	loadedOrigin
	fragmentOrigin
)

type deltaWriter struct {
	*wire.Writer
	tree      *Tree
	reserved  int32           // earlier deltas have the fragments below it
	fragments map[*store]bool // that this one has
	oldValues map[*rope]oldRope
}

type oldRope struct {
	node int32
	form int
}

// PutDelta writes how now differs from old, which edits have made it from. Both come from a store.
func PutDelta(out *wire.Writer, old, now *Tree) {
	before, after := old.overlay(), now.overlay()
	w := deltaWriter{out, now, before.reserved, map[*store]bool{}, map[*rope]oldRope{}}
	count := 0
	for p := range changedLeaves(before, after) {
		for i := range places(p.changed()) {
			if r := p.old.records[i]; r != nil && r.value != nil { // a text that grows is not written again
				w.oldValues[r.value.left], w.oldValues[r.value.right] = oldRope{p.first + i, oldLeft}, oldRope{p.first + i, oldRight}
				w.oldValues[r.value] = oldRope{p.first + i, oldValue}
			}
		}
		count++
	}
	w.Flags(after.prefixes != before.prefixes, after.dropsLines)
	w.Count(after.count)
	w.Count(int(after.reserved))
	w.Count(count)
	for p := range changedLeaves(before, after) {
		w.Count(int(p.first / fanOut))
		w.Uint(uint64(p.now.touched))
		w.Uint(uint64(p.now.deleted))
		w.Uint(uint64(p.changed()))
		for i := range places(p.changed()) {
			w.record(p.first+i, p.now.records[i])
		}
	}
}

func (w *deltaWriter) record(n int32, r *record) {
	if w.Flags(r != nil, r != nil && r.linesUp); r == nil {
		return
	}
	for _, link := range [...]int32{r.parent, r.first, r.last, r.prev, r.next} {
		if link == None {
			link = n
		}
		w.Int(int64(link - n))
	}
	w.Uint(uint64(r.flags))
	w.name(r.name)
	w.origin(r.origin)
	w.value(r.value)
	w.declarations(r.declared)
}

// name and declarations spell out what the stored tables lack, since edits that were never committed add to them too.
func (w *deltaWriter) name(id int32) {
	known := w.tree.doc.stored.names
	if w.Count(int(min(id, known))); id >= known {
		putName(w.Writer, w.tree.Name(id))
	}
}

func (w *deltaWriter) declarations(all []declaration) {
	known := w.tree.doc.stored.bindings
	w.Count(len(all))
	for _, d := range all {
		w.Int(int64(d.element))
		if w.Count(int(min(d.binding, known))); d.binding >= known {
			w.Text(w.tree.Namespace(d.binding).Prefix, w.tree.Namespace(d.binding).URI)
		}
	}
}

func (w *deltaWriter) origin(o origin) {
	switch s := o.store; s {
	case nil:
		w.Count(noOrigin)
		return
	case &w.tree.doc.store:
		w.Count(loadedOrigin)
	default:
		w.Uint(fragmentOrigin + uint64(s.id))
		if s.id >= w.reserved && !w.fragments[s] {
			w.fragments[s] = true
			w.fragment(s)
		}
	}
	w.Count(int(o.node))
}

func (w *deltaWriter) fragment(s *store) {
	w.Text(s.text)
	s.put(w.Writer)
	for _, id := range s.name {
		w.name(id)
	}
	w.declarations(s.declarations)
}

func (w *deltaWriter) value(r *rope) {
	switch old, isOld := w.oldValues[r]; {
	case r == nil:
		w.Count(noValue)
	case isOld:
		w.Count(old.form)
		w.Count(int(old.node))
	case r.left != nil:
		w.Count(joinedValue)
		w.value(r.left)
		w.value(r.right)
	case r.origin.store != nil:
		w.Count(parsedValue)
		w.origin(r.origin)
	default:
		w.Count(pieceValue)
		w.Text(r.text, r.written)
	}
}
