package exec

import (
	"math"
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/physical"
	"github.com/xtwig/xtwig/internal/snapshot"
)

// lookup keeps the nodes of in that have a given value.
func (r *run) lookup(op *operator, in index.List, limit int) index.List {
	found, scan := r.foundIfDue(op, in.Len()), op.Args[1]
	if found == nil {
		return r.keep(scan, in, limit)
	}
	r.using(byValueIndex)
	sure, maybe := found.nodes, found.maybe
	if in.Len() != op.Shape.List.Len() {
		sure, maybe = r.intersection(sure, in), r.intersection(maybe, in)
	}
	return r.union(sure, r.keep(scan, maybe, 0))
}

// lookedUp is lookup on the whole list, if isLookedUp. With a store's index that list need never be built.
func (r *run) lookedUp(op *operator) (nodes index.List) {
	if r.trace != nil {
		defer func(entered entry) { r.leave(entered, int64(nodes.Len())) }(r.enter(op))
	}
	r.using(byValueIndex)
	return r.found(op).nodes
}

// foundIfDue returns what the index has for a Lookup, if that is a better way than
// comparing so many nodes.
func (r *run) foundIfDue(op *operator, nodes int) *cell {
	if nodes <= r.tuning.Few {
		return nil
	}
	if source, numbers := op.Shape.List, op.Args[0].Type() == algebra.Number; !source.HasValueIndex(numbers) {
		if !r.tuning.Eager && !source.ValueIndexDue(r.need(nodes)) {
			return nil
		}
		r.build(r.sizeWithText(), func() { source.BuildValueIndex(numbers) })
	}
	if found := r.found(op); !found.tooMany {
		return found
	}
	return nil
}

// isLookedUp reports whether the index answers a Lookup with no node left to compare.
func (r *run) isLookedUp(op *operator) bool {
	if op.Expr.Fallible || !op.Shape.List.HasValueIndex(op.Args[0].Type() == algebra.Number) {
		return false
	}
	found := r.found(op)
	return !found.tooMany && found.maybe.Len() == 0
}

// found returns the cell with what the index has for a Lookup.
func (r *run) found(op *operator) *cell {
	return r.fill(&r.cells[op.Slot].state, &r.cells[op.Slot], func(c *cell) {
		source, wanted := op.Shape.List, op.Args[0]
		var m snapshot.Matches
		switch wanted.Type() {
		case algebra.Number:
			m = source.WithNumber(r.vector(wanted, r.atStart()).Numbers[0])
		case algebra.String:
			m = source.WithText(r.vector(wanted, r.atStart()).Texts[0])
		default:
			// Looking up each of many values, and sorting what is found, costs more than a hash join.
			const workPerValue = 16
			values := hashTableOf(r, textDomain, wanted).places
			c.tooMany = len(values) > max(source.Len()/workPerValue, workPerValue)
			if !c.tooMany {
				m = r.withEachText(source, values)
			}
		}
		c.nodes, c.maybe = r.lasting(index.Sorted(m.Sure)), r.lasting(index.Sorted(m.Maybe))
	})
}

func (r *run) withEachText(source *snapshot.Source, texts map[string]int32) snapshot.Matches {
	sure, maybe := r.postings.open(), r.postings.open()
	var previous []posting
	for text := range texts {
		m := source.WithText(text)
		r.Spend(16 + len(m.Sure))
		sure.add(r, m.Sure...)
		if !isPartOf(m.Maybe, previous) && !slices.Equal(m.Maybe, previous) {
			maybe.add(r, m.Maybe...)
		}
		previous = m.Maybe
	}
	return snapshot.Matches{Sure: r.flatten(r.ordered(sure.items)), Maybe: r.flatten(r.ordered(maybe.items))}
}

// rarest returns the place of the term whose Lookup finds the fewest nodes. Only the
// indexes know which of several values is the rare one.
func (r *run) rarest(terms []*operator) (place int) {
	if len(terms) < 2 || lookupIn(terms[0]) == nil || lookupIn(terms[1]) == nil {
		return 0
	}
	fewest := math.MaxInt
	for i, term := range terms {
		op := lookupIn(term)
		if op == nil || term.Expr.Fallible {
			break
		}
		if r.isLookedUp(op) && r.found(op).nodes.Len() < fewest {
			place, fewest = i, r.found(op).nodes.Len()
		}
	}
	return place
}

// lookupIn returns the Lookup that a filter starts from, or nil.
func lookupIn(op *operator) *operator {
	for op != nil && op.Kind != physical.Lookup {
		switch op.Kind {
		case physical.And:
			op = op.Args[0]
		case physical.SemiJoin:
			op, _ = op.Args[0].Filter()
		default:
			return nil
		}
	}
	return op
}
