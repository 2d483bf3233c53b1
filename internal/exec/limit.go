package exec

import (
	"math"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/physical"
)

// This file serves a reader who wants only the first few nodes, or the last few.

// trim returns no more of l than a limit asks for.
func (r *run) trim(l index.List, limit int) index.List {
	switch {
	case limit == 0 || l.Len() <= max(limit, -limit):
		return l
	case limit < 0:
		return r.part(l, l.Len()+limit, l.Len())
	}
	return r.part(l, 0, limit)
}

// someGroups is groups, with a limit like that of nodes.
func (r *run) someGroups(op *operator, b batch, limit int) (g groups) {
	if limit == 1 && r.isAncestry(op, b) {
		return r.firstOfAncestry(op, b)
	}
	if op.Kind != physical.Union || limit == 0 {
		return r.trimGroups(r.groups(op, b), limit)
	}
	if r.trace != nil {
		defer func(entered entry) { r.leave(entered, g.total()) }(r.enter(op))
	}
	return r.trimGroups(r.unionGroups(op.Args, b, limit), limit)
}

// trimGroups is trim for each group.
func (r *run) trimGroups(g groups, limit int) groups {
	switch {
	case limit == 0 || isSingles(&g):
		return g
	case limit == 1 && g.unordered:
		return r.extremeRows(g, funcs.Least)
	case limit == -1 && g.unordered:
		return r.extremeRows(g, funcs.Greatest)
	}
	g = r.sorted(g)
	ends, most := r.ints.take(r, len(g.lo)), int32(max(limit, -limit))
	if limit < 0 {
		for i, hi := range g.hi {
			ends[i] = hi - min(hi-g.lo[i], most)
		}
		g.lo = ends
	} else {
		for i, lo := range g.lo {
			ends[i] = lo + min(g.hi[i]-lo, most)
		}
		g.hi = ends
	}
	return g
}

// extremeRows returns the first node of each unordered group, or the last.
func (r *run) extremeRows(g groups, extreme funcs.ID) groups {
	rows := r.numbers.take(r, len(g.rows))
	for place, row := range g.rows {
		rows[place] = float64(row)
	}
	out := r.ranges(g.nodes, len(g.lo))
	for i, row := range r.foldRanges(extreme.Function(), rows, g.lo, g.hi) {
		out.lo[i], out.hi[i] = 0, 0
		if !math.IsNaN(row) {
			out.lo[i], out.hi[i] = int32(row), int32(row)+1
		}
	}
	return out
}
