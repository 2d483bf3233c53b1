package exec

import (
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/parser"
)

// count returns the size of each context's set.
func (r *run) count(set *operator, b batch) []float64 {
	switch {
	case b.size == 1:
		return r.numbers.filled(r, 1, r.countOne(set, b))
	case set.Kind == physical.Union && len(set.Args) == 2:
		sizes := r.numbers.take(r, b.size)
		r.unionSizes(r.groups(set.Args[0], b), r.groups(set.Args[1], b), sizes)
		return sizes
	case r.isAncestry(set, b):
		return r.countAncestry(set, b)
	}
	g := r.groups(set, b)
	return r.sizes(&g)
}

func (r *run) countOne(set *operator, b batch) float64 {
	last := len(set.Args) - 1
	if set.Kind != physical.Path || set.Args[last].Step.Axis != parser.Namespace || len(set.Args[last].Predicates) > 0 || set.Shape.Kinds == 0 {
		return float64(r.nodes(set, b, 0).Len())
	}
	// Namespace nodes are the only ones that can far outnumber those of the document.
	elements := r.nodes(set.Args[0], b, 0)
	if last > 1 {
		elements = r.follow(elements, set.Args[1:last], 0)
	}
	_, total := r.countNamespaces(set.Args[last].Step, r.flatten(elements))
	return float64(total)
}

// exists reports whether each context's set has a node.
func (r *run) exists(set *operator, b batch) []bool {
	if b.size == 1 {
		return r.booleans.filled(r, 1, r.nodes(set, b, 1).Len() > 0)
	}
	return r.nonEmpty(r.groups(set, b))
}
