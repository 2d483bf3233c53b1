package exec

import "github.com/xtwig/xtwig/index"

// closure applies its step to each wave of new nodes as a set, until none is new.
func (r *run) closure(op *operator, start index.List) index.List {
	found, seen := r.postings.open(), map[posting]bool{}
	note := func(reached []posting) {
		for _, p := range reached {
			r.Spend(2)
			if !seen[p] {
				seen[p] = true
				found.add(r, p)
			}
		}
	}
	for wave := r.flatten(start); len(wave) > 0; {
		m, before := r.mark(), len(found.items)
		wave = r.flatten(r.ordered(wave))
		if op.Memoize {
			for i := range wave {
				note(r.memoizedStep(op, wave[i:i+1]))
			}
		} else {
			note(r.stepFromWave(op, wave))
		}
		r.release(m)
		wave = found.items[before:]
		r.Charge(int64(len(wave)) * bytesPerEntry)
	}
	return r.ordered(found.items)
}

type closureKey struct {
	op   *operator
	from posting
}

// memoizedStep returns what a Closure's step selects from one node.
func (r *run) memoizedStep(op *operator, from []posting) []posting {
	reached, known := r.closures[closureKey{op, from[0]}]
	if !known {
		m := r.mark()
		reached = r.nodes(op.Args[1], batch{size: 1, nodes: from}, 0).AppendTo(nil)
		r.release(m)
		r.Hold(bytesPerEntry + bytesOf[posting](len(reached)))
		if r.closures == nil {
			r.closures = map[closureKey][]posting{}
		}
		r.closures[closureKey{op, from[0]}] = reached
	}
	return reached
}

func (r *run) closureGroups(op *operator, b batch) groups {
	starts := r.sorted(r.groups(op.Args[0], b))
	return r.collect(b.size, func(i int, reached *buffer[posting]) {
		reached.add(r, r.flatten(r.closure(op, r.listOf(&starts, i)))...)
	})
}

// listOf returns the nodes of one ordered group.
func (r *run) listOf(g *groups, i int) index.List {
	if g.rows == nil {
		return index.Sorted(g.nodes[g.lo[i]:g.hi[i]])
	}
	return index.Sorted(pick(r, &r.postings, g.nodes, g.rows[g.lo[i]:g.hi[i]]))
}
