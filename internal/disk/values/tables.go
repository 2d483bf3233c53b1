// Package values is a stored document's index of values: a flat hash table of the nodes on each path
// of attributes or of text. An element's value is found through its text, and an ID as any other.
package values

import (
	"github.com/xtwig/xtwig/internal/cores"
	"github.com/xtwig/xtwig/internal/snapshot"
	"github.com/xtwig/xtwig/internal/summary"
	"github.com/xtwig/xtwig/internal/tree"
	"github.com/xtwig/xtwig/internal/wire"
)

// nodesPerBucket makes a table cost 5 bytes a node, and a lookup about as many comparisons.
const nodesPerBucket = 4

// A table has a path's nodes that are not blank, by bucket and then in document order.
type table struct {
	starts []uint32 // of each bucket, and the end of the last; nil if the path has no table
	nodes  []int32
}

func bucketOf(key uint32, buckets int) int { return int(uint64(key) * uint64(buckets) >> 32) }

// Room gives the working memory of Put. Each function may give the same memory every time.
type Room struct {
	Nodes        func(summary.Path) []int32
	Keys, Starts func(count int) []uint32
	Sorted       func(count int) []int32
}

// Put writes a table for each path of attributes or text that has at least so many nodes.
func Put(w *wire.Writer, t *tree.Tree, least int, room Room) {
	s := t.Summary()
	for p, e := range s.Loaded() {
		var built table
		if kind := t.Name(e.Name).Kind; (kind == tree.Attribute || kind == tree.Text) && s.Count(summary.Path(p)) >= least {
			built = build(t, room.Nodes(summary.Path(p)), room)
		}
		wire.PutArray(w, built.starts)
		wire.PutArray(w, built.nodes)
	}
}

// keysOf returns the nodes that are not blank, in the memory of all, and the high bits of their keys.
func keysOf(t *tree.Tree, all []int32, room Room) (nodes []int32, keys []uint32) {
	const nodesPerPart, nodesPerTouch = 1 << 11, 32 // a path's nodes lie far apart, so the time goes in waiting for memory
	keys = room.Keys(len(all))
	cores.Each((len(all)-1)/nodesPerPart+1, func(part int) {
		for i := part * nodesPerPart; i < min((part+1)*nodesPerPart, len(all)); i++ {
			if i%nodesPerTouch == 0 {
				keys[i] = uint32(t.Touch(all[i:min(i+nodesPerTouch, len(all))]))
			}
			if text, _ := t.SimpleText(all[i]); tree.IsBlank(text) {
				all[i] = tree.None
			} else {
				keys[i] = uint32(Key(text) >> 32)
			}
		}
	})
	nodes = all[:0]
	for i, n := range all {
		if n != tree.None {
			keys[len(nodes)] = keys[i]
			nodes = append(nodes, n)
		}
	}
	return nodes, keys[:len(nodes)]
}

// build sorts by counting. It overwrites all.
func build(t *tree.Tree, all []int32, room Room) table {
	nodes, keys := keysOf(t, all, room)
	buckets := len(nodes)/nodesPerBucket + 1
	starts, sorted := room.Starts(buckets+1), room.Sorted(len(nodes))
	clear(starts)
	for _, key := range keys {
		starts[bucketOf(key, buckets)]++
	}
	for b := range buckets {
		starts[b+1] += starts[b]
	}
	for i := len(nodes) - 1; i >= 0; i-- {
		start := &starts[bucketOf(keys[i], buckets)]
		*start--
		sorted[*start] = nodes[i]
	}
	return table{starts, sorted}
}

// Tables implement [snapshot.ValueTables].
type Tables struct {
	summary *summary.Summary
	byPath  []table
}

// Take reads what Put wrote.
func Take(r *wire.Reader, s *summary.Summary) *Tables {
	tables := &Tables{s, make([]table, len(s.Loaded()))}
	for p := range tables.byPath {
		tables.byPath[p] = table{wire.TakeArray[uint32](r), wire.TakeArray[int32](r)}
	}
	return tables
}

// Find implements [snapshot.ValueTables].
func (tables *Tables) Find(nodes []int32, p summary.Path, v snapshot.Value) []int32 {
	t := tables.byPath[p]
	if t.starts == nil {
		return tables.summary.AppendNodes(nodes, p)
	}
	key := NumberKey(v.Number)
	if v.Text != "" {
		key = Key(v.Text)
	}
	b := bucketOf(uint32(key>>32), len(t.starts)-1)
	return append(nodes, t.nodes[t.starts[b]:t.starts[b+1]]...)
}
