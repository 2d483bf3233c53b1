package exec

import "github.com/xtwig/xtwig/internal/physical"

// pathGroups takes each step once from the distinct nodes that the contexts have
// reached, and then gives every context what its own nodes lead to.
func (r *run) pathGroups(op *operator, b batch) (g groups) {
	m, joins := r.mark(), op.Args[1:]
	if op.Args[0].Kind == physical.Context {
		g, joins = r.groupJoin(joins[0], b.nodes), joins[1:]
	} else {
		g = r.groups(op.Args[0], b)
	}
	return r.groupsAlong(g, joins, op.Bag, m)
}

// groupsAlong takes steps from groups, and keeps of the scratch since m only the result.
func (r *run) groupsAlong(g groups, joins []*operator, bag bool, m mark) groups {
	for _, join := range joins {
		g = r.covered(g)
		g = r.compose(g, r.groupJoin(join, g.nodes), bag)
		r.retainGroups(m, &g)
	}
	return g
}

// compose returns, for each group of g, the union of the groups that h has for its
// nodes. A bag may have a node more than once.
func (r *run) compose(g, h groups, bag bool) groups {
	if isSingles(&g) {
		out := r.ranges(h.nodes, len(g.lo))
		out.rows, out.unordered, out.repeats = h.rows, h.unordered, h.repeats
		for i, lo := range g.lo {
			out.lo[i], out.hi[i] = 0, 0
			if lo < g.hi[i] {
				out.lo[i], out.hi[i] = h.lo[g.row(lo)], h.hi[g.row(lo)]
			}
		}
		return out
	}
	places := len(g.rows)
	if g.rows == nil {
		places = len(g.nodes)
	}
	var total int64
	for place := range int32(places) {
		total += int64(h.size(int(g.row(place))))
	}
	r.Spend(places + len(h.lo))
	// A bag is not let grow by more than its parts, or a long path could double it at every step.
	ascends := ascend(&h)
	if ascends && !h.repeats || bag && total <= int64(places+len(h.rows)+len(h.nodes)) {
		return r.concatenate(g, h, places, total, ascends)
	}
	if out, ok := r.mergeRanges(g, h); ok {
		return out
	}
	return r.mergeRows(g, h)
}

func isSingles(g *groups) bool {
	var over int32
	for i, hi := range g.hi {
		over |= hi - g.lo[i]
	}
	return over <= 1
}

// ascend reports whether each range lies after those before it.
func ascend(g *groups) bool {
	var end, overlaps int32
	his := g.hi[:len(g.lo)]
	for i, lo := range g.lo {
		empty := (his[i] - lo - 1) >> 31
		overlaps |= (lo - end) &^ empty
		end = max(end, his[i]&^empty)
	}
	return overlaps >= 0
}

// concatenate lays h's groups end to end in the order of g's arrangement, so that a
// range of that is a range of the result.
func (r *run) concatenate(g, h groups, places int, total int64, ascends bool) groups {
	out, offsets := r.ranges(h.nodes, len(g.lo)), r.ints.take(r, places+1)
	out.unordered = g.unordered || h.unordered || h.rows != nil || !ascends
	out.repeats = g.repeats || h.repeats || !ascends
	start, end := hull(h.lo, h.hi)
	if inPlace := g.rows == nil && ascends && int64(end-start) == total; inPlace {
		out.rows, offsets[0] = h.rows, start
		for place := range places {
			offsets[place+1] = offsets[place] + h.hi[place] - h.lo[place]
		}
	} else {
		out.rows, offsets[0] = r.ints.take(r, r.affordable(total)+1)[:0], 0
		for place := range places {
			member := g.row(int32(place))
			for p := h.lo[member]; p < h.hi[member]; p++ {
				out.rows = append(out.rows, h.row(p))
			}
			r.Spend(1 + h.size(int(member)))
			offsets[place+1] = int32(len(out.rows))
		}
	}
	for i, lo := range g.lo {
		out.lo[i], out.hi[i] = offsets[lo], offsets[g.hi[i]]
	}
	return out
}

// mergeRanges is compose for when each context's ranges of h run together into one,
// as those of siblings and of nested descendants do.
func (r *run) mergeRanges(g, h groups) (groups, bool) {
	if h.repeats {
		return groups{}, false
	}
	out := r.ranges(h.nodes, len(g.lo))
	out.rows, out.unordered = h.rows, h.unordered || h.rows != nil
	// A group that holds the one before starts from its result, so the smaller end comes first.
	var lo, hi, doneLo, doneHi int32
	add := func(from, to int32) bool {
		r.Spend(1 + int(to-from))
		for place := from; place < to; place++ {
			switch start, end := h.lo[g.row(place)], h.hi[g.row(place)]; {
			case start == end:
			case lo == hi:
				lo, hi = start, end
			case start > hi || end < lo:
				return false
			default:
				lo, hi = min(lo, start), max(hi, end)
			}
		}
		return true
	}
	last := len(g.lo) - 1
	backward := g.size(0) > g.size(last)
	for turn := range g.lo {
		i := turn
		if backward {
			i = last - turn
		}
		if doneLo < g.lo[i] || doneHi > g.hi[i] {
			lo, hi, doneLo, doneHi = 0, 0, g.lo[i], g.lo[i]
		}
		if !add(g.lo[i], doneLo) || !add(doneHi, g.hi[i]) {
			return groups{}, false
		}
		out.lo[i], out.hi[i], doneLo, doneHi = lo, hi, g.lo[i], g.hi[i]
	}
	return out, true
}

// mergeRows is compose in general: it lists each context's nodes.
func (r *run) mergeRows(g, h groups) groups {
	h = r.covered(h)
	out, rows := r.ranges(h.nodes, len(g.lo)), r.ints.open()
	out.repeats = true
	listedFor := r.ints.filled(r, len(h.nodes), -1)
	for i := range g.lo {
		if i > 0 && g.lo[i] == g.lo[i-1] && g.hi[i] == g.hi[i-1] {
			out.lo[i], out.hi[i] = out.lo[i-1], out.hi[i-1]
			continue
		}
		var doneLo, doneHi int32 // the latest range, which the next may well overlap
		start := len(rows.items)
		for place := g.lo[i]; place < g.hi[i]; place++ {
			lo, hi := h.lo[g.row(place)], h.hi[g.row(place)]
			if doneLo <= lo && lo < doneHi {
				lo, doneHi = doneHi, max(doneHi, hi)
			} else if lo < hi {
				doneLo, doneHi = lo, hi
			}
			r.Spend(1 + int(max(hi-lo, 0)))
			for ; lo < hi; lo++ {
				if row := h.row(lo); listedFor[row] != int32(i) {
					listedFor[row] = int32(i)
					rows.add(r, row)
				}
			}
		}
		sortRows(rows.items[start:])
		out.lo[i], out.hi[i] = int32(start), int32(r.affordable(int64(len(rows.items))))
	}
	out.rows = rows.items
	return out
}
