package exec

import (
	"math"
	"slices"
	"sort"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/labels"
	"github.com/xtwig/xtwig/parser"
)

// XPath 1.0 finds distinct values with not(@x = preceding::a/@x), and a maximum
// with not(@x < preceding::a/@x). One pass along the line answers either for
// every node of its scope.

// lineValues sum up the values at the end of a path that starts along a line.
// The node of the line that leads to a value is its head.
type lineValues struct {
	// For =, the head of each value that the most nodes reach.
	heads map[string]labels.Label
	// For < and >, the values that outdo all those nearer the line's far end.
	records []record
}

type record struct {
	value float64
	head  labels.Label
}

// leadsAlongLine reports whether e is a path such as ../preceding-sibling::a/@x:
// perhaps parents, then a lateral step without positions, and then steps downward.
func leadsAlongLine(e *algebra.Expr) bool {
	if e.Op != algebra.OpPath || e.Args[0].Op != algebra.OpContext {
		return false
	}
	i := slices.IndexFunc(e.Steps, func(s algebra.Step) bool { return s.Axis != parser.Parent })
	return i >= 0 && isLateral(e.Steps[i].Axis) && !e.Steps[i].Positional() && !slices.ContainsFunc(e.Steps, mayFail) &&
		!slices.ContainsFunc(e.Steps[i+1:], func(s algebra.Step) bool { return !isDownward(s.Axis) })
}

// An inequality compares a probe's number with one from the line. It is nil for =.
type inequality func(probe, value float64) bool

// joinAlongLine binds a comparison of probes with a path. plain compares node by node.
func (b *binder) joinAlongLine(probes nodeSet, holds inequality, path []*step, plain boolean) boolean {
	i := slices.IndexFunc(path, func(s *step) bool { return isLateral(s.move.axis) })
	site, up, lateral, down := b.newSite(), path[:i], path[i], path[i+1:]
	return func(r *run, at posting) bool {
		origin := at
		for _, s := range up {
			parent := s.from(r, origin, all)
			if parent.Len() == 0 {
				return false
			}
			origin = parent.First()
		}
		without := func() bool { return plain(r, at) }
		prepare := func(m *memory) { m.line.lineValues = lateral.values(r, m.scope.Node, holds, down) }
		return alongLine(r, site, lateral.move, origin, without, prepare, func(l *line) bool {
			r.methods |= byHashJoin
			return r.anyNode(probes.from(r, at, all), func(p posting) bool {
				head, found := l.head(r, p, holds)
				if lateral.move.isReverse() {
					return found && r.precedes(head, origin.Label)
				}
				return found && r.precedes(origin.Label, head)
			})
		})
	}
}

func (r *run) precedes(a, b labels.Label) bool {
	return r.order.Before(a, b) && !r.order.IsAncestor(a, b)
}

// head returns the farthest head of a value that matches p. A node that reaches
// any such head reaches that one.
func (v *lineValues) head(r *run, p posting, holds inequality) (labels.Label, bool) {
	if holds == nil {
		head, found := v.heads[r.textOf(p)]
		return head, found
	}
	x := r.numberOf(p)
	i := sort.Search(len(v.records), func(i int) bool { return holds(x, v.records[i].value) })
	if i == len(v.records) {
		return labels.Label{}, false
	}
	return v.records[i].head, true
}

func (s *step) values(r *run, scope labels.NodeID, holds inequality, down []*step) (v lineValues) {
	if holds == nil {
		v.heads = map[string]labels.Label{}
	}
	for _, head := range s.move.farthestFirst(r, s.wholeLine(r, scope)) {
		m := r.mark()
		values := r.single(head)
		if len(down) > 0 {
			values = r.follow(m, values, down, all)
		}
		r.anyNode(values, func(p posting) bool {
			v.add(r, p, holds, head.Label)
			return false
		})
		r.release(m)
	}
	return v
}

func (v *lineValues) add(r *run, p posting, holds inequality, head labels.Label) {
	if holds == nil {
		built := len(r.text)
		text := r.textOf(p)
		if _, found := v.heads[text]; !found {
			v.heads[r.lastingText(text, built)] = head
		}
		return
	}
	y, last := r.numberOf(p), len(v.records)-1
	if !math.IsNaN(y) && (last < 0 || y != v.records[last].value && holds(v.records[last].value, y)) {
		v.records = append(v.records, record{y, head})
	}
}

// farthestFirst orders a line so that each context node reaches its first few:
// by where they end on a reverse axis, and backward by where they start otherwise.
func (m *move) farthestFirst(r *run, line index.List) []posting {
	r.spend(line.Len())
	out := r.buffer()
	if !m.isReverse() {
		*out = line.AppendTo(*out)
		slices.Reverse(*out)
		return *out
	}
	var open []posting
	for _, p := range snapshot.Flatten(line) {
		for len(open) > 0 && !r.order.IsAncestor(open[len(open)-1].Label, p.Label) {
			*out, open = append(*out, open[len(open)-1]), open[:len(open)-1]
		}
		open = append(open, p)
	}
	slices.Reverse(open)
	return append(*out, open...)
}
