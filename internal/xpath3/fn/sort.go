package fn

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/xtwig/xtwig/internal/simd"
	"github.com/xtwig/xtwig/internal/xpath3/collation"
	"github.com/xtwig/xtwig/internal/xpath3/types"
)

func sortItems(c *context, args []sequence) sequence {
	items, order, mark := args[0], collationAt(c, args, 1), c.Mark()
	if items.IsRange() && len(args) < 3 {
		return items
	}
	keys := newSortKeys(c, items.Len())
	switch {
	case len(args) > 2:
		c.Evaluator.CallEach(functionIn(args[2]), items, keys.add)
	case items.Type() <= types.NodeType:
		keys.addEach(types.Atomize(c, items))
	default:
		for place := range items.Len() {
			keys.add(place, types.Atomize(c, items.At(place).Sequence()))
		}
	}
	places := keys.sort(order)
	c.Release(mark)
	return types.Pick(c, items, places)
}

func arraySort(c *context, args []sequence) sequence {
	members, order, mark := membersIn(args[0]), collationAt(c, args, 1), c.Mark()
	keys := newSortKeys(c, len(members))
	if len(args) > 2 {
		callOnMembers(c, functionIn(args[2]), members, keys.add)
	} else {
		for place, member := range members {
			keys.add(place, types.Atomize(c, member))
		}
	}
	places := keys.sort(order)
	c.Release(mark)
	return pickMembers(c, members, places)
}

// sortKeys are sequences of atomic items, which sort as words do in a dictionary.
//
// Comparing items is slow. So each key gets a number for its first item, or for the first few bytes
// of that, and those are sorted by their digits. Then the same is done to the next part of the keys that tie.
type sortKeys struct {
	c       *context
	added   types.Builder
	atoms   sequence // of all the keys, end to end
	starts  []int32  // of each key among the atoms, and the end of the last
	entries []sortEntry
	spare   []sortEntry
}

type sortEntry struct {
	rank  uint64
	place int32
}

// The least ranks.
const (
	rankOfNothing = iota
	rankOfNaN
)

// A sortRun is some entries whose keys are alike up to an item, and a byte in that. They are in the order of their places.
type sortRun struct {
	entries        []sortEntry
	column, offset int
}

func newSortKeys(c *context, n int) *sortKeys {
	return &sortKeys{c: c, entries: types.Grow[sortEntry](c, nil, n)[:n], starts: types.Grow[int32](c, nil, n+1)[:n+1]}
}

// add takes the keys in order.
func (k *sortKeys) add(place int, key sequence) {
	k.c.Spend(1)
	k.added.Append(k.c, key)
	k.starts[place+1] = int32(k.added.Len())
}

// addEach takes all the keys, if each is one item.
func (k *sortKeys) addEach(atoms sequence) {
	k.added.Append(k.c, atoms)
	for place := range k.starts {
		k.starts[place] = int32(place)
	}
}

// at returns an item of a key, or the zero Item after its last.
func (k *sortKeys) at(place int32, column int) item {
	if i := int(k.starts[place]) + column; i < int(k.starts[place+1]) {
		return k.atoms.At(i)
	}
	return item{}
}

// sort returns the places of the keys, in their order.
func (k *sortKeys) sort(order *collation.Collation) []int32 {
	if k.added.Len() > math.MaxInt32 { // a lone range, which the builder has not copied
		types.Raise(types.LimitCode, "a sort key has more than the limit of %d items", math.MaxInt32)
	}
	k.atoms = withCollationKeys(k.c, k.added.Sequence(), order)
	for place := range k.entries {
		k.entries[place].place = int32(place)
	}
	for runs := []sortRun{{entries: k.entries}}; len(runs) > 0; {
		runs = k.refine(runs[len(runs)-1], runs[:len(runs)-1])
	}
	places := k.starts[:len(k.entries)]
	for i, e := range k.entries {
		places[i] = e.place
	}
	return places
}

// refine sorts a run by one more part of its keys, and adds those that still tie to the runs.
func (k *sortKeys) refine(run sortRun, runs []sortRun) []sortRun {
	kind, exact := k.rank(run)
	if kind == types.AnyItemType {
		k.sortByComparing(run.entries, run.column)
		return runs
	}
	k.sortByRank(run.entries)
	for rest := run.entries; len(rest) > 0; {
		rank, n := rest[0].rank, 1
		for n < len(rest) && rest[n].rank == rank {
			n++
		}
		switch ties := rest[:n]; {
		case n == 1, rank == rankOfNothing:
		case !exact:
			k.sortByComparing(ties, run.column)
		case kind == types.StringType && byte(rank) == textGoesOn:
			runs = append(types.Grow(k.c, runs, 1), sortRun{ties, run.column, run.offset + rankedBytes})
		default:
			runs = append(types.Grow(k.c, runs, 1), sortRun{ties, run.column + 1, 0})
		}
		rest = rest[n:]
	}
	return runs
}

