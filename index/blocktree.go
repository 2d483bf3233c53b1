package index

import (
	"slices"
	"sync"

	"github.com/google/btree"

	"github.com/xtwig/xtwig/labels"
)

// degree keeps B-tree nodes small, since an edit copies one on each level.
const degree = 16

// A blockTree is a B-tree of sorted, non-empty blocks, keyed by their last labels.
type blockTree struct {
	items     *btree.BTreeG[item]
	count     int // postings in all blocks
	blockSize int
	cloning   sync.Mutex // btree.Clone writes to the tree that it copies
}

// An item is a stored block or a probe.
//
// A B-tree keeps its comparison for life, but each snapshot has a labelling of
// its own. Every comparison involves the item that is being sought, added or
// removed, so that one brings the labelling along.
type item struct {
	bound
	block *block            // nil in a probe
	order *labels.Labelling // nil in a stored item
}

type block struct {
	postings []Posting
	order    *labels.Labelling // set only while the block is being added or removed
}

func less(a, b item) bool {
	switch {
	case a.block == nil:
		return !a.skips(a.order, b.label)
	case b.block == nil:
		return b.skips(b.order, a.label)
	case a.block.order != nil:
		return a.block.order.Before(a.label, b.label)
	default:
		return b.block.order.Before(a.label, b.label)
	}
}

func newBlockTree(blockSize int) *blockTree {
	return &blockTree{items: btree.NewG(degree, less), blockSize: blockSize}
}

func (t *blockTree) clone() *blockTree {
	t.cloning.Lock()
	defer t.cloning.Unlock()
	return &blockTree{items: t.items.Clone(), count: t.count, blockSize: t.blockSize}
}

// add cuts postings into blocks of even length. No stored posting may lie among them.
func (t *blockTree) add(order *labels.Labelling, postings []Posting) {
	t.count += len(postings)
	for pieces := (len(postings) + t.blockSize - 1) / t.blockSize; pieces > 0; pieces-- {
		n := len(postings) / pieces
		it := itemOf(order, postings[:n])
		t.items.ReplaceOrInsert(it)
		it.block.order = nil
		postings = postings[n:]
	}
}

func (t *blockTree) remove(order *labels.Labelling, postings []Posting) {
	if len(postings) > 0 {
		t.count -= len(postings)
		t.items.Delete(itemOf(order, postings))
	}
}

func itemOf(order *labels.Labelling, postings []Posting) item {
	return item{bound: bound{label: postings[len(postings)-1].Label}, block: &block{postings, order}}
}

// first returns the first block that has a posting within b, or nil.
func (t *blockTree) first(order *labels.Labelling, b bound) (postings []Posting) {
	t.items.AscendGreaterOrEqual(item{bound: b, order: order}, func(it item) bool {
		postings = it.block.postings
		return false
	})
	return postings
}

// before returns the last block that ends before label, or nil.
func (t *blockTree) before(order *labels.Labelling, label labels.Label) (postings []Posting) {
	t.items.DescendLessOrEqual(item{bound: bound{label, atOrAfter}, order: order}, func(it item) bool {
		postings = it.block.postings
		return false
	})
	return postings
}

func (t *blockTree) appendTo(dst []Posting) []Posting {
	dst = slices.Grow(dst, t.count)
	t.items.Ascend(func(it item) bool {
		dst = append(dst, it.block.postings...)
		return true
	})
	return dst
}

// between is List.Between for cursors in different blocks. It ends even if damaged labels have put them in the wrong order.
func (t *blockTree) between(c Cursor, to *Cursor) List {
	first := c.Block()
	if c.Move(len(first)); &c.block[0] == &to.block[0] {
		return Sorted(slices.Concat(first, to.block[:to.at]))
	}
	part := newBlockTree(t.blockSize)
	for part.add(c.order, first); c.Valid() && &c.block[0] != &to.block[0]; c.Move(len(c.block)) {
		part.add(c.order, c.block)
	}
	part.add(c.order, to.block[:to.at])
	return List{blocks: part}
}

func (t *blockTree) head() []Posting { return postingsOf(t.items.Min()) }
func (t *blockTree) last() []Posting { return postingsOf(t.items.Max()) }

func postingsOf(it item, found bool) []Posting {
	if !found {
		return nil
	}
	return it.block.postings
}
