package eval

import (
	"runtime"
	"sync/atomic"

	"github.com/xtwig/xtwig/internal/cores"
	"github.com/xtwig/xtwig/internal/xpath3/plan"
)

// A loop is an expression to be evaluated for each of some items.
type loop struct {
	scope *plan.Scope
	body  *plan.Expr
	items sequence
	// before counts the turns that were taken for earlier pieces of the same sequence.
	before   int
	backward bool
	// lazy says that the first few results may be all that is wanted.
	lazy bool
	// isWatched says that the results before an error are wanted too.
	isWatched bool
}

func (l *loop) position(turn int) int {
	if l.backward {
		return l.items.Len() - turn
	}
	return l.before + turn + 1
}

// A sink takes the results of n turns from the first on, and reports whether it wants more.
type sink func(first, n int, results *table) bool

const (
	// sampleTurns are taken first, to learn what a turn costs.
	sampleTurns = 64
	// sharedBatches is the most that are handed to the cores at once, and so kept in memory.
	sharedBatches = 64
)

// turns takes the turns of a loop in order, until the sink wants no more. It reports whether it took them all.
func (m *machine) turns(l *loop, out sink) bool {
	n, done := l.items.Len(), 0
	m.openLoop(l.scope)
	if l.lazy {
		done = max(m.tuning.Few-l.before, 0)
	}
	if n-done <= m.tuning.Few || l.body.Effects {
		done = n
	}
	if !m.singly(l, 0, done, out) {
		return false
	}
	for cost := 0; done < n; {
		size := min(n-done, sharedBatches*m.tuning.Batch)
		if l.lazy {
			size = min(size, 3*(l.before+done)+1)
		}
		work := m.Work()
		var more bool
		if m.mayFork && m.maySpeculate() && cost > 0 && size > 1 && size >= m.tuning.Parallel/cost && runtime.GOMAXPROCS(0) > 1 {
			more = m.onAllCores(l, done, done+size, out)
		} else {
			if size = min(size, m.tuning.Batch); cost == 0 && size > 2*sampleTurns {
				size = sampleTurns
			}
			more = m.onOneCore(l, done, done+size, out)
		}
		if !more {
			return false
		}
		done, cost = done+size, 1+int(min((m.Work()-work)/int64(size), 1<<30))
	}
	return true
}

// singly takes some turns one by one. Unless the sink must have each at once, it gets some at a time.
func (m *machine) singly(l *loop, from, to int, out sink) bool {
	const mostTurns, mostBytes = 64, 1 << 16
	if from >= to {
		return true
	}
	defer m.scratch.release(m.scratch.mark())
	room, results := m.values(min(to-from, mostTurns)), new(table)
	if l.lazy || l.isWatched {
		room = room[:1]
	}
	for from < to {
		n, used := 0, m.Used()
		for ; n < min(len(room), to-from) && m.Used()-used < mostBytes; n++ {
			room[n] = m.turn(l, from+n)
		}
		if results.values = room[:n]; !out(from, n, results) {
			return false
		}
		from += n
	}
	return true
}

func (m *machine) turn(l *loop, turn int) sequence {
	used := m.Used()
	m.Spend(4)
	m.bind(l.scope, l.items.At(turn), l.position(turn), l.items.Len())
	result := m.eval(l.body)
	m.Retain(used, result)
	return result
}

func (m *machine) onOneCore(l *loop, from, to int, out sink) bool {
	defer m.scratch.release(m.scratch.mark())
	foresight := m.session.Foresight
	if m.mayFork && !l.lazy { // so that an index which pays for the whole loop is built now
		m.session.Foresight = min((l.items.Len()-from)/(to-from), 1<<20)
	}
	results := m.together(l, from, to)
	m.session.Foresight = foresight
	if results == nil {
		return m.singly(l, from, to, out)
	}
	return out(from, to-from, results)
}

// together takes some turns as one batch, or returns nil.
func (m *machine) together(l *loop, from, to int) (results *table) {
	items := l.items.Slice(from, to)
	if !m.maySpeculate() || !m.enterDocumentOf(l.scope, items) {
		return nil
	}
	ledger := m.OpenLedger()
	m.try(func() { results = new(m.rows(l.body, m.batchOf(l, from, items))) })
	if results != nil && results.values == nil {
		ledger.Settle(&m.Context, results.items)
	}
	return results
}

// enterDocumentOf reports whether some items can be one batch, which those of several documents cannot if the loop minds.
func (m *machine) enterDocumentOf(s *plan.Scope, items sequence) bool {
	if s.Document == nil {
		return true
	}
	_, ok := m.listOf(items)
	if ok {
		m.bindDocument(s.Document, items.First())
	}
	return ok
}

// onAllCores shares batches among forks. What fails there is done again here, where the error then has its place.
func (m *machine) onAllCores(l *loop, from, to int, out sink) bool {
	const batchesPerCore = 4
	workers := runtime.GOMAXPROCS(0)
	size := max(1, min(m.tuning.Batch, (to-from)/(batchesPerCore*workers)))
	results := make([]*table, (to-from+size-1)/size)
	bounds := func(part int) (int, int) { return from + part*size, min(from+(part+1)*size, to) }

	forks := make([]*machine, min(workers, len(results)))
	for i := range forks {
		forks[i] = m.fork(len(forks))
	}
	var next atomic.Int64
	shared := *l // which lets a loop that never comes here stay on the stack
	cores.Each(len(forks), func(worker int) {
		for part := int(next.Add(1)) - 1; part < len(results); part = int(next.Add(1)) - 1 {
			first, end := bounds(part)
			if catch(func() { results[part] = forks[worker].anyhow(&shared, first, end) }) != nil {
				next.Store(int64(len(results)))
			}
		}
	})
	used := m.Used()
	for _, f := range forks {
		m.failures = max(m.failures, f.failures)
		m.Absorb(f.Work(), f.BytesRead)
		m.Assume(m.Used() + min(f.Used(), f.Ceiling) - used)
		defer f.finish() // its results lie in its scratch memory
	}
	m.trace.note(l.body, onAllCores)
	m.Checkpoint()

	for part, t := range results {
		first, end := bounds(part)
		if t == nil && !m.onOneCore(l, first, end, out) || t != nil && !out(first, end-first, t) {
			return false
		}
	}
	return true
}

// anyhow returns the results of some turns, from a batch if it can.
func (m *machine) anyhow(l *loop, from, to int) *table {
	if results := m.together(l, from, to); results != nil {
		return results
	}
	values := m.values(to - from)
	for i := range values {
		values[i] = m.turn(l, from+i)
	}
	return &table{values: values}
}