// rank gives the entries of a run ranks that never contradict their order. It returns the kind
// of their items, or AnyItemType if it cannot; and whether only equal parts have equal ranks.
func (k *sortKeys) rank(run sortRun) (kind types.Type, exact bool) {
	k.c.Spend(2 * len(run.entries))
	exact = true
	for i := range run.entries {
		e := &run.entries[i]
		atom, own := k.at(e.place, run.column), types.DoubleType
		switch t := atom.Type(); {
		case t == types.NoType:
			e.rank = rankOfNothing
			continue
		case t.IsText():
			e.rank, own = rankText(atom.Text()[run.offset:]), types.StringType
		case t == types.DoubleType, t.IsDecimal():
			f := atom.Double()
			e.rank, exact = rankDouble(f), exact && (t == types.DoubleType || t.IsInteger() && math.Abs(f) < 1<<53)
		case types.DateTimeType <= t && t <= types.TimeType:
			m, zone := atom.Moment(), k.c.Zone
			if m.Zone != types.NoZone {
				zone = int(m.Zone)
			}
			e.rank, own, exact = rankDouble(float64(m.Seconds-60*int64(zone))), t.Primitive(), false
		default:
			return types.AnyItemType, false
		}
		if kind != own && kind != types.NoType {
			return types.AnyItemType, false
		}
		kind = own
	}
	return kind, exact
}

// A text's rank has its first bytes, and then one more than its length, up to textGoesOn.
const (
	rankedBytes = 7
	textGoesOn  = rankedBytes + 2
)

func rankText(s string) uint64 {
	if len(s) > rankedBytes {
		return bits.ReverseBytes64(simd.Word(s, 0))&^0xFF | textGoesOn
	}
	rank := uint64(len(s) + 1)
	for i := range len(s) {
		rank |= uint64(s[i]) << (56 - 8*i)
	}
	return rank
}

func rankDouble(f float64) uint64 {
	const sign = 1 << 63
	switch {
	case math.IsNaN(f):
		return rankOfNaN
	case f < 0:
		return sign - math.Float64bits(-f) // which keeps the zeros at the end of a whole number
	}
	return sign | math.Float64bits(f)
}

// sortByRank is stable. It is a radix sort, on the bytes in which the ranks differ.
func (k *sortKeys) sortByRank(entries []sortEntry) {
	const few = 48
	if len(entries) <= few {
		for i, e := range entries {
			for ; i > 0 && entries[i-1].rank > e.rank; i-- {
				entries[i] = entries[i-1]
			}
			entries[i] = e
		}
		return
	}
	var differing uint64
	for _, e := range entries {
		differing |= e.rank ^ entries[0].rank
	}
	k.spare = types.Grow(k.c, k.spare, len(entries))
	from, to := entries, k.spare[:len(entries)]
	for differing != 0 {
		k.c.Spend(len(entries))
		shift := uint(bits.TrailingZeros64(differing)) % 64
		var next [256]int32
		for _, e := range from {
			next[byte(e.rank>>shift)]++
		}
		start := int32(0)
		for digit, n := range next {
			next[digit], start = start, start+n
		}
		for _, e := range from {
			digit := byte(e.rank >> shift)
			to[next[digit]] = e
			next[digit]++
		}
		from, to, differing = to, from, differing&^(0xFF<<shift)
	}
	copy(entries, from)
}

func (k *sortKeys) sortByComparing(entries []sortEntry, column int) {
	slices.SortFunc(entries, func(a, b sortEntry) int {
		for column := column; ; column++ {
			k.c.Spend(8)
			x, y := k.at(a.place, column), k.at(b.place, column)
			if x.Type() == types.NoType || y.Type() == types.NoType {
				return cmp.Or(cmp.Compare(x.Type(), y.Type()), cmp.Compare(a.place, b.place))
			}
			if order := compareForSort(k.c, x, y); order != 0 {
				return order
			}
		}
	})
}

// compareForSort puts NaN before all other numbers.
func compareForSort(c *context, a, b item) int {
	r := types.Relate(c, a, b, nil)
	switch r {
	case types.Alike:
		return 0
	case types.Unordered:
		return cmp.Compare(a.Double(), b.Double())
	case types.Unlike, types.Incomparable:
		types.Raise("XPTY0004", "the sort keys have an %s and an %s, and there is no order between those", a.Type(), b.Type())
	}
	return int(r)
}
