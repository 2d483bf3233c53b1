package exec

import (
	"math"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/funcs"
)

// fold returns a function of the numbers of each context's nodes.
func (r *run) fold(op *operator, b batch) []float64 {
	f, set := op.Expr.Func, op.Args[0]
	if b.size == 1 {
		return r.numbers.filled(r, 1, r.foldOne(f, set, r.nodes(set, b, 0)))
	}
	if r.isAncestry(set, b) {
		if out := r.foldAncestry(f, set, b); out != nil {
			return out
		}
	}
	g := r.groups(set, b)
	values := groupValues(r, numberDomain, set.Shape.List, &g, wholeText)
	if f.ID != funcs.Sum && isSingles(&g) {
		return firstValues(r, numberDomain, values, &g)
	}
	if isSum(f) && g.unordered && (!r.overlapsMuch(g.lo, g.hi) || !addsExactly(values)) {
		g = r.sorted(g) // rounding depends on the order
		values = groupValues(r, numberDomain, set.Shape.List, &g, wholeText)
	}
	return r.foldRanges(f, values, g.lo, g.hi)
}

// foldOne folds a list a part at a time, each with the result so far before it.
func (r *run) foldOne(f *funcs.Function, set *operator, l index.List) float64 {
	fold, sofar := f.Fold, r.numbers.take(r, 1)[:0]
	if f.ID == funcs.Avg && l.Len() > 0 {
		fold = funcs.Sum.Function().Fold
	}
	foresight, size := r.foresight, batchesPerSegment*r.tuning.Batch/8
	for c, left := r.cursor(l), l.Len(); left > 0; left -= size {
		m := r.mark()
		r.foresee(foresight, left, min(left, size))
		values := valuesOf(r, numberDomain, set.Shape.List, r.read(&c, min(left, size)), wholeText)
		if len(sofar) > 0 {
			values = append(append(r.numbers.take(r, len(values)+1)[:0], sofar...), values...)
		}
		r.Spend(len(values))
		sofar = append(sofar[:0], fold(values))
		r.release(m)
	}
	r.foresight = foresight
	if len(sofar) == 0 {
		return f.Fold(nil)
	} else if f.ID == funcs.Avg {
		return sofar[0] / float64(l.Len())
	}
	return sofar[0]
}

func isSum(f *funcs.Function) bool { return f.ID == funcs.Sum || f.ID == funcs.Avg }

// overlapsMuch reports whether reading each range by itself would cost more than a window.
func (r *run) overlapsMuch(lo, hi []int32) bool {
	const windowCost = 8 // for each value and each range
	total := (&groups{lo: lo, hi: hi}).total()
	if total <= windowCost*int64(len(lo)) && !r.tuning.Eager {
		return false
	}
	start, end := hull(lo, hi)
	return total > windowCost*int64(int(end-start)+len(lo)) || r.tuning.Eager
}

// foldRanges returns a function of each range of some values. Ranges that overlap
// are a window: a running sum, or a tree of extremes.
func (r *run) foldRanges(f *funcs.Function, values []float64, lo, hi []int32) []float64 {
	out := r.numbers.take(r, len(lo))
	defer r.release(r.mark())
	switch {
	case !r.overlapsMuch(lo, hi):
		for i := range out {
			r.Spend(2 + int(hi[i]-lo[i]))
			out[i] = f.Fold(values[lo[i]:hi[i]])
		}
	case isSum(f):
		r.windowSums(out, values, lo, hi)
		for i := 0; f.ID == funcs.Avg && i < len(out); i++ {
			out[i] /= float64(hi[i] - lo[i])
		}
	default:
		r.windowExtremes(out, f.Fold, values, lo, hi)
	}
	return out
}

// addsExactly reports whether no sum of some of the values is rounded, so that their
// order cannot matter. NaN, which any sum keeps, may be among them.
func addsExactly(values []float64) bool {
	// Multiples of this, up to 2^53 of them, are all exact.
	const unit = 1.0 / (1 << 8)
	total := 0.0
	for _, x := range values {
		if units := math.Abs(x) / unit; units == math.Trunc(units) {
			total += units
		} else if !math.IsNaN(x) {
			return false
		}
	}
	return total < 1<<53
}

