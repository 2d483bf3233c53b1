package snapshot

import (
	"strings"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/cores"
	"github.com/xtwig/xtwig/internal/funcs"
)

// A Column has the values of a list's loaded nodes, side by side and in its order.
// Read from storage, each would cost several cache misses. All snapshots share it,
// so it holds for a node only if no edit has touched that.
type Column[V any] struct {
	Nodes  []index.Posting
	Values []V
}

// Texts returns the column of string-values. Unless told to build it, it may be nil.
func (source *Source) Texts(build bool) *Column[string] {
	x := source.valued.indexes.Load()
	if !build {
		return x.texts.value.Load()
	}
	return x.texts.get(func() Column[string] {
		c := readColumn(x, func(text string) string { return text })
		pack(c.Values)
		return c
	})
}

// Numbers is Texts for what the string-values convert to.
func (source *Source) Numbers(build bool) *Column[float64] {
	x := source.valued.indexes.Load()
	if !build {
		return x.numbers.value.Load()
	}
	return x.numbers.get(func() Column[float64] { return readColumn(x, funcs.ParseNumber) })
}

// ColumnDue notes a need, and reports whether the column should be built.
func (source *Source) ColumnDue(need Need) bool {
	// A list with most of the nodes reads storage nearly in order, and its column would be huge.
	const dense = 1 << 20
	if e := source.valued; e.count > dense && e.count > source.snapshot.Tree.Len()/3*2 {
		return false
	}
	return source.valued.indexes.Load().reading.due(need, source.valued.count/sparseReads)
}

func readColumn[V any](x *indexes, convert func(string) V) Column[V] {
	const nodesPerPart = 1 << 10
	t, nodes := x.base.tree, flatten(x.list())
	c, compound := Column[V]{nodes, make([]V, len(nodes))}, make([]bool, len(nodes))
	eachNode := func(do func(i int)) {
		cores.Each((len(nodes)+nodesPerPart-1)/nodesPerPart, func(part int) {
			for i := part * nodesPerPart; i < min((part+1)*nodesPerPart, len(nodes)); i++ {
				do(i)
			}
		})
	}
	eachNode(func(i int) {
		text, simple := t.SimpleText(nodes[i].Node)
		c.Values[i], compound[i] = convert(text), !simple
	})
	under := int64(0)
	for i, p := range nodes {
		if compound[i] {
			last, _ := t.Extent(p.Node)
			under += int64(last - p.Node)
		}
	}
	if under == 0 {
		return c
	}
	// Columns join their own texts, until together they would have cost more than the heap.
	join := t.Text
	if x.base.text.built() || x.base.joined.Add(under) > int64(t.Len()) {
		join = x.base.textHeap().Text
	}
	eachNode(func(i int) {
		if compound[i] {
			c.Values[i] = convert(join(nodes[i].Node))
		}
	})
	return c
}

// maxPacked is the longest text that takes less time to read than to fetch.
const maxPacked = 64

// pack replaces short texts by copies that lie side by side.
func pack(texts []string) {
	size := 0
	for _, text := range texts {
		if len(text) <= maxPacked {
			size += len(text)
		}
	}
	var copies strings.Builder
	copies.Grow(size)
	for i, text := range texts {
		if start := copies.Len(); len(text) <= maxPacked {
			copies.WriteString(text)
			texts[i] = copies.String()[start:]
		}
	}
}
