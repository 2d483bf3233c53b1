package exec

import (
	"math"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/xdm"
)

// This file reads the values of nodes: from a column, once one has been worth
// building, and otherwise from storage.

// A domain is a type that nodes are read as.
type domain[V comparable] struct {
	none     V // the value of no node
	stack    func(*run) *stack[V]
	column   func(source *snapshot.Source, build bool) *snapshot.Column[V]
	read     func(r *run, values []V, nodes []posting, enough int)
	values   func(funcs.Vector) []V
	longest  func([]V) int // in bytes
	areEqual func(r *run, out []bool, xs, ys []V, equal bool)
	lasting  func(*run, V) V
	table    func(*cell) **hashTable[V]
}

var (
	textDomain = &domain[string]{
		stack: func(r *run) *stack[string] { return &r.texts }, column: (*snapshot.Source).Texts, read: (*run).readTexts,
		values: func(v funcs.Vector) []string { return v.Texts }, lasting: (*run).lastingText, areEqual: (*run).areSameTexts,
		table: func(c *cell) **hashTable[string] { return &c.texts },
		longest: func(texts []string) (longest int) {
			for _, s := range texts {
				longest = max(longest, len(s))
			}
			return longest
		},
	}
	numberDomain = &domain[float64]{
		none:  math.NaN(),
		stack: func(r *run) *stack[float64] { return &r.numbers }, column: (*snapshot.Source).Numbers, read: (*run).readNumbers,
		values: func(v funcs.Vector) []float64 { return v.Numbers }, longest: func([]float64) int { return 0 },
		areEqual: areEqual[float64],
		lasting:  func(_ *run, x float64) float64 { return x }, table: func(c *cell) **hashTable[float64] { return &c.numbers },
	}
)

// wholeText is how much of a text is enough, for a reader who wants all of it.
const wholeText = math.MaxInt

// gather returns the value of each context's first node.
func gather[V comparable](r *run, d *domain[V], set *operator, b batch, enough int) []V {
	if set.Kind == physical.Context {
		return valuesOf(r, d, set.Shape.List, b.nodes, enough)
	}
	g := r.firsts(set, b)
	return firstValues(r, d, groupValues(r, d, set.Shape.List, &g, enough), &g)
}

// firstValues returns the first value of each group that has at most one.
func firstValues[V comparable](r *run, d *domain[V], values []V, g *groups) []V {
	r.Spend(len(g.lo))
	if start := g.lo[0]; isCounting(g.lo, start) && isCounting(g.hi, start+1) {
		return values[start:][:len(g.lo)]
	}
	out := d.stack(r).take(r, len(g.lo))
	for i, lo := range g.lo {
		out[i] = d.none
		if lo < g.hi[i] {
			out[i] = values[lo]
		}
	}
	return out
}

// isCounting reports whether places go up by one from a start.
func isCounting(places []int32, start int32) bool {
	for i, place := range places {
		if place != start+int32(i) {
			return false
		}
	}
	return true
}

// firsts returns groups of each context's first node, if it has one.
func (r *run) firsts(set *operator, b batch) groups {
	if b.size == 1 {
		return r.sameForAll(r.trim(r.nodes(set, b, 1), 1), 1)
	}
	return r.someGroups(set, b, 1)
}

// groupValues returns the value at each place of some groups, which it may rearrange.
// A text may be cut short, once it is longer than is enough.
func groupValues[V comparable](r *run, d *domain[V], list *snapshot.Source, g *groups, enough int) []V {
	if list != nil && (g.rows == nil || len(g.rows) <= 2*len(g.lo)) {
		if values, ok := inColumn(r, d.column(list, false), g.nodes); ok && g.rows == nil {
			return values
		} else if ok {
			return pick(r, d.stack(r), values, g.rows)
		}
	}
	*g = r.covered(*g)
	values := valuesOf(r, d, list, g.nodes, enough)
	if g.rows != nil {
		return pick(r, d.stack(r), values, g.rows)
	}
	return values
}

// inColumn returns the values of nodes that are a run of a column's own list.
func inColumn[V any](r *run, c *snapshot.Column[V], nodes []posting) ([]V, bool) {
	if c == nil || r.snapshot.IsEdited() || !isPartOf(nodes, c.Nodes) {
		return nil, false
	}
	r.using(byColumn)
	return c.Values[cap(c.Nodes)-cap(nodes):][:len(nodes)], true
}

// valuesOf returns the values of nodes in document order, of a list that may be nil.
func valuesOf[V comparable](r *run, d *domain[V], list *snapshot.Source, nodes []posting, enough int) []V {
	var c *snapshot.Column[V]
	if list != nil && len(nodes) > 0 {
		c = d.column(list, false)
		if c == nil && (r.tuning.Eager || list.ColumnDue(r.need(len(nodes)))) {
			r.build(r.sizeWithText(), func() { d.column(list, true) })
			c = d.column(list, false)
		}
	}
	if values, ok := inColumn(r, c, nodes); ok {
		return values
	}
	values := d.stack(r).take(r, len(nodes))
	if c == nil || len(nodes) <= r.tuning.Few {
		r.using(byStorage)
		d.read(r, values, nodes, enough)
		return values
	}
	r.using(byColumn)
	if !r.snapshot.IsEdited() {
		for i, row := range r.rowsIn(c.Nodes, nodes) {
			values[i] = c.Values[row]
		}
		return values
	}
	r.Spend(4 * len(nodes))
	missing, at := r.ints.take(r, len(nodes))[:0], 0
	for i := range nodes {
		if n := nodes[i].Node; r.tree.Untouched(n) {
			at = seekID(c.Nodes, at, n)
			if at < len(c.Nodes) && c.Nodes[at].Node == n {
				values[i] = c.Values[at]
				at++
				continue
			}
		}
		missing = append(missing, int32(i))
	}
	if len(missing) > 0 {
		stored := d.stack(r).take(r, len(missing))
		d.read(r, stored, pick(r, &r.postings, nodes, missing), enough)
		for i, place := range missing {
			values[place] = stored[i]
		}
	}
	return values
}

// seekID returns the first place of loaded nodes, from one on, whose id is at least n.
func seekID(nodes []index.Posting, low int, n int32) int {
	for near := min(low+stepsBeforeGallop, len(nodes)); low < near; low++ {
		if nodes[low].Node >= n {
			return low
		}
	}
	high := low
	for stride := stepsBeforeGallop; high < len(nodes) && nodes[high].Node < n; stride *= 2 {
		low, high = high+1, high+stride
	}
	for high = min(high, len(nodes)); low < high; {
		if middle := int(uint(low+high) / 2); nodes[middle].Node < n {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// names runs a Name.
func (r *run) names(op *operator, b batch) []string {
	g, out := r.firsts(op.Args[0], b), r.texts.take(r, b.size)
	for i, lo := range g.lo {
		out[i] = ""
		if lo < g.hi[i] {
			out[i] = r.nameOf(op, g.node(lo))
		}
	}
	r.Spend(4 * b.size)
	return out
}

func (r *run) nameOf(op *operator, p posting) string {
	if xdm.IsNamespace(p) {
		prefix := r.tree.Namespace(^p.Node).Prefix
		return op.Expr.Func.OfName(prefix, prefix, "")
	}
	name := r.tree.Name(r.tree.NameID(p.Node))
	return op.Expr.Func.OfName(name.Qualified, name.Local, name.URI)
}
