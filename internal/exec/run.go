package exec

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/abandon"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/labels"
)

type (
	posting  = index.Posting
	operator = physical.Op
)

// An evaluation is what the goroutines that work on one share.
type evaluation struct {
	program   *Program
	doc       *xdm.Document
	snapshot  *snapshot.Snapshot
	tree      *tree.Tree
	order     *labels.Labelling
	tuning    *xdm.Tuning
	variables []xdm.Value
	budget    budget.Budget
	trace     *trace // nil unless it is being explained

	plan   *physical.Plan
	start  [1]posting
	serial uint64
	cells  []cell
	// sawNamespaces says that some set may hold namespace nodes, which have no labels
	// of their own, and so cannot be joined.
	sawNamespaces atomic.Bool
	// abandoned says that a goroutine was left behind, which may still use any run's scratch.
	abandoned atomic.Bool
}

// A run is one goroutine's part in an evaluation. Runs are pooled with their
// scratch memory, so a warm evaluation allocates only its result.
type run struct {
	*evaluation
	budget.Meter
	scratch
	own evaluation // unless it is a worker in another run's

	pulling int  // how many calls of keepEnough are under way
	nesting int  // of Batches
	forked  bool // the cores are taken
	// foresight is how many times over it expects to do what it is doing: in the first
	// of some batches, their number; in the others, 0.
	foresight int
	methods   method
	touched   byte // what has been loaded ahead, which must not be dropped
	call      funcs.Call
	walks     []physical.Walk // of the walker's plan
	closures  map[closureKey][]posting
	graphs    map[*operator]*graph
}

// Workers have a pool of their own, since they need far less scratch.
var (
	runs    = sync.Pool{New: func() any { return new(run) }}
	workers = sync.Pool{New: func() any { return new(run) }}
)

func (p *Program) newRun(ctx context.Context, doc *xdm.Document, in *Input, t *trace) *run {
	r := runs.Get().(*run)
	e, s := &r.own, doc.Snapshot()
	e.program, e.doc, e.snapshot, e.tree, e.order, e.tuning, e.trace = p, doc, s, s.Tree, s.Order, doc.Tuning(), t
	if len(in.Variables) > 0 {
		e.variables = append(e.variables, in.Variables...)
	}
	e.budget.Reset(ctx, in.memory(doc))
	if memory := s.Tree.Memory(); memory != nil {
		e.budget.Distrust(memory, s.Tree.Len())
	}
	r.evaluation = e
	r.Start(&e.budget)
	return r
}

// begin readies the evaluation for a plan of joins.
func (r *run) begin(plan *physical.Plan) {
	r.serial, r.foresight = r.snapshot.NewEvaluation(), 1
	r.turnTo(plan)
}

// turnTo readies it for another plan.
func (r *run) turnTo(plan *physical.Plan) {
	r.plan = plan
	r.cells = slices.Grow(r.cells, plan.Cells)[:plan.Cells]
	r.trace.begin(r.program, plan)
}

// finish returns the run to the pool, holding nothing of the document.
func (r *run) finish() {
	r.trace.count(r)
	// One huge evaluation must not hold its scratch for good.
	const minPooledBytes = 32 << 20
	if r.abandoned.Load() || r.held > minPooledBytes && r.held/2 > int64(r.tree.SourceSize()) {
		return
	}
	e, pool := &r.own, &runs
	if r.evaluation != e {
		pool = &workers
	}
	r.restart()
	e.program, e.doc, e.snapshot, e.tree, e.order, e.tuning, e.trace, e.plan, e.budget.Context = nil, nil, nil, nil, nil, nil, nil, nil, nil
	e.budget.Distrust(nil, 0)
	r.evaluation, r.Budget = nil, nil
	pool.Put(r)
}

// restart forgets what the run has computed.
func (r *run) restart() {
	e := &r.own
	if len(e.variables)+len(e.cells) > 0 {
		clear(e.variables)
		clear(e.cells)
		e.variables, e.cells = e.variables[:0], e.cells[:0]
	}
	if e.sawNamespaces.Load() {
		e.sawNamespaces.Store(false)
	}
	r.closures, r.graphs = nil, nil
	r.nesting, r.pulling, r.foresight, r.forked = 0, 0, 0, false
	r.empty()
}

func (r *run) atStart() batch { return batch{size: 1, nodes: r.start[:]} }

func (r *run) posting(n labels.NodeID) posting { return posting{Label: r.order.Of(n), Node: n} }

func (r *run) cursor(l index.List) index.Cursor { return l.Cursor(r.order) }

// minStringLimit bounds a computed string, so that nested calls of concat or
// replace cannot double one without end. A larger document allows twice its size.
const minStringLimit = 1 << 28

func (r *run) stringLimit() int {
	return max(minStringLimit, 2*min(r.tree.SourceSize(), math.MaxInt/4))
}

// longWork is the work, some milliseconds of it, that a caller is not made to wait for.
const longWork = 1 << 17

// isLong reports whether work that cannot be interrupted should be done aside.
func (r *run) isLong(work int) bool { return work > longWork && r.Context.Done() != nil }

// aside does work that cannot be interrupted in a goroutine, which a cancelled
// evaluation leaves to finish by itself.
func (r *run) aside(work func()) {
	memory := r.tree.Memory()
	_, err := abandon.Do(r.Context, func() (_ struct{}, err error) {
		defer memory.Guard().Catch(&err)
		work()
		return struct{}{}, nil
	})
	if err != nil {
		r.abandoned.Store(true)
		budget.Abort(err)
	}
}

// build builds an index of about that many nodes. All evaluations share it, so it
// is charged to none, and is finished even if this one is cancelled.
func (r *run) build(nodes int, build func()) {
	if r.trace != nil {
		defer r.trace.built(time.Now())
	}
	if r.isLong(nodes) {
		r.aside(build)
	} else {
		build()
	}
}

// foresee notes that what follows, for so many nodes, is to be done for all that are left.
func (r *run) foresee(outer, left, nodes int) {
	r.foresight = int(min(int64(outer)*int64(left/nodes), math.MaxInt32))
}

// need words a wish for an index, for so many nodes.
func (r *run) need(nodes int) snapshot.Need {
	return snapshot.Need{Evaluation: r.serial, Nodes: nodes, Foreseen: int(min(int64(nodes)*int64(r.foresight), math.MaxInt32))}
}

// sizeWithText is the work of an index that may read all the document's text.
func (r *run) sizeWithText() int { return max(r.tree.Len(), r.tree.SourceSize()/16) }

func (r *run) needSummary() {
	if s := r.snapshot; !s.HasSummary() {
		r.build(r.tree.Len(), func() { s.Summary() })
	}
}

// list returns the nodes of a source.
func (r *run) list(source *snapshot.Source) index.List {
	if !source.HasList() {
		r.build(source.Len(), func() { source.List() })
	}
	return source.List()
}
