package tree

import (
	"math"

	"github.com/xtwig/xtwig/internal/wire"
)

// A Replay applies deltas to a tree from a store. It copies nothing between two calls of Tree.
type Replay struct {
	*wire.Reader
	doc       *document
	base      *overlay // that of the last call of Tree
	edits     *overlay
	fragments map[int32]*store
	pending   []pendingRecord
	spare     []record // allocated in groups
}

// A pendingRecord waits until its delta has been read, since that refers to the values before it.
type pendingRecord struct {
	slot   **record
	record *record
}

// NewReplay starts from a loaded tree.
func NewReplay(t *Tree) *Replay {
	base := t.overlay()
	return &Replay{doc: t.doc, base: base, edits: base.fork(), fragments: map[int32]*store{}}
}

// Tree returns the snapshot after the deltas so far.
func (p *Replay) Tree() *Tree {
	t := &Tree{columns: p.doc.columns, edits: p.edits, doc: p.doc}
	p.doc.nextID.Store(int64(p.edits.reserved))
	p.base, p.edits = p.edits, p.edits.fork()
	return t
}

// Apply reads one delta.
func (p *Replay) Apply(r *wire.Reader) {
	p.Reader, p.pending = r, p.pending[:0]
	var isRedeclared bool
	if p.Flags(&isRedeclared, &p.edits.dropsLines); isRedeclared {
		p.edits.prefixes = new(prefixCache)
	}
	p.edits.count = p.Below(math.MaxInt32)
	reserved := int32(p.Below(math.MaxInt32))
	wire.Require(reserved >= p.edits.reserved)
	for range p.Count() {
		first := int32(p.Below(int(reserved)/fanOut+1)) * fanOut
		l := p.edits.ownLeaf(first, p.base)
		l.touched, l.deleted = uint32(p.Uint()), uint32(p.Uint())
		for i := range places(uint32(p.Uint())) {
			p.pending = append(p.pending, pendingRecord{&l.records[i], p.record(first + i)})
		}
	}
	for _, r := range p.pending {
		*r.slot = r.record
	}
	p.edits.reserved = reserved
}

func (p *Replay) record(n int32) *record {
	var exists, linesUp bool
	if p.Flags(&exists, &linesUp); !exists {
		return nil
	}
	if len(p.spare) == 0 {
		p.spare = make([]record, 32)
	}
	r := &p.spare[0]
	p.spare, r.linesUp = p.spare[1:], linesUp
	for _, link := range [...]*int32{&r.parent, &r.first, &r.last, &r.prev, &r.next} {
		if *link = n + int32(p.Int()); *link == n {
			*link = None
		}
	}
	r.flags, r.name, r.origin, r.value, r.declared = flags(p.Uint()), p.name(), p.origin(), p.value(), p.declarations()
	return r
}

func (p *Replay) name() int32 {
	known := int(p.doc.stored.names)
	if id := p.Below(known + 1); id < known {
		return int32(id)
	}
	return p.doc.names.intern(takeName(p.Reader))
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
		if s = p.fragments[id]; s == nil {
			wire.Require(id >= p.edits.reserved)
			s = p.fragment(id)
		}
	}
	return origin{s, int32(p.Below(len(s.flags)))}
}

func (p *Replay) fragment(id int32) *store {
	s := &store{id: id}
	s.text, s.source.DTD = p.Text(), p.doc.source.DTD
	s.take(p.Reader)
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
