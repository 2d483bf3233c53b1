package exec

import (
	"math"

	"github.com/xtwig/xtwig/internal/algebra"
	"github.com/xtwig/xtwig/internal/funcs"
	"github.com/xtwig/xtwig/internal/physical"
)

// pairs are contexts that are a node and its position in one group. A node may be in
// many groups, so whatever reads only the node is hoisted out.
type pairs struct {
	positions, sizes []float64
	rows             []int32 // in nodes
	nodes            []posting
	hoisted          []hoisted // by Slot
}

// positions applies a Positions to covered, ordered groups.
func (r *run) positions(op *operator, g groups, reverse bool, wanted wanted) (out groups) {
	if r.trace != nil {
		defer func(entered entry) { r.leave(entered, out.total()) }(r.enter(op))
	}
	overlap := g.total() > int64(len(g.nodes))
	if op.Expr.Uses == algebra.Position && !op.Expr.Fallible && (wanted != theirUnion || !overlap) {
		return r.byPositionAlone(op, g, reverse, wanted)
	}
	t := r.newPairTest(op, &g, overlap)
	t.once = wanted == theirUnion && overlap
	if overlap {
		t.skipFailing(r)
	}
	// With a limit, it pulls windows of positions that grow, for the groups that need more.
	const growth = 4
	window, open := math.MaxInt32, r.eachPlace(len(g.lo))
	if op.Limit > 0 {
		window = min(op.Limit, math.MaxInt32-3) + 3
	}
	for skipped := 0; len(open) > 0; skipped, window = window, growth*min(window, math.MaxInt32/growth)+3 {
		for _, i := range open {
			t.add(r, i, int32(skipped), int32(min(window, g.size(int(i)))), reverse)
		}
		t.flush(r)
		still := open[:0]
		for _, i := range open {
			if g.size(int(i)) > window && int(t.passes[i]) < op.Limit {
				still = append(still, i)
			}
		}
		open = still
	}
	out = r.cluster(g.nodes, len(g.lo), t.passedGroups.items, t.passedRows.items)
	out.unordered, out.repeats = reverse && op.Limit > 0, overlap
	return out
}

// eachPlace returns the numbers below n.
func (r *run) eachPlace(n int) []int32 {
	places := r.ints.take(r, n)
	for i := range places {
		places[i] = int32(i)
	}
	return places
}

// A pairTest runs a predicate on batches of pairs, and notes those that pass.
type pairTest struct {
	test  *operator
	g     *groups
	batch pairs
	// Of the pairs in batch.
	groups, places []int32

	passedGroups, passedRows *buffer[int32]
	passes                   []int32 // for each group
	// untried, if not nil, leads from a place towards the next that is still worth trying.
	untried []int32
	once    bool // a node need pass in only one group
}

func (r *run) newPairTest(op *operator, g *groups, overlap bool) *pairTest {
	t := &pairTest{test: op.Args[0], g: g, passedGroups: r.ints.open(), passedRows: r.ints.open(), passes: r.ints.filled(r, len(g.lo), 0)}
	size := int(min(g.total(), int64(r.tuning.Batch)))
	t.groups, t.places = r.ints.take(r, size)[:0:size], r.ints.take(r, size)[:0]
	t.batch = pairs{r.numbers.take(r, size)[:0], r.numbers.take(r, size)[:0], r.ints.take(r, size)[:0], g.nodes, make([]hoisted, len(op.Args)-1)}
	for slot, h := range op.Args[1:] {
		// If nodes neither repeat nor share work, each batch may as well ask for its own.
		if !h.Expr.Fallible && (overlap || h.Scope != physical.Local) {
			t.batch.hoisted[slot] = r.hoist(h, g.nodes)
		}
	}
	return t
}

// skipFailing rules out the nodes that fail a term at any position.
func (t *pairTest) skipFailing(r *run) {
	t.untried = r.eachPlace(len(t.g.nodes))
	if t.g.rows != nil {
		t.untried = r.eachPlace(len(t.g.rows))
	}
	for _, term := range t.test.Args {
		if t.test.Kind != physical.And || term.Kind != physical.Hoisted || !t.batch.hoisted[term.Slot].ready {
			continue
		}
		holds := t.batch.hoisted[term.Slot].vector.Booleans
		for place := range int32(len(t.untried)) {
			if !holds[int(t.g.row(place))&funcs.Mask(holds)] {
				t.untried[place] = place + 1
			}
		}
		r.Spend(len(t.untried))
	}
}

