package snapshot

import (
	"sync"
	"sync/atomic"
)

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

// A Need is an evaluation's wish for an index that it can do without.
type Need struct {
	Evaluation uint64 // from [Snapshot.NewEvaluation]
	Nodes      int    // for which it wants the index now
	// Foreseen is the nodes that it expects to want it for in all. It must be 0 while
	// other goroutines may be working on the evaluation.
	Foreseen int
}

// NewEvaluation numbers an evaluation of any snapshot of the document, from 1.
func (s *Snapshot) NewEvaluation() uint64 { return s.base.evaluations.Add(1) }

// A demand counts the work that has been done for want of an index. The index is due
// once that comes to about its own cost, with two exceptions. A document's first
// evaluation builds none, since it may be the only one. And work that an evaluation did
// not foresee counts from the next one on, so that no choice depends on how goroutines
// interleave.
type demand struct {
	work  atomic.Int64
	metBy atomic.Uint64 // the evaluation that brought it to the cost
}

func (d *demand) due(need Need, cost int) bool {
	if by := d.metBy.Load(); by != 0 && by != need.Evaluation {
		return true
	}
	work := d.work.Add(int64(need.Nodes))
	if work >= int64(cost) {
		d.metBy.CompareAndSwap(0, need.Evaluation)
	}
	return need.Evaluation > 1 && need.Foreseen > 0 && work+int64(need.Foreseen-need.Nodes) >= int64(cost)
}

// sparseReads is how many nodes can be read in order for the cost of one read at random.
const sparseReads = 8
