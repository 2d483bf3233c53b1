package exec

import (
	"cmp"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/xdm"
)

// vector returns an operator's scalar for each context. The caller must not change it.
func (r *run) vector(op *operator, b batch) funcs.Vector {
	if r.trace == nil {
		return r.plainVector(op, b)
	}
	entered := r.enter(op)
	v := r.plainVector(op, b)
	rows := int64(max(len(v.Texts), len(v.Numbers)))
	if len(v.Booleans) > 0 {
		rows = countTrue(v.Booleans) * int64(b.size/len(v.Booleans))
	}
	r.leave(entered, rows)
	return v
}

func texts(values []string) funcs.Vector    { return funcs.Vector{Texts: values} }
func numbers(values []float64) funcs.Vector { return funcs.Vector{Numbers: values} }
func booleans(values []bool) funcs.Vector   { return funcs.Vector{Booleans: values} }

var one = []float64{1}

func (r *run) plainVector(op *operator, b batch) funcs.Vector {
	switch op.Kind {
	case physical.Constant:
		return r.constant(op.Type(), op.Expr.Text, op.Expr.Number, op.Expr.Calls(funcs.True))
	case physical.Total:
		return numbers(r.numbers.filled(r, 1, op.Rows))
	case physical.Variable:
		return r.scalarOf(r.variables[op.Slot])
	case physical.Position, physical.Size:
		if b.pairs == nil {
			return numbers(one)
		} else if op.Kind == physical.Size {
			return numbers(b.pairs.sizes)
		}
		return numbers(b.pairs.positions)
	case physical.Arithmetic:
		return numbers(r.arithmetic(op, b))
	case physical.Negate:
		return numbers(r.negate(r.vector(op.Args[0], b).Numbers))
	case physical.Compare:
		return booleans(r.compare(op, b))
	case physical.Call:
		start := len(r.arguments)
		for _, arg := range op.Args {
			v := r.vector(arg, b)
			r.arguments = append(r.arguments, v)
		}
		return r.apply(op, start, b.size)
	case physical.And, physical.Or:
		return booleans(r.connective(op.Args, b, op.Kind == physical.Or))
	case physical.Not:
		return booleans(r.negation(op, b))
	case physical.SemiJoin:
		return booleans(r.semiJoinVector(op, b.nodes))
	case physical.Lookup, physical.Batches:
		return booleans(r.holdsFor(b.nodes, r.plainKeep(op, index.Sorted(b.nodes), 0)))
	case physical.Once:
		return r.once(op).vector
	case physical.Distinct:
		representatives, of := r.distinct(op, b)
		return r.scatter(r.vector(op.Args[0], representatives), of)
	case physical.Hoisted:
		h, of := r.hoisted(op, b)
		return r.scatter(h.vector, of)
	case physical.Custom:
		return r.customVector(op, b)
	}
	return r.ofNodes(op, b)
}

// ofNodes runs the operators that make a scalar of a node-set.
func (r *run) ofNodes(op *operator, b batch) funcs.Vector {
	switch numeric := op.Type() == algebra.Number; op.Kind {
	case physical.Gather:
		if numeric {
			return numbers(gather(r, numberDomain, op.Args[0], b, wholeText))
		}
		return texts(gather(r, textDomain, op.Args[0], b, cmp.Or(op.Limit, wholeText)))
	case physical.Name:
		return texts(r.names(op, b))
	case physical.Count:
		return numbers(r.count(op.Args[0], b))
	case physical.Exists:
		return booleans(r.exists(op.Args[0], b))
	case physical.Fold:
		return numbers(r.fold(op, b))
	case physical.StringJoin:
		return texts(r.stringJoin(op, b))
	}
	if op.Args[1].Type() == algebra.Number {
		return booleans(match(r, numberDomain, op, b))
	}
	return booleans(match(r, textDomain, op, b))
}

func (r *run) constant(t algebra.Type, text string, number float64, holds bool) funcs.Vector {
	switch t {
	case algebra.String:
		return texts(r.texts.filled(r, 1, text))
	case algebra.Number:
		return numbers(r.numbers.filled(r, 1, number))
	}
	return booleans(r.booleans.filled(r, 1, holds))
}

func (r *run) scalarOf(v xdm.Value) funcs.Vector {
	if v.Type() == algebra.String {
		return r.constant(v.Type(), v.String(), 0, false)
	}
	return r.constant(v.Type(), "", v.Number(), v.Bool())
}

// room returns a vector of n values of a type, which are yet to be set.
func (r *run) room(t algebra.Type, n int) funcs.Vector {
	switch t {
	case algebra.String:
		return texts(r.texts.take(r, n))
	case algebra.Number:
		return numbers(r.numbers.take(r, n))
	}
	return booleans(r.booleans.take(r, n))
}

// apply runs a Call's code on the arguments from start on, for n contexts.
func (r *run) apply(op *operator, start, n int) funcs.Vector {
	out := r.room(op.Type(), n)
	r.Spend(2 * n)
	r.call = funcs.Call{Args: r.arguments[start:], Out: out, Meter: &r.Meter, MaxString: r.stringLimit()}
	if fault := op.Expr.Code(&r.call); fault != nil {
		budget.Abort(op.Expr.Refusal(fault))
	}
	r.forget(r.texts.top, start)
	return out
}
