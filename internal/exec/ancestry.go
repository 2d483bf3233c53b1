package exec

import (
	"slices"

	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/parser"
)

// An ancestry is the window for a path that starts at all of a context's ancestors. In a
// deep document that branches those are no range of any list, so it follows the join's
// stack: what each ancestor leads to is added as that is pushed, and taken as it is popped.
type ancestry struct {
	step      *physical.Step
	contexts  []posting
	ancestors []posting
	groups    // what the rest of the path selects from each ancestor
}

// isAncestry reports whether a set is such a path, on which no two ancestors lead to one node.
func (r *run) isAncestry(set *operator, b batch) bool {
	if b.size == 1 || set.Kind != physical.Path || set.Args[0].Kind != physical.Context {
		return false
	}
	s := set.Args[1].Step
	if s.Axis != parser.Ancestor || s.Flat || s.To.Kinds == 0 || s.SizesOnly || r.needsWalking(s, b.nodes) {
		return false
	}
	_, positions := set.Args[1].Filter()
	return len(positions) == 0 && !slices.ContainsFunc(set.Args[2:], func(join *operator) bool { return join.Step.Axis != parser.Child && join.Step.Axis != parser.Attribute })
}

func (r *run) ancestry(set *operator, b batch) *ancestry {
	r.using(byWindow)
	a := &ancestry{step: set.Args[1].Step, contexts: b.nodes}
	if r.trace != nil {
		defer func(entered entry) { r.leave(entered, a.total()) }(r.enter(set))
	}
	a.ancestors = r.flatten(r.join(set.Args[1], r.nodes(set.Args[0], b, 0), 0))
	m := r.mark()
	a.groups = r.groupsAlong(r.eachAlone(a.ancestors), set.Args[2:], false, m)
	return a
}

// slide visits each context, when just its ancestors have been pushed and not popped.
func (r *run) slide(a *ancestry, push, pop func(ancestor int32), visit func(context int)) {
	pushed := r.ints.take(r, len(a.ancestors))[:0]
	r.eachStack(a.step, a.contexts, a.ancestors, func(i int, open []int32, _ int) {
		// Two stacks with one node at a depth agree above it too.
		for top := len(pushed) - 1; top >= 0 && (top >= len(open) || pushed[top] != open[top]); top-- {
			pop(pushed[top])
			pushed = pushed[:top]
		}
		for _, ancestor := range open[len(pushed):] {
			r.Spend(2 + 2*a.size(int(ancestor)))
			push(ancestor)
			pushed = append(pushed, ancestor)
		}
		visit(i)
	})
}

func (r *run) countAncestry(set *operator, b batch) []float64 {
	a := r.ancestry(set, b)
	out, total := r.numbers.take(r, len(a.contexts)), 0
	r.slide(a, func(n int32) { total += a.size(int(n)) }, func(n int32) { total -= a.size(int(n)) }, func(i int) { out[i] = float64(total) })
	return out
}

// firstOfAncestry returns groups of each context's first node.
func (r *run) firstOfAncestry(set *operator, b batch) groups {
	a := r.ancestry(set, b)
	own, none := r.trimGroups(a.groups, 1), int32(len(a.nodes))
	out, least := r.ranges(own.nodes, b.size), r.ints.filled(r, len(a.ancestors)+1, none)[:1]
	r.slide(a, func(n int32) {
		row := least[len(least)-1]
		if own.size(int(n)) > 0 {
			row = min(row, own.row(own.lo[n]))
		}
		least = append(least, row)
	}, func(int32) { least = least[:len(least)-1] }, func(i int) {
		out.lo[i] = least[len(least)-1]
		out.hi[i] = min(out.lo[i]+1, none)
	})
	return out
}

// foldAncestry is fold, or nil if rounding needs each context's nodes in order.
func (r *run) foldAncestry(f *funcs.Function, set *operator, b batch) []float64 {
	a := r.ancestry(set, b)
	inOrder := a.rows == nil && ascend(&a.groups)
	values, fold := groupValues(r, numberDomain, set.Shape.List, &a.groups, wholeText), f.Fold
	if isSum(f) {
		fold = funcs.Sum.Function().Fold
		if !inOrder && !addsExactly(values) {
			return nil
		}
	}
	// running has the result so far at each value that has been pushed.
	out, running, pair := r.numbers.take(r, len(a.contexts)), r.numbers.take(r, int(a.total()))[:0], r.numbers.take(r, 2)
	push := func(n int32) {
		for _, pair[1] = range values[a.lo[n]:a.hi[n]] {
			if len(running) == 0 {
				running = append(running, fold(pair[1:]))
			} else {
				pair[0] = running[len(running)-1]
				running = append(running, fold(pair))
			}
		}
	}
	r.slide(a, push, func(n int32) { running = running[:len(running)-a.size(int(n))] }, func(i int) {
		switch n := len(running); {
		case n == 0:
			out[i] = f.Fold(nil)
		case f.ID == funcs.Avg:
			out[i] = running[n-1] / float64(n)
		default:
			out[i] = running[n-1]
		}
	})
	return out
}

// matchAncestry is match, if one side is an ancestry.
func matchAncestry[V comparable](r *run, d *domain[V], op *operator, b batch, out []bool) bool {
	set, other := op.Args[0], op.Args[1]
	if !r.isAncestry(set, b) {
		set, other = other, set
	}
	if !r.isAncestry(set, b) {
		return false
	}
	a := r.ancestry(set, b)
	probe, equal := operandOf(r, d, other, b, wholeText), op.Operator() == parser.Equal
	values := groupValues(r, d, set.Shape.List, &a.groups, wholeText)
	pushed, counts := d.stack(r).take(r, int(a.total()))[:0], map[V]int{}
	r.Charge(a.total() * bytesPerEntry)
	count := func(xs []V, change int) {
		for i, x := range xs {
			r.Spend(16)
			r.Read(d.longest(xs[i : i+1]))
			if !isNaN(x) {
				counts[x] += change
			}
		}
	}
	r.slide(a, func(n int32) {
		count(values[a.lo[n]:a.hi[n]], 1)
		pushed = append(pushed, values[a.lo[n]:a.hi[n]]...)
	}, func(n int32) {
		count(values[a.lo[n]:a.hi[n]], -1)
		pushed = pushed[:len(pushed)-a.size(int(n))]
	}, func(i int) {
		lo, hi := probe.span(i)
		if int(hi-lo) > len(pushed) {
			out[i] = len(pushed) > 0 && probe.hasAny(r, d, pushed, lo, hi, equal, false)
			return
		}
		for out[i] = false; lo < hi && !out[i]; lo++ {
			r.Spend(8)
			r.Read(d.longest(probe.values[lo : lo+1]))
			same := counts[probe.values[lo]]
			out[i] = equal && same > 0 || !equal && same < len(pushed)
		}
	})
	return true
}
