package eval

import "unsafe"

// A stack has the frames and the arguments. It grows by chunks, so that what is taken never moves.
// Setting top back releases all that was taken since.
type stack struct {
	chunks []*[chunkSize]sequence
	top    int
	most   int // that top has been
}

const chunkSize = 256

func (s *stack) take(n int) []sequence {
	if n > chunkSize {
		return make([]sequence, n)
	}
	chunk, from := s.top/chunkSize, s.top%chunkSize
	if from+n > chunkSize {
		chunk, from = chunk+1, 0
	}
	for chunk >= len(s.chunks) {
		s.chunks = append(s.chunks, new([chunkSize]sequence))
	}
	s.top = chunk*chunkSize + from + n
	s.most = max(s.most, s.top)
	return s.chunks[chunk][from : from+n : from+n]
}

func (s *stack) reset() {
	if len(s.chunks) > 0 {
		clear(s.chunks[0][:min(s.most, chunkSize)])
		clear(s.chunks[1:])
		s.chunks = s.chunks[:1]
	}
	s.top, s.most = 0, 0
}

// vector makes n zeros, and charges for them.
func vector[T any](m *machine, n int) []T {
	var zero T
	m.Charge(int64(n) * int64(unsafe.Sizeof(zero)))
	m.Spend(n)
	return make([]T, n)
}

// lasting returns a vector of the executor's, copied if it lies in scratch memory.
func lasting[T any](m *machine, values []T, scratch bool) []T {
	if !scratch || len(values) == 0 {
		return values
	}
	m.Charge(int64(len(values)) * int64(unsafe.Sizeof(values[0])))
	return append([]T(nil), values...)
}

// scratch has the vectors of a batch that no sequence can come to refer to. Using them again saves the
// collector's work, and keeps them in the cache.
type scratch struct {
	places   arena[int32]
	integers arena[int64]
	values   arena[sequence]
}

type scratchMark [3]int

func (s *scratch) mark() scratchMark {
	return scratchMark{s.places.used, s.integers.used, s.values.used}
}

func (s *scratch) release(to scratchMark) {
	s.places.used, s.integers.used, s.values.used = to[0], to[1], to[2]
}

func (s *scratch) reset() {
	s.release(scratchMark{})
	clear(s.values.block[:s.values.most])
	s.values.most = 0
}

// An arena hands out the parts of a block. When that is full it is left to them, and replaced by a larger.
type arena[T any] struct {
	block      []T
	used, most int
}

// maxArena bounds the elements that a machine keeps between evaluations.
const maxArena = 1 << 18

// take returns n zeros.
func (a *arena[T]) take(m *machine, n int) []T {
	if a.used+n > maxArena {
		return vector[T](m, n)
	}
	if a.used+n > len(a.block) {
		a.block = make([]T, min(2*(a.used+n), maxArena))
	}
	part := a.block[a.used : a.used+n : a.used+n]
	a.used += n
	a.most = max(a.most, a.used)
	m.Spend(n)
	clear(part)
	return part
}

func (m *machine) places(n int) []int32 { return m.scratch.places.take(m, n) }

func (m *machine) values(n int) []sequence { return m.scratch.values.take(m, n) }
