// Package eval runs the plans of XPath 3.1.
//
// It has two engines over the same operators. The scalar one computes a value, and the batch
// one a value for each of many turns of a loop, so that their steps are one structural join.
// A batch that fails for any reason is done again a turn at a time: only the scalar engine
// decides what is an error.
package eval

import (
	"context"
	"errors"
	"time"

	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/syntax"
	"github.com/xtwig/xtwig/internal/xpath3/types"
	"github.com/xtwig/xtwig/parser"
)

type (
	item     = types.Item
	sequence = types.Sequence
)

// A Program is a compiled expression. Goroutines may share it.
type Program struct {
	*plan.Plan
	footprint footprint
}

// Compile parses, checks and plans an expression. Its error is a [*types.Error].
func Compile(text string, options plan.Options) (*Program, error) {
	ast, err := syntax.Parse(text)
	if fault, ok := errors.AsType[*syntax.Error](err); ok {
		e := types.NewError(fault.Code, "%s", fault.Message)
		e.Offset = fault.Offset
		return nil, e
	}
	p, err := plan.Build(ast, options)
	if err != nil {
		return nil, worded(err, 0, plan.FoldingMemory)
	}
	program := &Program{Plan: p}
	note(&program.footprint, p, lineSize)
	note(&program.footprint, p.Main, 2*lineSize)
	note(&program.footprint, p.Static, lineSize)
	program.footprint.add(p.Main.Body)
	return program, nil
}

// An Input is the dynamic context of one evaluation.
type Input struct {
	Item      types.Item                     // the context item, or the zero Item
	Variables map[types.QName]types.Sequence // by expanded name
	Sources   types.Sources
	Now       time.Time // the zero Time stands for the present, in UTC
	MaxMemory int64     // in bytes, or 0 for the default
	// Tuning, if not nil, replaces the default.
	Tuning *Tuning
}

// Tuning holds the sizes at which loops change method. Answers never depend on it.
type Tuning struct {
	// Few is the most turns of a loop that are sooner taken one by one than as a batch.
	Few int
	// Batch is the most turns that are taken at once.
	Batch int
	// Parallel is the work from which batches are shared among the cores.
	Parallel int
}

var defaultTuning = Tuning{Few: 48, Batch: 1024, Parallel: 60_000}

// Eval evaluates the program. Its error is a [*types.Error], or the context's.
func (p *Program) Eval(ctx context.Context, in *Input) (types.Sequence, error) {
	var value sequence
	err := p.run(ctx, in, nil, func(m *machine) { value = m.eval(p.Main.Body) })
	return value, err
}

// Stream is Eval, and yields the value a piece at a time, as long as yield wants more.
func (p *Program) Stream(ctx context.Context, in *Input, yield func(types.Sequence) bool) error {
	return p.run(ctx, in, nil, func(m *machine) {
		ledger := m.OpenLedger()
		m.stream(p.Main.Body, false, func(piece sequence) bool {
			ledger.Settle(&m.Context, piece)
			return piece.IsEmpty() || yield(piece)
		})
	})
}

// EvalEach yields the value at each of some items, as long as yield wants more. The program must
// have been compiled with [plan.Options.Each]. An error comes after the values of the items before its own.
func (p *Program) EvalEach(ctx context.Context, in *Input, items types.Sequence, yield func(types.Sequence) bool) error {
	return p.run(ctx, in, nil, func(m *machine) {
		ledger := m.OpenLedger()
		m.turns(&loop{scope: p.Main.Body.Scope, body: p.Main.Body.Args[1], items: items, isWatched: true}, func(_, n int, results *table) bool {
			for i := range n {
				if !yield(results.row(i)) {
					return false
				}
			}
			ledger.Settle(&m.Context, sequence{})
			return true
		})
	})
}

func (p *Program) run(ctx context.Context, in *Input, t *trace, do func(*machine)) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	touched := p.footprint.touch()
	m := p.start(ctx, in, t)
	m.touched = touched
	err := catch(func() {
		m.enterMain(p, in)
		do(m)
	})
	if err != nil {
		err = worded(err, m.at, m.Memory)
	}
	m.finish()
	return err
}

func catch(do func()) (err error) {
	defer budget.Catch(&err)
	do()
	return nil
}

// enterMain gives the whole expression its context item, variables and frame.
func (m *machine) enterMain(p *Program, in *Input) {
	f := &m.own.main
	f.plan, f.static, f.Captured = p.Main, p.Static, m.stack.take(1+len(p.Externals))
	if f.Captured[0] = in.Item.Sequence(); f.Captured[0].IsEmpty() {
		f.Captured[0] = types.Pending()
	}
	for i, external := range p.Externals {
		value, ok := in.Variables[external.Name.Expanded()]
		if f.Captured[1+i] = value; !ok {
			m.at = external.Offset
			types.Raise("XPST0008", "the variable $%s has no value", external.Name)
		}
	}
	f.cells = make([]sharedCell, p.Main.SharedCells)
	m.enter(f)
}

// memoryFor returns the limit of an evaluation's memory.
func memoryFor(in *Input) int64 {
	var size int64
	if in.Item.Type() == types.NodeType {
		size = int64(in.Item.Node().Document().Tree().SourceSize())
	}
	for _, value := range in.Variables {
		if first := value.First(); first.Type() == types.NodeType {
			size += int64(first.Node().Document().Tree().SourceSize())
		}
	}
	return budget.MemoryLimit(in.MaxMemory, size)
}

// worded makes an error of the language of whatever ended an evaluation, unless that was its context.
func worded(err error, offset int, memory int64) error {
	var e *types.Error
	switch fault := err.(type) { //nolint:errorlint // None of these is wrapped, and a caller's own must stay so.
	case *types.Error:
		e = fault
	case *parser.Error:
		e = types.NewError("XPST0081", "%s", fault.Message)
		e.Offset, e.Err = fault.Offset, fault
	default:
		if !errors.Is(err, budget.ErrMemory) && !errors.Is(err, budget.ErrOverflow) {
			return err
		}
		e = types.NewError(types.LimitCode, "the evaluation needs more than its limit of %d bytes of memory", memory)
		e.Err = &budget.MemoryError{Limit: memory}
	}
	if e.Offset == types.Unplaced {
		e.Offset = offset
	}
	return e
}
