package eval

import (
	"sync"
	"time"

	"github.com/xtwig/xtwig/internal/exec"
	"github.com/xtwig/xtwig/internal/xpath3/plan"
)

// A trace is what the operators did in one evaluation. It only watches.
type trace struct {
	mu        sync.Mutex
	operators map[*plan.Expr]counters
	programs  exec.Traces
}

type counters struct {
	rows, calls int64
	time        time.Duration
	methods     method
}

// A method is a set of ways in which operators do their work.
type method uint8

const (
	inBatches method = 1 << iota
	byHashJoin
	byValueIndex
	byScan
	onAllCores
)

var methodNames = [...]string{"batches", "hash join", "look-up by the executor", "scan of kept keys", "all cores"}

// note records a method. The trace may be nil.
func (t *trace) note(e *plan.Expr, how method) {
	if t != nil {
		t.add(e, counters{methods: how})
	}
}

func (t *trace) add(e *plan.Expr, more counters) {
	t.mu.Lock()
	defer t.mu.Unlock()
	c := t.operators[e]
	t.operators[e] = counters{c.rows + more.rows, c.calls + more.calls, c.time + more.time, c.methods | more.methods}
}

func (m *machine) traced(e *plan.Expr, compute func() sequence) sequence {
	start := time.Now()
	value := compute()
	m.trace.add(e, counters{rows: int64(value.Len()), calls: 1, time: time.Since(start)})
	return value
}

func (m *machine) rowsTraced(e *plan.Expr, b *batch) table {
	start := time.Now()
	t := m.computeRows(e, b)
	c := counters{calls: 1, time: time.Since(start), methods: inBatches}
	for row := range b.size {
		c.rows += int64(t.length(row))
	}
	m.trace.add(e, c)
	return t
}

func (m *machine) streamTraced(e *plan.Expr, lazy bool, out consumer) bool {
	c, start := counters{calls: 1}, time.Now()
	whole := m.pieces(e, lazy, func(piece sequence) bool {
		c.rows, c.time = c.rows+int64(piece.Len()), c.time+time.Since(start)
		more := out(piece)
		start = time.Now()
		return more
	})
	c.time += time.Since(start)
	m.trace.add(e, c)
	return whole
}
