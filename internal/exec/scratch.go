package exec

import (
	"slices"
	"unsafe"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/labels"
)

// scratch is a run's working memory: a stack of buffers for each type of vector.
// An operator takes what it needs, and whoever loops releases it after each turn.
type scratch struct {
	postings stack[posting]
	ints     stack[int32]
	numbers  stack[float64]
	texts    stack[string]
	booleans stack[bool]
	held     int64 // bytes, in use or not

	arguments []funcs.Vector  // of the calls being evaluated
	walked    []labels.NodeID // the walker's node-sets
}

type stack[T any] struct {
	buffers []*buffer[T]
	top     int // those below are in use
}

type buffer[T any] struct {
	items []T
	// Workers write to their buffers all the time, so each has a cache line to itself.
	_ [40]byte
}

// open returns an empty buffer.
func (s *stack[T]) open() *buffer[T] {
	if s.top == len(s.buffers) {
		s.buffers = append(s.buffers, new(buffer[T]))
	}
	s.top++
	b := s.buffers[s.top-1]
	b.items = b.items[:0]
	return b
}

func bytesOf[T any](n int) int64 { return int64(n) * int64(unsafe.Sizeof(*new(T))) }

// take returns a slice of n items, with any values in them.
func (s *stack[T]) take(r *run, n int) []T {
	r.Charge(bytesOf[T](n))
	r.Spend(1 + n/4)
	b := s.open()
	if n > cap(b.items) {
		r.held -= bytesOf[T](cap(b.items))
		b.items = make([]T, 0, n+min(n/8, 1<<16))
		r.held += bytesOf[T](cap(b.items))
	}
	b.items = b.items[:n]
	return b.items
}

// filled is take, with one value in every item.
func (s *stack[T]) filled(r *run, n int, value T) []T {
	items := s.take(r, n)
	for i := range items {
		items[i] = value
	}
	return items
}

// cloned is take, with a copy of some items.
func (s *stack[T]) cloned(r *run, items []T) []T { return append(s.take(r, len(items))[:0], items...) }

// grow makes room for n more items.
func (b *buffer[T]) grow(r *run, n int) {
	r.Charge(2 * bytesOf[T](n)) // growing leaves about as much again behind
	if before := cap(b.items); n > before-len(b.items) {
		b.items = slices.Grow(b.items, max(n, len(b.items)))
		r.held += bytesOf[T](cap(b.items) - before)
	}
}

func (b *buffer[T]) add(r *run, items ...T) {
	b.grow(r, len(items))
	b.items = append(b.items, items...)
}

// set stores what was appended to the buffer's items, and returns that.
func (b *buffer[T]) set(r *run, items []T) []T {
	r.held += bytesOf[T](cap(items) - cap(b.items))
	b.items = items
	r.Charge(bytesOf[T](len(items)))
	return items
}

// isPartOf reports whether two slices lie in one array, where their capacities end together.
func isPartOf[T any](part, whole []T) bool {
	return cap(part) > 0 && cap(whole) > 0 && &part[:cap(part)][cap(part)-1] == &whole[:cap(whole)][cap(whole)-1]
}

// holder returns the place of the buffer that items lie in, looking from a place up, or -1.
func (s *stack[T]) holder(items []T, from int) int {
	for i := from; i < s.top; i++ {
		if isPartOf(items, s.buffers[i].items) {
			return i
		}
	}
	return -1
}

// spare moves the buffer that items lie in below a top, and returns its bytes.
func (s *stack[T]) spare(items []T, top *int) int64 {
	i := s.holder(items, *top)
	if i < 0 {
		return 0
	}
	s.buffers[*top], s.buffers[i] = s.buffers[i], s.buffers[*top]
	*top++
	return bytesOf[T](len(s.buffers[*top-1].items))
}

// A mark is a state of the scratch memory.
type mark struct {
	budget.Mark
	postings, ints, numbers, texts, booleans, arguments int
}

func (r *run) mark() mark {
	return mark{r.Mark(), r.postings.top, r.ints.top, r.numbers.top, r.texts.top, r.booleans.top, len(r.arguments)}
}

// release frees what was taken since a mark.
func (r *run) release(m mark) {
	r.Release(m.Mark)
	r.postings.top, r.ints.top, r.numbers.top, r.booleans.top = m.postings, m.ints, m.numbers, m.booleans
	if r.texts.top > m.texts || len(r.arguments) > m.arguments {
		r.forget(m.texts, m.arguments)
	}
}

// forget drops strings, which would keep their document alive.
func (s *scratch) forget(texts, arguments int) {
	for _, b := range s.texts.buffers[texts:s.texts.top] {
		clear(b.items)
	}
	clear(s.arguments[arguments:])
	s.texts.top, s.arguments = texts, s.arguments[:arguments]
}

func (s *scratch) empty() {
	if s.texts.top > 0 || len(s.arguments) > 0 {
		s.forget(0, 0)
	}
	s.postings.top, s.ints.top, s.numbers.top, s.booleans.top, s.walked = 0, 0, 0, 0, s.walked[:0]
}

// retain is release, but for a list. A chain of operators calls it, so as not to
// hold every set on the way.
func (r *run) retain(m mark, l index.List) {
	nodes, _ := l.Contiguous()
	r.retainGroups(m, &groups{nodes: nodes})
}

func (r *run) retainGroups(m mark, g *groups) {
	bytes := r.postings.spare(g.nodes, &m.postings) + r.ints.spare(g.rows, &m.ints) + r.ints.spare(g.lo, &m.ints) + r.ints.spare(g.hi, &m.ints)
	r.release(m)
	r.Charge(bytes)
}

// isScratch reports whether the run will overwrite a list.
func (r *run) isScratch(l index.List) bool {
	nodes, _ := l.Contiguous()
	return r.postings.holder(nodes, 0) >= 0 || isPartOf(nodes, r.start[:])
}

// lasting returns a list that holds until the evaluation ends.
func (r *run) lasting(l index.List) index.List {
	if !r.isScratch(l) {
		return l
	}
	r.Hold(bytesOf[posting](l.Len()))
	return index.Sorted(l.AppendTo(nil))
}
