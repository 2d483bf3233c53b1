// Package mapped guards the reading of a document that lies in a mapped file.
//
// Two things differ from Go's own memory. The collector does not see it, so it is unmapped when its
// Memory is unreachable: a reader must keep that alive, and copy any string that it gives away.
// And it has not been verified, since that would touch every page: damage shows as a panic.
package mapped

import (
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// A Memory is that of one document. A nil one is Go's own, and needs no guard.
type Memory struct {
	verify func() error
	damage atomic.Pointer[error]
	once   sync.Once
}

// New returns a Memory. Its function compares the checksums, and keeps the mapping alive.
func New(verify func() error) *Memory { return &Memory{verify: verify} }

// Verify reads every byte, and returns the error for any damage.
func (m *Memory) Verify() error {
	if m != nil && m.damage.Load() == nil {
		if err := m.verify(); err != nil {
			m.damage.Store(&err)
		}
	}
	return m.Damage()
}

// VerifyOnce is Verify for a caller that has no reason to doubt an earlier call.
func (m *Memory) VerifyOnce() error {
	m.once.Do(func() { _ = m.Verify() })
	return m.Damage()
}

// Damage returns the error for damage that has come to light, or nil.
func (m *Memory) Damage() error {
	if m == nil || m.damage.Load() == nil {
		return nil
	}
	return *m.damage.Load()
}

// Own returns text as a string that does not need m.
func (m *Memory) Own(text string) string {
	if m == nil {
		return text
	}
	return strings.Clone(text)
}

// A Guard lasts from its making to its Catch, on one goroutine.
type Guard struct {
	memory *Memory
	set    *Set
	was    bool
}

// Guard begins to read: defer m.Guard().Catch(&err).
func (m *Memory) Guard() Guard {
	if m == nil {
		return Guard{}
	}
	return Guard{memory: m, was: debug.SetPanicOnFault(true)} // a file may shrink, or a disk fail
}

// Catch ends a panic if the memory is damaged; any other panic goes on. Unless err is nil,
// it sets that to the error for any damage that is known.
func (g Guard) Catch(err *error) {
	if g.memory != nil || g.set != nil {
		g.end(recover(), err)
	}
}

// Rescue is Catch for work on one of many documents, which damage that is known in another does not fail.
func (g Guard) Rescue(err *error) {
	if panicked := recover(); panicked != nil {
		g.end(panicked, err)
	} else if g.memory != nil || g.set != nil {
		debug.SetPanicOnFault(g.was)
	}
}

func (g Guard) end(panicked any, err *error) {
	debug.SetPanicOnFault(g.was)
	find := (*Memory).Damage
	if panicked != nil {
		find = (*Memory).Verify
	}
	damage := find(g.memory)
	for _, m := range g.set.all() {
		if damage == nil {
			damage = find(m)
		}
	}
	if runtime.KeepAlive(g); damage == nil && panicked != nil {
		panic(panicked)
	} else if damage != nil && err != nil {
		*err = damage
	}
}

// A Set is the memories that some work may read. A nil one is empty, and stays so.
type Set struct {
	mu       sync.Mutex
	memories []*Memory
	has      map[*Memory]bool
}

// SetOf returns a set of one memory, or nil.
func SetOf(m *Memory) *Set {
	if m == nil {
		return nil
	}
	s := new(Set)
	s.Add(m)
	return s
}

// Add puts memories into the set, unless they are nil.
func (s *Set) Add(memories ...*Memory) {
	if s == nil || !slices.ContainsFunc(memories, func(m *Memory) bool { return m != nil }) {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.has == nil {
		s.has = map[*Memory]bool{}
	}
	for _, m := range memories {
		if m != nil && !s.has[m] {
			s.has[m], s.memories = true, append(s.memories, m)
		}
	}
}

// With returns s with another's memories too. It is a new set if s is nil and the other is not empty.
func (s *Set) With(other *Set) *Set {
	if memories := other.all(); len(memories) > 0 {
		if s == nil {
			s = new(Set)
		}
		s.Add(memories...)
	}
	return s
}

func (s *Set) all() []*Memory {
	if s == nil {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.memories
}

// Own is [Memory.Own] for all of them.
func (s *Set) Own(text string) string {
	if len(s.all()) == 0 {
		return text
	}
	return strings.Clone(text)
}

// Guard is [Memory.Guard] for all of them, and those that are added meanwhile.
func (s *Set) Guard() Guard {
	if s == nil {
		return Guard{}
	}
	return Guard{set: s, was: debug.SetPanicOnFault(true)}
}
