package exec

// unique keeps the first node of each group with each string-value.
func (r *run) unique(op *operator, b batch) groups {
	g := r.covered(r.sorted(r.groups(op.Args[0], b)))
	kinds, numbered := r.ints.take(r, len(g.nodes)), map[string]int32{}
	for row, text := range valuesOf(r, textDomain, op.Args[0].Shape.List, g.nodes, wholeText) {
		r.Spend(16)
		r.Read(len(text))
		kind, seen := numbered[text]
		if !seen {
			r.Charge(bytesPerEntry)
			kind, numbered[text] = int32(len(numbered)), int32(len(numbered))
		}
		kinds[row] = kind
	}
	seenIn := r.ints.filled(r, len(numbered), -1)
	if out, ok := r.firstSeen(g, kinds, seenIn); ok {
		return out
	}
	out := r.newGroups(g.nodes, b.size, g.total())
	for i := range b.size {
		start := len(out.rows)
		for place := g.lo[i]; place < g.hi[i]; place++ {
			if row := g.row(place); seenIn[kinds[row]] != int32(i) {
				seenIn[kinds[row]], out.rows = int32(i), append(out.rows, row)
			}
		}
		r.Spend(g.size(i))
		r.endGroup(&out, i, start)
	}
	return out
}

// firstSeen is unique for groups that overlap only where they start together, as those
// of a preceding axis do. A node is then the first of its kind in all its groups or in none.
func (r *run) firstSeen(g groups, kinds, seenIn []int32) (groups, bool) {
	_, places := hull(g.lo, g.hi)
	ends := r.ints.filled(r, int(places), 0) // of the longest group that starts at each place
	for i, lo := range g.lo {
		if lo < g.hi[i] {
			ends[lo] = max(ends[lo], g.hi[i])
		}
	}
	for place, end := int32(0), int32(0); place < places; place++ {
		if ends[place] > 0 && place < end {
			return groups{}, false
		}
		end = max(end, ends[place])
	}
	out, before, start := r.newGroups(g.nodes, len(g.lo), int64(places)), r.ints.take(r, int(places)+1), int32(0)
	for place := range places {
		before[place] = int32(len(out.rows))
		if ends[place] > 0 {
			start = place
		}
		if row := g.row(place); seenIn[kinds[row]] != start {
			seenIn[kinds[row]], out.rows = start, append(out.rows, row)
		}
	}
	before[places] = int32(len(out.rows))
	for i, lo := range g.lo {
		out.lo[i], out.hi[i] = 0, 0
		if lo < g.hi[i] {
			out.lo[i], out.hi[i] = before[lo], before[g.hi[i]]
		}
	}
	return out, true
}
