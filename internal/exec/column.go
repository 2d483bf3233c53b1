package exec

import (
	"sync"
	"sync/atomic"
	"weak"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/labels"
)

// A scanner answers for an operand that is a route, without touching storage: by
// the length of its range, or from that range of a column of values. Whoever uses
// one also binds the plain way, for whenever it reports false.
type scanner struct {
	*route
	reading reading
	// It starts when so many calls have gone the plain way, and cost as much as starting does.
	due   int64
	size  int // of its longest list
	asked atomic.Int64
	// kept serves every run. In an edited document a scan is a copy, which many
	// snapshots could not afford to hold, so there it lasts only until a collection.
	kept   atomic.Pointer[scan]
	copied atomic.Pointer[weak.Pointer[scan]]
	making sync.Mutex
}

// A scan is the indexes that a scanner reads.
type scan struct {
	legs    []leg
	numbers *snapshot.Column[float64]
	texts   *snapshot.Column[string]
}

// A reading says what is wanted of an operand's nodes.
type reading uint8

const (
	theirCount reading = 0
	asNumbers  reading = 1 << iota
	asTexts
	firstOnly
)

// scanner returns one for an expression that has been bound as set, or nil.
func (b *binder) scanner(e *algebra.Expr, set *nodeSet, how reading) *scanner {
	readsOne := how == theirCount || how&firstOnly != 0
	if b.loops == 0 && readsOne {
		return nil
	}
	t := b.routeOf(e, set)
	if t == nil {
		return nil
	}
	s := &scanner{route: t, reading: how}
	for _, h := range t.hops {
		s.size = max(s.size, b.snapshot.Count(h.key))
	}
	if tuning := &b.run.doc.tuning; !tuning.Eager {
		if s.due = int64(max(s.size/worthIndexing, tuning.SmallSet)); !readsOne {
			s.due /= int64(t.fanOut)
		}
	}
	return s
}

// start notes some calls, and returns the scan if it is due.
func (s *scanner) start(r *run, calls int) *scan {
	mark := &r.fingers[s.hops[0].finger].bookmark
	if mark.scan != nil {
		return mark.scan
	}
	if mark.scan = s.existing(); mark.scan == nil && s.asked.Add(int64(calls)) > s.due {
		mark.scan = s.publish(r)
	}
	return mark.scan
}

func (s *scanner) existing() *scan {
	if copied := s.copied.Load(); copied != nil {
		return copied.Value()
	}
	return s.kept.Load()
}

func (s *scanner) publish(r *run) *scan {
	r.spend(s.size)
	s.making.Lock()
	defer s.making.Unlock()
	c := s.existing()
	if c != nil {
		return c
	}
	if c = s.prepare(r); r.doc.snapshot.IsEdited() {
		s.copied.Store(new(weak.Make(c)))
		s.asked.Store(0)
	} else {
		s.kept.Store(c)
	}
	return c
}

func (s *scanner) prepare(r *run) *scan {
	c := &scan{legs: s.legs(r)}
	last := &c.legs[len(c.legs)-1]
	switch {
	case s.reading&asNumbers != 0:
		c.numbers = r.doc.snapshot.Numbers(last.key, last.nodes)
	case s.reading&asTexts != 0:
		c.texts = r.doc.snapshot.Texts(last.key, last.nodes)
	}
	return c
}

// find returns the range that the operand selects from a node. The scan is nil if
// there is no answer. The scanner may be nil.
func (s *scanner) find(r *run, from labels.Label) (c *scan, start, end int) {
	if s == nil {
		return nil, 0, 0
	}
	if c = s.kept.Load(); c == nil {
		if c = s.start(r, 1); c == nil {
			return nil, 0, 0
		}
	}
	if s.fromRoot {
		from = r.order.Of(0)
	}
	start, end, ok := r.travel(c.legs, from)
	if !ok {
		return nil, 0, 0
	}
	if s.reading&firstOnly != 0 {
		end = min(end, start+1)
	}
	return c, start, end
}

func (s *scanner) count(r *run, at posting) (int, bool) {
	c, start, end := s.find(r, at.Label)
	return end - start, c != nil
}

// A domain is a type that nodes are compared as, and the two ways to read one.
type domain[V any] struct {
	reading reading
	column  func(*scan) *snapshot.Column[V]
	node    func(*run, posting) V
}

var (
	numberDomain = &domain[float64]{asNumbers, func(c *scan) *snapshot.Column[float64] { return c.numbers }, (*run).numberOf}
	textDomain   = &domain[string]{asTexts, func(c *scan) *snapshot.Column[string] { return c.texts }, (*run).textOf}
)

// values returns those of the nodes that an operand selects from a node.
func (d *domain[V]) values(s *scanner, r *run, at posting) ([]V, bool) {
	if c, start, end := s.find(r, at.Label); c != nil {
		return d.column(c).Range(start, end)
	}
	return nil, false
}

// keepByColumn binds the form for sets of a filter such as [. > 5], which tests the
// context node against a value that does not depend on it.
func keepByColumn[V, T any](d *domain[V], s *scanner, other scalar[T], test func(V, T) bool, plain *filter) func(*run, index.List) index.List {
	return func(r *run, in index.List) index.List {
		c := s.start(r, in.Len())
		if c == nil {
			return r.keepEach(plain, in)
		}
		list := c.legs[0].nodes
		values, whole := d.column(c).Range(0, len(list))
		if !whole {
			return r.keepEach(plain, in)
		}
		r.spend(in.Len())
		y, out, next := other(r, r.start), r.buffer(), 0
		passed := *out
		for _, p := range snapshot.Flatten(in) {
			if next < len(list) && list[next].Node == p.Node {
				next++
			} else {
				next = firstAfter(r.order, list, next, p.Label)
			}
			if test(values[next-1], y) {
				passed = append(passed, p)
			}
		}
		*out = passed
		return index.Sorted(passed)
	}
}
