package exec

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/join"
	"github.com/xtwig/xtwig/labels"
)

// gather returns the union of what reach gives for each node of in.
func (r *run) gather(in index.List, reach func(posting) index.List) index.List {
	out := r.collectorTo(r.buffer())
	for _, p := range snapshot.Flatten(in) {
		out.add(reach(p))
	}
	return r.ordered(out.nodes)
}

// A collector takes sets that may overlap, and frees their scratch as it goes.
type collector struct {
	run    *run
	nodes  *[]posting
	mark   mark
	tidyAt int // the length at which to drop duplicates, so that they do not pile up
}

func (r *run) collectorTo(nodes *[]posting) collector {
	return collector{r, nodes, r.mark(), 8 * checkpointWork}
}

func (c *collector) add(l index.List) {
	nodes := *c.nodes
	switch {
	case l.Len() > 1:
		nodes = l.AppendTo(nodes)
	case l.Len() == 1 && (len(nodes) == 0 || nodes[len(nodes)-1] != l.First()):
		nodes = append(nodes, l.First())
	}
	*c.nodes = nodes
	c.run.release(c.mark)
	if c.run.spend(1); len(nodes) > c.tidyAt {
		c.tidyAt = max(c.tidyAt, 2*c.run.ordered(c.nodes).Len())
	}
}

// ordered puts a buffer in document order and drops its duplicates.
func (r *run) ordered(buffer *[]posting) index.List {
	postings := *buffer
	r.spend(len(postings))
	for i := 1; i < len(postings); i++ {
		if !r.order.Before(postings[i-1].Label, postings[i].Label) {
			*buffer = r.sort(postings)
			break
		}
	}
	return index.Sorted(*buffer)
}

// radixMin is the length from which a radix sort beats comparisons.
const radixMin = 192

// sort orders the loaded nodes by id, since edits never reorder them, and merges
// in the others by label.
func (r *run) sort(postings []posting) []posting {
	if len(postings) < radixMin || r.joinsOnly {
		return sortByLabel(r.order, postings)
	}
	loaded, limit := len(postings), labels.NodeID(r.tree.Len())
	for i := len(postings) - 1; i >= 0; i-- {
		if n := postings[i].Node; n < 0 {
			return sortByLabel(r.order, postings)
		} else if n >= limit {
			loaded--
			postings[i], postings[loaded] = postings[loaded], postings[i]
		}
	}
	inserted := sortByLabel(r.order, postings[loaded:])
	sorted := slices.Compact(r.sortByID(postings[:loaded]))
	if len(inserted) == 0 {
		return sorted
	}
	r.radix = join.Union(r.radix[:0], r.cursor(index.Sorted(sorted)), r.cursor(index.Sorted(inserted)))
	return append(postings[:0], r.radix...)
}

func (r *run) sortByID(postings []posting) []posting {
	const digitBits = 12
	idBits := bits.Len(uint(r.tree.Len()))
	passes := (idBits + digitBits - 1) / digitBits
	width := (idBits + passes - 1) / passes
	r.radix = slices.Grow(r.radix[:0], len(postings))[:len(postings)]
	from, to := postings, r.radix
	var counts [1 << digitBits]int32
	for shift := 0; shift < idBits; shift += width {
		starts, mask := counts[:1<<width], int32(1)<<width-1
		clear(starts)
		for i := range from {
			starts[from[i].Node>>shift&mask]++
		}
		total := int32(0)
		for digit, count := range starts {
			starts[digit], total = total, total+count
		}
		for _, p := range from {
			start := &starts[p.Node>>shift&mask]
			to[*start] = p
			*start++
		}
		from, to = to, from
	}
	if passes%2 == 1 {
		copy(postings, from)
	}
	return postings
}

func sortByLabel(order *labels.Labelling, postings []posting) []posting {
	slices.SortFunc(postings, func(a, b posting) int { return comparePostings(order, a, b) })
	return slices.Compact(postings)
}

// comparePostings puts an element's namespace nodes straight after it.
func comparePostings(order *labels.Labelling, a, b posting) int {
	if a.Label == b.Label {
		return cmp.Compare(^a.Node, ^b.Node)
	}
	return order.Compare(a.Label, b.Label)
}

// merge applies one of the set operations or semi-joins of package join.
func (r *run) merge(op func([]posting, index.Cursor, index.Cursor) []posting, a, b index.List) index.List {
	r.spend(a.Len() + b.Len())
	out := r.buffer()
	*out = op(*out, r.cursor(a), r.cursor(b))
	return index.Sorted(*out)
}

func (r *run) union(a, b index.List) index.List {
	switch {
	case a.Len() == 0:
		return b
	case b.Len() == 0:
		return a
	}
	return r.merge(join.Union, a, b)
}

// unionSize seeks the shorter list's nodes in the longer. That makes XPath 1.0's
// test of membership, count(. | $s) = count($s), a search.
func (r *run) unionSize(a, b index.List) int {
	r.spend(min(a.Len(), b.Len()) + 16)
	common := r.buffer()
	*common = join.Intersection(*common, r.cursor(a), r.cursor(b))
	return a.Len() + b.Len() - len(*common)
}

// without returns the nodes of a that are not in its subset b.
func (r *run) without(a, b index.List) index.List {
	switch b.Len() {
	case 0:
		return a
	case a.Len():
		return index.List{}
	}
	return r.merge(join.Difference, a, b)
}
