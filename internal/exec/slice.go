package exec

import (
	"math"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/parser"
)

// wanted says what a caller will read of some groups.
type wanted uint8

const (
	everyGroup wanted = iota
	theirUnion
	theirSizes
)

// narrow applies predicates to each group. If reverse, positions count from its end.
func (r *run) narrow(g groups, predicates []*operator, reverse bool, wanted wanted) groups {
	m := r.mark()
	for len(predicates) > 0 && g.total() > 0 {
		switch op := predicates[0]; op.Kind {
		case physical.Slice:
			g, predicates = r.slices(r.sorted(g), predicates, reverse)
		case physical.Slices, physical.Positions:
			next := everyGroup
			predicates = predicates[1:]
			if len(predicates) == 0 {
				next = wanted
			}
			if op.Kind == physical.Slices {
				g = r.unionOfSlices(op, r.sorted(g), reverse, next)
			} else {
				g = r.positions(op, r.covered(r.sorted(g)), reverse, next)
			}
		default:
			g, predicates = r.covered(g), predicates[1:]
			g = r.restrict(g, r.keep(op, index.Sorted(g.nodes), 0))
		}
		r.retainGroups(m, &g)
	}
	return g
}

// limitOf returns the limit, as for nodes, that the first of some predicates puts on a group.
func limitOf(predicates []*operator, reverse bool) int {
	switch first := predicates[0]; {
	case first.Kind != physical.Slice:
		return 0
	case reverse:
		return -first.Limit
	default:
		return first.Limit
	}
}

// narrowOne is narrow for one group, which may be a long list in blocks.
func (r *run) narrowOne(l index.List, predicates []*operator, reverse bool) index.List {
	if len(predicates) == 0 || l.Len() == 0 {
		return l
	}
	g := r.ranges(nil, 1)
	g.lo[0], g.hi[0] = 0, int32(l.Len())
	g, predicates = r.slices(g, predicates, reverse)
	l = r.part(l, int(g.lo[0]), int(g.hi[0]))
	if len(predicates) == 0 {
		return l
	}
	return index.Sorted(r.nodesOf(r.narrow(r.sameForAll(l, 1), predicates, reverse, everyGroup)))
}

// slices applies the Slices that predicates start with, and returns the others. That
// is arithmetic on the ends of the ranges, and reads no node.
func (r *run) slices(g groups, predicates []*operator, reverse bool) (groups, []*operator) {
	for ; len(predicates) > 0 && predicates[0].Kind == physical.Slice; predicates = predicates[1:] {
		var entered entry
		if r.trace != nil {
			entered = r.enter(predicates[0])
		}
		whole, m := g, r.mark()
		g.lo, g.hi = r.ints.cloned(r, whole.lo), r.ints.cloned(r, whole.hi)
		for _, bound := range predicates[0].Args {
			r.applyBound(bound, &whole, &g, reverse)
		}
		r.retainGroups(m, &g)
		if r.trace != nil {
			r.leave(entered, g.total())
		}
	}
	return g, predicates
}

// unionOfSlices applies a Slices. If only the groups' union is wanted, each range stays a group.
func (r *run) unionOfSlices(op *operator, g groups, reverse bool, wanted wanted) (out groups) {
	if r.trace != nil {
		defer func(entered entry) { r.leave(entered, out.total()) }(r.enter(op))
	}
	n, sides := len(g.lo), len(op.Args)
	parts := r.ranges(g.nodes, r.affordable(int64(n)*int64(sides)))
	parts.rows, parts.repeats = g.rows, g.repeats
	for k := range sides {
		side, _ := r.slices(g, op.Args[k:k+1], reverse)
		for i := range n {
			// Each context's ranges are kept in order of their starts.
			at := i*sides + k
			for ; at > i*sides && parts.lo[at-1] > side.lo[i]; at-- {
				parts.lo[at], parts.hi[at] = parts.lo[at-1], parts.hi[at-1]
			}
			parts.lo[at], parts.hi[at] = side.lo[i], side.hi[i]
		}
	}
	if wanted == theirUnion {
		return parts
	}
	out, total := r.ranges(g.nodes, n), int64(0)
	for i := range n {
		var end, size int32
		for at := i * sides; at < (i+1)*sides; at++ {
			parts.lo[at] = min(max(parts.lo[at], end), parts.hi[at])
			end, size = max(end, parts.hi[at]), size+parts.hi[at]-parts.lo[at]
		}
		out.lo[i], out.hi[i], total = 0, size, total+int64(size)
	}
	if wanted != theirSizes {
		copy(out.lo, out.hi)
		toStarts(out.lo)
		for i, lo := range out.lo {
			out.hi[i] += lo
		}
		out.rows, out.repeats = r.rowsOf(&parts, r.affordable(total)), true
	}
	return out
}

// applyBound narrows g to the positions in whole that pass one operand of a Slice.
func (r *run) applyBound(bound *operator, whole, g *groups, reverse bool) {
	b := batch{size: len(g.lo)}
	r.Spend(2 * b.size)
	if bound.Expr.Uses&algebra.Size != 0 {
		b.pairs = &pairs{sizes: r.sizes(whole)}
	}
	if bound.Expr.Uses&algebra.Position == 0 {
		holds := r.vector(bound, b).Booleans
		for i, mask := 0, funcs.Mask(holds); i < b.size; i++ {
			if !holds[i&mask] {
				g.hi[i] = g.lo[i]
			}
		}
		return
	}
	bounds := r.vector(bound.Args[1], b).Numbers
	var skipped, last int32
	for i, operator := 0, bound.Operator(); i < b.size; i++ {
		if i < len(bounds) {
			skipped, last = passing(operator, bounds[i])
		}
		size := whole.hi[i] - whole.lo[i]
		lo, hi := whole.lo[i]+min(skipped, size), whole.lo[i]+min(last, size)
		if reverse {
			lo, hi = whole.hi[i]-min(last, size), whole.hi[i]-min(skipped, size)
		}
		g.lo[i] = max(g.lo[i], lo)
		g.hi[i] = max(min(g.hi[i], hi), g.lo[i])
	}
}

// passing returns the positions p for which p op bound holds: skipped < p <= last.
func passing(op parser.Operator, bound float64) (skipped, last int32) {
	if math.IsNaN(bound) {
		return 0, 0
	}
	var atMost, below int32 // how many positions are at most the bound, and how many less
	switch {
	case bound >= math.MaxInt32:
		atMost, below = math.MaxInt32, math.MaxInt32
	case bound >= 1:
		atMost = int32(bound)
		below = atMost - int32(oneIf(float64(atMost) == bound))
	}
	switch op {
	case parser.Greater:
		return atMost, math.MaxInt32
	case parser.GreaterOrEqual:
		return below, math.MaxInt32
	case parser.Less:
		return 0, below
	case parser.LessOrEqual:
		return 0, atMost
	}
	return below, atMost
}

func (r *run) sizes(g *groups) []float64 {
	sizes := r.numbers.take(r, len(g.lo))
	for i, lo := range g.lo {
		sizes[i] = float64(g.hi[i] - lo)
	}
	return sizes
}
