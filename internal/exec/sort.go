package exec

import (
	"math/bits"
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/xdm"
)

// ordered puts scratch nodes in document order and drops their duplicates.
func (r *run) ordered(nodes []posting) index.List {
	if r.isOrdered(nodes) {
		return index.Sorted(nodes)
	}
	table, _ := r.rank(nodes)
	return index.Sorted(table)
}

func (r *run) isOrdered(nodes []posting) bool {
	r.Spend(len(nodes))
	order := r.order
	for i := 1; i < len(nodes); i++ {
		if a, b := nodes[i-1], nodes[i]; !order.Before(a.Label, b.Label) && xdm.ComparePostings(order, a, b) >= 0 {
			return false
		}
	}
	return true
}

// rank returns the distinct nodes in document order, and each node's row among them.
func (r *run) rank(nodes []posting) (table []posting, rows []int32) {
	table, rows = r.postings.take(r, len(nodes))[:0], r.ints.take(r, len(nodes))
	defer r.release(r.mark())
	for _, place := range r.sortedPlaces(nodes) {
		if p := nodes[place]; len(table) == 0 || table[len(table)-1] != p {
			table = append(table, p)
		}
		rows[place] = int32(len(table) - 1)
	}
	return table, rows
}

// radixMin is the length from which a radix sort beats comparisons.
const radixMin = 128

// sortedPlaces orders the loaded nodes by id, since edits never reorder them, and
// merges in the others by label.
func (r *run) sortedPlaces(nodes []posting) []int32 {
	byID := (len(nodes) >= radixMin || r.tuning.Eager) && !r.program.options.JoinsOnly
	places := r.ints.take(r, len(nodes))
	loaded, others := places[:0], len(places)
	for i, p := range nodes {
		if byID && uint(p.Node) < uint(r.tree.Len()) {
			loaded = append(loaded, int32(i))
		} else {
			others--
			places[others] = int32(i)
		}
	}
	compare := func(a, b int32) int {
		r.Spend(2)
		return xdm.ComparePostings(r.order, nodes[a], nodes[b])
	}
	rest := places[others:]
	slices.SortFunc(rest, compare)
	if len(loaded) == 0 {
		return rest
	}
	loaded = r.sortByID(nodes, loaded)
	if len(rest) == 0 {
		return loaded
	}
	merged := r.ints.take(r, len(nodes))[:0]
	for _, place := range loaded {
		for ; len(rest) > 0 && compare(rest[0], place) < 0; rest = rest[1:] {
			merged = append(merged, rest[0])
		}
		merged = append(merged, place)
	}
	return append(merged, rest...)
}

func (r *run) sortByID(nodes []posting, from []int32) []int32 {
	const maxDigit = 12
	idBits := bits.Len(uint(r.tree.Len()))
	digitBits := min(maxDigit, bits.Len(uint(len(from)))+1)
	passes := (idBits + digitBits - 1) / digitBits
	digitBits = (idBits + passes - 1) / passes
	to, starts, mask := r.ints.take(r, len(from)), r.ints.take(r, 1<<digitBits), int32(1)<<digitBits-1
	for shift := 0; shift < idBits; shift += digitBits {
		r.Spend(2 * len(from))
		clear(starts)
		for _, place := range from {
			starts[nodes[place].Node>>shift&mask]++
		}
		toStarts(starts)
		for _, place := range from {
			start := &starts[nodes[place].Node>>shift&mask]
			to[*start] = place
			*start++
		}
		from, to = to, from
	}
	return from
}

// toStarts turns the sizes of consecutive ranges into their starts, and returns their total.
func toStarts(sizes []int32) (total int32) {
	for i, size := range sizes {
		sizes[i], total = total, total+size
	}
	return total
}