// windowSums gives each range just the sum that adding it from left to right would.
func (r *run) windowSums(out, values []float64, lo, hi []int32) {
	r.using(byWindow)
	start, end := hull(lo, hi)
	values = values[start:end]
	r.Spend(4 * (len(values) + len(out)))
	sums, places := r.numbers.filled(r, len(values)+1, 0), r.ints.filled(r, len(values)+1, 0)
	if addsExactly(values) {
		nans := places // before each place, as sums has the sum of the others
		for i, x := range values {
			sums[i+1], nans[i+1] = sums[i]+x, nans[i]
			if math.IsNaN(x) {
				sums[i+1], nans[i+1] = sums[i], nans[i]+1
			}
		}
		for i := range out {
			out[i] = 0
			if lo[i] < hi[i] {
				out[i] = sums[hi[i]-start] - sums[lo[i]-start]
				if nans[hi[i]-start] != nans[lo[i]-start] {
					out[i] = math.NaN()
				}
			}
		}
		return
	}
	// A range goes on from the latest with the same start: sums has its sum, and places its end.
	for i := 0; i < len(out); i++ {
		out[i] = 0
		if lo[i] == hi[i] {
			continue
		}
		if i+together <= len(out) && endTogether(lo[i:i+together], hi[i:i+together]) {
			r.Spend(together * int(min(hi[i]-lo[i], 1<<24)))
			sumTogether((*[together]float64)(out[i:]), values[:hi[i]-start], lo[i:], start)
			i += together - 1
			continue
		}
		from, to := lo[i]-start, hi[i]-start
		if places[from] == 0 || places[from] > to {
			sums[from], places[from] = 0, from
		}
		r.Spend(int(to - places[from]))
		sum := sums[from]
		for _, x := range values[places[from]:to] {
			sum += x
		}
		out[i], sums[from], places[from] = sum, sum, to
	}
}

// Ranges that end together but start apart, as on a following axis, share no sum. But a
// processor can add to this many sums in the time that one addition takes.
const together = 8

func endTogether(lo, hi []int32) bool {
	for i := 1; i < len(lo); i++ {
		if hi[i] != hi[0] || lo[i] < lo[i-1] {
			return false
		}
	}
	return lo[len(lo)-1] > lo[0]
}

// sumTogether sums the values from each of some ascending places on, which count from first.
func sumTogether(sums *[together]float64, values []float64, places []int32, first int32) {
	common := places[together-1] - first
	for i := range sums {
		sums[i] = funcs.Sum.Function().Fold(values[places[i]-first : common])
	}
	a, b, c, d, e, f, g, h := sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7]
	for _, x := range values[common:] {
		a, b, c, d, e, f, g, h = a+x, b+x, c+x, d+x, e+x, f+x, g+x, h+x
	}
	*sums = [together]float64{a, b, c, d, e, f, g, h}
}

// windowExtremes folds each range through a segment tree, in logarithmic time.
func (r *run) windowExtremes(out []float64, fold func([]float64) float64, values []float64, lo, hi []int32) {
	r.using(byWindow)
	start, end := hull(lo, hi)
	n := int(end - start)
	tree := r.numbers.take(r, 2*n) // node i folds nodes 2i and 2i+1, and the leaves start at n
	copy(tree[n:], values[start:end])
	for i := n - 1; i > 0; i-- {
		r.Spend(2)
		tree[i] = fold(tree[2*i : 2*i+2])
	}
	const maxParts = 64 // two on each level
	parts := r.numbers.take(r, maxParts)
	for i := range out {
		parts = parts[:0]
		for left, right := int(lo[i]-start)+n, int(hi[i]-start)+n; left < right; left, right = (left+1)/2, right/2 {
			if left%2 == 1 {
				parts = append(parts, tree[left])
			}
			if right%2 == 1 {
				parts = append(parts, tree[right-1])
			}
		}
		r.Spend(2 + 2*len(parts))
		out[i] = fold(parts)
	}
}
