package exec

import (
	"context"

	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/xdm"
)

// A Measure is what one evaluation did.
type Measure struct {
	Value           xdm.Value
	Plan            *physical.Plan
	Work, BytesRead int64
	Ran             map[string]bool // the names of its operators and methods
}

// Methods are the names of them all.
var Methods = methodNames[:]

// Measure is Eval, watched.
func (p *Program) Measure(ctx context.Context, at xdm.Node, in Input) (Measure, error) {
	t, m := new(trace), Measure{Ran: map[string]bool{}}
	if err := p.eval(ctx, at, &in, &m.Value, t); err != nil {
		return m, err
	}
	m.Plan, m.Work, m.BytesRead = t.plan, t.work, t.bytesRead
	var note func(op *operator)
	note = func(op *operator) {
		c := &t.counters[op.ID]
		if c.calls.Load() > 0 && t.plan.Mode != physical.Walked {
			m.Ran[op.Kind.String()] = true
		}
		for i, name := range methodNames {
			if c.methods.Load()&(1<<i) != 0 {
				m.Ran[name] = true
			}
		}
		for _, operands := range [][]*operator{op.Args, op.Predicates} {
			for _, operand := range operands {
				note(operand)
			}
		}
	}
	note(t.plan.Root)
	return m, nil
}
