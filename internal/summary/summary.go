// Package summary is the path summary: a tree with one entry for each distinct
// sequence of names from the root node down, which knows the loaded nodes on each.
//
// The nodes are kept in pages, and grouped by path only within a page. So the cores
// that load a document can each group their own, and a query pays to list only the
// paths that it uses.
package summary

import (
	"math/bits"
	"math/rand/v2"
	"sync"
)

// A Path stands for one distinct sequence of names.
type Path int32

// Root is the root node's path.
const Root Path = 0

// An Entry defines a path: its parent path, which has a lower number, and one more
// name. Root is its own parent.
type Entry struct {
	Parent Path
	Name   int32
}

// A Summary only grows once its nodes are added, so every snapshot of a document can
// share it, and goroutines may too.
type Summary struct {
	loaded []pathNodes // by path
	pages  []page
	packed [][]byte // by path, in place of pages, if it was stored

	// Allocate, if set, gives the memory for pages. It may give nil.
	Allocate func(size int) []byte

	// These serve while nodes are added.
	size    int32
	open    []Path   // by level, the path of the latest element
	groupOf []uint16 // by path, its group in the page being made, if it has one

	mu      sync.RWMutex
	entries []Entry
	slots   []Path // a hash table of entries, in which Root is an empty slot
	shift   uint8
}

// seed keeps a document from choosing paths that collide.
var seed = rand.Uint64() | 1

// New returns a summary that has no nodes yet.
func New(rootName int32) *Summary {
	s := &Summary{entries: append(make([]Entry, 0, 32), Entry{Root, rootName}), open: make([]Path, 1, 16)}
	s.rehash(64)
	return s
}

func (s *Summary) rehash(size int) {
	s.slots, s.shift = make([]Path, size), uint8(64-bits.TrailingZeros(uint(size)))
	for p, e := range s.entries[1:] {
		*s.slot(e) = Path(p + 1)
	}
}

func (s *Summary) slot(e Entry) *Path {
	hash := (uint64(e.Parent)<<32 | uint64(e.Name)) * seed
	for i := (hash ^ hash>>32) * seed >> s.shift; ; i = (i + 1) & uint64(len(s.slots)-1) {
		if p := s.slots[i]; p == Root || s.entries[p] == e {
			return &s.slots[i]
		}
	}
}

// Add is Child without the lock, for whoever is adding the nodes.
func (s *Summary) Add(parent Path, name int32) Path {
	e := Entry{parent, name}
	slot := s.slot(e)
	if *slot != Root {
		return *slot
	}
	p := Path(len(s.entries))
	*slot, s.entries = p, append(s.entries, e)
	if 2*len(s.entries) > len(s.slots) {
		s.rehash(2 * len(s.slots))
	}
	return p
}

// Child returns the path that continues parent with name, adding it if it is new.
func (s *Summary) Child(parent Path, name int32) Path {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.Add(parent, name)
}

// Entries returns the paths known so far, by Path. The caller must not change them.
func (s *Summary) Entries() []Entry {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.entries
}

// Loaded returns the first of Entries: those of the loaded nodes.
func (s *Summary) Loaded() []Entry { return s.Entries()[:len(s.loaded)] }
