package snapshot

import (
	"encoding/binary"
	"sync"
	"sync/atomic"

	"github.com/xtwig/xtwig/index"
	"github.com/xtwig/xtwig/internal/summary"
)

// A catalogue has an entry for each list of loaded nodes that has been asked for.
type catalogue struct {
	mu      sync.RWMutex
	byKey   map[Key]*entry
	byPaths map[string]*entry
	// Sets of paths overlap, and queries can name any number of them. So their lists
	// are dropped, to be built again, when together they grow too long.
	builtSets []*entry
	setNodes  int
}

const (
	maxPathSets = 1 << 12
	// maxSetNodes bounds the lists of sets of paths, in times the document's nodes.
	maxSetNodes = 2
)

type entry struct {
	key     Key
	paths   []summary.Path // of a set of paths
	count   int
	indexes atomic.Pointer[indexes]
}

// indexes are a list, and all that has been built on it.
type indexes struct {
	base  *base
	entry *entry

	postings  lazy[index.List]
	texts     lazy[Column[string]]
	numbers   lazy[Column[float64]]
	byText    lazy[valueIndex[string]]
	byNumber  lazy[valueIndex[float64]]
	tabled    lazy[tabledPaths]
	reading   demand // for a column
	comparing demand // for a value index
}

func (x *indexes) list() index.List {
	return *x.postings.get(func() index.List {
		if x.entry.key.class == byPaths {
			x.base.makeRoomFor(x.entry)
		}
		return x.base.newList(x.entry)
	})
}

func (b *base) makeRoomFor(set *entry) {
	c := &b.lists
	c.mu.Lock()
	defer c.mu.Unlock()
	if int64(c.setNodes)+int64(set.count) > maxSetNodes*int64(b.tree.Len()) {
		for _, e := range c.builtSets {
			b.reset(e)
		}
		c.builtSets, c.setNodes = nil, 0
	}
	c.builtSets, c.setNodes = append(c.builtSets, set), c.setNodes+set.count
}

func (b *base) reset(e *entry) *entry {
	e.indexes.Store(&indexes{base: b, entry: e})
	return e
}

func (c *catalogue) find(k Key) *entry {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.byKey[k]
}

func (b *base) entry(k Key) *entry {
	c := &b.lists
	if e := c.find(k); e != nil {
		return e
	}
	count := b.count(k)
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.byKey == nil {
		c.byKey = map[Key]*entry{}
	}
	if c.byKey[k] == nil {
		c.byKey[k] = b.reset(&entry{key: k, count: count})
	}
	return c.byKey[k]
}

func (b *base) entryOfPaths(paths []summary.Path, count int) *entry {
	name := make([]byte, 0, 2*len(paths))
	for _, p := range paths {
		name = binary.AppendUvarint(name, uint64(p))
	}
	c := &b.lists
	c.mu.Lock()
	defer c.mu.Unlock()
	e := c.byPaths[string(name)]
	if e == nil {
		if c.byPaths == nil || len(c.byPaths) >= maxPathSets {
			c.byPaths = map[string]*entry{}
		}
		e = b.reset(&entry{key: Key{class: byPaths}, paths: paths, count: count})
		c.byPaths[string(name)] = e
	}
	return e
}
