package exec

import (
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
func (t *trace) begin(plan *physical.Plan) {
	if t != nil {
		t.plan, t.counters = plan, make([]counters, plan.Ops)
	}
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
