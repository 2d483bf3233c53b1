package tree

import (
	"math"

	"github.com/xtwig/xtwig/internal/pages"
	"github.com/xtwig/xtwig/internal/wire"
)

// A Replay applies deltas to a tree from a store. It copies nothing between two calls of Tree.
type Replay struct {
	wire.Reader
	doc       *document
	base      *overlay // that of the last call of Tree
	edits     *overlay
	next      *Tree // which has those
	fragments map[int32]*store
	latest    *store // of those, since its nodes come together
	pending   []pendingRecord

	done, count int // of the deltas
	records     slab[record]
	stores      slab[store]
	leaves      slab[leaf]
}

// A slab saves the many small allocations of a long log, and their fresh pages, which would take longer than the rest.
type slab[T any] struct {
	spare []T
	made  int
}

// take is told what part of the work has been done, from which it foresees the need.
func (s *slab[T]) take(done, all int) *T {
	if len(s.spare) == 0 {
		const least = 16
		s.spare = pages.Slab[T](max(least, min(int(int64(s.made)*int64(all-done)/int64(done+1)), 64*s.made)))
	}
	item := &s.spare[0]
	s.spare, s.made = s.spare[1:], s.made+1
	return item
}

// A pendingRecord waits until its delta has been read, since that refers to the values before it.
type pendingRecord struct {
	slot   **record
	record *record
}

// NewReplay starts from a loaded tree, for so many deltas.
func NewReplay(t *Tree, count int) *Replay {
	base := t.overlay()
	p := &Replay{doc: t.doc, base: base, edits: base.fork(), count: count, fragments: make(map[int32]*store, count)}
	p.next = &Tree{columns: t.columns, edits: p.edits, doc: t.doc}
	return p
}

// Next returns what Tree will, of which until then only Len may be asked.
func (p *Replay) Next() *Tree { return p.next }

// Tree returns the snapshot after the deltas so far.
func (p *Replay) Tree() *Tree {
	t := p.next
	p.doc.nextID.Store(int64(p.edits.reserved))
	p.base, p.edits = p.edits, p.edits.fork()
	p.next = &Tree{columns: t.columns, edits: p.edits, doc: t.doc}
	return t
}

// Apply reads one delta.
func (p *Replay) Apply(delta string) {
	p.Head, p.pending = delta, p.pending[:0]
	var isRedeclared bool
	if p.Flags(&isRedeclared, &p.edits.dropsLines); isRedeclared {
		p.edits.prefixes = new(prefixCache)
	}
	p.edits.count = p.Below(math.MaxInt32)
	reserved := int32(p.Below(math.MaxInt32))
	wire.Require(reserved >= p.edits.reserved)
	for range p.Count() {
		first := int32(p.Below(int(reserved)/fanOut+1)) * fanOut
		slot, shared := p.edits.leafSlot(first, p.base)
		if *slot == nil {
			*slot = p.leaves.take(p.done, p.count)
		}
		l := own(slot, shared)
		l.touched, l.deleted = uint32(p.Uint()), uint32(p.Uint())
		for i := range places(uint32(p.Uint())) {
			p.pending = append(p.pending, pendingRecord{&l.records[i], p.record(first + i)})
		}
	}
	for _, r := range p.pending {
		*r.slot = r.record
	}
	p.edits.reserved, p.done = reserved, p.done+1
}

func (p *Replay) record(n int32) *record {
	var exists, linesUp bool
	if p.Flags(&exists, &linesUp); !exists {
		return nil
	}
	r := p.records.take(p.done, p.count)
	r.linesUp = linesUp
	for _, link := range [...]*int32{&r.parent, &r.first, &r.last, &r.prev, &r.next} {
		if *link = n + int32(p.Int()); *link == n {
			*link = None
		}
	}
	r.flags, r.name, r.origin, r.value, r.declared = flags(p.Uint()), p.name(), p.origin(), p.value(), p.declarations()
	if r.flags&isID != 0 {
		p.doc.names.markID(r.name)
	}
	return r
}

func (p *Replay) name() int32 {
	known := int(p.doc.stored.names)
	if id := p.Below(known + 1); id < known {
		return int32(id)
	}
	return p.doc.names.intern(takeName(&p.Reader))
}

func (p *Replay) declarations() (all []declaration) {
	known := int(p.doc.stored.bindings)
	for range p.Count() {
		d := declaration{int32(p.Int()), int32(p.Below(known + 1))}
		if int(d.binding) == known {
			d.binding = p.doc.bindings.intern(Binding{p.Text(), p.Text()})
		}
		all = append(all, d)
	}
	return all
}

func (p *Replay) origin() origin {
	s := &p.doc.store
	switch number := p.Uint(); number {
	case noOrigin:
		return origin{}
	case loadedOrigin:
	default:
		id := int32(number - fragmentOrigin)
		if p.latest == nil || p.latest.id != id {
			p.latest = p.fragments[id]
		}
		if p.latest == nil {
			wire.Require(id >= p.edits.reserved)
			p.latest = p.fragment(id)
		}
		s = p.latest
	}
	return origin{s, int32(p.Below(len(s.flags)))}
}

func (p *Replay) fragment(id int32) *store {
	s := p.stores.take(p.done, p.count)
	s.id, s.text, s.source.DTD = id, p.Text(), p.doc.source.DTD
	s.take(&p.Reader)
	s.name = make([]int32, len(s.flags))
	for n := range s.name {
		s.name[n] = p.name()
	}
	s.declarations, p.fragments[id] = p.declarations(), s
	return s
}

func (p *Replay) value() *rope {
	form := p.Below(valueForms)
	switch form {
	case noValue:
		return nil
	case pieceValue:
		return &rope{text: p.Text(), written: p.Text()}
	case parsedValue:
		o := p.origin()
		return &rope{text: o.value(), origin: o}
	case joinedValue:
		return pair(p.value(), p.value())
	}
	old := p.edits.record(int32(p.Below(math.MaxInt32))).value
	return [...]*rope{old, old.left, old.right}[form-oldValue]
}
