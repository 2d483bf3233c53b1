package exec

import (
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/parser"
)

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
	r.Spend(1)
	if len(x) != len(y) {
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
