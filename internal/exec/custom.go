package exec

import (
	"context"
	"fmt"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/parser"
)

// A Function is a caller's function. It returns the type that it was planned with,
// and is told the offset of the call, for its error.
type Function func(ctx context.Context, offset int, args []xdm.Value) (xdm.Value, error)

// callEach calls a caller's function for each context in turn.
func (r *run) callEach(op *operator, b batch, result func(i int, v xdm.Value)) {
	f, name := r.program.options.Functions[op.Expr.Text], op.Expr.Text
	args := make([][]xdm.Value, len(op.Args))
	for k, arg := range op.Args {
		args[k] = r.values(arg, b)
	}
	own := make([]xdm.Value, len(args))
	for i := range b.size {
		for k := range args {
			own[k] = r.doc.Own(args[k][i])
		}
		r.Checkpoint() // there is no telling how long a call takes
		v, err := f(r.Context, op.Expr.Offset, own)
		if doc := v.First().Document(); err == nil && doc != nil && doc != r.doc {
			err = &parser.Error{Code: parser.BadArgument, Offset: op.Expr.Offset, Message: fmt.Sprintf("%s() returned nodes of another document", name)}
		}
		if err != nil {
			budget.Abort(err)
		}
		result(i, v)
	}
}

func (r *run) customVector(op *operator, b batch) funcs.Vector {
	out := r.room(op.Type(), b.size)
	r.callEach(op, b, func(i int, v xdm.Value) {
		switch op.Type() {
		case algebra.String:
			out.Texts[i] = v.String()
		case algebra.Number:
			out.Numbers[i] = v.Number()
		default:
			out.Booleans[i] = v.Bool()
		}
	})
	return out
}

func (r *run) customGroups(op *operator, b batch) groups {
	results := make([]xdm.Value, b.size)
	r.callEach(op, b, func(i int, v xdm.Value) { results[i] = v })
	return r.collect(b.size, func(i int, nodes *buffer[posting]) { nodes.add(r, r.flatten(r.imported(results[i]))...) })
}
