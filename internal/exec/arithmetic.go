package exec

import (
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/parser"
)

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
