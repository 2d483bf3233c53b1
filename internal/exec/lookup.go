package exec

import (
	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/join"
	"github.com/xtwig/xtwig/parser"
)

// An equality is a predicate [. = x], where x does not depend on the context,
// which a value index can answer. It has one of the three forms of x.
type equality struct {
	text   text
	number number
	nodes  scalar[*digest]
	filter filter // the same test, for one node
}

// A lookup is a step's equality, and the list whose value index it reads.
type lookup struct {
	*equality
	key  snapshot.Key
	cell int
}

const (
	// maxLookups is the most values to look up; more go by a hash join.
	maxLookups = 16
	// worthIndexing is the least share of a list, as a divisor, that a step must
	// reach for the list's value index to be built.
	worthIndexing = 16
)

func (b *binder) lookup(m *move, leading *filter) *lookup {
	key, indexed := m.source.indexed()
	if !indexed || leading == nil || leading.equals == nil || b.options.JoinsOnly ||
		m.to.kinds == 0 || m.orSelf || m.axis == parser.Self || m.axis == parser.Namespace {
		return nil
	}
	return &lookup{leading.equals, key, b.newCell()}
}

// reach estimates how many nodes a move gives from some context nodes.
func (m *move) reach(contexts int) int {
	if !m.to.known {
		return contexts
	}
	return int(min(float64(contexts)/float64(max(m.from.total, 1)), 1) * float64(m.to.total))
}

// lookUp returns the nodes of the step's source that pass its equality, if it
// has one and the value index is a better way than comparing that many nodes.
func (s *step) lookUp(r *run, nodes int) (index.List, bool) {
	l := s.lookup
	if l == nil || nodes <= r.smallSet {
		return index.List{}, false
	}
	if !r.cells[l.cell].done.Load() && !r.doc.snapshot.HasValues(l.key, l.number != nil) {
		if size := r.count(l.key); size <= 4*r.smallSet || nodes < size/worthIndexing {
			return index.List{}, false
		}
		r.spendUnless(false)
	}
	r.methods |= byValueIndex
	c := r.once(l.cell, func(c *computed) {
		m := r.mark()
		hits, ok := l.find(r)
		if source := s.move.source; source.isAssembled() && hits.Len() > 0 {
			hits = r.merge(join.Intersection, hits, source.list(r))
		}
		c.nodes, c.truth = r.lasting(hits), ok
		r.release(m)
	})
	return c.nodes, c.truth
}

func (l *lookup) find(r *run) (hits index.List, ok bool) {
	s := &r.doc.snapshot
	add := func(m snapshot.Matches) {
		hits = r.union(hits, r.union(index.Sorted(m.Sure), r.keep(&l.filter, index.Sorted(m.Maybe))))
	}
	switch {
	case l.text != nil:
		add(s.WithText(l.key, l.text(r, r.start)))
	case l.number != nil:
		add(s.WithNumber(l.key, l.number(r, r.start)))
	default:
		texts := &l.nodes(r, r.start).texts
		if texts.len() > maxLookups {
			return hits, false
		}
		for text := range texts.all {
			add(s.WithText(l.key, text))
		}
	}
	return hits, true
}
