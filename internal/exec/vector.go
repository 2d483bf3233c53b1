package exec

import (
	"cmp"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/budget"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/parser"
)

// vector returns an operator's scalar for each context. The caller must not change it.
func (r *run) vector(op *operator, b batch) funcs.Vector {
	if r.trace == nil {
		return r.plainVector(op, b)
	}
	entered := r.enter(op)
	v := r.plainVector(op, b)
	rows := max(len(v.Texts), len(v.Numbers))
	for _, holds := range v.Booleans {
		rows += oneIf(holds) * (b.size / len(v.Booleans))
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
			return numbers(gather(r, numberDomain, op.Args[0], b, whole))
		}
		return texts(gather(r, textDomain, op.Args[0], b, cmp.Or(op.Limit, whole)))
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

func (r *run) negate(values []float64) []float64 {
	negated := r.numbers.take(r, len(values))
	for i, x := range values {
		negated[i] = -x
	}
	return negated
}

func (r *run) arithmetic(op *operator, b batch) []float64 {
	out := r.numbers.take(r, b.size)
	m := r.mark()
	xs := r.vector(op.Args[0], b).Numbers
	for k, operator := range op.Expr.Operators {
		ys := r.vector(op.Args[k+1], b).Numbers
		x, y := funcs.Mask(xs), funcs.Mask(ys)
		switch operator {
		case parser.Add:
			for i := range out {
				out[i] = xs[i&x] + ys[i&y]
			}
		case parser.Subtract:
			for i := range out {
				out[i] = xs[i&x] - ys[i&y]
			}
		case parser.Multiply:
			for i := range out {
				out[i] = xs[i&x] * ys[i&y]
			}
		default:
			for i := range out {
				out[i] = calculate(xs[i&x], operator, ys[i&y])
			}
		}
		xs = out
		r.Spend(len(out))
		r.release(m)
	}
	return out
}

// calculate converts each result, so that no processor fuses two operations.
func calculate(x float64, op parser.Operator, y float64) float64 {
	switch op {
	case parser.Add:
		return float64(x + y)
	case parser.Subtract:
		return float64(x - y)
	case parser.Multiply:
		return float64(x * y)
	case parser.Divide:
		return float64(x / y)
	}
	return funcs.Remainder(x, y)
}

func compareNumbers(x float64, op parser.Operator, y float64) bool {
	switch op {
	case parser.Equal:
		return x == y
	case parser.NotEqual:
		return x != y
	case parser.Less:
		return x < y
	case parser.LessOrEqual:
		return x <= y
	case parser.Greater:
		return x > y
	}
	return x >= y
}

func (r *run) sameText(x, y string) bool {
	if r.Spend(1); len(x) != len(y) {
		return false
	}
	r.Read(len(x))
	return x == y
}

func (r *run) compare(op *operator, b batch) []bool {
	out, operator := r.booleans.take(r, b.size), op.Operator()
	defer r.release(r.mark())
	left, right := r.vector(op.Args[0], b), r.vector(op.Args[1], b)
	r.Spend(len(out))
	switch equal := operator == parser.Equal; {
	case left.Texts != nil:
		r.areSameTexts(out, left.Texts, right.Texts, equal)
	case left.Booleans != nil:
		areEqual(r, out, left.Booleans, right.Booleans, equal)
	case equal || operator == parser.NotEqual:
		areEqual(r, out, left.Numbers, right.Numbers, equal)
	case operator == parser.Less || operator == parser.LessOrEqual:
		areLess(out, left.Numbers, right.Numbers, operator == parser.LessOrEqual)
	default:
		areLess(out, right.Numbers, left.Numbers, operator == parser.GreaterOrEqual)
	}
	return out
}

func (r *run) areSameTexts(out []bool, xs, ys []string, equal bool) {
	x, y := funcs.Mask(xs), funcs.Mask(ys)
	r.Spend(4 * len(out))
	for i := range out {
		a, b := xs[i&x], ys[i&y]
		if len(a) > shortText && len(a) == len(b) {
			r.Read(len(a))
		}
		out[i] = (a == b) == equal
	}
}

// shortText is the most bytes that take no longer to compare than to reach.
const shortText = 64

func areEqual[V comparable](r *run, out []bool, xs, ys []V, equal bool) {
	r.Spend(len(out))
	x, y := funcs.Mask(xs), funcs.Mask(ys)
	for i := range out {
		out[i] = (xs[i&x] == ys[i&y]) == equal
	}
}

func areLess(out []bool, xs, ys []float64, orEqual bool) {
	x, y := funcs.Mask(xs), funcs.Mask(ys)
	if orEqual {
		for i := range out {
			out[i] = xs[i&x] <= ys[i&y]
		}
		return
	}
	for i := range out {
		out[i] = xs[i&x] < ys[i&y]
	}
}