// add adds the pairs of group i whose positions are over skipped, and at most last.
func (t *pairTest) add(r *run, i, skipped, last int32, reverse bool) {
	lo, hi := t.g.lo[i], t.g.hi[i]
	start, end := lo+skipped, lo+last
	if reverse {
		start, end = hi-last, hi-skipped
	}
	r.Spend(1)
	for place := t.next(start); place < end; place = t.next(place + 1) {
		position := place - lo + 1
		if reverse {
			position = hi - place
		}
		b := &t.batch
		b.positions, b.sizes, b.rows = append(b.positions, float64(position)), append(b.sizes, float64(hi-lo)), append(b.rows, t.g.row(place))
		t.groups, t.places = append(t.groups, i), append(t.places, place)
		if len(t.groups) == cap(t.groups) {
			t.flush(r)
		}
	}
}

func (t *pairTest) next(place int32) int32 {
	for u := t.untried; int(place) < len(u) && u[place] != place; place = u[place] {
		if beyond := u[place]; int(beyond) < len(u) {
			u[place] = u[beyond]
		}
	}
	return place
}

func (t *pairTest) flush(r *run) {
	b, n := &t.batch, len(t.groups)
	if n == 0 {
		return
	}
	r.Spend(4 * n)
	m, before := r.mark(), len(t.passedRows.items)
	t.passedGroups.grow(r, n)
	t.passedRows.grow(r, n)
	r.halving(0, n, shareOfFew, func(start, end int) {
		part := pairs{b.positions[start:end], b.sizes[start:end], b.rows[start:end], b.nodes, b.hoisted}
		holds := r.vector(t.test, batch{size: end - start, pairs: &part}).Booleans
		for i, mask := start, funcs.Mask(holds); i < end; i++ {
			if group := t.groups[i]; holds[(i-start)&mask] {
				t.passedGroups.items, t.passedRows.items = append(t.passedGroups.items, group), append(t.passedRows.items, b.rows[i])
				t.passes[group]++
				if t.once {
					t.untried[t.places[i]] = t.places[i] + 1
				}
			}
		}
	})
	r.release(m)
	r.Charge(4 * bytesOf[int32](r.affordable(int64(len(t.passedRows.items)))-before))
	t.groups, t.places, b.positions, b.sizes, b.rows = t.groups[:0], t.places[:0], b.positions[:0], b.sizes[:0], b.rows[:0]
}

// byPositionAlone applies a predicate such as [position() mod 2 = 0], which it need
// try only once for each position.
func (r *run) byPositionAlone(op *operator, g groups, reverse bool, wanted wanted) groups {
	longest := 0
	for i := range g.lo {
		longest = max(longest, g.size(i))
	}
	// passed has the positions that pass, and upTo how many of those each size takes in.
	passed, upTo := r.ints.take(r, longest)[:0], r.ints.take(r, longest+1)[:1]
	for upTo[0] = 0; len(upTo) <= longest && (op.Limit == 0 || len(passed) < op.Limit); {
		m, p := r.mark(), pairs{}
		p.positions = r.numbers.take(r, min(longest+1-len(upTo), r.tuning.Batch))
		for i := range p.positions {
			p.positions[i] = float64(len(upTo) + i)
		}
		p.sizes = p.positions // which nothing reads but for its length
		holds := r.vector(op.Args[0], batch{size: len(p.positions), pairs: &p}).Booleans
		for i := range p.positions {
			if holds[i&funcs.Mask(holds)] && (op.Limit == 0 || len(passed) < op.Limit) {
				passed = append(passed, int32(len(upTo)))
			}
			upTo = append(upTo, int32(len(passed)))
		}
		r.release(m)
	}
	counts := r.ranges(nil, len(g.lo))
	for i := range g.lo {
		counts.lo[i], counts.hi[i] = 0, upTo[min(g.size(i), len(upTo)-1)]
	}
	if wanted == theirSizes {
		return counts
	}
	out := r.newGroups(g.nodes, len(g.lo), counts.total())
	for i, count := range counts.hi {
		out.lo[i] = int32(len(out.rows))
		for j := range count {
			if reverse {
				out.rows = append(out.rows, g.row(g.hi[i]-passed[count-1-j]))
			} else {
				out.rows = append(out.rows, g.row(g.lo[i]+passed[j]-1))
			}
		}
		r.Spend(1 + int(count))
		out.hi[i] = int32(len(out.rows))
	}
	return out
}
