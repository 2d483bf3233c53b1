package exec

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/xtwig/xtwig/internal/physical"
)

// A trace is what the operators did in one evaluation. It only watches: the same
// operators run, on the same cores, with or without it.
type trace struct {
	plan     *physical.Plan
	counters []counters // by ID
	building atomic.Int64
	// shared, if not nil, has the counters, which then add up over the calls of a session.
	shared *Traces
	// What the whole evaluation spent, on all its goroutines.
	work, bytesRead int64
}

type counters struct {
	rows, calls, time atomic.Int64
	methods           atomic.Uint32
}

// A method is a set of ways in which operators do their work.
type method uint32

const (
	bySummary method = 1 << iota
	byList
	byRange
	byDescendantJoin
	byAncestorJoin
	bySiblingMerge
	byGroupedJoin
	byJoinIndex
	byWalk
	byValueIndex
	byIDIndex
	byColumn
	byStorage
	byHashJoin
	byWindow
	onAllCores
)

var methodNames = [...]string{
	"path summary", "whole list", "range of a list", "descendant join", "ancestor join", "sibling merge", "grouped join", "join index",
	"walk", "value index", "ID index", "column", "storage", "hash join", "window", "all cores",
}

func (m method) appendTo(text []byte) []byte {
	separator := ""
	for i, name := range methodNames {
		if m&(1<<i) != 0 {
			text, separator = append(append(text, separator...), name...), ", "
		}
	}
	return text
}

func (r *run) using(m method) { r.methods |= m }

// begin starts to watch a plan, and forgets any that gave up. The trace may be nil.
func (t *trace) begin(p *Program, plan *physical.Plan) {
	if t == nil {
		return
	}
	if t.plan = plan; t.shared != nil {
		t.counters = t.shared.countersOf(p, plan)
	} else {
		t.counters = make([]counters, plan.Ops)
	}
}

// Traces are what the programs did that some sessions ran. The zero Traces has none.
type Traces struct {
	mu  sync.Mutex
	all map[*Program][]*trace
}

func (ts *Traces) countersOf(p *Program, plan *physical.Plan) []counters {
	ts.mu.Lock()
	defer ts.mu.Unlock()
	i := slices.IndexFunc(ts.all[p], func(t *trace) bool { return t.plan == plan })
	if i < 0 {
		if ts.all == nil {
			ts.all = map[*Program][]*trace{}
		}
		// A program may be bound to any number of documents, and the first few say enough.
		const most = 4
		if i = len(ts.all[p]); i == most {
			return make([]counters, plan.Ops)
		}
		ts.all[p] = append(ts.all[p], &trace{plan: plan, counters: make([]counters, plan.Ops)})
	}
	return ts.all[p][i].counters
}

// Rows describes each plan of a program that ran. The walker's is left out if joins ran too.
func (ts *Traces) Rows(p *Program) (rows []Row) {
	for _, t := range ts.all[p] {
		if t.plan.Mode != physical.Walked || len(ts.all[p]) == 1 {
			rows = append(rows, t.rows()...)
		}
	}
	return rows
}

// count notes what an evaluation's own run has spent. The trace may be nil.
func (t *trace) count(r *run) {
	if t != nil && r.evaluation == &r.own {
		t.work, t.bytesRead = r.Work(), r.BytesRead
	}
}

func (t *trace) built(since time.Time) { t.building.Add(int64(time.Since(since))) }

// An entry is the moment at which an operator was entered.
type entry struct {
	op    *operator
	at    time.Duration
	outer method
}

var epoch = time.Now()

func (r *run) enter(op *operator) entry {
	e := entry{op, time.Since(epoch), r.methods}
	r.methods = 0
	return e
}

func (r *run) leave(e entry, rows int64) {
	c := &r.trace.counters[e.op.ID]
	c.time.Add(int64(time.Since(epoch) - e.at))
	c.rows.Add(rows)
	c.calls.Add(1)
	c.methods.Or(uint32(r.methods))
	r.methods = e.outer
}

func countTrue(holds []bool) (count int64) {
	for _, h := range holds {
		count += int64(oneIf(h))
	}
	return count
}
