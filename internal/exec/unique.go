package exec

// unique keeps the first node of each group with each string-value.
func (r *run) unique(op *operator, b batch) groups {
	g := r.covered(r.sorted(r.groups(op.Args[0], b)))
	kinds, numbered := r.ints.take(r, len(g.nodes)), map[string]int32{}
	for row, text := range valuesOf(r, textDomain, op.Args[0].Shape.List, g.nodes, whole) {
		r.Spend(16)
		r.Read(len(text))
		kind, seen := numbered[text]
		if !seen {
			r.Charge(bytesPerEntry)
			kind, numbered[text] = int32(len(numbered)), int32(len(numbered))
		}
		kinds[row] = kind
	}
	seenIn, out := r.ints.filled(r, len(numbered), -1), r.newGroups(g.nodes, b.size, g.total())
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
