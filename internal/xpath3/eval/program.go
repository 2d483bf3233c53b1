package eval

import (
	"context"
	"errors"
	"time"

	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// A Program is a compiled expression. Goroutines may share it.
type Program struct{}

// Compile parses, checks and plans an expression. Its error is a [*types.Error].
func Compile(text string, options plan.Options) (*Program, error) {
	return nil, errors.New("unwritten")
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

// Eval evaluates the program. Its error is a [*types.Error], or the context's.
func (p *Program) Eval(ctx context.Context, in *Input) (types.Sequence, error) {
	return types.Sequence{}, nil
}
