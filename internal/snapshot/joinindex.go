package snapshot

import (
	"sync"

	"github.com/xtwig/xtwig/index"
)

// A JoinIndex (Valduriez 1987) is a join of two whole lists, kept: for each node of
// the first, its range of an arrangement of the second. The executor makes it by the
// labels' comparators, as it would the join.
type JoinIndex struct {
	Nodes  []index.Posting // the second list
	Rows   []int32         // the arrangement, as places in Nodes; nil if it is Nodes itself
	Lo, Hi []int32         // nil if the index would be too large to keep
	// Repeats says that a place in Nodes may stand in Rows more than once.
	Repeats bool
}

// A JoinSlot is the place of one JoinIndex.
type JoinSlot struct {
	joins  *joins
	index  lazy[JoinIndex]
	demand demand
	rows   int // of the first list
	limit  int
}

// joins has the slots. Queries can ask for any number, so all are dropped when together
// they grow too large.
type joins struct {
	mu    sync.RWMutex
	slots map[joinKey]*JoinSlot
	size  int
}

type joinKey struct {
	from, to *entry
	relation uint8
}

const (
	maxJoins = 1 << 12
	// maxJoinSize bounds all the indexes' numbers, in times the document's nodes.
	maxJoinSize = 4
)

// Join returns the slot for the join of this list with another, by a relation that the
// caller numbers. It is nil if edits have changed either. With no other list, the join
// is by value, and any edit may have changed it.
func (source *Source) Join(to *Source, relation uint8) *JoinSlot {
	key, s := joinKey{from: source.loaded, relation: relation}, source.snapshot
	switch {
	case source.edited, to == nil && s.IsEdited(), to != nil && to.edited:
		return nil
	case to != nil:
		key.to = to.loaded
	}
	j := &s.base.joins
	j.mu.RLock()
	slot := j.slots[key]
	j.mu.RUnlock()
	if slot != nil {
		return slot
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.slots == nil || len(j.slots) >= maxJoins {
		j.slots, j.size = map[joinKey]*JoinSlot{}, 0
	}
	if j.slots[key] == nil {
		j.slots[key] = &JoinSlot{joins: j, rows: source.count, limit: maxJoinSize * min(s.Tree.Len(), 1<<28)}
	}
	return j.slots[key]
}

// Index returns the index if it has been built, or else nil.
func (slot *JoinSlot) Index() *JoinIndex { return slot.index.value.Load() }

// Due notes a need, and reports whether the index should be built.
func (slot *JoinSlot) Due(need Need) bool {
	return slot.demand.due(need, slot.rows/sparseReads)
}

// Build keeps what join makes, unless another goroutine has been first.
func (slot *JoinSlot) Build(join func() JoinIndex) {
	slot.index.get(func() JoinIndex {
		x, j := join(), slot.joins
		size := len(x.Rows) + len(x.Lo) + len(x.Hi)
		j.mu.Lock()
		defer j.mu.Unlock()
		j.size += size
		if j.size > slot.limit {
			for key, other := range j.slots {
				if other != slot {
					delete(j.slots, key)
				}
			}
			j.size = size
		}
		return x
	})
}
