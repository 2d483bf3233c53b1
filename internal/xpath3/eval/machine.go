package eval

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/exec"
	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// An evaluation is what the goroutines of one share.
type evaluation struct {
	budget  budget.Budget
	dynamic types.Dynamic
	tuning  Tuning
	main    closure
}

// A machine is the state of one goroutine of an evaluation.
type machine struct {
	types.Context
	*evaluation
	registers
	trace   *trace // nil unless it is explained
	session exec.Session
	stack   stack
	scratch scratch
	// failures counts the errors after which work has been done again.
	failures int
	tries    int  // under way
	touched  byte // only so that the reads are not left out
	reading  reading
	mayFork  bool
	// repeated has the latest items of each filter that a join can stand for.
	repeated map[*plan.Expr]*index

	own evaluation // unused in a fork
}

// registers are what a call changes, and restores when it returns.
type registers struct {
	function *closure
	frame    []sequence
	at       int // the offset of the operator that is being applied
}

var machines = sync.Pool{New: func() any { return new(machine) }}

func (p *Program) start(ctx context.Context, in *Input, t *trace) *machine {
	m := machines.Get().(*machine)
	v := &m.own
	v.budget.Reset(ctx, memoryFor(in))
	if v.tuning = defaultTuning; in.Tuning != nil {
		v.tuning = *in.Tuning
	}
	if v.dynamic.Sources, v.dynamic.Now = in.Sources, in.Now; in.Now.IsZero() && (p.ReadsClock || len(p.Externals) > 0 || in.Item.Type() > types.NodeType) { // those may hold a function
		v.dynamic.Now = time.Now().UTC()
	}
	_, seconds := v.dynamic.Now.Zone()
	v.dynamic.Zone = seconds / 60
	m.join(v, t)
	if m.session.Meter = &m.Meter; t != nil {
		m.session.Traces = &t.programs
	}
	m.mayFork = !p.Effects
	return m
}

func (m *machine) join(v *evaluation, t *trace) {
	m.evaluation, m.trace, m.Dynamic, m.Evaluator, m.Depth, m.failures, m.tries = v, t, &v.dynamic, m, 0, 0, 0
	m.Start(&v.budget)
}

// fork returns a machine for another goroutine, with the same variables and a share of the free memory.
func (m *machine) fork(shares int) *machine {
	f := machines.Get().(*machine)
	f.join(m.evaluation, m.trace)
	m.session.Fork(&f.session, &f.Meter)
	f.mayFork = false
	f.registers, f.Static, f.Depth, f.failures, f.tries = m.registers, m.Static, m.Depth, m.failures, m.tries
	f.frame = f.stack.take(len(m.frame))
	copy(f.frame, m.frame)
	f.Assume(m.Used())
	f.Ceiling = m.Used() + m.Free()/int64(shares)
	return f
}

// finish lets go of everything that the machine refers to, and keeps its room for another evaluation.
func (m *machine) finish() {
	m.session.Close()
	m.stack.reset()
	m.scratch.reset()
	m.own = evaluation{}
	m.evaluation, m.registers, m.trace = nil, registers{}, nil
	m.Static, m.Dynamic, m.Budget, m.repeated = nil, nil, nil, nil
	machines.Put(m)
}

// try reports whether do succeeds. If not, the machine is as it was. The end of the context is passed on.
func (m *machine) try(do func()) bool {
	caller, depth, used := m.caller(), m.Depth, m.Used()
	m.tries++
	err := catch(do)
	if m.tries--; err == nil {
		return true
	}
	m.registers, m.stack.top, m.Static, m.Depth = caller.registers, caller.top, caller.static, depth
	m.Assume(used)
	switch e, isFault := errors.AsType[*types.Error](err); {
	case isFault && e.Code.Local == types.LimitCode, errors.Is(err, budget.ErrMemory):
		if m.failures > maxFailures { // the plain way has met it too
			budget.Abort(err)
		}
		m.failures = maxFailures + 1
	case isFault && m.failures < maxFailures:
		m.failures++
	case !isFault && !errors.Is(err, budget.ErrOverflow):
		m.Checkpoint()
	}
	return false
}

// These end the work that is done ahead of its need, since in nested loops each failure may double the work.
const maxFailures, maxTries = 32, 4

func (m *machine) maySpeculate() bool { return m.failures < maxFailures && m.tries < maxTries }
