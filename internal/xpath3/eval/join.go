package eval

import (
	"slices"

	"github.com/xtwig/xtwig/internal/xdm"
	"github.com/xtwig/xtwig/internal/xpath3/plan"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

// fewProbes are answered from the document's own index of values, before the keys are all computed.
const fewProbes = 4

// joined returns the items of an index whose keys compare with a probe.
// If it meets an error it gives them all, and reports false unless a Filter after it is to decide on them.
func (m *machine) joined(e *plan.Expr) (matches sequence, ok bool) {
	x := types.FromOpaque[index](m.eval(e.Args[0]))
	if x.items.IsEmpty() {
		return x.items, true
	}
	if matches, ok = m.probed(e, x); !ok {
		return x.items, e.Lenient
	}
	return matches, true
}

func (m *machine) probed(e *plan.Expr, x *index) (matches sequence, ok bool) {
	ok = m.try(func() { matches = m.matching(e, x, m.eval(e.Args[1])) })
	return matches, ok
}

// joinedInstead answers a filter from an index, if it has met the same long list before.
func (m *machine) joinedInstead(filter *plan.Expr, items sequence) (matches sequence, ok bool) {
	join := filter.Instead
	if join == nil || items.Len() <= m.tuning.Few {
		return matches, false
	}
	x := m.repeated[filter]
	if x == nil || !areSameNodes(x.items.Nodes(), items.Nodes()) {
		if m.repeated == nil {
			m.repeated = map[*plan.Expr]*index{}
		}
		m.repeated[filter] = newIndex(join.Args[0], items)
		return matches, false
	}
	m.trace.note(filter, byHashJoin)
	return m.probed(join, x)
}

func areSameNodes(a, b xdm.List) bool {
	return a.Document != nil && a.Document == b.Document && len(a.Postings) == len(b.Postings) &&
		(&a.Postings[0] == &b.Postings[0] || slices.Equal(a.Postings, b.Postings))
}

func (m *machine) matching(e *plan.Expr, x *index, probe sequence) sequence {
	c := &m.Context
	if probe = types.Atomize(c, probe); probe.IsEmpty() {
		return probe
	}
	if found, ok := m.lookUp(x, probe); ok {
		m.trace.note(e, byValueIndex)
		return found
	}
	k := m.keysOf(x)
	var places []int32
	for atom := range m.Each(probe) {
		v := m.viewOf(x, k, familyOf(atom.Type()), e.ByValue)
		if v == nil || e.Comparison != types.Equal {
			m.trace.note(e, byScan)
			places = m.scan(places, e, k, v, atom)
			continue
		}
		m.trace.note(e, byHashJoin)
		b := m.bucketsOf(x, k, v)
		if i := m.findBucket(v, b, atom); i >= 0 && probe.IsOne() {
			return b.items.Slice(int(b.starts[i]), int(b.starts[i+1]))
		} else if i >= 0 {
			places = append(types.Grow(c, places, int(b.starts[i+1]-b.starts[i])), b.places[b.starts[i]:b.starts[i+1]]...)
		}
		if len(places) > 2*x.items.Len() {
			places = m.distinctPlaces(places)
		}
	}
	if probe.IsMany() {
		places = m.distinctPlaces(places)
	}
	return types.Pick(c, x.items, places)
}

func (m *machine) distinctPlaces(places []int32) []int32 {
	m.Spend(8 * len(places))
	slices.Sort(places)
	return slices.Compact(places)
}

// lookUp has the executor find the items that have a text as a key, which it may do by its index of values.
func (m *machine) lookUp(x *index, probe sequence) (sequence, bool) {
	p := x.plan.Program
	if p == nil || !probe.IsOne() || probe.Type() >= types.AnyURIType || m.Collation != nil || x.keys.Load() != nil || x.probes.Add(1) > fewProbes {
		return sequence{}, false
	}
	l, ok := m.listOf(x.items)
	if !ok {
		return sequence{}, false
	}
	return m.nodes(m.session.Select(p.Program, l, 0, xdm.StringValue(probe.Item().Text()))), true
}

// scan appends the places of the items that have a key which compares with an atom. The view may be nil.
func (m *machine) scan(places []int32, e *plan.Expr, k *keys, v *view, atom item) []int32 {
	c, first := &m.Context, len(places)
	if v != nil && v.atoms.Doubles() != nil {
		holds := compareVectors(m, v.atoms.Doubles(), e.Comparison, []float64{types.Cast(c, atom, types.DoubleType).Double()})
		places = appendWhere(types.Grow(c, places, len(holds)), holds, true, 0)
	} else {
		compare, atoms := types.CompareGenerally, k.atoms
		if e.ByValue {
			compare = types.Compare
		}
		if v != nil {
			atoms, atom = v.atoms, types.Promote(c, atom.Sequence(), v.domain).Item()
		}
		for i := range atoms.Len() {
			if m.Spend(4); compare(c, atoms.At(i), e.Comparison, atom) {
				places = append(types.Grow(c, places, 1), int32(i))
			}
		}
	}
	for i, key := range places[first:] {
		places[first+i] = k.owners[key]
	}
	if places = places[:first+len(slices.Compact(places[first:]))]; first > len(k.owners) {
		return m.distinctPlaces(places)
	}
	return places
}

// joinRows probes an index with all rows. The matches of one equal key are a range of the items of its buckets.
func (m *machine) joinRows(e *plan.Expr, b *batch) table {
	indexes := m.rows(e.Args[0], b) // which is the same in all rows, or else has given up
	x := types.FromOpaque[index](indexes.items)
	if x.items.IsEmpty() {
		return same(x.items)
	}
	probes := m.atomizeRows(m.rows(e.Args[1], b), b.size, false)
	k := m.keysOf(x)
	var v *view
	if kind := probes.items.Type(); e.Comparison == types.Equal && types.NoType < kind && kind < types.NodeType && probes.occurs(b.size)&types.Several == 0 {
		v = m.viewOf(x, k, familyOf(kind), e.ByValue)
	}
	if v == nil {
		values, total := m.values(b.size), 0
		for row := range values {
			values[row] = m.matching(e, x, probes.row(row))
			if total += values[row].Len(); total/(row+1) >= longLoop {
				giveUp() // each turn is better off with the memory to itself
			}
		}
		return table{values: values}
	}
	m.trace.note(e, byHashJoin)
	buckets, lo, hi := m.bucketsOf(x, k, v), m.places(b.size), m.places(b.size)
	for row := range b.size {
		if probe := probes.row(row); !probe.IsEmpty() {
			if i := m.findBucket(v, buckets, probe.Item()); i >= 0 {
				lo[row], hi[row] = buckets.starts[i], buckets.starts[i+1]
			}
		}
	}
	return ranged(buckets.items, lo, hi)
}

// isMember reports whether any of some values compares with any item of an index.
func (m *machine) isMember(values sequence, op types.Comparison, x *index) bool {
	if x.items.Len() < manyValues || x.items.IsRange() || values.IsRange() && values.Len() > maxRows {
		return m.comparePairs(values, op, m.keysOf(x).atoms)
	}
	if values.IsEmpty() {
		return false
	}
	k := m.keysOf(x)
	for atom := range m.Each(types.Atomize(&m.Context, values)) {
		var holds bool
		switch v := m.viewOf(x, k, familyOf(atom.Type()), false); {
		case v == nil:
			holds = m.comparesWithAny(atom, op, k.atoms)
		case op == types.Equal:
			holds = m.findBucket(v, m.bucketsOf(x, k, v), atom) >= 0
		default:
			holds = m.comparesWithAny(atom, op, m.extremesOf(v))
		}
		if holds {
			return true
		}
	}
	return false
}

// extremesOf returns the few values of a view that decide whether any is less than, greater than or unlike another.
func (m *machine) extremesOf(v *view) sequence {
	if known := v.extremes.Load(); known != nil {
		return *known
	}
	var least, greatest, odd item // the last is NaN, or a value of a type without order that is unlike the first
	for atom := range m.Each(v.atoms) {
		switch {
		case atom.IsNaN():
			odd = atom
		case least.Type() == types.NoType:
			least, greatest = atom, atom
		case types.Relate(&m.Context, atom, least, nil) == types.Before:
			least = atom
		case types.Relate(&m.Context, atom, greatest, nil) == types.After:
			greatest = atom
		case types.Relate(&m.Context, atom, least, nil) == types.Unlike:
			odd = atom
		}
	}
	extremes := types.Concat(&m.Context, least.Sequence(), greatest.Sequence(), odd.Sequence())
	v.extremes.Store(&extremes)
	return extremes
}
