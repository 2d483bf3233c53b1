package tree

import (
	"slices"
	"sync"
	"sync/atomic"
)

// Name is the kind and name of a node. A processing instruction's target is its Local.
type Name struct {
	Kind                          Kind
	Prefix, Local, URI, Qualified string
}

// The NameIDs of the nodes that have no name.
const (
	RootName = iota
	TextName
	CommentName
)

var unnamed = []*Name{RootName: {Kind: Root}, TextName: {Kind: Text}, CommentName: {Kind: Comment}}

// A growing is a list that readers use without a lock. Writers must take turns.
type growing[T any] struct {
	room  atomic.Pointer[[]T] // the items, and spare places after them
	count atomic.Int32
}

func (g *growing[T]) all() []T {
	if count := g.count.Load(); count > 0 {
		return (*g.room.Load())[:count]
	}
	return nil
}

func (g *growing[T]) add(item T) int32 {
	items := g.all()
	if len(items) == cap(items) {
		room := slices.Grow(items, max(len(items), 32))
		room = room[:cap(room)]
		g.room.Store(&room)
	}
	(*g.room.Load())[len(items)] = item
	return g.count.Add(1) - 1
}

// A nameTable numbers names. It only grows, so a number means the same in every
// snapshot that shares the table.
type nameTable struct {
	serial  uint64
	list    growing[*Name]
	idNames growing[int32]

	mu      sync.RWMutex
	spare   []Name             // allocated in groups
	byLocal map[string][]int32 // nil while there are few names
	crowded map[Name]int32     // names past the first few of one local name
	isID    map[int32]bool
}

const (
	// fewNames are searched in turn, which spares a small document the making of a map.
	fewNames = 64
	// fewNamesakes is how many names of one local name are searched in turn.
	fewNamesakes = 8
)

var nameTables atomic.Uint64

func newNameTable() *nameTable {
	table := &nameTable{serial: nameTables.Add(1)}
	for _, name := range unnamed {
		table.list.add(name)
	}
	return table
}

func (table *nameTable) intern(name Name) int32 {
	table.mu.Lock()
	defer table.mu.Unlock()
	if id := table.find(&name); id >= 0 {
		return id
	}
	if len(table.spare) == 0 {
		table.spare = make([]Name, 7)
	}
	table.spare[0] = name
	id := table.list.add(&table.spare[0])
	table.spare = table.spare[1:]
	switch {
	case id == fewNames:
		table.byLocal, table.crowded = map[string][]int32{}, map[Name]int32{}
		for id := range id + 1 {
			table.file(id)
		}
	case id > fewNames:
		table.file(id)
	}
	return id
}

func (table *nameTable) find(name *Name) int32 {
	list := table.list.all()
	if table.byLocal == nil {
		return int32(slices.IndexFunc(list, func(n *Name) bool { return n.Local == name.Local && *n == *name }))
	}
	namesakes := table.byLocal[name.Local]
	for _, id := range namesakes[:min(len(namesakes), fewNamesakes)] {
		if *list[id] == *name {
			return id
		}
	}
	if id, ok := table.crowded[*name]; ok {
		return id
	}
	return -1
}

func (table *nameTable) file(id int32) {
	name := table.list.all()[id]
	namesakes := table.byLocal[name.Local]
	if table.byLocal[name.Local] = append(namesakes, id); len(namesakes) >= fewNamesakes {
		table.crowded[*name] = id
	}
}

// markID notes that an attribute of this name is an ID.
func (table *nameTable) markID(name int32) {
	table.mu.Lock()
	defer table.mu.Unlock()
	if !table.isID[name] {
		if table.isID == nil {
			table.isID = map[int32]bool{}
		}
		table.isID[name] = true
		table.idNames.add(name)
	}
}

// Name returns the name that has the given NameID. The caller must not change it.
func (t *Tree) Name(id int32) *Name { return (*t.doc.names.list.room.Load())[id] }

// NameCount returns the number of NameIDs so far. An edit of any snapshot may add more.
func (t *Tree) NameCount() int { return len(t.doc.names.list.all()) }

// NamesWithLocal returns the NameIDs, of any kind, that have this local name.
func (t *Tree) NamesWithLocal(local string) []int32 {
	table := t.doc.names
	table.mu.RLock()
	defer table.mu.RUnlock()
	if table.byLocal != nil {
		return slices.Clip(table.byLocal[local])
	}
	var ids []int32
	for id, name := range table.list.all() {
		if name.Local == local {
			ids = append(ids, int32(id))
		}
	}
	return ids
}

// IDNames returns the NameIDs of the attributes that may be IDs: see IsID.
func (t *Tree) IDNames() []int32 { return slices.Clip(t.doc.names.idNames.all()) }

func (t *Tree) nameOf(n int32) *Name { return t.Name(t.NameID(n)) }

// NextNamed returns the first node of a kind and a local name among n and the siblings after it, or
// None, and how many it has passed. It gives None too once that is more than most.
func (t *Tree) NextNamed(n int32, kind Kind, local string, most int) (found int32, passed int) {
	names := *t.doc.names.list.room.Load()
	if t.edits == nil && n != None {
		for last := t.last[t.parent[n]]; n <= last && passed <= most; n, passed = max(t.last[n], n)+1, passed+1 {
			if own := t.kind(n); own == kind && names[t.name[n]].Local == local {
				return n, passed
			} else if kind == Attribute && own != kind {
				break
			}
		}
		return None, passed
	}
	for ; n != None && passed <= most && (kind != Attribute || t.Kind(n) == kind); n, passed = t.NextSibling(n), passed+1 {
		if name := names[t.NameID(n)]; name.Kind == kind && name.Local == local {
			return n, passed
		}
	}
	return None, passed
}
