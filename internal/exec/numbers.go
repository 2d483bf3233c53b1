package exec

import (
	"math"
	"slices"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/parser"
)

func constant[T any](v T) scalar[T] { return func(*run, posting) T { return v } }

// apply binds a function of one bound argument.
func apply[A, T any](f func(A) T, arg scalar[A]) scalar[T] {
	return func(r *run, at posting) T { return f(arg(r, at)) }
}

var numberFunctions = map[string]func(float64) float64{
	"floor": math.Floor, "ceiling": math.Ceil, "round": funcs.Round, "abs": math.Abs,
}

func (b *binder) plainNumber(e *algebra.Expr, at shape) number {
	switch e.Op {
	case algebra.OpNumber:
		return constant(e.Number)
	case algebra.OpVariable, algebra.OpCustom:
		return apply(Value.Number, b.variable(e, at))
	case algebra.OpNegate:
		return apply(func(x float64) float64 { return -x }, b.number(e.Args[0], at))
	case algebra.OpArithmetic:
		return arithmetic(bindAll(e.Args, at, b.number), e.Operators)
	}
	switch e.Text {
	case "position":
		return func(r *run, _ posting) float64 { return float64(r.position) }
	case "last":
		return func(r *run, _ posting) float64 { return float64(r.size) }
	case "number":
		return b.toNumber(e.Args[0], at)
	case "string-length":
		return b.stringLength(e.Args[0], at)
	case "count":
		return b.count(e.Args[0], at)
	case "sum", "avg", "min", "max":
		return b.aggregate(e.Text, e.Args[0], at)
	}
	return apply(numberFunctions[e.Text], b.number(e.Args[0], at))
}

// count adds up the path summary's counts where it can, and then finds no node.
func (b *binder) count(e *algebra.Expr, at shape) number {
	set := b.nodes(e, at)
	if set.whole {
		return func(r *run, _ posting) float64 {
			total := 0
			for _, p := range set.shape.paths {
				total += r.doc.snapshot.Count(snapshot.PathKey(p))
			}
			r.spend(len(set.shape.paths))
			return float64(total)
		}
	}
	size := set.size
	if size == nil {
		size = func(r *run, at posting) int { return set.from(r, at, all).Len() }
	}
	scanner := b.scanner(e, &set, theirCount)
	return func(r *run, at posting) float64 {
		total, ok := scanner.count(r, at)
		if !ok {
			m := r.mark()
			total = size(r, at)
			r.release(m)
		}
		return float64(total)
	}
}

func arithmetic(operands []number, operators []parser.Operator) number {
	return func(r *run, at posting) float64 {
		r.spend(len(operators))
		x := operands[0](r, at)
		for i, op := range operators {
			// Each conversion rounds, so that no processor fuses two operations.
			switch y := operands[i+1](r, at); op {
			case parser.Add:
				x = float64(x + y)
			case parser.Subtract:
				x = float64(x - y)
			case parser.Multiply:
				x = float64(x * y)
			case parser.Divide:
				x = float64(x / y)
			default:
				x = remainder(x, y)
			}
		}
		return x
	}
}

// remainder is math.Mod, which is slow, with a short way for counts.
func remainder(x, y float64) float64 {
	if isPosition(x) && isPosition(y) {
		return float64(int32(x) % int32(y))
	}
	return math.Mod(x, y)
}

func (b *binder) toNumber(e *algebra.Expr, at shape) number {
	switch e.Type {
	case algebra.Boolean:
		return apply(oneIf, b.filter(e, at).holds)
	case algebra.String:
		return apply(funcs.ParseNumber, b.text(e, at))
	}
	set := b.textNodes(e, at)
	first, scanner := set.first(), b.scanner(e, &set, asNumbers|firstOnly)
	return func(r *run, at posting) float64 {
		if xs, ok := numberDomain.values(scanner, r, at); ok {
			if len(xs) > 0 {
				return xs[0]
			}
		} else if p, ok := first(r, at); ok {
			return r.numberOf(p)
		}
		return math.NaN()
	}
}

func (r *run) numberOf(p posting) float64 {
	built := len(r.text)
	x := funcs.ParseNumber(r.textOf(p))
	r.text = r.text[:built]
	return x
}

func (b *binder) aggregate(name string, e *algebra.Expr, at shape) number {
	set, fold := b.textNodes(e, at), folds[name]
	scanner := b.scanner(e, &set, asNumbers)
	return func(r *run, at posting) float64 {
		xs, ok := numberDomain.values(scanner, r, at)
		if r.spend(len(xs)); !ok {
			m := r.mark()
			xs = r.numbersOf(snapshot.Flatten(set.from(r, at, all)))
			r.release(m)
		}
		return fold(xs)
	}
}

// numbersOf converts nodes. The result lasts until the next call.
func (r *run) numbersOf(nodes []posting) []float64 {
	r.spend(len(nodes))
	r.numbers = slices.Grow(r.numbers[:0], len(nodes))[:len(nodes)]
	for i, p := range nodes {
		r.readAheadAt(nodes, i)
		r.numbers[i] = r.numberOf(p)
	}
	return r.numbers
}

var folds = map[string]func([]float64) float64{
	"sum": func(xs []float64) float64 { return addTo(0, xs) },
	"avg": ofSome(func(xs []float64) float64 { return addTo(xs[0], xs[1:]) / float64(len(xs)) }),
	"min": ofSome(slices.Min[[]float64]),
	"max": ofSome(slices.Max[[]float64]),
}

func addTo(total float64, xs []float64) float64 {
	for _, x := range xs {
		total += x
	}
	return total
}

// ofSome makes a fold of no numbers NaN.
func ofSome(fold func([]float64) float64) func([]float64) float64 {
	return func(xs []float64) float64 {
		if len(xs) == 0 {
			return math.NaN()
		}
		return fold(xs)
	}
}
