package snapshot

import (
	"runtime"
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

// A demand counts the work that has been done for want of an index that queries
// can do without. The index is due once that has come to about its own cost, but
// only from the next evaluation on: so a single question never pays for one, and
// the choice does not depend on how the evaluation's goroutines interleave.
type demand struct {
	work  atomic.Int64
	metBy atomic.Uint64 // the evaluation that brought it to the cost
}

func (d *demand) due(evaluation uint64, work, cost int) bool {
	if by := d.metBy.Load(); by != 0 {
		return by != evaluation
	}
	if d.work.Add(int64(work)) >= int64(cost) {
		d.metBy.CompareAndSwap(0, evaluation)
	}
	return false
}

// sparseReads is how many nodes can be read in order for the cost of one read at random.
const sparseReads = 8

// onAllCores does each of so many parts.
func onAllCores(parts int, do func(part int)) {
	var next atomic.Int64
	work := func() {
		for part := int(next.Add(1)) - 1; part < parts; part = int(next.Add(1)) - 1 {
			do(part)
		}
	}
	var helpers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), parts) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}
