// Package exec runs physical plans.
//
// It has two engines, and [Program.Eval] chooses between them. The walker steps
// through storage from one node at a time, and needs no index; it serves small
// questions and tiny documents. The other engine joins lists of labels, and runs a
// predicate on a batch of contexts at once. It asks an operator for one of four things:
//
//	nodes   the union of what it selects from each context (path.go)
//	groups  what it selects from each, as ranges of one list (groups.go)
//	vector  its scalar for each (vector.go)
//	keep    the contexts for which it holds (filter.go)
package exec

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/plan"
)

// Options are the choices that a logical plan does not record.
type Options struct {
	// JoinsOnly keeps off the walker, the path summary and the indexes of values.
	JoinsOnly bool
	// RootAtContext makes / select the node that evaluation starts from.
	RootAtContext bool
	// Functions has the code for the plan's custom functions.
	Functions map[string]Function
}

// A Program is a logical plan that is ready to run on any document.
type Program struct {
	isPlain bool
	plain   plain

	Plan *plan.Plan

	root        *algebra.Expr
	options     Options
	variables   map[string]int // their slots
	callsCustom bool
	walks       bool // the walker can run it
	walked      atomic.Pointer[physical.Plan]
	recordWalks atomic.Pointer[recordWalks]
	serial      uint32
	described   struct {
		once sync.Once
		text string
	}
}

var programs atomic.Uint32

// NewProgram prepares a plan.
func NewProgram(logical *plan.Plan, options Options) *Program {
	p := &Program{Plan: logical, root: algebra.Root(logical.Operators), options: options, serial: programs.Add(1)}
	p.callsCustom = p.root.Fallible && p.root.Contains(func(e *algebra.Expr) bool { return e.Op == algebra.OpCustom })
	p.walks = !options.JoinsOnly && canWalk(p.root)
	if p.walks && !options.RootAtContext {
		p.plain, p.isPlain = plainOf(p.root)
	}
	if len(logical.Variables) > 0 {
		p.variables = make(map[string]int, len(logical.Variables))
		for i, v := range logical.Variables {
			p.variables[v.Name] = i
		}
	}
	return p
}

// CheckPatterns reports the first constant pattern that is malformed.
func (p *Program) CheckPatterns() error { return p.root.CheckPatterns() }

// An Input is what an evaluation is given besides its context node.
type Input struct {
	// Variables stand in the order of the plan's, have the types that it was built
	// for, and hold no nodes of another document.
	Variables []xdm.Value
	// MaxMemory is the limit in bytes, or 0 for the default.
	MaxMemory int64
}

func (in *Input) memory(doc *xdm.Document) int64 {
	return budget.MemoryLimit(in.MaxMemory, int64(doc.Tree().SourceSize()))
}

// Eval runs the program at a node, and sets v unless there is an error.
func (p *Program) Eval(ctx context.Context, at xdm.Node, in *Input, v *xdm.Value) error {
	return p.eval(ctx, at, in, v, nil)
}

func (p *Program) eval(ctx context.Context, at xdm.Node, in *Input, v *xdm.Value, t *trace) error {
	if ctx == nil {
		ctx = context.Background()
	} else if ctx.Done() != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	if at.Document().Tree().Memory() != nil {
		return p.evalMapped(ctx, at, in, v, t)
	}
	return p.choose(ctx, at, in, v, t)
}

func (p *Program) evalMapped(ctx context.Context, at xdm.Node, in *Input, v *xdm.Value, t *trace) (err error) {
	defer at.Document().Tree().Memory().Guard().Catch(&err)
	err = p.choose(ctx, at, in, v, t)
	*v = at.Document().Own(*v)
	return err
}

// choose is the one place that chooses between the engines. The walker goes first, on a
// ration of work, and the joins take over if that runs out.
func (p *Program) choose(ctx context.Context, at xdm.Node, in *Input, v *xdm.Value, t *trace) (err error) {
	if p.isPlain && t == nil && in.MaxMemory <= 0 && p.evalPlainly(at, v) {
		return nil
	}
	r, done := p.newRun(ctx, at.Document(), in, t), false
	if _, isNamespace := at.Binding(); p.walks && !isNamespace && r.tuning.Walk > 0 {
		r.start[0].Node = at.ID()
		done, err = r.walkOnRation(r.start[:], v)
	}
	if !done {
		err = r.joinValue(at, v)
	}
	if err != nil {
		err = r.worded(err)
	}
	r.finish()
	return err
}

// worded gives the error of a budget its limit.
func (r *run) worded(err error) error {
	if errors.Is(err, budget.ErrMemory) {
		return &budget.MemoryError{Limit: r.budget.Memory}
	}
	return err
}

func (r *run) joinValue(at xdm.Node, v *xdm.Value) (err error) {
	defer budget.Catch(&err)
	r.start[0] = at.Posting()
	r.noteNamespace(r.start[0])
	r.begin(r.bound(r.pathOfStart()).plan)
	*v = r.value(r.plan.Root, r.atStart())
	return nil
}

// maxStartLevel bounds the climb that finds the path of the node that evaluation starts from.
const maxStartLevel = 64

func (r *run) pathOfStart() summary.Path {
	start := r.start[0]
	if r.program.options.JoinsOnly || xdm.IsNamespace(start) || r.order.Level(start.Label) > maxStartLevel {
		return anywhere
	}
	r.needSummary()
	return r.snapshot.PathOf(start.Node)
}

func (p *Program) request(mode physical.Mode, m *budget.Meter) physical.Request {
	return physical.Request{Expr: p.root, Variables: p.variables, Mode: mode, RootAtStart: p.options.RootAtContext, Meter: m}
}

// bind makes a plan of joins, for start nodes on some paths.
func (r *run) bind(starts []summary.Path, many bool) *physical.Plan {
	r.needSummary()
	request := r.program.request(physical.Indexed, &r.Meter)
	if r.program.options.JoinsOnly {
		request.Mode = physical.Joined
	}
	request.Snapshot, request.Starts, request.Many, request.Holds = r.snapshot, starts, many, r.holdsAt
	return physical.Bind(request)
}

// walkedPlan returns the walker's, which serves every document.
func (r *run) walkedPlan() *physical.Plan {
	p := r.program
	if p.walked.Load() == nil {
		p.walked.Store(physical.Bind(p.request(physical.Walked, &r.Meter)))
	}
	return p.walked.Load()
}
