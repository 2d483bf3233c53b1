package eval

import (
	"context"
	"sync"
	"time"

	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/exec"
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
	// attempts counts the batches that are under way, each of which may have to be done again.
	attempts int
	mayFork  bool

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
	if v.dynamic.Sources, v.dynamic.Now = in.Sources, in.Now; in.Now.IsZero() {
		v.dynamic.Now = time.Now().UTC()
	}
	_, seconds := v.dynamic.Now.Zone()
	v.dynamic.Zone = seconds / 60
	m.join(v, t)
	if m.session = (exec.Session{Meter: &m.Meter}); t != nil {
		m.session.Traces = &t.programs
	}
	m.mayFork = !p.Effects
	return m
}

func (m *machine) join(v *evaluation, t *trace) {
	m.evaluation, m.trace, m.Dynamic, m.Evaluator, m.Depth, m.attempts = v, t, &v.dynamic, m, 0, 0
	m.Start(&v.budget)
}

// fork returns a machine for another goroutine, with the same variables and a share of the free memory.
func (m *machine) fork(shares int) *machine {
	f := machines.Get().(*machine)
	f.join(m.evaluation, m.trace)
	f.session, f.mayFork = m.session.Fork(&f.Meter), false
	f.registers, f.Static, f.Depth, f.attempts = m.registers, m.Static, m.Depth, m.attempts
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
	m.evaluation, m.registers, m.trace, m.session = nil, registers{}, nil, exec.Session{}
	m.Static, m.Dynamic, m.Budget = nil, nil, nil
	machines.Put(m)
}

// try reports whether do succeeds. If not, the machine is as it was. The end of the context is passed on.
func (m *machine) try(do func()) bool {
	saved, top, static, depth, used, attempts := m.registers, m.stack.top, m.Static, m.Depth, m.Used(), m.attempts
	if catch(do) == nil {
		return true
	}
	m.registers, m.stack.top, m.Static, m.Depth, m.attempts = saved, top, static, depth, attempts
	m.Assume(used)
	m.Checkpoint()
	return false
}
