// Package snapshot joins a tree, its labels and its indexes into one snapshot, and
// keeps the three in step through edits.
//
// Every index is built on first use, once, over the nodes as they were loaded,
// and shared by all snapshots. A snapshot adds only what its edits changed.
package snapshot

import (
	"sync"
	"sync/atomic"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/labels"
)

// A Snapshot is one version of a document. It never changes, and goroutines may
// share it.
type Snapshot struct {
	Tree  *tree.Tree
	Order *labels.Labelling

	base  *base
	edits *edits // nil until the first edit
}

// base holds the indexes of the loaded nodes.
type base struct {
	tree      *tree.Tree
	order     *labels.Labelling
	blockSize int

	outline lazy[outline]
	ids     lazy[idIndex]
	lists   table[index.List]
	strings table[valueIndex[string]]
	numbers table[valueIndex[float64]]

	textColumns   table[Column[string]]
	numberColumns table[Column[float64]]
}

// New labels an unedited tree. A blockSize of 0 leaves it to the index.
func New(t *tree.Tree, scheme *labels.Scheme, blockSize int) (Snapshot, error) {
	order, err := scheme.Label(t)
	if err != nil {
		return Snapshot{}, err
	}
	return Snapshot{Tree: t, Order: order, base: &base{tree: t, order: order, blockSize: blockSize}}, nil
}

// Posting returns a node's entry in any list.
func (s *Snapshot) Posting(n labels.NodeID) index.Posting {
	return index.Posting{Label: s.Order.Of(n), Node: n}
}

// IsEdited reports whether the snapshot differs from what was loaded.
func (s *Snapshot) IsEdited() bool { return s.edits != nil }

// Related reports whether both snapshots come from one load, so that a node's
// id means the same in each.
func (s *Snapshot) Related(other *Snapshot) bool { return s.base == other.base }

// A lazy value is built by whoever needs it first, while the others wait.
type lazy[T any] struct {
	value    atomic.Pointer[T]
	building sync.Mutex
}

func (l *lazy[T]) get(build func() T) *T {
	if v := l.value.Load(); v != nil {
		return v
	}
	l.building.Lock()
	defer l.building.Unlock()
	if l.value.Load() == nil {
		v := build()
		l.value.Store(&v)
	}
	return l.value.Load()
}

func (l *lazy[T]) built() bool { return l.value.Load() != nil }

// A table has a lazy value for each list.
type table[T any] struct {
	mu    sync.RWMutex
	slots map[Key]*lazy[T]
}

func (t *table[T]) find(k Key) *lazy[T] {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return t.slots[k]
}

func (t *table[T]) built(k Key) bool {
	slot := t.find(k)
	return slot != nil && slot.built()
}

func (t *table[T]) slot(k Key) *lazy[T] {
	if slot := t.find(k); slot != nil {
		return slot
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.slots == nil {
		t.slots = map[Key]*lazy[T]{}
	}
	if t.slots[k] == nil {
		t.slots[k] = new(lazy[T])
	}
	return t.slots[k]
}
